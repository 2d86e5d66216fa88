// A box under terrain, in layers. Its nodes move only up and down, so every simplex keeps its one vertical edge and
// stays positive. Where a layer thins out, nodes of a column join, and the simplices on that edge go.
import { gather, indicesWhere } from "../../core/arrays.js";
import { InputError, type Place } from "../../core/errors.js";
import { type Dim, type Mesh, simplexMesh } from "../mesh.js";
import { type Box, boxCounts, boxMesh } from "./box.js";

/** A height or a thickness over the map. In 2D the second axis is the vertical one, and y is 0. */
export type OverMap = (x: number, y: number) => number;

export interface Layer {
  readonly name: string;
  /** The height of its bottom, under a top at this height. */
  readonly bottom: (x: number, y: number, top: number) => number;
  /** The number of steps across it; by default as the box's size needs where it is thickest. */
  readonly cells?: number;
}

export interface LayeredBox extends Box {
  readonly top?: OverMap;
  /** From the top down. What lies below them has the box's name. */
  readonly layers: readonly Layer[];
}

/** A layer thinner than this share of a step is absent. */
const PINCH_OUT = 1e-4;

/** For each column of nodes: the height of the top, of each layer's bottom, and of the base. */
function horizonsOf({ min, max, top, layers }: LayeredBox, map: Float64Array, step: number, place: Place): number[][] {
  const up = min.length - 1;
  return Array.from({ length: map.length / 3 }, (_, column) => {
    const [x, y] = [map[3 * column], map[3 * column + 1]];
    const heights = [top?.(x, y) ?? max[up]];
    if (!(heights[0] > min[up] + PINCH_OUT * step)) {
      throw new InputError(place, `the top is at ${heights[0]} over (${x}, ${y}), which is not above min`, "Lower min");
    }
    for (const { bottom } of layers) {
      const above = heights[heights.length - 1];
      const own = bottom(x, y, above);
      heights.push(own > above - PINCH_OUT * step ? above : own < min[up] + PINCH_OUT * step ? min[up] : own);
    }
    return [...heights, min[up]];
  });
}

/** `admit` sees the number of simplices before they are made. */
export function layeredBoxMesh(box: LayeredBox, place: Place, admit: (count: number) => void): Mesh {
  const { min, max, size, name = "box", layers } = box;
  const [dim, up] = [min.length as Dim, min.length - 1];
  boxCounts(box, place);
  if (dim === 1) throw new InputError(place, "a box in 1D has no top or layers", "Give two or three coordinates");
  const sizes = typeof size === "number" ? min.map(() => size) : size;
  const map = boxMesh({ min: min.slice(0, up), max: max.slice(0, up), size: sizes.slice(0, up) }, place).xyz;
  const horizons = horizonsOf(box, map, Math.min(sizes[up], max[up] - min[up]), place);

  // Each step from the base up: its layer, and the share of that layer which lies below its upper end.
  const names = [...layers.map((layer) => layer.name), name];
  const steps = names.map((_, layer) => {
    const thickest = horizons.reduce((most, own) => Math.max(most, own[layer] - own[layer + 1]), 0);
    if (thickest === 0 && layer < layers.length) {
      throw new InputError(
        place,
        `the layer "${names[layer]}" has no thickness anywhere in the box`,
        "Check its heights, and list the layers from the top down",
      );
    }
    return thickest === 0 ? 0 : (layers[layer]?.cells ?? Math.max(1, Math.ceil(thickest / sizes[up] - 1e-9)));
  });
  const total = steps.reduce((sum, count) => sum + count);
  const regular = { min: min.with(up, 0), max: max.with(up, total), size: sizes.with(up, 1) };
  admit(boxCounts(regular, place).cellCount);
  const levels = steps
    .flatMap((count, layer) => Array.from({ length: count }, (_, k) => ({ layer, share: 1 - k / count })))
    .reverse();

  const { xyz, cells } = boxMesh(regular, place);
  const columns = horizons.length;
  const joined = new Uint32Array(xyz.length / 3);
  let nodeCount = 0;
  const kept = indicesWhere(joined.length, () => true).filter((node) => {
    const [heights, level] = [horizons[node % columns], levels[Math.floor(node / columns) - 1]];
    const [high, low] = level ? [heights[level.layer], heights[level.layer + 1]] : [min[up], min[up]];
    xyz[3 * node + up] = level && level.share < 1 ? low + level.share * (high - low) : high;
    const isOwn = !level || high > low;
    joined[node] = isOwn ? nodeCount++ : joined[node - columns];
    return isOwn;
  });
  const nodes = cells[dim].nodes.map((node) => joined[node]);
  const hasVolume = (cell: number): boolean => {
    const first = cell * (dim + 1);
    for (let i = 1; i <= dim; i++) for (let j = 0; j < i; j++) if (nodes[first + i] === nodes[first + j]) return false;
    return true;
  };
  const whole = indicesWhere(cells[dim].count, hasVolume);
  const mesh = simplexMesh(name, dim, gather(xyz, kept, 3), gather(nodes, whole, dim + 1));
  const used = [...new Set(names.filter((_, layer) => steps[layer] > 0))];
  const labelOf = levels.map(({ layer }) => used.indexOf(names[layer]));
  mesh.cells[dim].labels.set(whole.map((cell) => labelOf[Math.floor(cell / (cells[dim].count / total))]));
  return { ...mesh, regions: used.map((own, k) => ({ name: own, dim, id: k + 1 })), labels: used.map((_, k) => [k]) };
}

// Which cells a picture needs: of a large bulk only those at a region's surface or on a few cutting planes.
import { concatenate, gather, indicesWhere, range } from "../../core/arrays.js";
import { cross, dot, minus, type Vector, vectorAt } from "../../core/vectors.js";
import { boundsOf } from "../../meshes/measure.js";
import { type BoxCells, DIMS, type Mesh, simplices } from "../../meshes/mesh.js";
import { numberFaces } from "../../meshes/topology.js";
import { PARENT } from "../results/sub-cells.js";

const MAX_TETRAHEDRA = 200_000;
const MAX_FLAT_CELLS = 2_000_000;
/** Of an element's height: a point this near to a side lies on it. */
const ON_SIDE = 1e-6;
const MAX_BOXES = [0, 0, 300_000, 150_000];

export interface VisibleCells {
  /** By dimension. */
  readonly cells: readonly Uint32Array[];
  /** 4 × (a place in cells[3]) + a side. */
  readonly skin: Uint32Array;
  readonly stops?: number[][];
  /** Whether surfaces are left out too. */
  readonly isThinned: boolean;
}

/** `whole` is the result before its cut elements were replaced by their sub-cells, if they were. */
export function visibleCells(mesh: Mesh, whole?: Mesh): VisibleCells {
  const { count } = mesh.cells[3];
  const exposed = whole?.subcells ? exposedSidesOfParts(whole, whole.subcells) : exposedSides(mesh);
  const stops = count > MAX_TETRAHEDRA ? planeStops(mesh) : undefined;
  const isCut = stops && cutTest(mesh, stops);
  const solids = isCut ? indicesWhere(count, (cell) => exposed[cell] !== 0 || isCut(cell)) : range(count);
  const cells = DIMS.map((dim) => {
    const all = dim === 3 ? solids : range(mesh.cells[dim].count);
    const stride = Math.ceil(all.length / MAX_FLAT_CELLS);
    return stride > 1 ? all.filter((_, k) => k % stride === 0) : all;
  });
  const skin = indicesWhere(4 * cells[3].length, (side) => (exposed[cells[3][side >> 2]] & (1 << (side & 3))) !== 0);
  const isThinned = DIMS.some((dim) => cells[dim].length < (dim === 3 ? solids.length : mesh.cells[dim].count));
  return { cells, skin, stops, isThinned };
}

/** By tetrahedron: a bit for each side that has no neighbour of the same label. */
function exposedSides(mesh: Mesh): Uint8Array {
  const { count, labels } = mesh.cells[3];
  const faces = numberFaces(simplices(mesh, 3));
  const exposed = new Uint8Array(count).fill(15);
  const waiting = new Int32Array(faces.count).fill(-1);
  for (let side = 0; side < 4 * count; side++) {
    const other = waiting[faces.numberOf[side]];
    waiting[faces.numberOf[side]] = side;
    if (other < 0 || labels[other >> 2] !== labels[side >> 2]) continue;
    exposed[side >> 2] &= ~(1 << (side & 3));
    exposed[other >> 2] &= ~(1 << (other & 3));
  }
  return exposed;
}

/** Sub-cells share no nodes, so each takes from its element the exposed sides that it lies on. They follow the uncut cells. */
function exposedSidesOfParts(whole: Mesh, parts: Mesh): Uint8Array {
  const ofElements = exposedSides(whole);
  const parents = parts.fields.find(({ name }) => name === PARENT)?.values[3] ?? new Float64Array(0);
  const isCut = new Uint8Array(ofElements.length);
  for (const parent of parents) isCut[parent] = 1;
  const cornersOf = ({ xyz, cells }: Mesh, cell: number): Vector[] =>
    [0, 1, 2, 3].map((i) => vectorAt(xyz, cells[3].nodes[4 * cell + i]));
  const ofParts = Uint8Array.from(parents, (parent, part) => {
    let bits = 0;
    for (let side = 0; side < 4; side++) {
      if (!(ofElements[parent] & (1 << side))) continue;
      const corners = cornersOf(whole, parent);
      const [a, b, c] = corners.toSpliced(side, 1);
      const normal = cross(minus(b, a), minus(c, a));
      const heightOf = (point: Vector): number => Math.abs(dot(minus(point, a), normal));
      const isOff = cornersOf(parts, part).map((corner) => heightOf(corner) > ON_SIDE * heightOf(corners[side]));
      if (isOff.filter(Boolean).length === 1) bits |= 1 << isOff.indexOf(true);
    }
    return bits;
  });
  return concatenate([ofElements.filter((_, cell) => isCut[cell] === 0), ofParts]);
}

function planeStops({ xyz, cells }: Mesh): number[][] {
  const bounds = boundsOf(xyz);
  const perPlane = 2 * cells[3].count ** (2 / 3);
  const count = Math.max(3, Math.floor(MAX_TETRAHEDRA / (3 * perPlane)) | 1);
  // A little off the round fractions, where the planes of a regular mesh lie.
  const fractions = Array.from({ length: count }, (_, k) => (k + 1) / (count + 1) + 1e-3);
  return [0, 1, 2].map((axis) =>
    fractions.map((fraction) => bounds[axis] + fraction * (bounds[axis + 3] - bounds[axis])),
  );
}

function cutTest({ xyz, cells }: Mesh, stops: readonly number[][]): (cell: number) => boolean {
  const slab = new Uint32Array(xyz.length / 3);
  for (let k = 0; k < xyz.length; k++) {
    for (const stop of stops[k % 3]) if (xyz[k] > stop) slab[Math.floor(k / 3)] += 1 << (8 * (k % 3));
  }
  const { nodes } = cells[3];
  return (cell) => {
    const first = slab[nodes[4 * cell]];
    return (
      first !== slab[nodes[4 * cell + 1]] || first !== slab[nodes[4 * cell + 2]] || first !== slab[nodes[4 * cell + 3]]
    );
  };
}

/** A large grid with every n-th cell along each axis, grown to fill the gaps. */
export function coarsened(boxes: BoxCells): BoxCells {
  const { lines, places, labels, values } = boxes;
  const stride = Math.ceil((places.length / MAX_BOXES[lines.length]) ** (1 / lines.length));
  if (stride <= 1) return boxes;
  const coarse = lines.map((line) => line.filter((_, k) => k % stride === 0 || k === line.length - 1));
  const coarsePlace = (place: number): number => {
    let result = 0;
    for (let axis = 0, rest = place, step = 1; axis < lines.length; step *= coarse[axis++].length - 1) {
      const index = rest % (lines[axis].length - 1);
      if (index % stride !== 0) return -1;
      result += (step * index) / stride;
      rest = (rest - index) / (lines[axis].length - 1);
    }
    return result;
  };
  const kept = indicesWhere(places.length, (cell) => coarsePlace(places[cell]) >= 0);
  const entries = Object.entries(values).map(([name, all]) => [name, gather(all, kept, all.length / places.length)]);
  return {
    lines: coarse,
    places: gather(places, kept).map(coarsePlace),
    labels: gather(labels, kept),
    values: Object.fromEntries(entries),
  };
}

// A deck's `observe_points`: the values at those points after every step, as YAML.
import { stringify } from "yaml";
import { gather, indicesWhere } from "../../../core/arrays.js";
import { InputError, type Place } from "../../../core/errors.js";
import { distance, type Vector, vectorAt } from "../../../core/vectors.js";
import { Locator } from "../../../geometry/locate.js";
import type { Elements } from "../../../meshes/elements.js";
import { regionOf, simplices } from "../../../meshes/mesh.js";
import { longestSide } from "./holders.js";
import type { DeckContext } from "./reading.js";
import type { DeckRegions } from "./regions.js";
import type { FlowEquation } from "./schema.js";
import type { DeckClock } from "./times.js";

type Entry = FlowEquation["output_stream"]["observe_points"][number] & { name: string; search_radius: number };

/** A point in a cell of the mesh, with its barycentric coordinates. */
interface Spot {
  readonly dim: number;
  readonly cell: number;
  readonly point: Vector;
  readonly weights: readonly number[];
}

export interface ObservedPoint extends Spot {
  readonly entry: Entry;
}

export interface Probe extends Spot {
  readonly element: number;
}

/** Over the size of the mesh: distances that differ by less are equal. */
const ROUNDING = 1e-12;

function spotIn({ mesh }: DeckRegions, dim: number, cell: number, weights: readonly number[]): Spot {
  const { nodes } = mesh.cells[dim];
  const point = [0, 1, 2].map((k) =>
    weights.reduce((sum, weight, i) => sum + weight * mesh.xyz[3 * nodes[(dim + 1) * cell + i] + k], 0),
  );
  return { dim, cell, weights, point: vectorAt(point, 0) };
}

/** The nearest centre of a corner, edge, face or whole element. */
function snapped(regions: DeckRegions, spot: Spot, snapDim: number): Spot {
  const { dim, cell, weights, point } = spot;
  if (snapDim > dim) return spot;
  const faces = Array.from({ length: 2 << dim }, (_, bits) => weights.map((_, i) => (bits >> i) & 1));
  return faces
    .filter((corners) => corners.filter(Boolean).length === snapDim + 1)
    .map((corners) =>
      spotIn(
        regions,
        dim,
        cell,
        corners.map((isIn) => isIn / (snapDim + 1)),
      ),
    )
    .reduce((best, other) => (distance(other.point, point) < distance(best.point, point) ? other : best));
}

/** Places each point in the nearest element of its region; of equally near ones, in that of the highest dimension. */
export function pointFinder({ regions, warn }: DeckContext): (entry: Entry, place: Place) => ObservedPoint {
  const { mesh } = regions;
  const size = longestSide(mesh.xyz);
  const searches = new Map<string, { dim: number; cells: Uint32Array; locator: Locator }[]>();
  return (entry, place) => {
    const { snap_region: region, search_radius: radius } = entry;
    const names = new Set(regions.resolve(region, place).filter((name) => !name.startsWith(".")));
    const found =
      searches.get(region) ??
      [3, 2, 1].flatMap((dim) => {
        const set = simplices(mesh, dim);
        const cells = indicesWhere(set.count, (cell) => names.has(regionOf(mesh, dim, cell).name));
        const chosen = { ...set, count: cells.length, nodes: gather(set.nodes, cells, dim + 1) };
        return cells.length > 0 ? { dim, cells, locator: new Locator(chosen) } : [];
      });
    searches.set(region, found);
    const point = vectorAt(entry.point, 0);
    const within = (reach: number): Spot[] =>
      found.flatMap(({ dim, cells, locator }) => {
        const simplex = locator.nearest(...point, reach);
        return simplex < 0 ? [] : spotIn(regions, dim, cells[simplex], [...locator.weights.subarray(0, dim + 1)]);
      });
    const near = within((radius + ROUNDING) * size);
    const spots = near.length > 0 ? near : within(Infinity);
    if (spots.length === 0) throw new InputError(place, `"${region}" has no bulk elements`, "Name another snap_region");
    const gap = (spot: Spot): number => distance(spot.point, point);
    const spot = spots.reduce((best, other) => (gap(other) < gap(best) - ROUNDING * size ? other : best));
    if (near.length === 0)
      warn(
        `The point ${entry.name} is ${gap(spot).toPrecision(3)} from "${region}", beyond its search_radius; the nearest point there is observed`,
      );
    return { ...snapped(regions, spot, entry.snap_dim), entry };
  };
}

export class Observation {
  readonly state: { data: string[] } = { data: [] };
  readonly probes: readonly Probe[];

  constructor(
    private readonly points: readonly ObservedPoint[],
    private readonly elements: Elements,
    private readonly clock: DeckClock,
  ) {
    this.probes = points.map((point) => ({ ...point, element: elements.ofCell[point.dim][point.cell] }));
  }

  /** `arrays` are by probe. */
  add(time: number, arrays: readonly [name: string, values: Float64Array][]): void {
    const lines = arrays.map(([name, values]) => {
      const width = values.length / this.probes.length;
      const row = (from: number, length: number): number[] => [...values.subarray(from, from + length)];
      const picked = this.probes.map((_, k) =>
        width === 1 ? values[k] : width === 9 ? [0, 3, 6].map((at) => row(9 * k + at, 3)) : row(width * k, width),
      );
      return `    ${JSON.stringify(name)}: ${JSON.stringify(picked)}\n`;
    });
    this.state.data.push(`  - time: ${this.clock.shown(time)}\n${lines.join("")}`);
  }

  format(): string[] {
    const points = this.points.map(({ entry, point, dim, cell }) => ({
      name: entry.name,
      init_point: entry.point,
      snap_dim: entry.snap_dim,
      snap_region: entry.snap_region,
      observe_point: point,
      element: this.elements.mesh.cells[dim].tags[cell],
    }));
    const header = { time_unit: this.clock.unitName, time_unit_in_seconds: this.clock.unit, points };
    return [stringify(header, { aliasDuplicateObjects: false }), "data:\n", this.state.data.join("")];
  }
}

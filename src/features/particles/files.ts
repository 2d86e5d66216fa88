// `particles.csv`, `pathlines.vtu`, and the particles' part of the summary.

import { gather, indicesWhere } from "../../../core/arrays.js";
import { csvLine } from "../../../meshes/formats/table.js";
import type { Mesh } from "../../../meshes/mesh.js";
import { DIMS, simplexMesh } from "../../../meshes/mesh.js";
import type { Tracks } from "../../../solvers/physics/particles/tracker.js";
import { PATH, ROW } from "../../../solvers/physics/particles/tracker.js";

/** What ended a particle that reached no exit. */
const STALLED_NAME = "stalled";

export interface Particles {
  readonly count: number;
  /** By particle. */
  readonly end: readonly string[];
  /** Further columns, in their order. */
  readonly columns: Readonly<Record<string, Float64Array>>;
}

/** `exits` are their names. Each particle's first integral is its resistance. */
export function particlesOf({ rows }: Tracks, count: number, exits: readonly string[]): Particles {
  const column = (entry: number): Float64Array => columnOf(rows, count, entry);
  const point = (prefix: string, entry: number): Record<string, Float64Array> =>
    Object.fromEntries([..."xyz"].map((axis, k) => [prefix + axis, column(entry + k)]));
  return {
    count,
    end: Array.from(column(ROW.exit), (exit) => exits[exit] ?? STALLED_NAME),
    columns: {
      time: column(ROW.time),
      length: column(ROW.length),
      resistance: column(ROW.integrals),
      ...point("", ROW.last),
      ...point("start_", ROW.first),
    },
  };
}

export function columnOf(rows: Float64Array, count: number, entry: number): Float64Array {
  return Float64Array.from({ length: count }, (_, k) => rows[(rows.length / count) * k + entry]);
}

export function* formatParticles({ count, end, columns }: Particles): Iterable<string> {
  const values = Object.values(columns);
  yield csvLine(["id", "end", ...Object.keys(columns)]);
  for (let k = 0; k < count; k++) yield csvLine([k + 1, end[k], ...values.map((column) => column[k])]);
}

/** A segment for each move, with its particle and the time at its end. */
export function pathlineMesh({ paths }: Tracks): Mesh {
  const count = paths.length / PATH.width;
  const particle = columnOf(paths, count, PATH.particle);
  const ends = indicesWhere(count, (k) => particle[k] === particle[k - 1]);
  const xyz = Float64Array.from(
    { length: 3 * count },
    (_, k) => paths[PATH.width * Math.floor(k / 3) + PATH.point + (k % 3)],
  );
  const nodes = Uint32Array.from({ length: 2 * ends.length }, (_, k) => ends[k >> 1] - 1 + (k & 1));
  const byPoint = { particle: particle.map((k) => k + 1), time: columnOf(paths, count, PATH.time) };
  const fields = Object.entries(byPoint).map(([name, values]) => ({
    name,
    components: 1,
    values: DIMS.map((dim) => gather(values, dim === 1 ? ends : [])),
  }));
  return { ...simplexMesh("pathlines", 1, xyz, nodes), fields };
}

/** The counts by end, and the statistics of those that arrived. */
export function describeParticles({ count, end, columns }: Particles, arrived: Uint32Array): object {
  const ends = new Map<string, number>();
  for (const name of end) ends.set(name, (ends.get(name) ?? 0) + 1);
  const statistics = (name: string): object => {
    const values = gather(columns[name], arrived).sort();
    const quantile = (share: number): number => values[Math.floor(share * values.length)];
    const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
    // The delay by diffusion into rock without end has no mean.
    return {
      ...(!name.startsWith("arrival") && { mean }),
      p05: quantile(0.05),
      median: quantile(0.5),
      p95: quantile(0.95),
    };
  };
  const described = arrived.length === 0 ? [] : Object.keys(columns).filter((name) => !/^(start_)?[xyz]$/.test(name));
  return {
    count,
    ends: Object.fromEntries(ends),
    ...Object.fromEntries(described.map((name) => [name, statistics(name)])),
  };
}

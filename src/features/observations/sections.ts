// The flux through a plane is all that the part of the model before it receives and does not store. That holds for
// rock, fractures and wells alike, and needs no mesh that follows the plane.

import { Sum } from "../../../core/arrays.js";
import { InputError } from "../../../core/errors.js";
import type { Vector } from "../../../core/vectors.js";
import { dot, minus, unit, vectorAt } from "../../../core/vectors.js";
import { Barycentric, sizeOf } from "../../../geometry/coupling/element-geometry.js";
import type { Elements } from "../../../meshes/elements.js";
import { SIDES } from "../../../meshes/elements.js";
import { csvLine } from "../../../meshes/formats/table.js";
import type { Domain } from "../../domain/domain.js";
import type { Site } from "../../problem/fields/field.js";
import { newSite } from "../../problem/fields/field.js";
import type { Parts } from "../feature.js";
import type { Flow, Process } from "../flow/flow.js";
import type { SectionEntry } from "./keys.js";

/** A corner nearer to the plane than this share of its cell lies on it. */
const ON_PLANE = 1e-7;
/** The corners of the simplices that fill a box of one, two or three axes. Bit a of a corner tells its end of axis a. */
// biome-ignore format: a table
const BOX_SIMPLICES = [
  [],
  [[0, 1]],
  [[0, 1, 3], [0, 2, 3]],
  [[0, 1, 3, 7], [0, 1, 5, 7], [0, 2, 3, 7], [0, 2, 6, 7], [0, 4, 5, 7], [0, 4, 6, 7]],
];

/** The share of a simplex in which the affine function with these values at its corners is negative; NaN if it is 0. */
function negativeShare(values: readonly number[]): number {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  if (low === 0 && high === 0) return NaN;
  if (low >= 0 || high <= 0) return Number(low < 0);
  // The zero on the edge from the lowest corner to the highest parts the simplex in two.
  const zeroed = (value: number): number[] => values.with(values.indexOf(value), 0);
  return (low * negativeShare(zeroed(high)) - high * negativeShare(zeroed(low))) / (low - high);
}

/** `level` is the function at the centre, and `rises` its change along each edge. */
function negativeShareOfBox(level: number, rises: readonly number[]): number {
  const span = rises.reduce((sum, rise) => sum + Math.abs(rise), 0);
  if (Math.abs(level) >= span / 2) return level === 0 ? NaN : Number(level < 0);
  const atCorner = (corner: number): number =>
    rises.reduce((sum, rise, axis) => sum + rise * (((corner >> axis) & 1) - 0.5), level);
  const simplices = BOX_SIMPLICES[rises.length];
  return simplices.reduce((sum, corners) => sum + negativeShare(corners.map(atCorner)), 0) / simplices.length;
}

/** The share of each cell, and of each side of the boundaries, that lies before a plane. A sub-cell has its element's. */
function sharesBefore(domain: Domain, point: Vector, normal: Vector): { cells: Float64Array; sides: Float64Array } {
  const { cells, sides, grid } = domain;
  const elements = (domain.fractures ?? domain.elements) as Elements;
  const [site, middle, barycentric] = [newSite(), newSite(), new Barycentric(elements)];
  const weights = new Float64Array(SIDES);
  const levelAt = (at: Vector, size: number): number => {
    const level = dot(minus(at, point), normal);
    return Math.abs(level) > ON_PLANE * size ? level : 0;
  };
  const shareAt = ({ x, y, z, dim, cell }: Site, centre?: Site): number => {
    if (grid && cell < 0) {
      const offsets = centre ? [x - centre.x, y - centre.y, z - centre.z] : [0, 0, 0];
      const axes = [0, 1, 2].filter((axis) => axis < dim && Math.abs(offsets[axis]) < grid.step[axis] / 4);
      const rises = axes.map((axis) => grid.step[axis] * normal[axis]);
      return negativeShareOfBox(levelAt([x, y, z], grid.step[0]), rises);
    }
    const e = elements.ofCell[dim][cell];
    const levels = Array.from({ length: dim + 1 }, (_, i) =>
      levelAt(vectorAt(elements.mesh.xyz, elements.nodes[SIDES * e + i]), sizeOf(elements, e)),
    );
    if (!centre) return negativeShare(levels);
    barycentric.load(e).weigh(Float64Array.of(x, y, z), 0, weights);
    return negativeShare(levels.toSpliced(weights.indexOf(Math.min(...weights.subarray(0, dim + 1))), 1));
  };
  const ofCells = Float64Array.from(cells.labels, (_, c) => shareAt(cells.at(c, site)));
  const ofSides = Float64Array.from(sides.cells, (c, k) => {
    const share = shareAt(sides.at(k, site), cells.at(c, middle));
    // The water of a side in the plane passes through it.
    return Number.isNaN(share) ? 1 - ofCells[c] : share;
  });
  for (const { first, end, isAlong } of domain.boundaries)
    for (let k = first; isAlong && k < end; k++) ofSides[k] = ofCells[sides.cells[k]];
  const halved = (shares: Float64Array): Float64Array => shares.map((share) => (Number.isNaN(share) ? 0.5 : share));
  return { cells: halved(ofCells), sides: halved(ofSides) };
}

/** Gives the flux of the accepted flow along the normal. */
function gaugeOf({ domain, scheme, run }: Flow, name: string, { point, normal }: SectionEntry): () => number {
  const place = run.problem.origin.at("observe", "sections", name);
  const inSpace = ([x, y = 0, z = 0]: number[]): Vector => [x, y, z];
  if (normal.every((part) => part === 0)) throw new InputError(place, "the normal is zero", "Give a direction");
  const before = sharesBefore(domain, inSpace(point), unit(inSpace(normal)));
  const isOnOneSide = [0, 1].some((end) => [before.cells, before.sides].every((all) => all.every((x) => x === end)));
  if (isOnOneSide) throw new InputError(place, "the plane cuts neither the model nor a boundary", "Check its point");
  return () => {
    const { inflow, source, storing } = scheme.rates();
    const sum = new Sum();
    for (let k = 0; k < inflow.length; k++) sum.add(before.sides[k] * inflow[k]);
    for (let c = 0; c < source.length; c++) sum.add(before.cells[c] * (source[c] - storing[c]));
    return sum.value;
  };
}

function sectionProcess(flow: Flow): Process {
  const { problem, context } = flow.run;
  const { observe, time: span, initial } = problem.settings;
  const gauges = Object.entries(observe?.sections ?? {}).map(([name, entry]) => ({
    name,
    flux: gaugeOf(flow, name, entry),
  }));
  const sections: { rows: string[]; last: Record<string, number> } = { rows: [], last: {} };
  context.recorder.keep("sections.csv", () => [csvLine(["time", "name", "flux"]), sections.rows.join("")]);
  const record = (time: number): void => {
    sections.last = Object.fromEntries(gauges.map(({ name, flux }) => [name, flux()]));
    for (const { name } of gauges) sections.rows.push(csvLine([time, name, sections.last[name]]));
  };
  return {
    state: { sections },
    start(time) {
      // Given heads drive a flow that need not balance.
      if (!span || (initial?.head ?? initial?.pressure_head) === undefined) record(time);
    },
    step: ({ to }) => record(to),
    summary: () => ({ sections: sections.last }),
  };
}

export const sectionParts: Parts = { process: sectionProcess };

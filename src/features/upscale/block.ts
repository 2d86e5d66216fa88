// The box of a problem, and the flows that are driven through it.

import { gather } from "../../../core/arrays.js";
import { InputError } from "../../../core/errors.js";
import type { RunOptions } from "../../../core/run-options.js";
import { boundsOf, totalMeasure } from "../../../meshes/measure.js";
import { simplices, topDim } from "../../../meshes/mesh.js";
import { loadMeshes } from "../../domain/meshes/load-meshes.js";
import { loadNetwork } from "../../domain/meshes/load-network.js";
import { newSite } from "../../problem/fields/field.js";
import { Problem } from "../../problem/problem.js";
import type { Settings } from "../../problem/settings.js";
import type { Flow } from "../flow/flow.js";
import { isOnGrid } from "../flow/run.js";
import { buildGrid } from "../grid/build-grid.js";
import { SOURCE_KEYS } from "./realisation.js";

/** `permeameter` holds heads on two opposite walls and seals the others; `linear` holds a linear head on all. */
export type Walls = "permeameter" | "linear";

const AXES = ["x", "y", "z"] as const;
/** Of the box's diagonal: a side this near to a wall lies on it. */
const ON_WALL = 1e-7;
/** The share of the box that the rock may miss. */
const UNFILLED = 1e-5;

export interface Block {
  /** With its meshes built. */
  readonly problem: Problem;
  readonly min: readonly number[];
  readonly max: readonly number[];
  /** Those along which the box extends. */
  readonly axes: readonly number[];
  readonly hasRock: boolean;
  /** The walls that an element reaches, by axis: 0, 1 or 2. */
  readonly reached: readonly number[];
}

/** The means over the box under a unit fall of head along one axis. Vectors have three entries. */
export interface Response {
  readonly flux: number[];
  /** Of −∇h. */
  readonly fall: number[];
  /** The largest departure of a head from the linear one, over the fall across the box. */
  readonly disturbance: number;
}

function slackOf({ min, max }: Pick<Block, "min" | "max">): number {
  return ON_WALL * Math.hypot(...min.map((low, axis) => max[axis] - low));
}

function unfilled({ origin }: Problem, key: string): InputError {
  return new InputError(origin.at(key), "the rock does not fill a box along the axes", "Upscale a box cut out of it");
}

/** Without rock, the box is the one that the networks are clipped to or drawn in. */
function boxOfNetworks({ settings, origin }: Problem): Pick<Block, "min" | "max"> | undefined {
  for (const [index, entry] of settings.meshes.entries()) {
    if (typeof entry !== "object" || !("network" in entry)) continue;
    const { clip } = entry.network;
    const box = typeof clip === "object" ? clip : loadNetwork(entry.network, origin, index, {}).domain;
    if (box) return { min: [...box.min, 0].slice(0, 3), max: [...box.max, 0].slice(0, 3) };
  }
  return undefined;
}

export function blockOf(given: Problem, options: RunOptions): Block {
  const { settings, origin } = given;
  if (isOnGrid(settings)) {
    const { min, max, dim, count, cellAt, compartments } = buildGrid(given, options);
    if (compartments > 1)
      throw new InputError(origin.at("grid"), "upscale is not possible with compartments", "Upscale each alone");
    if (count < cellAt.length) throw unfilled(given, "grid");
    return { problem: given, min, max, axes: [0, 1, 2].slice(0, dim), hasRock: true, reached: [2, 2, 2] };
  }
  const loaded = loadMeshes(given, options);
  const mesh = { ...loaded, fields: loaded.fields.filter(({ name }) => !SOURCE_KEYS.includes(name)) };
  const bulk = simplices(mesh, topDim(mesh));
  const bounds = [...boundsOf(gather(bulk.xyz, bulk.nodes, 3))];
  const own = { min: bounds.slice(0, 3), max: bounds.slice(3) };
  const isNetwork = settings.meshes.every((entry) => typeof entry === "object" && "network" in entry);
  const { min, max } = (isNetwork && boxOfNetworks(given)) || own;
  const slack = slackOf({ min, max });
  const axes = [0, 1, 2].filter((axis) => max[axis] - min[axis] > slack);
  const hasRock = bulk.dim === axes.length;
  const volume = axes.reduce((product, axis) => product * (max[axis] - min[axis]), 1);
  if (hasRock && Math.abs(totalMeasure(bulk) / volume - 1) > UNFILLED) throw unfilled(given, "meshes");
  const reached = min.map((low, axis) => +(own.min[axis] <= low + slack) + +(own.max[axis] >= max[axis] - slack));
  const problem = new Problem({ ...settings, meshes: [mesh] }, origin, given.written);
  return { problem, min, max, axes, hasRock, reached };
}

/** The problem of a unit fall of head along an axis. */
export function drivenAlong(block: Block, axis: number, walls: Walls): Problem {
  const { problem, min, max, axes, hasRock } = block;
  const slack = slackOf(block);
  const on = (chosen: readonly number[]): string =>
    chosen
      .map((a) => `abs(${AXES[a]} - (${min[a]})) < ${slack} || abs(${AXES[a]} - (${max[a]})) < ${slack}`)
      .join(" || ");
  const boundaries: Settings["boundaries"] = {
    ...problem.settings.boundaries,
    ...(hasRock && { "walls of the box": { where: on(axes) } }),
    "driven walls of the box": {
      where: on(walls === "linear" ? axes : [axis]),
      head: `(${(min[axis] + max[axis]) / 2}) - ${AXES[axis]}`,
    },
  };
  return new Problem({ ...problem.settings, boundaries }, problem.origin, problem.written);
}

/** Of a network that does not join the walls across an axis. */
export function noResponse(axis: number): Response {
  return { flux: [0, 0, 0], fall: AXES.map((_, other) => Number(other === axis)), disturbance: Infinity };
}

/** By Gauss's theorem, from the walls alone: ∫ q = ∮ (q·n) x and ∫ ∇h = ∮ h n. The latter counts jumps at barriers. */
export function responseOf(block: Block, axis: number, walls: Walls, { domain, scheme }: Flow): Response {
  const { min, max, axes, hasRock } = block;
  const { cells, sides } = domain;
  const { head, head_gradient: gradient, cross_section: thickness } = scheme.fields();
  const { inflow } = scheme.rates();
  const centre = min.map((low, a) => (low + max[a]) / 2);
  const size = axes.reduce((product, a) => product * (max[a] - min[a]), 1);
  const [side, cell, slack] = [newSite(), newSite(), slackOf(block)];
  let [volume, disturbance] = [hasRock ? 0 : size, 0];
  for (let c = 0; c < cells.count; c++) {
    if (cells.at(c, cell).dim === axes.length) volume += cells.measures[c] * thickness[c];
    disturbance = Math.max(disturbance, Math.abs(head[c] + cell[AXES[axis]] - centre[axis]));
  }
  // If each cell has the head of a wall, what flows is rounding.
  const isLevel = (value: number): boolean => Math.abs(Math.abs(value) - (max[axis] - centre[axis])) < slack;
  if (!hasRock && head.every(isLevel)) return noResponse(axis);
  const { flux, fall } = noResponse(axis);
  for (let k = 0; k < sides.count; k++) {
    const c = sides.cells[k];
    sides.at(k, side);
    for (const a of axes) flux[a] -= (inflow[k] * (side[AXES[a]] - centre[a])) / volume;
    if (walls === "linear" || side.dim !== axes.length) continue;
    // Only on the sealed walls does the head differ from the linear one.
    const across = axes.find((a) => Math.abs(side[AXES[a]] - centre[a]) > (max[a] - min[a]) / 2 - slack);
    if (across === undefined || across === axis) continue;
    cells.at(c, cell);
    const rise = gradient ? AXES.reduce((sum, x, a) => sum + gradient[3 * c + a] * (side[x] - cell[x]), 0) : 0;
    fall[across] -= (Math.sign(side[AXES[across]] - centre[across]) * (head[c] + rise) * sides.measures[k]) / size;
  }
  return { flux, fall, disturbance: disturbance / (max[axis] - min[axis]) };
}

// Matrix diffusion: which walls get layers, and the rock behind them.

import { gather, indicesWhere } from "../../../core/arrays.js";
import { InputError } from "../../../core/errors.js";
import type { Diffusion, Spreading } from "../../../solvers/physics/transport/dispersion.js";
import { layerCount, type Rock, type Stacks } from "../../../solvers/physics/transport/layers.js";
import { LINGERING, stacksOf } from "../../../solvers/physics/transport/stacks.js";
import { keysMayVary, mayVary, sampleKey } from "../../domain/sample.js";
import { newSite } from "../../problem/fields/field.js";
import type { Flow } from "../flow/flow.js";
import type { Run } from "../flow/run.js";
import type { SoluteHistory } from "./solutes.js";

/** Rock without end reaches so many times √(Dt) of the whole run. */
const ENDLESS = 4;

/** Between these depths, in elements, the mesh takes over from the layers. */
const HANDOVER = { from: 0.2, to: 1 };

export interface Matrix {
  readonly stacks: Stacks;
  /** The rock as substance k sees it. `capacity` is by cell: the volume of water that would hold its mass. */
  rock(k: number, spreading: Spreading | undefined, capacity: Float64Array): Rock | undefined;
}

export function shortestStep(run: Run): number {
  const { start = 0, end = Infinity, step = Infinity, first_step = step } = run.problem.settings.time ?? {};
  return Math.min(end - start, step, first_step);
}

/** Warns if by the end of the run the solute behind most of the walls' area is in that range. `speed` is D/R by cell. */
function warnOfHandover(
  { domain: { cells }, run }: Flow,
  host: ArrayLike<number>,
  area: Float64Array,
  speed: Float64Array,
): void {
  const span = (run.problem.settings.time?.end ?? 0) - run.start;
  const site = newSite();
  let [excess, reach] = [0, 0];
  for (let i = 0; i < area.length; i++) {
    const { dim } = cells.at(host[i], site);
    // The edge of a cube that six such tetrahedra fill, or of a square of two triangles.
    const size = ((dim === 3 ? 6 : dim) * (cells.wholeMeasures ?? cells.measures)[host[i]]) ** (1 / dim);
    const depth = Math.sqrt(speed[host[i]] * span);
    const isWithin = depth > HANDOVER.from * size && depth < HANDOVER.to * size;
    excess += isWithin ? area[i] : -area[i];
    if (isWithin) reach = depth;
  }
  if (excess > 0)
    run.context.onWarning?.(
      `Solute diffuses about ${reach.toPrecision(2)} into the rock, which its elements hardly resolve, so late arrivals may be 15 % off. Refine the rock beside the fractures to that size`,
    );
}

/** Layers wherever a step reaches less deep than the cell behind a wall. */
export function matrixInMesh(
  flow: Flow,
  diffusion: Diffusion,
  histories: readonly SoluteHistory[],
): Matrix | undefined {
  const { domain, run } = flow;
  const { volume } = flow.data.cellData;
  const walls = diffusion.walls(volume);
  if (walls.length === 0) return undefined;
  const porosity = sampleKey(domain, "porosity", 1, "positive", run.start);
  const slowest = new Float64Array(volume.length).fill(Infinity);
  for (const history of histories) {
    const [coefficient] = history.diffusionAt(run.start);
    const sorption = history.sorption(porosity, run.start);
    for (const { host } of walls) {
      const retarded = coefficient[host] / (1 + (sorption?.[host] ?? 0) / porosity[host]);
      if (retarded > 0) slowest[host] = Math.min(slowest[host], retarded);
    }
    const shut = walls.find(({ front, host, isBehind }) => {
      return !isBehind && coefficient[host] > 0 && !history.fields.diffusion[domain.cells.labels[front]];
    });
    if (shut) {
      const name = domain.regions.nameOf(domain.cells.labels[shut.front]);
      run.context.onWarning?.(
        `"${history.name}" diffuses in the rock but has no diffusion in ${name}, so none diffuses through its walls`,
      );
    }
  }
  const all = stacksOf(diffusion, walls, volume);
  const step = shortestStep(run);
  const counts = all.depth.map((depth, i) => layerCount(depth / Math.sqrt(slowest[all.host[i]] * step)) - 1);
  const kept = indicesWhere(walls.length, (i) => counts[i] > 0);
  if (kept.length === 0) return undefined;
  const stacks = {
    wall: gather(all.wall, kept),
    host: gather(all.host, kept),
    area: gather(all.area, kept),
    depth: gather(all.depth, kept),
    lacking: gather(all.lacking, kept),
    lingering: LINGERING,
    count: counts.reduce((most, count) => Math.max(most, count)),
  };
  warnOfHandover(flow, all.host, all.area, slowest);
  const widthOf = (cell: number): number => volume[cell] / domain.cells.measures[cell];
  return {
    stacks,
    rock(_, spreading, capacity) {
      if (!spreading) return undefined;
      const { diffusivity, transverse, velocity } = spreading;
      const { wall, host } = stacks;
      const across = (c: number): number =>
        diffusivity[c] + transverse[c] * Math.hypot(velocity[3 * c], velocity[3 * c + 1], velocity[3 * c + 2]);
      return {
        diffusivity: gather(diffusivity, host),
        capacity: Float64Array.from(host, (cell) => capacity[cell] / volume[cell]),
        // Half the aperture, unless the wall has a trace, which already lies behind that.
        resistance: Float64Array.from(wall, (c, i) => (c < 0 ? 0 : widthOf(c) / widthOf(host[i]) / (2 * across(c)))),
      };
    },
  };
}

/** The rock behind the cells that have a `matrix_porosity`: its depth, 0 if it has no end, and how each substance sees it. */
export interface RockWithoutMesh {
  readonly wall: Uint32Array;
  readonly depth: Float64Array;
  readonly rocks: readonly Rock[];
}

export function rockWithoutMesh(
  { domain, run }: Flow,
  histories: readonly SoluteHistory[],
): RockWithoutMesh | undefined {
  const { cells, problem, regions } = domain;
  const porosity = sampleKey(domain, "matrix_porosity", 0, "zero or positive", run.start);
  const ofSubstances = histories.flatMap(({ fields }) => [
    fields.matrix_diffusion,
    fields.matrix_retardation,
    fields.matrix_initial_concentration,
  ]);
  const [porous, others] = [regions.fields("matrix_porosity"), [regions.fields("matrix_depth"), ...ofSubstances]];
  const orphan = others.flatMap((fields) => fields.filter((field, label) => field && !porous[label]))[0];
  if (orphan) throw new InputError(orphan.place, "the region has no matrix_porosity", "Add it, or remove this key");
  const wall = indicesWhere(cells.count, (cell) => porosity[cell] > 0);
  if (wall.length === 0) return undefined;
  const refuse = (cell: number, fault: string, remedy: string): never => {
    throw new InputError(porous[cells.labels[cell]]?.place ?? problem.origin.at("regions"), fault, remedy);
  };
  const site = newSite();
  const dims = cells.labels.map((_, cell) => cells.at(cell, site).dim);
  const top = dims.reduce((most, dim) => Math.max(most, dim));
  const inRock = wall.find((cell) => domain.grid !== undefined || top === 3 || dims[cell] < top);
  if (inRock !== undefined)
    refuse(inRock, "matrix_porosity is for fractures whose rock has no mesh", "Give the rock porosity and diffusion");
  if (mayVary(ofSubstances) || keysMayVary(domain, ["matrix_porosity", "matrix_depth"]))
    refuse(wall[0], "the rock behind a fracture may not vary in time", "Remove t from its keys");
  const still = wall.find((cell) => histories.every(({ fields }) => !fields.matrix_diffusion[cells.labels[cell]]));
  if (still !== undefined) refuse(still, "the region has no matrix_diffusion", "Add it");

  const rocks = histories.map((history) => {
    const coefficient = history.values("matrix_diffusion", run.start, "zero or positive");
    const factor = history.values("matrix_retardation", run.start, "positive");
    return {
      diffusivity: Float64Array.from(wall, (cell) => porosity[cell] * coefficient[cell]),
      capacity: Float64Array.from(wall, (cell) => porosity[cell] * (factor[cell] || 1)),
    };
  });
  return { wall, rocks, depth: gather(sampleKey(domain, "matrix_depth", 0, "positive", run.start), wall) };
}

/** Layers behind both walls of those cells. */
export function matrixWithoutMesh(flow: Flow, histories: readonly SoluteHistory[]): Matrix | undefined {
  const { domain, run } = flow;
  const behind = rockWithoutMesh(flow, histories);
  if (!behind) return undefined;
  const { wall, rocks } = behind;
  const [span, step] = [(run.problem.settings.time?.end ?? 0) - run.start, shortestStep(run)];
  let count = 1;
  const depth = behind.depth.map((given, i) => {
    const speeds = rocks.map(({ diffusivity, capacity }) => diffusivity[i] / capacity[i]).filter((speed) => speed > 0);
    const reach = given || ENDLESS * Math.sqrt(Math.max(0, ...speeds) * span) || 1;
    count = Math.max(count, layerCount(reach / Math.sqrt(Math.min(...speeds) * step)));
    return reach;
  });
  const area = Float64Array.from(wall, (cell) => 2 * domain.cells.measures[cell]);
  return { stacks: { wall: Int32Array.from(wall), area, depth, count }, rock: (k) => rocks[k] };
}

// The loop of `accuracy`: solve, estimate, mark, refine, and solve again.

import { ConvergenceError, InputError } from "../../core/errors.js";
import { pause } from "../../core/run-options.js";
import type { Mesh } from "../../meshes/mesh.js";
import type { FlowModel } from "../../solvers/schemes/simplex/model.js";
import { loadMeshes } from "../domain/meshes/load-meshes.js";
import { checkModelSize } from "../domain/meshes/model-size.js";
import type { Estimate } from "../features/accuracy/estimate.js";
import { estimateError } from "../features/accuracy/estimate.js";
import type { Verdict } from "../features/accuracy/levels.js";
import { Levels } from "../features/accuracy/levels.js";
import { refinedMesh } from "../features/accuracy/marking.js";
import { reporting } from "../features/accuracy/process.js";
import { withFinerTerrain } from "../features/accuracy/terrain.js";
import { transferHeads } from "../features/accuracy/transfer.js";
import { blameOf } from "../features/accuracy/weights.js";
import { activeFeatures } from "../features/active.js";
import type { RunContext } from "../features/flow/context.js";
import { SimplexScheme } from "../features/simplex/scheme.js";
import type { Problem } from "../problem/problem.js";
import type { Assembly } from "./simulation.js";
import { assemble } from "./simulation.js";

const MAX_UNKNOWNS = 2e6;
const MAX_LEVELS = 30;
/** The share of new elements that a level asks for. With those that conformity adds, each is about 2.5 times the last. */
const GROWTH = 0.9;
/** A level that would be less than this much larger than the last is not worth its solve. */
const MIN_GAIN = 1.15;
const ROUGH_TOLERANCE = 1e-3;
/** `checkModelSize` takes half of what the leanest run needs, and the last level is kept until the next is solved. */
const MEMORY_MARGIN = 4;
/** Terrain is sampled anew while its error is above this share of the tolerance. */
const TERRAIN_SHARE = 0.3;
/** Around a well the error looks the same at any scale. Refinement has stalled there if so many times the unknowns have not lowered the largest error to this share. */
const STALLED = { unknowns: 10, error: 0.8 };

interface Level extends Assembly, Omit<Verdict, "error"> {
  readonly mesh: Mesh;
  readonly estimate: Estimate;
  /** What a coarse mesh gives cause to say is told only if that mesh is the last. */
  release(): void;
}

function percent(share: number): string {
  return `${Number((100 * share).toPrecision(2))} %`;
}

function cellCount({ cells }: Mesh): number {
  return cells.reduce((sum, { count }) => sum + count, 0);
}

function largestExcess({ excess }: Level): number {
  return Math.max(...excess.flux, ...excess.heads, ...excess.points.map((point) => point.excess));
}

class Refinement {
  readonly levels: Levels;
  readonly tolerance: number;
  private readonly maxUnknowns: number;
  /** The columns under terrain along each axis, over those given; and whether more have failed. */
  private readonly terrain = { factor: 1, isFinal: false };
  private readonly history: { unknowns: number; largest: number }[] = [];

  constructor(
    private readonly problem: Problem,
    private readonly context: RunContext,
  ) {
    const { accuracy = 0 } = problem.settings;
    const entry = typeof accuracy === "number" ? { tolerance: accuracy } : accuracy;
    this.tolerance = entry.tolerance;
    this.maxUnknowns = entry.max_unknowns ?? MAX_UNKNOWNS;
    this.levels = new Levels(entry.tolerance);
  }

  /** Undefined if the mesh has more unknowns than `max`. */
  async solve(mesh: Mesh, max = Infinity, guess?: (model: FlowModel) => Float64Array): Promise<Level | undefined> {
    const { problem, context } = this;
    let held: (() => void)[] | undefined = [];
    const later = (tell: () => void): unknown => (held ? held.push(tell) : tell());
    const assembly = await assemble(
      problem,
      {
        ...context,
        onWarning: (message) => later(() => context.onWarning?.(message)),
        onResidual: (residual) => later(() => context.onResidual?.(residual)),
      },
      mesh,
    );
    const { flow } = assembly;
    if (unknownsOf(flow) > max) {
      flow.scheme.session.dispose();
      return undefined;
    }
    await pause(context, "solve", 0);
    if (guess && flow.scheme instanceof SimplexScheme) {
      const { stepper } = flow.scheme;
      stepper.guess = context.clock.time("solve", () => guess(stepper.step.data.model));
    }
    flow.solveSteadyState();
    const found = estimateError(flow, ROUGH_TOLERANCE);
    if (!found)
      throw new InputError(
        problem.origin.at("accuracy"),
        "the error of this flow cannot be estimated",
        "Remove accuracy",
      );
    const { error, ...verdict } = this.levels.add(flow, found);
    this.history.push({ unknowns: flow.scheme.session.counts.unknowns, largest: verdict.largest });
    const release = (): void => {
      for (const tell of held ?? []) tell();
      held = undefined;
    };
    return { ...assembly, mesh, estimate: { ...found, summary: error }, ...verdict, release };
  }

  needsTerrain({ lasting }: Level): boolean {
    return !this.terrain.isFinal && lasting.terrain > TERRAIN_SHARE * this.tolerance;
  }

  /** Meshes all anew, with more columns under the terrain. Its error goes with the square of their distance. */
  private async onFinerTerrain({ lasting }: Level): Promise<Level | undefined> {
    const { problem, context, terrain } = this;
    const { ground, settings } = problem;
    const wanted = Math.sqrt(lasting.terrain / (TERRAIN_SHARE * this.tolerance));
    terrain.factor *= Math.min(3, Math.max(1.5, 1.2 * wanted));
    let level: Level | undefined;
    try {
      const entries = withFinerTerrain(settings.meshes, terrain.factor);
      const mesh = context.clock.time("read", () => loadMeshes(problem, context, entries));
      // Half of the room is left for bisection.
      level = await this.solve(mesh, this.maxUnknowns / 2);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    } finally {
      if (!level) [problem.ground, terrain.isFinal] = [ground, true];
    }
    return level;
  }

  private hasStalled({ lasting, largest }: Level): boolean {
    if (lasting.wells < largest / 10) return false;
    const now = this.history[this.history.length - 1];
    const earlier = this.history.findLastIndex(({ unknowns }) => STALLED.unknowns * unknowns <= now.unknowns);
    // The first level's estimate is not calibrated yet.
    return (
      earlier > 0 &&
      this.history.slice(-2).every((level) => level.largest > STALLED.error * this.history[earlier].largest)
    );
  }

  /** The next level, or the reason why there is none. */
  async next(last: Level): Promise<Level | string> {
    const { problem, context, maxUnknowns } = this;
    const { flow, mesh, estimate, excess } = last;
    if (this.needsTerrain(last)) return (await this.onFinerTerrain(last)) ?? last;
    if (this.hasStalled(last)) return "finer cells no longer lower the error around wells and tunnels";
    if (this.levels.summaries.length >= MAX_LEVELS) return `${MAX_LEVELS} levels did not suffice`;
    const room = maxUnknowns / flow.scheme.session.counts.unknowns;
    const blame = room < MIN_GAIN ? undefined : context.clock.time("solve", () => blameOf(flow, estimate, excess));
    for (let growth = GROWTH; blame && growth > GROWTH / 20; growth /= 2) {
      await pause(context, "refine", 0);
      const { mesh: finer, parents } = context.clock.time("assemble", () => refinedMesh(estimate.model, blame, growth));
      const gain = cellCount(finer) / cellCount(mesh);
      if (gain === 1) return "no element is left to refine";
      if (gain > room) continue;
      const counts = finer.cells.map(({ count }) => MEMORY_MARGIN * count);
      try {
        checkModelSize(counts, problem.origin.at("accuracy"), "");
      } catch {
        return "a finer mesh would not fit the memory";
      }
      const level = await this.solve(finer, maxUnknowns, (model) => transferHeads(estimate.stepper, model, parents));
      if (level) return level;
    }
    return `a finer mesh would have more than ${maxUnknowns} unknowns (max_unknowns)`;
  }

  /** As `next`, but a finer level that fails or is interrupted leaves the last one standing. */
  async tryNext(level: Level): Promise<Level | string> {
    try {
      return await this.next(level);
    } catch (error) {
      if (this.context.signal?.aborted && !this.problem.settings.time) return "the run was interrupted";
      if (error instanceof InputError || error instanceof ConvergenceError || error instanceof RangeError)
        return `a finer mesh failed (${error.message})`;
      throw error;
    }
  }
}

function unknownsOf({ scheme, data }: Assembly["flow"]): number {
  const { past } = scheme.state as { past: { heads: Float64Array } };
  return past.heads.length - data.boundary.head.filter(Number.isFinite).length;
}

/** A steady flow comes back solved on its last mesh. A run in time starts anew on the mesh of its steady flow. */
export async function refine(problem: Problem, context: RunContext): Promise<Assembly> {
  activeFeatures(problem, context);
  const { time } = problem.settings;
  const refinement = new Refinement(problem, context);
  const given = context.clock.time("read", () => loadMeshes(problem, context));
  let level = (await refinement.solve(given).catch(async (error) => {
    if (!time || !(error instanceof InputError)) throw error;
    await assemble(problem, context, given); // Any other fault of the problem shows here.
    const fault = `it refines for the steady flow at the start, and there is none (${error.fault})`;
    throw new InputError(
      problem.origin.at("accuracy"),
      fault,
      "Remove accuracy, and refine the meshes by their own keys",
    );
  })) as Level;
  let obstacle: string | undefined;
  while (!obstacle && (largestExcess(level) > 1 || refinement.needsTerrain(level))) {
    const next = await refinement.tryNext(level);
    if (typeof next === "string") obstacle = next;
    else if (next !== level) {
      level.flow.scheme.session.dispose();
      level = next;
    }
  }
  const { estimate, lasting } = level;
  if (!obstacle && level.largest > refinement.tolerance) {
    obstacle =
      lasting.wells > lasting.terrain
        ? `the index of wells and tunnels leaves about ${percent(lasting.wells)} on any mesh`
        : `the terrain leaves about ${percent(lasting.terrain)}, and a box with more columns would be too large`;
  }
  // The loop aims below the tolerance. Short of that aim, the tolerance itself decides, once two levels bear the estimate out.
  if (level.mesh !== given && level.largest <= refinement.tolerance && !context.signal?.aborted) obstacle = undefined;
  if (time && estimate.range === 0) obstacle = "nothing flows in the steady state at the start, so the meshes stay";
  if (obstacle) {
    context.onWarning?.(
      `The accuracy ${refinement.tolerance} is not assured: ${obstacle}. The largest estimated error is ${percent(level.largest)}`,
    );
  }
  const accuracy = { reached: !obstacle, levels: refinement.levels.summaries };
  if (time) level.flow.scheme.session.dispose();
  else level.release();
  const { flow, follow } = time ? await assemble(problem, context, level.mesh) : level;
  const shown = time ? undefined : estimate;
  return { flow, follow: () => [...follow(), reporting(() => shown, { accuracy })] };
}

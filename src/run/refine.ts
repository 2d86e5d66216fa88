// The loop of `accuracy`: solve, estimate, mark, refine, and solve again.

import { ConvergenceError, InputError } from "../../core/errors.js";
import { pause } from "../../core/run-options.js";
import type { Mesh } from "../../meshes/mesh.js";
import { loadMeshes } from "../domain/meshes/load-meshes.js";
import { checkModelSize } from "../domain/meshes/model-size.js";
import type { Estimate } from "../features/accuracy/estimate.js";
import { estimateError } from "../features/accuracy/estimate.js";
import { Levels } from "../features/accuracy/levels.js";
import { refinedMesh } from "../features/accuracy/marking.js";
import { reporting } from "../features/accuracy/process.js";
import type { Excess } from "../features/accuracy/weights.js";
import { blameOf } from "../features/accuracy/weights.js";
import { activeFeatures } from "../features/active.js";
import type { RunContext } from "../features/flow/context.js";
import type { Problem } from "../problem/problem.js";
import type { Assembly } from "./simulation.js";
import { assemble } from "./simulation.js";

const MAX_UNKNOWNS = 2e6;
const MAX_LEVELS = 30;
/** The share of new elements that a level asks for. With those that conformity adds, each is about twice the last. */
const GROWTH = 0.6;
/** A level that would be less than this much larger than the last is not worth its solve. */
const MIN_GAIN = 1.15;
const ROUGH_TOLERANCE = 1e-3;
/** `checkModelSize` takes half of what the leanest run needs, and the last level is kept until the next is solved. */
const MEMORY_MARGIN = 4;

interface Level extends Assembly {
  readonly mesh: Mesh;
  readonly estimate: Estimate;
  readonly excess: Excess;
  readonly largest: number;
  /** What a coarse mesh gives cause to say is told only if that mesh is the last. */
  release(): void;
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
  async solve(mesh: Mesh, max = Infinity): Promise<Level | undefined> {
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
    flow.solveSteadyState();
    const found = estimateError(flow, ROUGH_TOLERANCE);
    if (!found)
      throw new InputError(
        problem.origin.at("accuracy"),
        "the error of this flow cannot be estimated",
        "Remove accuracy",
      );
    const { error, ...verdict } = this.levels.add(flow, found);
    const release = (): void => {
      for (const tell of held ?? []) tell();
      held = undefined;
    };
    return { ...assembly, mesh, estimate: { ...found, summary: error }, ...verdict, release };
  }

  /** The next level, or the reason why there is none. */
  async next({ flow, mesh, estimate, excess }: Level): Promise<Level | string> {
    const { problem, context, maxUnknowns } = this;
    if (this.levels.summaries.length >= MAX_LEVELS) return `${MAX_LEVELS} levels did not suffice`;
    const room = maxUnknowns / flow.scheme.session.counts.unknowns;
    const blame = room < MIN_GAIN ? undefined : context.clock.time("solve", () => blameOf(flow, estimate, excess));
    for (let growth = GROWTH; blame && growth > GROWTH / 20; growth /= 2) {
      await pause(context, "refine", 0);
      const finer = context.clock.time("assemble", () => refinedMesh(estimate.model, blame, growth));
      const gain = cellCount(finer) / cellCount(mesh);
      if (gain === 1) return "no element is left to refine";
      if (gain > room) continue;
      const counts = finer.cells.map(({ count }) => MEMORY_MARGIN * count);
      try {
        checkModelSize(counts, problem.origin.at("accuracy"), "");
      } catch {
        return "a finer mesh would not fit the memory";
      }
      const level = await this.solve(finer, maxUnknowns);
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
  while (!obstacle && largestExcess(level) > 1) {
    const next = await refinement.tryNext(level);
    if (typeof next === "string") obstacle = next;
    else {
      level.flow.scheme.session.dispose();
      level = next;
    }
  }
  const { estimate } = level;
  // The loop aims below the tolerance. Short of that aim, the tolerance itself decides, once two levels bear the estimate out.
  if (level.mesh !== given && level.largest <= refinement.tolerance && !context.signal?.aborted) obstacle = undefined;
  if (time && estimate.range === 0) obstacle = "nothing flows in the steady state at the start, so the meshes stay";
  if (obstacle) {
    const worst = 100 * level.largest;
    context.onWarning?.(
      `The accuracy ${refinement.tolerance} is not assured: ${obstacle}. The largest estimated error is ${worst.toPrecision(2)} %`,
    );
  }
  if (
    problem.settings.meshes.some((entry) => typeof entry === "object" && "box" in entry && entry.box.top !== undefined)
  )
    context.onWarning?.(
      "The accuracy is that for the terrain as the box's own size resolves it: finer cells keep that shape",
    );
  const accuracy = { reached: !obstacle, levels: refinement.levels.summaries };
  if (time) level.flow.scheme.session.dispose();
  else level.release();
  const { flow, follow } = time ? await assemble(problem, context, level.mesh) : level;
  const shown = time ? undefined : estimate;
  return { flow, follow: () => [...follow(), reporting(() => shown, { accuracy })] };
}

import { justAfter } from "../../../core/timeline.js";
import type { Mesh } from "../../../meshes/mesh.js";
import type { SchemeOptions, StepSettings } from "../../../solvers/schemes/session.js";
import type { Domain } from "../../domain/domain.js";
import { judgeFloating } from "../../domain/floating.js";
import type { SchemeName } from "../../problem/keys/flow.js";
import type { Problem } from "../../problem/problem.js";
import type { Settings } from "../../problem/settings.js";
import type { RunContext } from "./context.js";
import type { Pipes } from "./scheme.js";

/** From this many steps on, `auto` chooses as for ten times as many, so a short trial shows the memory of the run. */
const TRIAL_STEPS = 10;

export function isOnGrid({ grid, scheme }: Settings): boolean {
  return scheme ? ["staggered", "tpfa", "mixed"].includes(scheme) || (scheme === "lumped" && !!grid) : !!grid;
}

/** The scheme that a problem names, or else its default. Nothing but the grid, the time and the model decides that. */
function schemeOf(settings: Settings): SchemeName {
  const { scheme, time, model } = settings;
  if (isOnGrid(settings)) return scheme ?? "tpfa";
  // Terminals feed the cells themselves, so with trees the water is stored there too.
  const isLumped = model === "richards" || model === "dual-permeability" || (time && model !== "network");
  return scheme ?? (isLumped ? "lumped" : "mixed-hybrid");
}

/** About how many right-hand sides one matrix will see. */
function solveCount({ time, model, regions }: Settings): number {
  const stores = Object.values(regions).some(({ storativity }) => storativity);
  const isLinear = model === "darcy" || model === "network";
  const steps = time && stores && isLinear ? Math.ceil((time.end - time.start) / time.step) : 1;
  return steps < TRIAL_STEPS ? steps : Math.max(steps, 10 * TRIAL_STEPS);
}

/** What the features of a run build on. */
export class Run {
  readonly scheme: SchemeName;
  /** When the first data are taken. */
  start: number;
  solves: number;
  /** Whether lumping gives the sides of every cell equal shares, whatever its shape. */
  hasEqualShares: boolean;
  /** β of the polyhedra, if not the usual one. */
  stabilisation: number | undefined;
  /** Whether every cell is to balance to rounding. */
  needsExactFluxes = false;
  /** Whether solutes or particles follow the water, which must then pass through the walls of fractures. */
  followsWater = false;
  pipes: Pipes | undefined;
  /** Whether the linear solver is at work on something else than the flow, and is not to report. */
  isQuiet = false;
  /** The cells whose head nothing determines in the last matrix, and that the scheme leaves at rest. */
  undetermined: Uint32Array = new Uint32Array(0);

  constructor(
    readonly problem: Problem,
    readonly context: RunContext,
    /** In place of the meshes of the problem, which it refines. */
    readonly mesh?: Mesh,
  ) {
    const { settings } = problem;
    this.scheme = schemeOf(settings);
    this.start = justAfter(settings.time?.start ?? 0);
    this.solves = solveCount(settings);
    this.hasEqualShares = context.begunWith === 1;
  }

  get stepSettings(): StepSettings {
    const { solver, nonlinear } = this.problem.settings;
    return { tolerance: solver.tolerance, maxIterations: nonlinear?.max_iterations, isExact: this.needsExactFluxes };
  }

  /** The progress of the linear solver is shown unless it is one of many in time or in an iteration. */
  optionsFor(domain: Domain, isOneOfMany: boolean = this.problem.settings.time !== undefined): SchemeOptions {
    const { context } = this;
    return {
      ...context,
      onProgress: (progress) => this.isQuiet || context.onProgress?.(progress),
      onResidual: (residual) => this.isQuiet || context.onResidual?.(residual),
      ...(isOneOfMany && { onProgress: undefined, onResidual: undefined }),
      solves: this.solves,
      sessions: context.sessions,
      assemble: (work) => context.clock.time("assemble", work),
      judge: (floating) => {
        this.pipes?.refuseFloating(floating.nodes);
        this.undetermined = judgeFloating(domain, floating, this.pipes !== undefined, context);
      },
    };
  }
}

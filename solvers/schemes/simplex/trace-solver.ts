import { isSameArray } from "../../../core/arrays.js";
import { requireConvergence, reserveSolver, setUpSolver } from "../../linear/set-up.js";
import type { SolverSettings } from "../../linear/settings.js";
import type { Solver } from "../../linear/solver.js";
import type { Floating } from "../floating.js";
import { floatingParts } from "../floating.js";
import type { SchemeOptions } from "../session.js";
import { SolverSession } from "../session.js";
import type { Conductances } from "./conductances.js";
import type { FlowModel, Forcing, Topology } from "./model.js";
import { connectCells, firstNodeTrace, memberOf } from "./model.js";
import type { TraceSystem } from "./trace-system.js";
import { assembleTraceSystem, blockEntries } from "./trace-system.js";

interface Prepared {
  readonly model: FlowModel;
  readonly system: TraceSystem;
  readonly conductances: Conductances;
  readonly reaction: Float64Array;
  readonly traceReaction: Float64Array;
}

/** The entries of the free traces. */
export function freeEntries(
  { size, unknownOf }: TraceSystem,
  byTrace: Float64Array,
  free: Float64Array = new Float64Array(size),
): Float64Array {
  for (let t = 0; t < byTrace.length; t++) if (unknownOf[t] >= 0) free[unknownOf[t]] = byTrace[t];
  return free;
}

/** The reverse, with 0 on the prescribed traces. */
export function spreadEntries({ unknownOf }: TraceSystem, free: Float64Array, byTrace: Float64Array): void {
  for (let t = 0; t < byTrace.length; t++) byTrace[t] = unknownOf[t] < 0 ? 0 : free[unknownOf[t]];
}

/** Solves for corrections of the traces. The linear solver is set up again only when the matrix has changed. */
export class TraceSolver extends SolverSession {
  private prepared: Prepared | undefined;
  private reserve: { dispose(): void } | undefined;

  constructor(
    topology: Topology,
    private readonly settings: SolverSettings,
    options: SchemeOptions,
  ) {
    super(options);
    this.reserve = reserveSolver(blockEntries(topology), settings, options);
  }

  get system(): TraceSystem | undefined {
    return this.prepared?.system;
  }

  /** Conductances count as changed if they are another object. */
  prepare(model: FlowModel, conductances: Conductances, forcing: Forcing): TraceSystem {
    const { options, reserve } = this;
    const last = this.hasPattern(model, forcing) ? this.prepared : undefined;
    if (
      last?.conductances === conductances &&
      isSameArray(forcing.reaction, last.reaction) &&
      isSameArray(forcing.traceReaction, last.traceReaction)
    )
      return last.system;
    const system = options.assemble(() => {
      options.judge(floatingOf(model, conductances, forcing));
      return assembleTraceSystem(model, conductances, forcing);
    });
    this.reserve = undefined;
    try {
      if (last && this.solver?.update) {
        this.solver.update(system);
        this.counts.setups++;
      } else this.setUp(system.size, () => setUpSolver(system, this.settings, options));
    } finally {
      reserve?.dispose();
    }
    const [reaction, traceReaction] = [forcing.reaction.slice(), forcing.traceReaction.slice()];
    this.prepared = { model, system, conductances, reaction, traceReaction };
    return system;
  }

  /** Sets `change` to the correction that removes `residual`; both are by trace. */
  correct(residual: Float64Array, change: Float64Array, tolerance?: number): void {
    const { system } = this.prepared as Prepared;
    const solution = new Float64Array(system.size);
    this.solveFree(freeEntries(system, residual), solution, tolerance);
    spreadEntries(system, solution, change);
  }

  /** The same on the free traces alone. */
  solveFree(right: Float64Array, solution: Float64Array, tolerance?: number): void {
    const solver = this.solver as Solver;
    solution.fill(0);
    if (right.every((value) => value === 0)) return;
    const { iterations, residual } = requireConvergence(solver.method, solver.solve(right, solution, tolerance));
    this.counts.solves++;
    this.counts.iterations += iterations;
    if (tolerance === undefined) this.counts.residual = Math.max(this.counts.residual, residual);
  }

  override dispose(): void {
    super.dispose();
    this.reserve?.dispose();
    this.reserve = undefined;
    this.prepared = undefined;
  }

  private hasPattern(model: FlowModel, { fixed }: Forcing): boolean {
    if (this.prepared?.model !== model) return false;
    const { unknownOf } = this.prepared.system;
    for (let t = 0; t < fixed.length; t++) if (Number.isNaN(fixed[t]) === (unknownOf[t] === -1)) return false;
    return true;
  }
}

function floatingOf(model: FlowModel, { arms }: Conductances, { fixed, traceReaction, reaction }: Forcing): Floating {
  const { cells, traces } = model;
  const parts = floatingParts(cells.count + traces.count - firstNodeTrace(model), (connections) => {
    connectCells(model, (arm) => arms[arm] > 0, connections);
    for (let t = 0; t < traces.count; t++)
      if (!Number.isNaN(fixed[t]) || traceReaction[t] > 0) connections.anchor(memberOf(model, t));
    for (let c = 0; c < cells.count; c++) if (reaction[c] > 0) connections.anchor(c);
  });
  return { cells: parts.subarray(0, cells.count), nodes: parts.subarray(cells.count) };
}

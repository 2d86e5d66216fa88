// The monolithic mixed-dimensional multigrid of section 3. The smoother leaves no residual in the flux equations and
// overwrites any interpolated flux, so of the paper's transfers only those of the heads take effect.
import type { RunOptions } from "../../../../core/run-options.js";
import { setUpSolver } from "../../../linear/set-up.js";
import type { Preconditioner, Solver } from "../../../linear/solver.js";
import { cellCounts } from "../fracture-edges.js";
import { coarsen, prolong, restrict, type Transfer } from "./coarsen.js";
import { applyLevel, cellCount, diagonalOf, type Level, unknownCount } from "./level.js";
import { levelSystem } from "./level-system.js";
import { lineSweep, strongAxes } from "./line-smoother.js";
import { cellSweep, NodeLinks, networkSweep, type Sweep } from "./vanka.js";

export type Cycle = "V" | "F" | "W";

export interface CycleSettings {
  readonly cycle: Cycle;
  /** The number of smoothing steps before and after the coarse correction. */
  readonly smoothing: readonly number[];
  /** `auto` takes lines on the grids and along the axes that need them. */
  readonly smoother: "auto" | "cells" | "lines";
}

export const PAPER_CYCLE: CycleSettings = { cycle: "W", smoothing: [2, 2], smoother: "cells" };

interface Stage {
  readonly level: Level;
  /** One smoothing step. */
  readonly sweeps: readonly Sweep[];
  readonly usesLines: boolean;
  readonly residual: Float64Array;
  readonly transfer: Transfer;
  readonly coarse: Level;
  readonly coarseB: Float64Array;
  readonly coarseX: Float64Array;
}

/** Where fractures hold so many lines that a coarser grid would keep more of the cells than this, coarsening ends. */
const MAX_KEPT = 0.6;
/** For a coarsest grid that is so large that it is solved by iteration. */
const COARSEST_TOLERANCE = 1e-3;

function smootherOf(level: Level, smoother: CycleSettings["smoother"]): Pick<Stage, "sweeps" | "usesLines"> {
  const axes = smoother === "auto" ? strongAxes(level) : smoother === "lines" ? [0, 1] : [];
  const diagonal = diagonalOf(level);
  const inverse = new Float64Array(diagonal.length);
  for (let i = 0; i < inverse.length; i++) inverse[i] = 1 / diagonal[i];
  const links = new NodeLinks(level);
  const usesLines = axes.length > 0;
  const matrix = usesLines ? axes.map((axis) => lineSweep(level, axis, links, diagonal)) : [cellSweep(level, inverse)];
  return { sweeps: [...matrix, networkSweep(level, links, inverse)], usesLines };
}

export class Multigrid implements Preconditioner {
  readonly size: number;
  private readonly stages: Stage[] = [];
  private readonly coarsest: Level;
  private readonly coarsestSolver: Solver;

  constructor(
    finest: Level,
    private readonly settings: CycleSettings,
    options: RunOptions = {},
  ) {
    this.size = unknownCount(finest);
    let level = finest;
    for (;;) {
      const { level: coarse, transfer } = coarsen(level);
      if (cellCount(coarse) > MAX_KEPT * cellCount(level)) break;
      const [residual, coarseB, coarseX] = [level, coarse, coarse].map((on) => new Float64Array(unknownCount(on)));
      this.stages.push({
        level,
        ...smootherOf(level, settings.smoother),
        residual,
        transfer,
        coarse,
        coarseB,
        coarseX,
      });
      level = coarse;
    }
    this.coarsest = level;
    const solves = 10 * 2 ** this.stages.length;
    const stop = { method: "auto", tolerance: COARSEST_TOLERANCE } as const;
    this.coarsestSolver = setUpSolver(levelSystem(level), stop, {
      threads: options.threads,
      signal: options.signal,
      solves,
    });
  }

  /** One cycle from a zero start. */
  apply(b: Float64Array, x: Float64Array): void {
    this.visit(0, this.settings.cycle, b, x.fill(0));
  }

  /** One cycle from the given x. */
  improve(b: Float64Array, x: Float64Array): void {
    this.visit(0, this.settings.cycle, b, x);
  }

  describe(): Record<string, number | string> {
    const { cycle, smoothing } = this.settings;
    return {
      cycle: `${cycle}(${smoothing.join()})`,
      smoother: this.stages[0]?.usesLines ? "lines" : "cells",
      levels: this.stages.length + 1,
      coarsest: cellCounts(this.coarsest.lines).join("x"),
    };
  }

  dispose(): void {
    this.coarsestSolver.dispose();
  }

  private visit(depth: number, cycle: Cycle, b: Float64Array, x: Float64Array): void {
    if (depth === this.stages.length) {
      this.coarsestSolver.solve(b, x);
      return;
    }
    const { level, sweeps, residual, transfer, coarse, coarseB, coarseX } = this.stages[depth];
    const [before, after] = this.settings.smoothing;
    for (let step = 0; step < before; step++) for (const sweep of sweeps) sweep(b, x);
    applyLevel(level, x, residual);
    restrict(transfer, coarse, b, residual, coarseB);
    this.visit(depth + 1, cycle, coarseB, coarseX.fill(0));
    if (cycle !== "V" && depth + 1 < this.stages.length)
      this.visit(depth + 1, cycle === "F" ? "V" : "W", coarseB, coarseX);
    prolong(transfer, coarse, coarseX, x);
    for (let step = 0; step < after; step++) for (const sweep of sweeps) sweep(b, x);
  }
}

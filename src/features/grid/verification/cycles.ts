// The paper's multigrid, measured on the mixed system and apart from the product's rule for stopping.

import { norm } from "../../../../core/sparse.js";
import { finestLevel } from "../../../../solvers/schemes/grid/multigrid/finest-level.js";
import type { Level } from "../../../../solvers/schemes/grid/multigrid/level.js";
import { applyLevel } from "../../../../solvers/schemes/grid/multigrid/level.js";
import { Multigrid, PAPER_CYCLE } from "../../../../solvers/schemes/grid/multigrid/multigrid.js";
import { plainContext } from "../../flow/context.js";
import { Run } from "../../flow/run.js";
import type { ProblemInput } from "../../schema.js";
import { ProblemFile } from "../../schema.js";
import { GridScheme } from "../scheme.js";

const MAX_CYCLES = 50;

/** The steady problem at heads of 0: its stepper, its finest level, and the right-hand side. */
export function gridProblem(input: ProblemInput): { scheme: GridScheme; level: Level; b: Float64Array } {
  const scheme = new GridScheme(new Run(new ProblemFile(input), plainContext()));
  const { stepper } = scheme;
  const b = new Float64Array(stepper.data.circuit.size);
  stepper.evaluate(stepper.state.heads);
  stepper.balance(b);
  return { scheme, level: finestLevel(stepper.data.circuit, new Float64Array(b.length)), b };
}

function withMultigrid<T>(level: Level, work: (multigrid: Multigrid) => T): T {
  const multigrid = new Multigrid(level, PAPER_CYCLE);
  try {
    return work(multigrid);
  } finally {
    multigrid.dispose();
  }
}

/**
 * The W(2,2) cycles that reduce the residual of zero fluxes and heads by this factor. Its Euclidean norm takes flux rows
 * over their diagonal and mass rows over their cell's measure; after a cycle only mass rows are left.
 */
export function countCycles(input: ProblemInput, reduction: number): number {
  const { scheme, level, b } = gridProblem(input);
  const { cells, sides, layout } = scheme.domain;
  const { inflow } = scheme.rates();
  const measureOf = (i: number): number => cells.measures[i] ?? 1;
  const widthOf = (k: number): number => (layout.entries[k] < layout.rockCount ? sides.measures[k] : 1);
  const isHeld = (k: number): boolean => !Number.isNaN(scheme.stepper.data.boundary.head[k]);
  const start = norm(inflow.map((rate, k) => rate / (isHeld(k) ? widthOf(k) : measureOf(layout.entries[k]))));
  return withMultigrid(level, (multigrid) => {
    const [x, residual] = [0, 1].map(() => new Float64Array(multigrid.size));
    for (let cycles = 1; cycles < MAX_CYCLES; cycles++) {
      multigrid.improve(b, x);
      applyLevel(level, x, residual);
      for (let i = 0; i < residual.length; i++) residual[i] = (b[i] - residual[i]) / measureOf(i);
      if (norm(residual) <= reduction * start) return cycles;
    }
    return MAX_CYCLES;
  });
}

/** The mean reduction of a rough error over the cycles 21 to 30. */
export function asymptoticFactor(input: ProblemInput): number {
  return withMultigrid(gridProblem(input).level, (multigrid) => {
    const zero = new Float64Array(multigrid.size);
    const error = zero.map((_, i) => Math.sin(i * i));
    const sizes = Array.from({ length: 30 }, () => {
      multigrid.improve(zero, error);
      return norm(error);
    });
    return (sizes[29] / sizes[19]) ** 0.1;
  });
}

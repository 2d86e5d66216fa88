// Preconditioners for element blocks with a stiff penalty. A step that is exact in the penalty comes before and after
// a correction for which the penalty is capped: a stiff one would lock the coarse levels and spoil incomplete factors.
import { range } from "../../../core/arrays.js";
import type { RunOptions } from "../../../core/run-options.js";
import { mapColumns } from "../../../core/sparse.js";
import { incompleteCholesky } from "../icc.js";
import type { Method } from "../method.js";
import type { Preconditioner } from "../solver.js";
import type { Layout, System } from "../system.js";
import { type Algebra, type ArenaMatrix, entriesOf } from "./algebra.js";
import { describeLevels, inAlgebra } from "./amg.js";
import { coupledStep } from "./coupled.js";
import { type AmgSettings, buildHierarchy, coarseCorrection } from "./hierarchy.js";
import { nodalProlongation } from "./nodal.js";
import { patchSmoother } from "./patches.js";
import { gaussSeidel } from "./smoother.js";
import { entriesOfSystem, type Split, splitSystem } from "./split.js";
import { surveyBlocks } from "./survey.js";

/** `apply` adds the correction for the residual r to x. */
type Correction = Omit<Preconditioner, "size">;

function nodalCorrection(algebra: Algebra, split: Split, prolongation: ArenaMatrix, settings: AmgSettings): Correction {
  const { size, stiffness } = split;
  const restriction = algebra.transposed(prolongation);
  const rows = algebra.product(split.cappedRows, prolongation);
  const coarse = algebra.addGram(rows, algebra.galerkin(restriction, stiffness, prolongation));
  algebra.release(rows);
  const { cycle, sizes, entries } = buildHierarchy(algebra, coarse, settings);
  return {
    apply: coarseCorrection(algebra, restriction, prolongation, cycle),
    describe: () => describeLevels({ sizes: [size, ...sizes], entries: entriesOf(stiffness) + entries }, stiffness),
  };
}

function incompleteCorrection(algebra: Algebra, { size, stiffness, cappedRows }: Split): Correction {
  const capped = algebra.addGram(cappedRows, algebra.copyMatrix(stiffness));
  const { apply, describe } = incompleteCholesky(mapColumns(capped, range(size), size));
  algebra.release(capped);
  const correction = new Float64Array(size);
  return {
    describe,
    apply(r, x) {
      apply(r, correction);
      for (let i = 0; i < size; i++) x[i] += correction[i];
    },
  };
}

export function auxiliaryMethod(
  name: "amg" | "icc",
  system: System,
  layout: Layout,
  settings: AmgSettings,
  options: RunOptions,
): Method {
  return inAlgebra(name, entriesOfSystem(system), options, (algebra) => {
    const survey = surveyBlocks(algebra, system.blocks, layout);
    const split = splitSystem(algebra, system, layout, survey);
    const { size, rank, pointCount, stiffness } = split;
    const prolongation = name === "amg" && nodalProlongation(algebra, layout, survey, rank);
    survey.release();
    const correction = prolongation
      ? nodalCorrection(algebra, split, prolongation, settings)
      : incompleteCorrection(algebra, split);
    algebra.release(split.cappedRows);
    const smoother = gaussSeidel(algebra, stiffness, pointCount);
    const patches = patchSmoother(algebra, system.blocks, split);
    const step = coupledStep(algebra, split, settings.coupled !== "lumped");
    const r = algebra.vector(size);
    const apply = (b: Float64Array, x: Float64Array): void => {
      smoother.begin(b, x, r);
      x.fill(0, pointCount);
      patches.begin(b, x, r);
      step.begin(b, x, r);
      correction.apply(r, x);
      step.relax(b, x);
      patches.end(b, x);
      smoother.end(b, x);
    };
    const describe: Preconditioner["describe"] = () => ({
      ...correction.describe(),
      ...patches.describe(),
      ...step.describe(),
    });
    return {
      matrix: split,
      preconditioner: { size, apply, describe },
      space: algebra.space(size),
      rank,
      flexible: settings.cycle === "K",
    };
  });
}

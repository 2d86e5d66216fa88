import { InputError } from "../../core/errors.js";
import type { RunOptions } from "../../core/run-options.js";
import { gridLines, placeCount } from "../../meshes/grid.js";
import { type FractureGraph, graphOf } from "../../solvers/schemes/grid/fracture-graph.js";
import { buildGrid } from "../features/grid/build-grid.js";
import { readFractures } from "../features/grid/domain.js";
import { edgesOf } from "../features/grid/fractures.js";
import type { ProblemInput } from "../features/schema.js";
import type { Problem } from "../problem/problem.js";
import { asProblem } from "../run/read-problem.js";

export type {
  Branch as FractureBranch,
  FractureGraph,
  Junction as FractureJunction,
} from "../../solvers/schemes/grid/fracture-graph.js";
export { type FourierFactors, fourierFactors } from "../../solvers/schemes/grid/multigrid/fourier.js";
export { type MaternGrid, maternCorrelation, sampleMatern } from "../problem/fields/matern.js";

/** The subdomains, branches and junctions of the fractures on a problem's grid. */
export function fractureGraph(input: string | Problem | ProblemInput, options: RunOptions = {}): FractureGraph {
  const problem = asProblem(input);
  const grid = buildGrid(problem, options);
  if (grid.dim === 3 || grid.count < placeCount(grid))
    throw new InputError(
      problem.origin.at("grid"),
      "a graph of fractures needs a full planar grid",
      "Give only min, max and cells, of two entries each",
    );
  const [xs, ys] = gridLines(grid);
  return graphOf([xs, ys], edgesOf(grid, readFractures(problem, grid, options)));
}

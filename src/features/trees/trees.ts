// Vessel trees as a network of pipes, which the scheme carries.

import { concatenate } from "../../../core/arrays.js";
import { InputError, listNames } from "../../../core/errors.js";
import type { Elements } from "../../../meshes/elements.js";
import type { Forest } from "../../../solvers/physics/trees/forest.js";
import { findTrees } from "../../../solvers/physics/trees/forest.js";
import type { Piping } from "../../../solvers/schemes/pipes.js";
import { memoised } from "../../domain/history.js";
import type { Parts } from "../feature.js";
import type { Run } from "../flow/run.js";
import type { Pipes } from "../flow/scheme.js";
import type { LoadedForest } from "./load-forest.js";
import { loadForest } from "./load-forest.js";
import { formatEdgeResults, formatNodeResults, treeAccounts, treeFlow, treeMesh } from "./results.js";
import type { Supports } from "./supports.js";
import { supportsOnGrid, supportsOnMesh } from "./supports.js";

/** The forest with the cells that its terminals reach. `crossSection` is by cell. */
function pipingOf({ nodes, edges }: Forest, supports: Supports, crossSection: Float64Array): Piping {
  const reached = supports.flatMap((support, node) => (support ? [{ node, ...support }] : []));
  const to = concatenate([new Uint32Array(0), ...reached.map(({ cells }) => cells)]);
  const from = new Uint32Array(to.length);
  const conductance = new Float64Array(to.length);
  let k = 0;
  for (const { node, integrals } of reached) {
    from.fill(node, k, k + integrals.length);
    for (let j = 0; j < integrals.length; j++, k++) conductance[k] = integrals[j] * crossSection[to[k]];
  }
  return {
    head: Float64Array.from(nodes, ({ head }) => head ?? NaN),
    source: Float64Array.from(nodes, ({ source }) => source),
    exchanges: { from, to, conductance },
    pipes: {
      from: Uint32Array.from(edges, (edge) => edge.from),
      to: Uint32Array.from(edges, (edge) => edge.to),
      conductance: Float64Array.from(edges, (edge) => edge.conductance),
    },
  };
}

function readForest({ problem, context }: Run): LoadedForest {
  const { settings, origin } = problem;
  const { trees } = settings;
  if (!trees)
    throw new InputError(
      origin.at("trees"),
      "the network model needs trees",
      "Give trees with nodes, edges and transfer",
    );
  const forest = context.clock.time("read", () => loadForest(trees, origin, context));
  const clash = forest.nodes.findIndex(
    ({ role, head, name }) => (role === "root" || head !== undefined) && Object.hasOwn(settings.boundaries, name),
  );
  if (clash < 0) return forest;
  throw new InputError(
    forest.entries[clash].place,
    `a boundary is also called "${forest.nodes[clash].name}"`,
    "Rename one",
  );
}

function treePipes(run: Run): Pipes {
  const { problem, context } = run;
  const forest = readForest(run);
  return {
    ...treeAccounts(forest),
    on({ grid, fractures, elements }) {
      const supports = context.clock.time("intersect", () =>
        grid
          ? supportsOnGrid(problem, forest, grid, fractures, context)
          : supportsOnMesh(problem, forest, elements as Elements, context),
      );
      return memoised((crossSection: Float64Array) => pipingOf(forest, supports, crossSection));
    },
    refuseFloating(parts) {
      const leaders = findTrees(forest).leaders.filter((node) => parts[node] >= 0);
      if (leaders.length === 0) return;
      const ids = listNames(leaders.map((node) => forest.nodes[node].id));
      const fault = leaders.length === 1 ? `the tree of node ${ids} has` : `the trees of the nodes ${ids} have`;
      const remedy = "Give a root a head, or let the terminals reach cells that have a path to one";
      throw new InputError(forest.entries[leaders[0]].place, `${fault} no path to a fixed head`, remedy);
    },
    fields({ exchanges: { to } }, { exchanged }, volume) {
      const transfer = new Float64Array(volume.length);
      for (let k = 0; k < to.length; k++) transfer[to[k]] += exchanged[k] / volume[to[k]];
      return { transfer };
    },
    toMesh(piping, flow) {
      const onTrees = treeFlow(forest, piping, flow);
      context.recorder.keep("tree-nodes.csv", () => formatNodeResults(onTrees));
      context.recorder.keep("tree-edges.csv", () => formatEdgeResults(onTrees));
      return treeMesh(onTrees, problem.settings.gravity);
    },
  };
}

export const treeParts: Parts = {
  prepare(run) {
    run.pipes = treePipes(run);
    const { grid, time } = run.problem.settings;
    if (run.scheme !== "lumped" || grid || !time) return;
    run.context.onWarning?.(
      "The scheme lumped stores water on the sides of the elements that terminals feed, so it understates the transfer where that is large beside conductivity / size². Remove the scheme",
    );
  },
};

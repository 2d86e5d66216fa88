// Where particles start.

import { indicesWhere } from "../../../core/arrays.js";
import { InputError, suggest } from "../../../core/errors.js";
import { SIDES } from "../../../meshes/elements.js";
import { boundsOf } from "../../../meshes/measure.js";
import type { RouteBuilder } from "../../../solvers/physics/particles/routes.js";
import type { Release } from "../../../solvers/physics/particles/tracker.js";
import type { FlowModel } from "../../../solvers/schemes/simplex/model.js";
import { labelsNamed } from "../../domain/regions.js";
import { readPoints } from "../../results/sample-points.js";
import type { Flow } from "../flow/flow.js";
import type { ParticleEntry } from "./keys.js";
import type { CellFinder } from "./places.js";

/** Of the model's diagonal: how far from the cells a point may lie. */
const REACH = 1e-5;
/** Less than this share of all inflows is rounding. */
const NO_FLOW = 1e-12;

/** Gives the release, once the flow is known. */
export type Releaser = (routes: RouteBuilder) => Release;

/** A point starts in the well or fracture that it lies on, and else in the rock. */
function atPoints({ run }: Flow, model: FlowModel, finder: CellFinder, given: string | number[][]): Releaser {
  const { origin, settings } = run.problem;
  const place = origin.at("particles", "release", "points");
  const options = { onWarning: run.context.onWarning, units: settings.units, place };
  const points = typeof given === "string" ? readPoints(origin.resolve(given), options) : given;
  if (points.length === 0) throw new InputError(place, "there are no points", "Give at least one");
  const [x0, y0, z0, x1, y1, z1] = boundsOf(model.elements.mesh.xyz);
  const reach = REACH * Math.hypot(x1 - x0, y1 - y0, z1 - z0);
  const weights = new Float64Array(SIDES * points.length);
  const cell = Uint32Array.from(points, (point, k) => {
    for (const dim of [1, 2, 3]) {
      const found = finder.find(dim, point, reach);
      if (found < 0) continue;
      weights.set(finder.weights, SIDES * k);
      return found;
    }
    throw new InputError(place, `(${point.join(", ")}) lies outside the model`, "Check its coordinates");
  });
  if ((settings.particles?.count ?? Infinity) < points.length) {
    const fault = `${points.length} points need as many particles`;
    throw new InputError(origin.at("particles", "count"), fault, "Leave it out, or give more");
  }
  return () => ({ cell, weights });
}

/** A region's water is what it receives from outside the model or, if that is none, what it passes to other cells. */
function byInflow({ run, domain, scheme, ledger }: Flow, name: string): Releaser {
  const { boundaries, sides, cells, regions } = domain;
  const place = run.problem.origin.at("particles", "release");
  const boundary = boundaries.find((one) => one.name === name);
  const known = [...boundaries, ...regions.labelled.regions].map((one) => one.name);
  if (!known.includes(name) && !/[*?[{]/.test(name))
    throw new InputError(place, `no boundary or region is called "${name}"`, suggest(name, known));
  const isNamed = boundary ? [] : labelsNamed(regions.labelled, name, place);
  const isChosen = (cell: number): boolean => isNamed[cells.labels[cell]] ?? false;
  return (routes) => {
    const { inflow, source } = scheme.rates();
    const noise = NO_FLOW * ledger.state.inward.reduce((sum, rate) => sum + rate, 0);
    const ownSides = indicesWhere(sides.count, (k) =>
      boundary ? k >= boundary.first && k < boundary.end : isChosen(sides.cells[k]),
    );
    const received = [
      ...Array.from(ownSides, (k) => ({ vertex: routes.facetOf[sides.ids[k]], flux: inflow[k] })),
      ...Array.from(indicesWhere(cells.count, isChosen), (c) => ({ vertex: routes.bodyOf(c), flux: source[c] })),
    ].filter(({ flux }) => flux > noise);
    const starts = received.length > 0 ? received : routes.receiversOf(isChosen).filter(({ flux }) => flux > noise);
    if (starts.length === 0)
      throw new InputError(place, `no water flows in through "${name}"`, "Release particles where water enters");
    let sum = 0;
    const passed = Float64Array.from(starts, ({ flux }) => {
      sum += flux;
      return sum;
    });
    return { vertex: Uint32Array.from(starts, ({ vertex }) => vertex), passed };
  };
}

export function releaserOf(flow: Flow, model: FlowModel, finder: CellFinder, { release }: ParticleEntry): Releaser {
  return typeof release === "string" ? byInflow(flow, release) : atPoints(flow, model, finder, release.points);
}

// Particles on the steady flow of a run. They are tracked when it ends.

import { indicesWhere } from "../../../core/arrays.js";
import { InputError, listNames } from "../../../core/errors.js";
import { formatVtu } from "../../../meshes/formats/vtu-writer.js";
import { randomStream } from "../../../meshes/meshing/stochastic/distributions.js";
import { RouteBuilder } from "../../../solvers/physics/particles/routes.js";
import type { Tracking, Tracks } from "../../../solvers/physics/particles/tracker.js";
import { ROW, STALLED, trackParticles } from "../../../solvers/physics/particles/tracker.js";
import type { FlowModel } from "../../../solvers/schemes/simplex/model.js";
import type { StepData } from "../../../solvers/schemes/simplex/step-data.js";
import { keysMayVary, sampleKey } from "../../domain/sample.js";
import type { Parts } from "../feature.js";
import type { Flow, Process } from "../flow/flow.js";
import type { Particles } from "./files.js";
import { columnOf, describeParticles, formatParticles, particlesOf, pathlineMesh } from "./files.js";
import type { ParticleEntry } from "./keys.js";
import { CellFinder, findWalls } from "./places.js";
import { releaserOf } from "./release.js";
import { arrivalColumns, retentionsOf, unknownRetention } from "./retention.js";

const DEFAULT_COUNT = 1000;

function routesOf({ domain: { sides }, scheme, ledger }: Flow, model: FlowModel): RouteBuilder {
  const routes = new RouteBuilder(model);
  const { ofSide, ofCell } = ledger.accounts;
  const { inflow, source } = scheme.rates();
  scheme.paths?.visit(routes);
  for (let k = 0; k < sides.count; k++) routes.addExit(sides.cells[k], -inflow[k], ofSide[k], sides.ids[k]);
  for (let c = 0; c < source.length; c++) routes.addExit(c, -source[c], ofCell[c]);
  return routes;
}

function particleProcess(flow: Flow): Process {
  const { domain, run } = flow;
  const { problem, context, start } = run;
  const entry = problem.settings.particles as ParticleEntry;
  const data = flow.data as StepData;
  const { model } = data;
  const bypassed = Object.entries(model.coupling.methods).filter(([, method]) => /jump|direct|mortar/.test(method));
  if (bypassed.length > 0) {
    context.onWarning?.(
      `With this coupling, particles cross ${listNames(bypassed.map(([name]) => name))} without entering, and miss the time and resistance there. Use coupling: cut`,
    );
  }
  const unknown = unknownRetention(problem.settings);
  if (unknown) context.onWarning?.(`Particles do not know ${unknown}, so they give the water's times and no arrivals`);
  const finder = new CellFinder(model);
  const releaser = releaserOf(flow, model, finder, entry);
  const given = sampleKey(domain, "porosity", 1, "positive", start);

  const track = (): Particles & { tracks: Tracks } => {
    const { paths } = flow.scheme;
    const porosity = given.map((value, cell) => paths?.waterContent?.(cell) ?? value);
    const routes = routesOf(flow, model);
    const release = releaser(routes);
    const count = entry.count ?? ("cell" in release ? release.cell.length : DEFAULT_COUNT);
    const walls = findWalls(domain, model, porosity, finder);
    const retentions = unknown ? [] : retentionsOf(flow, porosity, walls);
    const input: Tracking = {
      ...{ elements: model.elements, cells: model.cells, cut: model.coupling.cells, routes: routes.finish() },
      ...{ release, count, seed: entry.seed, stride: Math.ceil(count / entry.paths) },
      poreVolume: porosity.map((share, cell) => share * data.cellData.volume[cell]),
      integrands: [walls.surface, ...retentions.flatMap(({ integrands }) => integrands)],
    };
    const tracks = trackParticles(input, context);
    const { end, columns } = particlesOf(tracks, count, flow.ledger.accounts.names);
    const integral = (k: number): Float64Array => columnOf(tracks.rows, count, ROW.integrals + k);
    const arrivals = retentions.map((retention, k) => {
      const integrals = retention.integrands.map((one) => integral(input.integrands.indexOf(one)));
      return arrivalColumns(retention, integrals, randomStream(~entry.seed, k));
    });
    return { count, end, columns: Object.assign({}, columns, ...arrivals), tracks };
  };

  return {
    step() {
      if (flow.data === data && !flow.scheme.storesWater(data) && !keysMayVary(domain, ["porosity"])) return;
      const fault = "particles on a flow that changes in time is not possible: each follows one steady flow to its end";
      throw new InputError(problem.origin.at("particles"), fault, "Track them in a steady problem of their own");
    },
    summary() {
      const particles = context.clock.time("track", track);
      const { count, columns, tracks } = particles;
      const exits = columnOf(tracks.rows, count, ROW.exit);
      const arrived = indicesWhere(count, (k) => exits[k] !== STALLED);
      if (arrived.length < count) {
        const k = exits.indexOf(STALLED);
        const place = [..."xyz"].map((axis) => Number(columns[axis][k].toPrecision(8))).join(", ");
        context.onWarning?.(
          `${count - arrived.length} of ${count} particles stall in still or circling water, the first at (${place}). The summary's times leave them out`,
        );
      }
      context.clock.time("write", () => {
        context.recorder.add("particles.csv", () => formatParticles(particles));
        if (entry.paths > 0) context.recorder.add("pathlines.vtu", () => formatVtu(pathlineMesh(tracks)));
        context.page?.addParticles(particles, entry.paths > 0 ? pathlineMesh(tracks) : undefined);
      });
      return { particles: describeParticles(particles, arrived) };
    },
  };
}

export const particleParts: Parts = {
  prepare(run) {
    const { settings, origin } = run.problem;
    if (settings.transport && settings.particles?.half_life)
      throw new InputError(
        origin.at("particles", "half_life"),
        "with transport, particles decay as its substances do",
        "Give it under transport.decay",
      );
    run.needsExactFluxes = true;
    run.followsWater = true;
  },
  process: particleProcess,
};

import { gather } from "../../../core/arrays.js";
import type { SparseMatrix } from "../../../core/sparse.js";
import { wellTable } from "../../../geometry/coupling/wells/near-field.js";
import type { Faces } from "../../../meshes/faces.js";
import { assembleMatrix } from "../../../solvers/linear/system.js";
import { DrainingStepper } from "../../../solvers/physics/drainage/stepper.js";
import { diffusionMatrix } from "../../../solvers/physics/transport/diffusion.js";
import type { Diffusion } from "../../../solvers/physics/transport/dispersion.js";
import { dispersionOf } from "../../../solvers/physics/transport/dispersion.js";
import type { Embedded } from "../../../solvers/physics/transport/embedding.js";
import { findEmbedded } from "../../../solvers/physics/transport/embedding.js";
import { wallTraces } from "../../../solvers/physics/transport/wall-traces.js";
import { findWalls } from "../../../solvers/physics/transport/walls.js";
import type { Rates } from "../../../solvers/schemes/data.js";
import type { PipeFlow, Piping } from "../../../solvers/schemes/pipes.js";
import { nodeHeads } from "../../../solvers/schemes/pipes.js";
import type { SolverSession } from "../../../solvers/schemes/session.js";
import { centreOfSide } from "../../../solvers/schemes/simplex/cells.js";
import { headGradients, velocities } from "../../../solvers/schemes/simplex/flow.js";
import type { FlowModel, Topology } from "../../../solvers/schemes/simplex/model.js";
import { firstNodeTrace, topologyOf } from "../../../solvers/schemes/simplex/model.js";
import { solveSaturatedStep } from "../../../solvers/schemes/simplex/saturated-step.js";
import type { StepData } from "../../../solvers/schemes/simplex/step-data.js";
import { TraceStepper } from "../../../solvers/schemes/simplex/stepper.js";
import { lumpingShares } from "../../../solvers/schemes/simplex/storage.js";
import { freeEntries, TraceSolver } from "../../../solvers/schemes/simplex/trace-solver.js";
import type { SiteFunction } from "../../domain/conditions/condition.js";
import type { CellFields, Domain } from "../../domain/domain.js";
import type { History } from "../../domain/history.js";
import type { Site } from "../../problem/fields/field.js";
import { newSite } from "../../problem/fields/field.js";
import type { Outcome } from "../../results/summary.js";
import type { Parts } from "../feature.js";
import type { State } from "../flow/context.js";
import type { Run } from "../flow/run.js";
import type { Scheme, WaterPaths } from "../flow/scheme.js";
import { atSideOf } from "./cut-domain.js";
import { drainingStepper } from "./drainage.js";
import { simplexSetting, stepDataHistory } from "./setting.js";

/** The factor from a short first step to the next. */
const STEP_GROWTH = 1.6;

/** Saturated flow on simplices, in the mixed-hybrid or the lumped scheme. */
export class SimplexScheme<Data extends StepData = StepData, Stepper extends TraceStepper<Data> = TraceStepper<Data>>
  implements Scheme<Data>
{
  constructor(
    protected readonly run: Run,
    readonly domain: Domain,
    readonly dataAt: History<Data>,
    readonly stepper: Stepper,
    /** The faces of the mesh, on which diffusion gets its traces. */
    protected readonly faces: Faces,
  ) {}

  get session(): SolverSession {
    return this.stepper.solver;
  }

  get state(): State {
    const { stepper } = this;
    const { past, flow, storage } = stepper;
    return {
      ...(stepper instanceof DrainingStepper && { layers: stepper.state }),
      past,
      flow,
      budget: { source: storage.source, storing: storage.storing },
    };
  }

  storesWater({ cellData }: Data): boolean {
    return cellData.storativity.some((value) => value > 0);
  }

  setHeads(heads: SiteFunction | number, data: Data, time: number): void {
    const { past } = this.stepper;
    if (typeof heads === "number") {
      past.heads.fill(heads);
      past.elementHeads.fill(heads);
    } else this.sampleHeads(() => heads, data, time);
    this.stepper.resume(data);
  }

  /** Each trace gets the mean of what its cells say about its centre. */
  protected sampleHeads(headsOf: (cell: number) => SiteFunction, { model }: Data, time: number): void {
    const { past } = this.stepper;
    const { cells, traces } = model;
    const site = newSite(time);
    const seen = new Uint32Array(traces.count);
    for (let c = 0; c < cells.count; c++) {
      const headAt = headsOf(c);
      past.elementHeads[c] = headAt(this.domain.cells.at(c, site));
      for (let side = cells.firstSide[c], end = side + cells.sideCount[c]; side < end; side++) {
        const t = traces.ofSide[side];
        const head = headAt(this.atSide(side, site));
        past.heads[t] = seen[t]++ === 0 ? head : past.heads[t] + (head - past.heads[t]) / seen[t];
      }
    }
    if (model.piping) past.heads.set(nodeHeads(model.piping, past.elementHeads), firstNodeTrace(model));
  }

  protected atSide(side: number, site: Site): Site {
    return atSideOf(this.stepper.step.data.model, side, site);
  }

  showHeads(data: Data): void {
    const { stepper } = this;
    stepper.past.isHigh.set(data.boundary.limit.map((limit, k) => Number(!(stepper.headAt(k) < limit))));
    stepper.begin(data, 0);
    stepper.evaluate();
    stepper.flow.head.set(stepper.past.elementHeads);
  }

  resume(data: Data): void {
    this.stepper.resume(data);
  }

  begin(data: Data, rate: number): void {
    this.stepper.begin(data, rate);
  }

  solve(): number {
    return solveSaturatedStep(this.stepper, this.run.stepSettings);
  }

  accept(): void {
    this.stepper.accept();
  }

  growthAfter(_iterations: number): number {
    return STEP_GROWTH;
  }

  rates(): Rates {
    const { stepper } = this;
    const { source, storing } = stepper.storage;
    return { inflow: Float64Array.from(this.domain.sides.ids, (_, k) => stepper.inflowAt(k)), source, storing };
  }

  stored(cell: number): number {
    return this.stepper.storage.stored(this.stepper.step.data, cell);
  }

  fields(): CellFields {
    const { flow, heads, step } = this.stepper;
    const { model } = step.data;
    return {
      head: flow.head,
      velocity: velocities(model, flow),
      cross_section: model.materials.crossSection,
      head_gradient: headGradients(model, heads),
    };
  }

  wellTable(): Float64Array | undefined {
    const { flow, step } = this.stepper;
    const { wells } = step.data.model.coupling;
    return wells?.length ? wellTable(wells, flow.exchange) : undefined;
  }

  pipeFlow(): { piping: Piping; flow: PipeFlow } | undefined {
    const { flow, heads: traceHeads, step } = this.stepper;
    const { piping } = step.data.model;
    if (!piping) return undefined;
    const { from, to, conductance } = piping.exchanges;
    const heads = traceHeads.subarray(firstNodeTrace(step.data.model));
    const exchanged = conductance.map((value, k) => value * (heads[from[k]] - flow.head[to[k]]));
    return { piping, flow: { heads, piped: flow.piped, exchanged } };
  }

  get paths(): WaterPaths {
    const { stepper } = this;
    return {
      entries: this.domain.sides.cells,
      visit: (node) => stepper.visitMixingNodes(node),
      velocity: () => velocities(stepper.step.data.model, stepper.flow),
      diffusion: () => this.diffusion(),
      centreOfSide: (side, out) => centreOfSide(stepper.step.data.model, side, out),
    };
  }

  protected diffusion(): Diffusion {
    const { model } = this.stepper.step.data;
    return this.diffusionOn(this.diffusionTopology(model), this.embeddedIn(model));
  }

  /** Diffusion knows the walls of cut cells, but no staircase, where it has traces of its own. */
  protected diffusionTopology(model: FlowModel): Topology {
    return model.coupling.cells ? model : topologyOf(model.elements, this.faces, new Uint32Array(0));
  }

  protected embeddedIn(model: FlowModel): Embedded[] {
    const { context } = this.run;
    return context.clock.time("intersect", () => findEmbedded(model, { ...context, onProgress: undefined }));
  }

  protected diffusionOn(topology: Topology, pieces: readonly Embedded[]): Diffusion {
    const { traces } = topology;
    const onWalls = wallTraces(topology, pieces);
    const { embedded, cellOfTrace } = onWalls;
    return {
      cellOfTrace,
      boundaryTraces: Uint32Array.from(gather(traces.ofSide, this.domain.sides.ids)),
      matrix: (spreading) => {
        const { crossSection } = this.stepper.step.data.model.materials;
        return diffusionMatrix(topology, dispersionOf(spreading, crossSection), onWalls);
      },
      walls: (volume) => findWalls(topology, embedded, this.stepper.step.data.model.materials.crossSection, volume),
    };
  }

  lastSystem(): { matrix: SparseMatrix; solution: Float64Array } | undefined {
    const { solver, heads } = this.stepper;
    return solver.system && { matrix: assembleMatrix(solver.system), solution: freeEntries(solver.system, heads) };
  }

  summary(): Partial<Outcome> {
    const { methods, attachDistance, cells } = this.stepper.step.data.model.coupling;
    const joined = cells?.sideMeasure.reduce(
      (area, measure, side) => area + (cells.isOnContact[side] * measure) / 2,
      0,
    );
    return { coupling: methods, attach_distance: attachDistance, ...(joined ? { contact_area: joined } : {}) };
  }
}

/** The shares of the sides in the lumped scheme. */
export function sharesFor(run: Run, data: StepData): Float64Array {
  return run.hasEqualShares ? data.model.cells.weight : lumpingShares(data);
}

export function simplexScheme(run: Run): SimplexScheme {
  const setting = simplexSetting(run);
  const { domain } = setting;
  const solver = new TraceSolver(setting.modelAt(run.start), run.problem.settings.solver, run.optionsFor(domain));
  const dataAt = stepDataHistory(setting, run);
  const data = dataAt(run.start);
  const shares = run.scheme === "lumped" ? sharesFor(run, data) : undefined;
  const stepper = drainingStepper(run, data, solver, shares) ?? new TraceStepper(data, solver, shares);
  return new SimplexScheme(run, domain, dataAt, stepper, domain.faces);
}

export const simplexParts: Parts = { scheme: simplexScheme };

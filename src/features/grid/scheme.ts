import { gather } from "../../../core/arrays.js";
import { InputError } from "../../../core/errors.js";
import type { SparseMatrix } from "../../../core/sparse.js";
import { gridDiffusion } from "../../../solvers/physics/transport/grid-diffusion.js";
import type { Rates } from "../../../solvers/schemes/data.js";
import { levelOf } from "../../../solvers/schemes/data.js";
import { gridVelocities, perfusionFlows, visitGridMixingNodes } from "../../../solvers/schemes/grid/flow.js";
import { edgeOfEnd } from "../../../solvers/schemes/grid/fracture-edges.js";
import type { GridData } from "../../../solvers/schemes/grid/stepper.js";
import { GridStepper } from "../../../solvers/schemes/grid/stepper.js";
import type { PipeFlow, Piping } from "../../../solvers/schemes/pipes.js";
import { nodeHeads } from "../../../solvers/schemes/pipes.js";
import type { SolverSession } from "../../../solvers/schemes/session.js";
import type { SiteFunction } from "../../domain/conditions/condition.js";
import type { CellFields } from "../../domain/domain.js";
import type { History } from "../../domain/history.js";
import { memoised } from "../../domain/history.js";
import { newSite } from "../../problem/fields/field.js";
import type { Ledger } from "../../results/ledger.js";
import type { Outcome } from "../../results/summary.js";
import type { Parts } from "../feature.js";
import type { State } from "../flow/context.js";
import type { Run } from "../flow/run.js";
import type { Scheme, WaterPaths } from "../flow/scheme.js";
import type { GridDomain } from "./domain.js";
import { gridDomain } from "./domain.js";
import { geometricMultigrid } from "./keys.js";
import { gridDataHistory } from "./medium.js";

/** The factor from a short first step to the next. Each new length takes a new set-up. */
const STEP_GROWTH = 2;

export class GridScheme implements Scheme<GridData> {
  readonly domain: GridDomain;
  readonly dataAt: History<GridData>;
  readonly stepper: GridStepper;
  /** A checkpoint of version 1 has these in place of the heads: the unknowns above a level. */
  private readonly version1: { x?: Float64Array } = {};

  constructor(private readonly run: Run) {
    const { settings } = run.problem;
    this.domain = gridDomain(run);
    this.dataAt = gridDataHistory(this.domain, run);
    const solver = { ...settings.solver, isGeometric: geometricMultigrid.isActive(settings) };
    solver.preconditioner ??= this.domain.grid.dim === 2 ? "smoothed" : "k-cycle";
    this.stepper = new GridStepper(this.dataAt(run.start), run.scheme !== "mixed", solver, run.optionsFor(this.domain));
  }

  get session(): SolverSession {
    return this.stepper.session;
  }

  get state(): State {
    return { grid: this.stepper.state, switches: { isHigh: this.stepper.switches.isHigh }, flow: this.version1 };
  }

  storesWater({ cellData }: GridData): boolean {
    return cellData.storativity.some((value) => value > 0);
  }

  /** A junction, which stores nothing, starts with the head of one of its branches. */
  setHeads(given: SiteFunction | number, { circuit }: GridData, time: number): void {
    const { heads } = this.stepper.state;
    if (typeof given === "number") {
      heads.fill(given);
      return;
    }
    const { cells, layout } = this.domain;
    const { branches } = layout.joints;
    const site = newSite(time);
    for (let c = 0; c < cells.count; c++) heads[c] = given(cells.at(c, site));
    for (let k = 0; k < branches.length; k += 2)
      heads[cells.count + branches[k + 1]] = heads[layout.rockCount + edgeOfEnd(branches[k])];
    if (!circuit.piping) return;
    for (const [node, head] of nodeHeads(circuit.piping, heads).entries()) heads[circuit.pointOfNode[node]] = head;
  }

  showHeads(data: GridData): void {
    const { stepper } = this;
    const { heads } = stepper.state;
    const { entries } = this.domain.layout;
    stepper.switches.isHigh.set(data.boundary.limit.map((limit, k) => Number(!(heads[entries[k]] < limit))));
    stepper.begin(data, 0);
    stepper.evaluate(heads);
  }

  resume(data: GridData): void {
    const { x } = this.version1;
    if (x) this.stepper.state.heads.set(x.map((head) => head + this.levelOfVersion1()));
    this.version1.x = undefined;
    this.stepper.begin(data, 0);
  }

  /** It counted a Robin condition with a head of 0 outside as a prescribed head. */
  private readonly levelOfVersion1 = memoised((): number => {
    const { head, inflow, coefficient, ...others } = this.dataAt(this.run.start).boundary;
    const held = head.map((value, k) => (coefficient[k] > 0 && inflow[k] === 0 ? 0 : value));
    return levelOf({ ...others, head: held, inflow, coefficient }) || 0;
  });

  begin(data: GridData, rate: number): void {
    this.stepper.begin(data, rate);
  }

  solve(): number {
    return this.stepper.solve(this.run.stepSettings);
  }

  accept(): void {}

  growthAfter(): number {
    return STEP_GROWTH;
  }

  rates(): Rates {
    const { stepper } = this;
    const { source, storing } = stepper.state;
    return { inflow: Float64Array.from(this.domain.sides.ids, (_, k) => stepper.inflowAt(k)), source, storing };
  }

  stored(cell: number): number {
    const { cellData, elevationOf } = this.stepper.data;
    const capacity = cellData.volume[cell] * cellData.storativity[cell];
    return capacity && capacity * (this.stepper.state.heads[cell] - elevationOf(cell));
  }

  fields(): CellFields {
    const { heads, flows } = this.stepper.state;
    const { circuit, cellData } = this.stepper.data;
    const { grid, cells } = this.domain;
    const head = heads.subarray(0, cells.count);
    const fields = { head, velocity: gridVelocities(circuit, flows), cross_section: circuit.medium.crossSection };
    if (grid.compartments === 1) return fields;
    return {
      ...fields,
      perfusion: perfusionFlows(circuit, flows).map((rate, cell) => (rate * grid.depth) / cellData.volume[cell]),
      compartment: head.map((_, cell) => Math.floor(cell / grid.count)),
    };
  }

  /** A region's `perfusion` is all that passes from its first compartment to its second. */
  columns(ledger: Ledger): Record<string, Float64Array> {
    const { grid } = this.domain;
    if (grid.compartments === 1) return {};
    const passing = perfusionFlows(this.stepper.data.circuit, this.stepper.state.flows);
    return { perfusion: ledger.sumByRegion((cell) => (cell < grid.count ? passing[cell] : 0)) };
  }

  pipeFlow(): { piping: Piping; flow: PipeFlow } | undefined {
    const { heads, flows } = this.stepper.state;
    const { piping, pointOfNode, firstExchange, firstPipe } = this.stepper.data.circuit;
    const [exchanged, piped] = [flows.subarray(firstExchange, firstPipe), flows.subarray(firstPipe)];
    return piping && { piping, flow: { heads: gather(heads, pointOfNode), exchanged, piped } };
  }

  get paths(): WaterPaths {
    const { stepper, domain } = this;
    const warn = (): void =>
      this.run.context.onWarning?.(
        "Water runs obliquely to the grid, whose two-point fluxes leave out the part of the dispersion that is not along its axes. Give the rock as a box under meshes for the whole tensor",
      );
    return {
      entries: domain.layout.entries,
      visit: (node) => visitGridMixingNodes(stepper.data.circuit, stepper.state.flows, node),
      velocity: () => gridVelocities(stepper.data.circuit, stepper.state.flows),
      diffusion: () => gridDiffusion(domain.layout, () => stepper.data.circuit.medium.crossSection, warn),
    };
  }

  lastSystem(): { matrix: SparseMatrix; solution: Float64Array } | undefined {
    const matrix = this.stepper.matrix();
    return matrix && { matrix, solution: this.stepper.state.heads.subarray(0, matrix.rowCount) };
  }

  summary(): Partial<Outcome> {
    return {};
  }
}

export const gridParts: Parts = {
  prepare({ problem: { settings, origin }, context }) {
    if (context.exportSystem && settings.scheme === "mixed")
      throw new InputError(
        origin.at("scheme"),
        "the scheme mixed has no positive definite matrix to export",
        "Use scheme: tpfa",
      );
    if (settings.solver.smoothing?.every((steps) => steps === 0))
      throw new InputError(origin.at("solver", "smoothing"), "the cycle does not smooth", "Give at least one step");
  },
  scheme: (run) => new GridScheme(run),
};

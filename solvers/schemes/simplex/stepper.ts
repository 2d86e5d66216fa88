// One implicit Euler step on simplices, in the parts that an iteration puts together.

import { Imbalance, shareLost } from "../balanced-solve.js";
import { SIDE_KINDS } from "../data.js";
import type { MixingNode } from "../mixing-node.js";
import type { SideSolution } from "../switching.js";
import { Switches } from "../switching.js";
import type { Conductances } from "./conductances.js";
import { WallNodes } from "./drains.js";
import type { TraceFlow } from "./flow.js";
import { emptyFlow, recoverFlow, visitMixingNodes } from "./flow.js";
import type { Forcing } from "./model.js";
import { firstNodeTrace, noForcing } from "./model.js";
import type { Saturation, Step, StepData } from "./step-data.js";
import type { Past, Storage } from "./storage.js";
import { CellStorage, LumpedStorage } from "./storage.js";
import type { TraceSolver } from "./trace-solver.js";
import type { TraceSystem } from "./trace-system.js";

function addTo(sum: Float64Array, part: Float64Array): void {
  for (let i = 0; i < sum.length; i++) sum[i] += part[i];
}

export class TraceStepper<Data extends StepData = StepData> implements SideSolution {
  /** By trace: the iterate, and its last correction. */
  readonly heads: Float64Array;
  readonly change: Float64Array;
  readonly switches: Switches;
  readonly past: Past & { readonly isHigh: Uint8Array };
  readonly storage: Storage;
  /** Its loads are those at the iterate. */
  readonly forcing: Forcing;
  /** At the iterate. */
  readonly flow: TraceFlow;
  /** By trace: heads near the solution, from which the next linear solve starts. */
  guess: Float64Array | undefined;
  step: Step<Data>;
  conductances: Conductances;
  private readonly zeros: Float64Array;
  private readonly walls: WallNodes | undefined;
  private spare: TraceFlow | undefined;

  /** With `shares` (see `lumpingShares`) the scheme is the lumped one, which alone takes a soil. */
  constructor(
    data: Data,
    readonly solver: TraceSolver,
    shares?: Float64Array,
    private readonly saturation?: Saturation,
  ) {
    const { model, boundary } = data;
    const { cells, traces } = model;
    this.heads = new Float64Array(traces.count);
    this.change = new Float64Array(traces.count);
    this.zeros = new Float64Array(Math.max(traces.count, cells.count));
    this.switches = new Switches(boundary.sides.length);
    this.walls = boundary.isOnWall && new WallNodes(model, boundary);
    this.past = {
      heads: new Float64Array(traces.count),
      elementHeads: new Float64Array(cells.count),
      content: new Float64Array(saturation?.content.length ?? 0),
      isHigh: this.switches.isHigh.slice(),
    };
    this.storage = shares ? new LumpedStorage(model, shares, this.past, saturation) : new CellStorage(model, this.past);
    this.forcing = noForcing(model);
    this.flow = emptyFlow(model);
    this.step = { data, rate: 0 };
    this.conductances = data.conductances;
  }

  headAt(k: number): number {
    const { model, boundary } = this.step.data;
    return this.heads[model.traces.ofSide[boundary.sides[k]]];
  }

  inflowAt(k: number): number {
    const { boundary } = this.step.data;
    const { walls, flow, switches } = this;
    if (walls && boundary.isOnWall?.[k]) return walls.inflowAt(k, boundary, switches, flow, this.headAt(k));
    return -flow.outflow[boundary.sides[k]];
  }

  /** Takes up the accepted state, which belongs to these data, as it is. */
  resume(data: Data): void {
    this.step = { data, rate: 0 };
    this.heads.set(this.past.heads);
  }

  /** Starts a step from the state that was last accepted. */
  begin(data: Data, rate: number): void {
    if (this.flow.exchange.length !== data.model.coupling.rows.rowCount) {
      Object.assign(this.flow, { exchange: new Float64Array(data.model.coupling.rows.rowCount) });
      this.spare = undefined;
    }
    this.step = { data, rate };
    this.heads.set(this.past.heads);
    this.switches.isHigh.set(this.past.isHigh);
  }

  /** Moves the prescribed traces to their heads. Returns whether any moved. */
  prescribe(): boolean {
    const { heads } = this;
    const { model, boundary } = this.step.data;
    let hasMoved = false;
    const move = (t: number, head: number): void => {
      if (Number.isNaN(head) || head === heads[t]) return;
      heads[t] = head;
      hasMoved = true;
    };
    // Backwards, so that of two heads on one node of a line the first holds, as in `addBoundary`.
    for (let k = boundary.sides.length - 1; k >= 0; k--)
      move(model.traces.ofSide[boundary.sides[k]], this.switches.prescribed(boundary, k));
    model.piping?.head.forEach((head, node) => {
      move(firstNodeTrace(model) + node, head);
    });
    return hasMoved;
  }

  /** Takes conductivity, storage and sources at the iterate. */
  linearise(): void {
    const { model, conductances } = this.step.data;
    this.conductances = conductances;
    this.storage.linearise(this.step, this.heads, this.forcing);
    if (!model.piping) return;
    this.forcing.load.set(model.piping.source, firstNodeTrace(model));
    this.forcing.fixed.set(model.piping.head, firstNodeTrace(model));
  }

  /** The fluxes at the iterate. The residual lacks the boundary until `addBoundary`. */
  recover(): void {
    recoverFlow(this.step.data.model, this.conductances, this.forcing, this.heads, this.flow);
    this.storage.complete(this.step, this.flow);
  }

  /** Adds the boundary to the residual and, unless that was done since `linearise`, to the matrix. */
  addBoundary(toMatrix = true): void {
    const { saturation, switches } = this;
    const { boundary, model } = this.step.data;
    const { fixed, traceReaction } = this.forcing;
    for (const side of boundary.sides) fixed[model.traces.ofSide[side]] = NaN;
    for (let k = 0; k < boundary.sides.length; k++) {
      const side = boundary.sides[k];
      const t = model.traces.ofSide[side];
      const isPerched = switches.isPerched(boundary, k);
      const isDraining = boundary.kind[k] === SIDE_KINDS.free_drainage;
      const relative = isDraining && saturation ? saturation.conductivity[side] : 1;
      const head = isPerched ? boundary.limit[k] : this.heads[t];
      if (Number.isNaN(fixed[t])) fixed[t] = switches.prescribed(boundary, k);
      this.flow.residual[t] += relative * boundary.inflow[k] - boundary.coefficient[k] * head;
      if (!toMatrix || isPerched) continue;
      traceReaction[t] += isDraining ? -boundary.inflow[k] * (saturation?.slope[side] ?? 0) : boundary.coefficient[k];
    }
  }

  evaluate(): void {
    this.linearise();
    this.recover();
    this.addBoundary();
  }

  /** Brings the solver up to date with the matrix at the iterate. */
  prepare(): TraceSystem {
    return this.solver.prepare(this.step.data.model, this.conductances, this.forcing);
  }

  /** Finds the `change` that removes the residual. */
  findChange(): void {
    this.prepare();
    this.solver.correct(this.flow.residual, this.change);
  }

  applyChange(): void {
    addTo(this.heads, this.change);
  }

  /**
   * Applies a small change, and adds the flow that it drives to the present one. That keeps the digits which are
   * lost when the change is added to a head, so the fluxes balance to their own rounding.
   */
  extrapolate(): void {
    const { flow, change, zeros, step } = this;
    const { traceReaction, rows } = this.forcing;
    const forcing = { ...this.forcing, source: zeros, load: zeros, rows: rows && { weights: rows.weights } };
    this.spare = recoverFlow(step.data.model, this.conductances, forcing, change, this.spare);
    for (const key of ["head", "outflow", "exchange", "piped", "residual"] as const) addTo(flow[key], this.spare[key]);
    for (let t = 0; t < change.length; t++) flow.residual[t] -= traceReaction[t] * change[t];
    this.storage.extrapolate(step, change, flow);
    this.applyChange();
  }

  /** Switches the seepage faces and rivers that are clearly in the wrong state, and counts them. */
  switchSides(tolerance: number): number {
    return this.switches.updateClear(this.step.data.boundary, this, () => tolerance * this.imbalance().gross);
  }

  /** Makes the iterate the state. */
  accept(): void {
    const { past } = this;
    past.heads.set(this.heads);
    past.elementHeads.set(this.flow.head);
    past.isHigh.set(this.switches.isHigh);
  }

  /** Of all that enters and leaves the cells through the boundary, pipes, sources and storage. */
  imbalance(): Imbalance {
    const { source, storing } = this.storage;
    const { model, boundary } = this.step.data;
    const imbalance = new Imbalance();
    for (let c = 0; c < source.length; c++) {
      imbalance.add(source[c]);
      imbalance.add(-storing[c]);
    }
    for (let k = 0; k < boundary.sides.length; k++) imbalance.add(this.inflowAt(k));
    for (let t = firstNodeTrace(model); t < model.traces.count; t++)
      imbalance.add(this.forcing.load[t] - (Number.isNaN(this.forcing.fixed[t]) ? 0 : this.flow.residual[t]));
    const { net } = this.defect(); // It also holds what the boundary's fluxes lack of those that are prescribed.
    imbalance.local = shareLost({ lost: net, gross: imbalance.gross });
    return imbalance;
  }

  /** The residual of the free traces: its sum, and the sum of its magnitudes. */
  defect(): { net: number; gross: number } {
    const { residual } = this.flow;
    const { fixed } = this.forcing;
    let [net, gross] = [0, 0];
    for (let t = 0; t < residual.length; t++) {
      if (!Number.isNaN(fixed[t])) continue;
      net += residual[t];
      gross += Math.abs(residual[t]);
    }
    return { net: Math.abs(net), gross };
  }

  /** Lists the flow at the iterate. */
  visitMixingNodes(node: MixingNode): void {
    const { data } = this.step;
    const { sides, isOnWall } = data.boundary;
    // What a segment loses through its wall does not reach its neighbour.
    const outflow = isOnWall ? this.flow.outflow.slice() : this.flow.outflow;
    for (let k = 0; isOnWall && k < sides.length; k++) if (isOnWall[k]) outflow[sides[k]] += this.inflowAt(k);
    visitMixingNodes(data, { ...this.flow, outflow }, this.heads, node);
  }
}

// One implicit Euler step on a grid.

import { isSameArray } from "../../../core/arrays.js";
import type { SparseMatrix } from "../../../core/sparse.js";
import { isHighFace } from "../../../meshes/grid.js";
import { Imbalance } from "../balanced-solve.js";
import type { FlowData } from "../data.js";
import { leakageHeadAt, matrixRate } from "../data.js";
import { floatingParts } from "../floating.js";
import { withLocalErrors } from "../local-errors.js";
import type { SchemeOptions, StepSettings } from "../session.js";
import { SolverSession } from "../session.js";
import type { SideSolution } from "../switching.js";
import { Switches, settleSwitches } from "../switching.js";
import type { GridCircuit } from "./circuit.js";
import { FluxMass } from "./flux-mass.js";
import { addNetInflows, addTwoPointFlows, anchorsOf, circuitDiagonal, circuitMatrix } from "./resistors.js";
import { setUpSaddlePoint } from "./saddle-point.js";
import type { GridSolverSettings } from "./settings.js";
import { blockFormOf } from "./settings.js";
import { setUpGridSolver } from "./solver.js";

export interface GridData extends FlowData {
  readonly circuit: GridCircuit;
  /** Of the centre of a cell. */
  elevationOf(cell: number): number;
}

/** The matrix that the solver was set up for. */
interface Prepared {
  readonly circuit: GridCircuit;
  readonly ofSides: Float64Array;
  readonly reaction: Float64Array;
  /** `reaction`, and what makes the floating parts definite. */
  readonly shift: Float64Array;
  /** As `floatingParts`, by unknown point; none if every head is determined. */
  readonly floating: Int32Array | undefined;
  readonly diagonal: Float64Array;
  readonly mass: FluxMass | undefined;
  readonly saddle: ReturnType<typeof setUpSaddlePoint> | undefined;
}

/** Where every cell is to balance to rounding, the residual is lowered by this much more. */
const EXACT = 1e-6;

export class GridStepper implements SideSolution {
  /** The heads by point and the flows by link; by cell, what sources add and what is stored, per time. */
  readonly state: { heads: Float64Array; flows: Float64Array; source: Float64Array; storing: Float64Array };
  readonly switches: Switches;
  readonly session: SolverSession;
  data: GridData;
  /** Scratch of `balance`, by point. */
  private readonly received: Float64Array;
  private rate = 0;
  private prepared: Prepared | undefined;

  /** Unless `isLumped`, the fluxes have the exact Raviart–Thomas mass matrix. */
  constructor(
    data: GridData,
    private readonly isLumped: boolean,
    private readonly settings: GridSolverSettings,
    private readonly options: SchemeOptions,
  ) {
    const { pointCount, from, layout } = data.circuit;
    const [source, storing] = [new Float64Array(layout.cellCount), new Float64Array(layout.cellCount)];
    this.state = { heads: new Float64Array(pointCount), flows: new Float64Array(from.length), source, storing };
    this.session = new SolverSession(options);
    this.switches = new Switches(layout.sides.length);
    this.received = new Float64Array(pointCount);
    this.data = data;
  }

  inflowAt(k: number): number {
    const { layout, firstSide } = this.data.circuit;
    return this.state.flows[firstSide + k] * (isHighFace(layout.sides[k]) ? -1 : 1);
  }

  headAt(k: number): number {
    const { layout, sideResistance } = this.data.circuit;
    const extra = (this.prepared?.mass?.extraDrop(k, this.state.flows) ?? 0) * (isHighFace(layout.sides[k]) ? -1 : 1);
    return this.state.heads[layout.entries[k]] + sideResistance[k] * this.inflowAt(k) + extra;
  }

  begin(data: GridData, rate: number): void {
    this.data = data;
    this.rate = matrixRate(rate);
  }

  /** Takes the flows that the present heads drive. `past` has the heads of the cells at the start of the step. */
  evaluate(past: Float64Array, mass = this.massOf()): void {
    const { heads, flows, source, storing } = this.state;
    const { circuit, cellData, elevationOf } = this.data;
    const { volume, leakance, storativity } = cellData;
    this.applyConditions();
    mass?.prescribe(flows);
    if (mass) mass.addFlows(heads, flows, true);
    else addTwoPointFlows(circuit, heads, flows);
    for (let c = 0; c < source.length; c++) {
      const leakage = leakance[c] === 0 ? 0 : leakance[c] * (leakageHeadAt(cellData, c, elevationOf(c)) - heads[c]);
      source[c] = volume[c] * (cellData.source[c] + leakage);
      storing[c] = volume[c] * this.rate * storativity[c] * (heads[c] - past[c]);
    }
  }

  /** Solves the step that was begun, and returns the number of rounds of seepage faces and rivers. */
  solve(settings: StepSettings): number {
    const { heads } = this.state;
    const past = this.rate > 0 ? heads.slice() : heads;
    return settleSwitches(() => {
      const { gross } = this.solveLinear(past, settings);
      return this.switches.updateClear(this.data.boundary, this, () => settings.tolerance * gross);
    }, settings.maxIterations);
  }

  /** The two-point matrix of the last solve. */
  matrix(): SparseMatrix | undefined {
    return this.prepared && circuitMatrix(this.prepared.circuit, this.prepared.shift);
  }

  /** Writes by how much the flows fail to conserve water at each unknown point. */
  balance(residual: Float64Array): Imbalance {
    const { flows, source, storing } = this.state;
    const { circuit } = this.data;
    const imbalance = new Imbalance();
    const received = this.received.fill(0);
    for (let c = 0; c < source.length; c++) {
      if (source[c] === 0 && storing[c] === 0) continue;
      received[c] = source[c] - storing[c];
      imbalance.add(source[c]);
      imbalance.add(-storing[c]);
    }
    circuit.piping?.source.forEach((rate, node) => {
      received[circuit.pointOfNode[node]] = rate;
      imbalance.add(rate);
    });
    addNetInflows(circuit, flows, received);
    residual.set(received.subarray(0, circuit.size));
    for (let point = circuit.size; point < received.length; point++) imbalance.add(-received[point]);
    return imbalance;
  }

  /** Sets the prescribed points, the conductances of the sides' links, and all flows: the prescribed ones, or 0. */
  private applyConditions(): void {
    const { heads, flows } = this.state;
    const { circuit, boundary } = this.data;
    const { size, firstSide, sideResistance, conductance, layout } = circuit;
    flows.fill(0);
    for (let k = 0; k < sideResistance.length; k++) {
      const head = this.switches.prescribed(boundary, k);
      const isPerched = this.switches.isPerched(boundary, k);
      const coefficient = isPerched ? 0 : boundary.coefficient[k];
      const inflow = boundary.inflow[k] - (isPerched ? boundary.coefficient[k] * boundary.limit[k] : 0);
      const isFlux = Number.isNaN(head) && coefficient === 0;
      // A Robin layer is in series with the half cell.
      conductance[firstSide + k] = isFlux ? 0 : 1 / (sideResistance[k] + (Number.isNaN(head) ? 1 / coefficient : 0));
      heads[size + k] = isFlux ? 0 : Number.isNaN(head) ? inflow / coefficient : head;
      if (isFlux) flows[firstSide + k] = isHighFace(layout.sides[k]) ? -inflow : inflow;
    }
    circuit.piping?.head.forEach((head, node) => {
      if (!Number.isNaN(head)) heads[circuit.pointOfNode[node]] = head;
    });
  }

  private massOf(): FluxMass | undefined {
    this.applyConditions();
    return this.isLumped && !blockFormOf(this.settings) ? undefined : new FluxMass(this.data.circuit, this.isLumped);
  }

  private prepare(): Prepared {
    const { settings, options, session, prepared: last } = this;
    const { circuit, cellData } = this.data;
    const { volume, leakance, storativity } = cellData;
    this.applyConditions();
    const ofSides = circuit.conductance.slice(circuit.firstSide, circuit.firstExchange);
    const reaction = new Float64Array(circuit.size);
    for (let c = 0; c < volume.length; c++) reaction[c] = volume[c] * (leakance[c] + this.rate * storativity[c]);
    if (last?.circuit === circuit && isSameArray(ofSides, last.ofSides) && isSameArray(reaction, last.reaction)) {
      if (last.floating) this.judge(last.floating); // A source or an inflow may have started on an island.
      return last;
    }
    const { floating, shift, diagonal } = options.assemble(() => {
      const floating = this.floatingPoints(reaction);
      const shift = floating ? anchorsOf(circuit, floating).map((anchor, i) => anchor + reaction[i]) : reaction;
      return { floating, shift, diagonal: circuitDiagonal(circuit, shift) };
    });
    const [mass, form] = [this.massOf(), blockFormOf(settings)];
    let saddle: Prepared["saddle"];
    session.setUp(circuit.size, () => {
      saddle = mass && form && setUpSaddlePoint(circuit, shift, mass, form, settings, options);
      return saddle?.solver ?? setUpGridSolver(circuit, shift, mass, settings, options);
    });
    this.prepared = { circuit, ofSides, reaction, floating, shift, diagonal, mass, saddle };
    return this.prepared;
  }

  private floatingPoints(reaction: Float64Array): Int32Array | undefined {
    const { size, from, to, conductance } = this.data.circuit;
    const parts = floatingParts(size, ({ join, anchor }) => {
      for (let l = 0; l < from.length; l++) {
        if (!(conductance[l] > 0)) continue;
        if (from[l] < size && to[l] < size) join(from[l], to[l]);
        else if (from[l] < size || to[l] < size) anchor(Math.min(from[l], to[l]));
      }
      for (let point = 0; point < size; point++) if (reaction[point] > 0) anchor(point);
    });
    this.judge(parts);
    return parts.some((part) => part >= 0) ? parts : undefined;
  }

  private judge(parts: Int32Array): void {
    const { circuit, cellData, boundary } = this.data;
    const { size, layout, pointOfNode } = circuit;
    const fed = new Set(layout.entries.filter((_, k) => boundary.inflow[k] !== 0));
    this.options.judge({
      cells: parts.subarray(0, layout.cellCount),
      nodes: Int32Array.from(pointOfNode, (point) => (point < size ? parts[point] : -1)),
      // A mask may leave islands of rock, but a fracture that is cut off is a mistake.
      isDriven: (cell) => cell >= layout.rockCount || cellData.source[cell] !== 0 || fed.has(cell),
    });
  }

  private solveLinear(past: Float64Array, { tolerance, isExact }: StepSettings): Imbalance {
    const { session } = this;
    const { heads, flows, source, storing } = this.state;
    const { circuit, cellData } = this.data;
    const { mass, saddle, diagonal, reaction } = this.prepare();
    this.options.assemble(() => this.evaluate(past, mass));
    if (saddle) return this.solveSaddlePoint(saddle, tolerance);
    // Each change of heads is added to the flows by itself. They then balance even where a link conducts so well that
    // its difference of heads is lost in rounding.
    const change = new Float64Array(circuit.pointCount);
    const residual = (_: Float64Array, out: Float64Array): Imbalance => {
      if (mass) mass.addFlows(change, flows, false);
      else addTwoPointFlows(circuit, change, flows);
      for (let c = 0; c < source.length; c++) {
        if (reaction[c] === 0) continue;
        source[c] -= cellData.volume[c] * cellData.leakance[c] * change[c];
        storing[c] += cellData.volume[c] * this.rate * cellData.storativity[c] * change[c];
      }
      for (let point = 0; point < circuit.size; point++) heads[point] += change[point];
      change.fill(0);
      return this.balance(out);
    };
    const x = change.subarray(0, circuit.size);
    const first = new Float64Array(circuit.size);
    const start = { residual: first, imbalance: this.options.assemble(() => this.balance(first)) };
    const equations = withLocalErrors({ start, residual }, diagonal, heads, circuit.piping !== undefined);
    const { imbalance } = session.solve(equations, x, tolerance, this.rate > 0 && !isExact ? session.restingScale : 0);
    return isExact ? session.solve({ residual }, x, EXACT).imbalance : imbalance;
  }

  /** Its unknowns are the flows and heads themselves, so the heads are counted from a level among them. */
  private solveSaddlePoint(saddle: NonNullable<Prepared["saddle"]>, tolerance: number): Imbalance {
    const { heads, flows } = this.state;
    const level = heads[0];
    const above = heads.map((head) => head - level);
    const equations = saddle.equations({ heads: above, flows, balance: (residual) => this.balance(residual) });
    const { imbalance } = this.session.solve(equations, new Float64Array(saddle.size), tolerance);
    for (let point = 0; point < this.data.circuit.size; point++) heads[point] = level + above[point];
    return imbalance;
  }
}

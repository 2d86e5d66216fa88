// A step of Richards' equation in the mass-conserving form of thesis 5.2. Newton's method iterates it, and a last
// change with Picard's symmetric matrix closes its balance.

import { ConvergenceError } from "../../../core/errors.js";
import type { StepSettings } from "../../schemes/session.js";
import { sideConductances } from "../../schemes/simplex/conductances.js";
import { memberOf } from "../../schemes/simplex/model.js";
import { refineFluxes } from "../../schemes/simplex/saturated-step.js";
import { findNewtonChange } from "./newton.js";
import type { Soil } from "./soil.js";
import type { RichardsStepper } from "./stepper.js";

export interface RichardsSettings extends StepSettings {
  /** Of the last change of a head, over |pressure head| + 1/α. */
  readonly changeTolerance: number;
  readonly weighting?: "mean" | "upstream";
}

const MAX_ITERATIONS = 20;
const MAX_STEADY_ITERATIONS = 100;
const MAX_HALVINGS = 3;
const MAX_GROWTH = 100;
const NEARLY_SATURATED = 1e-3;
/** Changes below this relative size are taken as they are. */
const SMALL_CHANGE = 0.02;
/** The water that the linearised content may misplace, over what moves in the step and over what is held. */
const MISPLACED_OF_MOVED = 1e-9;
const MISPLACED_OF_HELD = 1e-14;

export class RichardsIteration {
  /** By trace: its conductance to its neighbours, and its volume of soil. */
  private readonly conductance: Float64Array;
  private readonly volume: Float64Array;

  constructor(
    private readonly stepper: RichardsStepper,
    private readonly settings: RichardsSettings,
  ) {
    stepper.soil.followMesh();
    stepper.soil.isUpstream = settings.weighting === "upstream";
    this.conductance = new Float64Array(stepper.heads.length);
    this.volume = new Float64Array(stepper.heads.length);
  }

  /** Solves the step that was begun, and returns the number of iterations. */
  solve(maxIterations = this.settings.maxIterations): number {
    const { stepper, settings } = this;
    const most = maxIterations ?? (stepper.step.rate === 0 ? MAX_STEADY_ITERATIONS : MAX_ITERATIONS);
    let [size, switched] = [Infinity, 1];
    for (let iteration = 1; iteration <= most; iteration++) {
      if (switched > 0) {
        stepper.prescribe();
        stepper.evaluate();
      }
      const isGrounded = this.groundSaturatedDomain();
      stepper.findChange();
      size = this.sizeOfChange();
      if (!Number.isFinite(size)) break;
      const isConverged = size <= settings.changeTolerance && this.isBalanced(isGrounded);
      if (isConverged) {
        stepper.extrapolate();
        refineFluxes(stepper, settings);
      } else this.improve(findNewtonChange(stepper));
      switched = stepper.switchSides(settings.tolerance);
      if (isConverged && switched === 0) return iteration;
    }
    const remedy =
      stepper.step.rate === 0
        ? "Check that a steady state exists: that the soil can take or give the prescribed water. `time` and `initial` show the way to it"
        : "Check that the soil can take or give the prescribed water (`seepage` limits rain), or set nonlinear.weighting: upstream. A saturated soil that starts to drain needs a longer time.step";
    throw new ConvergenceError("Richards' equation did not converge", size, remedy);
  }

  /** Applies the change and evaluates. Newton's is halved while it raises the residual. */
  private improve(isNewton: boolean): void {
    const { stepper } = this;
    const { heads, change } = stepper;
    const before = stepper.defect().gross;
    this.limitChange();
    stepper.applyChange();
    stepper.evaluate();
    for (let halving = 0; isNewton && halving < MAX_HALVINGS && !(stepper.defect().gross < before); halving++) {
      for (let t = 0; t < heads.length; t++) {
        change[t] /= 2;
        heads[t] -= change[t];
      }
      stepper.evaluate();
    }
  }

  private soilAt(trace: number): Soil | undefined {
    const { soils, model } = this.stepper.step.data;
    return soils[memberOf(model, trace)];
  }

  /** One over the scale of a head's changes. A head that runs away must not make its own changes look small. */
  private weightOf(t: number): number {
    const { heads, past, step } = this.stepper;
    const unit = 1 / (this.soilAt(t)?.parameters.alpha ?? 1);
    const before = Math.abs(past.heads[t] - step.data.elevation()[t]) + unit;
    return 1 / Math.min(Math.abs(heads[t] - step.data.elevation()[t]) + unit, MAX_GROWTH * before);
  }

  private sizeOfChange(): number {
    const { change } = this.stepper;
    let largest = 0;
    for (let t = 0; t < change.length; t++) largest = Math.max(largest, Math.abs(change[t]) * this.weightOf(t));
    return largest;
  }

  /**
   * A saturated soil has no capacity, so with no head prescribed the matrix is singular although the soil can drain.
   * The heads are lowered to where it starts to, and the matrix gets a capacity for this iteration.
   */
  private groundSaturatedDomain(): boolean {
    const { stepper } = this;
    const { forcing, step, heads } = stepper;
    if (!forcing.fixed.every(Number.isNaN)) return false;
    this.measureTraces();
    let [margin, added, present] = [Infinity, 0, 0];
    const capacityAt = (t: number): number =>
      1e-2 * (this.soilAt(t)?.parameters.alpha ?? 0) * this.volume[t] * step.rate;
    for (let t = 0; t < heads.length; t++) {
      const soil = this.soilAt(t);
      const above = heads[t] - step.data.elevation()[t] - (soil?.entryHead ?? -Infinity);
      if (soil && above * soil.parameters.alpha < -NEARLY_SATURATED) return false;
      margin = Math.min(margin, above);
      added += capacityAt(t);
      present += forcing.traceReaction[t];
    }
    if (present > NEARLY_SATURATED * added) return false;
    if (margin >= 0 && margin < Infinity && stepper.flow.residual.reduce((sum, rate) => sum + rate) < 0) {
      for (let t = 0; t < heads.length; t++)
        heads[t] -= margin + (step.rate === 0 ? NEARLY_SATURATED / this.weightOf(t) : 0);
      stepper.evaluate();
    }
    for (let t = 0; t < heads.length; t++) forcing.traceReaction[t] += capacityAt(t);
    return true;
  }

  /** Whether the water content at the changed heads is what the linearisation says. A grounded domain must store none in the capacity that it was lent. */
  private isBalanced(isGrounded: boolean): boolean {
    const { heads, change, step } = this.stepper;
    const { content, capacity, shares } = this.stepper.soil;
    const { model, cellData, soils } = step.data;
    const elevation = step.data.elevation();
    if (step.rate === 0) return true;
    let [misplaced, held] = [isGrounded ? this.stepper.defect().net / step.rate : 0, 0];
    for (let side = 0; side < content.length; side++) {
      const t = model.traces.ofSide[side];
      const soil = soils[model.cells.ofSide[side]];
      if (t < 0 || !soil) continue;
      const weight = shares[side] * cellData.volume[model.cells.ofSide[side]];
      held += weight * content[side];
      if (Math.abs(change[t]) * soil.parameters.alpha < 1e-14) continue;
      const exact = soil.evaluate(heads[t] + change[t] - elevation[t]).content;
      misplaced += weight * Math.abs(exact - content[side] - capacity[side] * change[t]);
    }
    return misplaced <= (MISPLACED_OF_MOVED * this.stepper.imbalance().gross) / step.rate + MISPLACED_OF_HELD * held;
  }

  private measureTraces(): void {
    const { conductance, volume } = this;
    const { conductances, step, soil } = this.stepper;
    const { cells, traces } = step.data.model;
    const bySide = sideConductances(cells, conductances.between);
    conductance.fill(0);
    volume.fill(0);
    for (let side = 0; side < bySide.length; side++) {
      const t = traces.ofSide[side];
      if (t < 0) continue;
      volume[t] += soil.shares[side] * step.data.cellData.volume[cells.ofSide[side]];
      conductance[t] += bySide[side];
    }
  }

  /**
   * Where the retention curve steepens, a head that follows the tangent takes far more water than the solve gave it.
   * It is moved only until its storage and its conductance together have taken that water.
   */
  private limitChange(): void {
    const { heads, change, step } = this.stepper;
    this.measureTraces();
    for (let t = 0; t < heads.length; t++) {
      const soil = this.soilAt(t);
      if (!soil || Math.abs(change[t]) * this.weightOf(t) < SMALL_CHANGE) continue;
      const storage = this.volume[t] * step.rate;
      change[t] *= shareOfChange(soil, heads[t] - step.data.elevation()[t], change[t], storage, this.conductance[t]);
    }
  }
}

function shareOfChange(soil: Soil, from: number, change: number, storage: number, conductance: number): number {
  const { content, capacity } = soil.evaluate(from);
  const overshoots = (share: number): boolean =>
    (storage * (soil.evaluate(from + share * change).content - content)) / change + conductance * share >
    storage * capacity + conductance;
  if (!overshoots(1)) return 1;
  let high = 1;
  while (high > 1e-12 && overshoots(high / 4)) high /= 4;
  let low = high / 4;
  for (let halving = 0; halving < 12; halving++) {
    if (overshoots((low + high) / 2)) high = (low + high) / 2;
    else low = (low + high) / 2;
  }
  return high;
}

import type { SparseMatrix } from "../../../core/sparse.js";
import type { StepData } from "../../schemes/simplex/step-data.js";
import { TraceStepper } from "../../schemes/simplex/stepper.js";
import type { TraceSolver } from "../../schemes/simplex/trace-solver.js";
import type { Soils } from "./soil-state.js";
import { SoilState } from "./soil-state.js";

export interface SoilData extends StepData {
  readonly soils: Soils;
}

/** A lumped step whose water content and conductivity follow the head. */
export class RichardsStepper<Data extends SoilData = SoilData> extends TraceStepper<Data> {
  readonly soil: SoilState;

  constructor(data: Data, solver: TraceSolver, shares: Float64Array) {
    const soil = new SoilState(data.model, shares);
    super(data, solver, shares, soil);
    this.soil = soil;
  }

  override resume(data: Data): void {
    super.resume(data);
    this.soil.update(data.soils, this.heads, data.elevation());
  }

  override begin(data: Data, rate: number): void {
    const { past, soil } = this;
    if (data.soils !== this.step.data.soils) {
      soil.update(data.soils, past.heads, data.elevation()); // A change of soil keeps the heads, not the water.
      past.content.set(soil.content);
    }
    super.begin(data, rate);
  }

  override linearise(): void {
    const { soils, conductances, elevation } = this.step.data;
    this.soil.update(soils, this.heads, elevation());
    super.linearise();
    this.conductances = this.soil.scale(conductances);
  }

  /** What the iteration left of the water content is made up in the next step. */
  override accept(): void {
    super.accept();
    this.past.content.set(this.soil.content);
    this.soil.update(this.step.data.soils, this.heads, this.step.data.elevation());
  }

  /** Adds to Newton's matrix what further equations leave out of Picard's. */
  completeJacobian?(jacobian: SparseMatrix, unknownOf: Int32Array): void;
}

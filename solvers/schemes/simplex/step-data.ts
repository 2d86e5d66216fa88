import type { FlowData } from "../data.js";
import type { Conductor } from "./conductances.js";

/** The data of a step on simplices. The conductances are those at saturation. */
export interface StepData extends FlowData, Conductor {
  /** By trace. It is found when it is first asked for. */
  elevation(): Float64Array;
}

export interface Step<Data extends StepData = StepData> {
  readonly data: Data;
  /** One over the length of the step; 0 for a steady state. */
  readonly rate: number;
}

/** By side, at the present heads: the water content θ and the relative conductivity, and their derivatives by the head. */
export interface Saturation {
  readonly content: Float64Array;
  readonly capacity: Float64Array;
  readonly conductivity: Float64Array;
  readonly slope: Float64Array;
}

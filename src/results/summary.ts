export const STAGES = ["read", "intersect", "assemble", "solve", "write"] as const;
/** Only a run with particles has `track`. */
export type Stage = (typeof STAGES)[number] | "track";

interface SolverSummary {
  readonly method: string;
  readonly iterations: number;
  readonly residual: number;
  readonly [detail: string]: unknown;
}

export interface SubstanceSummary {
  /** At the end. */
  readonly mass: number;
  /** The mass gained or lost, over all that was received. */
  readonly imbalance: number;
  readonly iterations: number;
}

export interface TransportSummary {
  readonly method: "implicit" | "explicit";
  readonly steps: number;
  readonly substances: Readonly<Record<string, SubstanceSummary>>;
}

/** Estimates: of each boundary's flux over the sum of all inflows, and of the rms of the rock's head over the range. */
export interface ErrorSummary {
  readonly flux: Readonly<Record<string, number>>;
  readonly head: number;
}

export interface AccuracyLevel {
  readonly unknowns: number;
  readonly flux: Readonly<Record<string, number>>;
  readonly error: ErrorSummary;
}

/** What the parts of a run contribute to `summary.json`. Each may add entries of its own. */
export interface Outcome {
  readonly unknowns: number;
  /** The water gained or lost, over the sum of all inflows. */
  readonly imbalance: number;
  readonly solver: SolverSummary;
  /** On simplices: how each fracture and well is coupled, by the name of its region. */
  readonly coupling?: Readonly<Record<string, string>>;
  readonly attach_distance?: number;
  /** By the names under `observe`, at the last time: the head at each point, and the flux through each section. */
  readonly observations?: Readonly<Record<string, number>>;
  readonly sections?: Readonly<Record<string, number>>;
  /** Over which blocks of rock are joined; a length in 2D. */
  readonly contact_area?: number;
  readonly error?: ErrorSummary;
  readonly accuracy?: { readonly reached: boolean; readonly levels: readonly AccuracyLevel[] };
  readonly transport?: TransportSummary;
  /** In a run in time: the steps taken, and those that failed and were tried shorter. */
  readonly steps?: number;
  readonly retries?: number;
  readonly [detail: string]: unknown;
}

/** The content of `summary.json`. */
export interface Summary extends Outcome {
  readonly version: number;
  /** The inflow through each boundary at the last time. */
  readonly flux: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
  readonly seconds: Readonly<Record<Exclude<Stage, "track">, number> & { track?: number }>;
}

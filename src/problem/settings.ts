// The checked keys of a problem. Each feature adds its own to these interfaces, beside the keys' definition.
import type { z } from "zod";
import type { flowKeys, fractureKeys, leakageKeys, nonlinearKeys } from "./keys/flow.js";
import type { bddcKeys, petscKeys } from "./keys/solver.js";
import type { timeKeys } from "./keys/time.js";

/** Keys by where they stand: at the top of the file, in an entry of `regions` or `boundaries`, or in `solver`. */
export type KeyGroup = Readonly<Partial<Record<"top" | "region" | "boundary" | "solver", z.ZodRawShape>>>;

/** The checked values of some keys. */
export type Values<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

export interface RegionEntry extends Values<typeof flowKeys.region & typeof timeKeys.region> {}
export interface RegionEntry extends Values<typeof fractureKeys.region & typeof leakageKeys.region> {}

export interface BoundaryEntry extends Values<typeof flowKeys.boundary> {}

/** @public Features add to it. */
export interface SolverEntry
  extends Values<typeof flowKeys.solver & typeof bddcKeys.solver & typeof petscKeys.solver> {}

export interface Settings extends Values<typeof flowKeys.top & typeof timeKeys.top & typeof nonlinearKeys.top> {
  regions: Record<string, RegionEntry>;
  boundaries: Record<string, BoundaryEntry>;
  solver: SolverEntry;
}

import type { SparseMatrix } from "../../../core/sparse.js";
import type { Mesh } from "../../../meshes/mesh.js";
import type { Diffusion } from "../../../solvers/physics/transport/dispersion.js";
import type { FlowData, Rates } from "../../../solvers/schemes/data.js";
import type { MixingNode } from "../../../solvers/schemes/mixing-node.js";
import type { PipeFlow, Piping } from "../../../solvers/schemes/pipes.js";
import type { SolverSession } from "../../../solvers/schemes/session.js";
import type { SiteFunction } from "../../domain/conditions/condition.js";
import type { CellFields, Domain } from "../../domain/domain.js";
import type { Ledger, NodeAccounts } from "../../results/ledger.js";
import type { Outcome } from "../../results/summary.js";
import type { State } from "./context.js";

/** A step in time. */
export interface Interval {
  readonly from: number;
  readonly to: number;
  /** Whether the data may jump at `from`. */
  readonly mayJump: boolean;
}

/** The books of the flow, for a scheme that takes its steps in its own way. */
export interface Books {
  /** Solves for the data at `time`, by `solve` if that is given, and accepts the result. Returns the iterations. */
  advance(time: number, rate: number, solve?: () => number): number;
  /** Takes the scheme's present state as the accepted one. */
  accept(): void;
  /** Lets the accepted flow hold for a time. */
  book(duration: number): void;
}

/** Where the accepted flow goes: all that transport needs of a scheme. */
export interface WaterPaths {
  /** By side of the boundaries: the cell that its water enters. */
  readonly entries: Uint32Array;
  visit(node: MixingNode): void;
  /** Of a side that `visit` names. */
  centreOfSide?(side: number, out: Float64Array): void;
  /** At the centres, three entries a cell. */
  velocity(): Float64Array;
  /** Of a cell in a soil. */
  waterContent?(cell: number): number | undefined;
  diffusion(): Diffusion;
}

/** A discretisation of the flow on a domain. It holds an accepted state, and an iterate within a step. */
export interface Scheme<Data extends FlowData = FlowData> {
  readonly domain: Domain;
  readonly session: SolverSession;
  /** All that later steps and results depend on. */
  readonly state: State;
  /** For unsaturated flow, whose steps may fail and be tried shorter: the head that a steady solve starts from. */
  readonly firstGuess?: SiteFunction;
  /** `Mesh.wells`, if it has wells. */
  wellTable?(): Float64Array | undefined;
  /** The same object for as long as nothing has changed. */
  dataAt(time: number): Data;
  storesWater(data: Data): boolean;
  /** Makes these heads the accepted state. */
  setHeads(heads: SiteFunction | number, data: Data, time: number): void;
  /** Takes the fluxes that the heads of `setHeads` drive, without a solve. */
  showHeads(data: Data): void;
  /** Takes up the accepted state again, after a step failed or a checkpoint was read. */
  resume(data: Data): void;
  /** Starts a step. Its rate is one over its length, so a steady state is a step of rate 0. */
  begin(data: Data, rate: number): void;
  /** Returns the number of iterations. */
  solve(): number;
  accept(): void;
  /** In place of a step of implicit Euler. */
  step?(books: Books, interval: Interval): void;
  /** The factor on the next step, after one of so many iterations. */
  growthAfter(iterations: number): number;
  /** The accepted flow holds for this time. */
  book?(duration: number): void;
  rates(): Rates;
  /** The water in a cell. */
  stored(cell: number): number;
  /** `head`, `velocity` and `cross_section`, and any others. */
  fields(): CellFields;
  /** Further columns of the balance, by account. */
  columns?(ledger: Ledger): Readonly<Record<string, Float64Array>>;
  pipeFlow?(): { readonly piping: Piping; readonly flow: PipeFlow } | undefined;
  readonly paths?: WaterPaths;
  /** The matrix of the last solve, and the heads that solve it. */
  lastSystem(): { readonly matrix: SparseMatrix; readonly solution: Float64Array } | undefined;
  /** Its own entries of the summary. */
  summary(): Partial<Outcome>;
}

/** A network of pipes that exchanges water with the cells of any scheme that can carry it. */
export interface Pipes extends NodeAccounts {
  /** Gives the network for the cross-sections of a domain's cells. */
  on(domain: Domain): (crossSection: Float64Array) => Piping;
  /** `parts` are by node, as `floatingParts` gives them. */
  refuseFloating(parts: Int32Array): void;
  /** What it adds to the fields of the cells. */
  fields(piping: Piping, flow: PipeFlow, volume: Float64Array): CellFields;
  /** Its own cells in the result. */
  toMesh(piping: Piping, flow: PipeFlow): Mesh;
}

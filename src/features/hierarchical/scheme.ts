// Flow on a regularly refined triangulation, with Crank–Nicolson in time.

import { gather, groupBy } from "../../../core/arrays.js";
import type { SparseMatrix } from "../../../core/sparse.js";
import { justAfter, justBefore } from "../../../core/timeline.js";
import type { Rates } from "../../../solvers/schemes/data.js";
import { levelOf, middleOf } from "../../../solvers/schemes/data.js";
import type { Floating } from "../../../solvers/schemes/floating.js";
import { HierarchicalFlow } from "../../../solvers/schemes/hierarchical/flow.js";
import { outflowsOf } from "../../../solvers/schemes/hierarchical/grid.js";
import { centreFluxes } from "../../../solvers/schemes/hierarchical/post-process.js";
import { swings } from "../../../solvers/schemes/hierarchical/swing.js";
import type { SolverSession } from "../../../solvers/schemes/session.js";
import type { SiteFunction } from "../../domain/conditions/condition.js";
import { Reader } from "../../domain/conditions/condition.js";
import type { CellFields } from "../../domain/domain.js";
import type { History } from "../../domain/history.js";
import { memoised } from "../../domain/history.js";
import { loadMeshes } from "../../domain/meshes/load-meshes.js";
import type { MeshDomain } from "../../domain/meshes/mesh-domain.js";
import { onSide } from "../../domain/sites.js";
import { elevation, newSite } from "../../problem/fields/field.js";
import type { Outcome } from "../../results/summary.js";
import type { Parts } from "../feature.js";
import type { State } from "../flow/context.js";
import type { Run } from "../flow/run.js";
import type { Books, Interval, Scheme } from "../flow/scheme.js";
import type { HierarchicalData } from "./history.js";
import { boundaryMultipliers, conditionsFor, hierarchicalHistory } from "./history.js";
import { triangleMean } from "./quadrature.js";
import type { HierarchicalSetting } from "./setting.js";
import { buildHierarchicalSetting } from "./setting.js";

/** Crank–Nicolson never damps what a jump of the data excites, so a few steps of implicit Euler go first (Rannacher). */
const DAMPED_STEPS = 2;
/** Data differ by a jump if they differ by this share of their size. */
const JUMP = 1e-6;
/** The factor from a short first step to the next. Each new length takes a new set-up. */
const STEP_GROWTH = 2;

function largest(values: Float64Array): number {
  let most = 0;
  for (let k = 0; k < values.length; k++) if (Math.abs(values[k]) > most) most = Math.abs(values[k]);
  return most;
}

/** Entries that are NaN on either side are passed over. */
function differ(one: Float64Array, other: Float64Array, size: number): boolean {
  return largest(one.map((entry, k) => entry - other[k])) > JUMP * Math.max(size, largest(one), largest(other));
}

export class HierarchicalScheme implements Scheme<HierarchicalData> {
  readonly domain: MeshDomain;
  readonly dataAt: History<HierarchicalData>;
  readonly flow: HierarchicalFlow;
  /** What the unknowns leave out of the heads. */
  readonly datum: number;
  /** The damped steps still to take, those taken, the largest gross flow so far, and the cells' rates a step ago. */
  private readonly damping: { due: number; taken: number; gross: number; readonly earlier: Float64Array };
  private readonly conditionsOf: (data: HierarchicalData) => ReturnType<typeof conditionsFor>;
  /** By element: its cell in the grid, and its elevation. */
  private readonly cellOf: Uint32Array;
  private readonly heights: () => Float64Array;
  private data: HierarchicalData;
  private rate = 0;

  constructor(
    private readonly run: Run,
    readonly setting: HierarchicalSetting,
  ) {
    const { domain, grid, elementOf } = setting;
    const { solver, initial, time, gravity, damped_steps: given } = run.problem.settings;
    this.domain = domain;
    this.dataAt = hierarchicalHistory(setting, run.context);
    this.data = this.dataAt(run.start);
    this.cellOf = groupBy(elementOf, elementOf.length).items;
    this.heights = memoised(() => {
      const site = newSite();
      return domain.cells.measures.map((_, e) => elevation(gravity, domain.cells.at(e, site)));
    });
    const level = levelOf(this.data.boundary);
    const start = time && initial && !initial.steady && new Reader(run.problem, ["initial"]).head(initial);
    this.datum = (Number.isNaN(level) && start ? middleOf(this.meanHeads(start, run.start)) : level) || 0;
    this.conditionsOf = memoised((data: HierarchicalData) => conditionsFor(setting, data, this.datum));
    const options = run.optionsFor(domain);
    const judge = ({ cells, nodes }: Floating): void => options.judge({ cells: gather(cells, this.cellOf), nodes });
    this.flow = new HierarchicalFlow(grid, solver, { ...options, judge });
    this.damping = { due: given ?? 0, taken: 0, gross: 0, earlier: new Float64Array(grid.cellCount) };
  }

  get session(): SolverSession {
    return this.flow.session;
  }

  get state(): State {
    return { flow: { heads: this.flow.heads, rates: this.flow.rates }, damping: this.damping };
  }

  storesWater({ cellData }: HierarchicalData): boolean {
    return cellData.storativity.some((value) => value > 0);
  }

  /** The mean over each cell, and over each edge of a boundary; NaN on the other multipliers. */
  private meanHeads(head: SiteFunction, time: number): Float64Array {
    const { domain, grid, elementOf } = this.setting;
    const site = newSite(time);
    const heads = new Float64Array(grid.size).fill(NaN);
    for (let c = 0; c < grid.cellCount; c++) heads[c] = triangleMean(domain.elements, elementOf[c], site, head);
    boundaryMultipliers(this.setting).forEach((multiplier, k) => {
      heads[grid.cellCount + multiplier] = onSide(domain.sides, k, site, head);
    });
    return heads;
  }

  /** Heads that differ from those that the boundaries prescribe are a jump. */
  setHeads(given: SiteFunction | number, data: HierarchicalData, time: number): void {
    if (typeof given === "number") {
      this.flow.heads.fill(given - this.datum);
      return;
    }
    const heads = this.meanHeads(given, time).map((head) => head - this.datum);
    const cells = heads.subarray(0, this.setting.grid.cellCount);
    this.flow.heads.set(cells);
    const size = Math.max(largest(cells), JUMP * Math.abs(this.datum));
    if (differ(heads.subarray(cells.length), this.conditionsOf(data).fixed, size)) this.damping.due = this.dampedSteps;
  }

  private get dampedSteps(): number {
    return this.run.problem.settings.damped_steps ?? DAMPED_STEPS;
  }

  showHeads(data: HierarchicalData): void {
    this.data = data;
    this.run.context.clock.time("solve", () => this.flow.makeConsistent(this.conditionsOf(data)));
  }

  resume(data: HierarchicalData): void {
    this.data = data;
  }

  begin(data: HierarchicalData, rate: number): void {
    this.data = data;
    this.rate = rate;
  }

  /** A step of implicit Euler has the matrix of a step of Crank–Nicolson that is twice as long. */
  solve(): number {
    const conditions = this.conditionsOf(this.data);
    if (this.rate === 0) this.flow.solveSteady(conditions);
    else this.flow.step(conditions, conditions.capacity, 2 / this.rate, false);
    return 1;
  }

  accept(): void {}

  step(books: Books, { from, to, mayJump }: Interval): void {
    const { flow, damping } = this;
    const [end, length] = [justBefore(to, from), to - from];
    if (mayJump) this.crossBreak(books, justBefore(from, 2 * from - to), justAfter(from), end);
    const rates = flow.rates.slice(0, damping.earlier.length);
    if (damping.due === 0) this.tryUndamped(books, end, length, rates);
    damping.earlier.set(rates);
    if (damping.due === 0) return;
    for (const time of [(from + to) / 2, end]) {
      books.advance(time, 2 / length);
      books.book(length / 2);
    }
    damping.due--;
    damping.taken++;
  }

  /** A step of Crank–Nicolson from these rates. If they swing, it is taken back and damped steps fall due. */
  private tryUndamped(books: Books, time: number, length: number, rates: Float64Array): void {
    const { flow, damping, dampedSteps } = this;
    books.advance(time, 2 / length, () => {
      const conditions = this.conditionsOf(this.data);
      const heads = flow.heads.slice();
      const { imbalance } = flow.step(conditions, conditions.capacity, length, true);
      damping.gross = Math.max(damping.gross, imbalance.gross);
      const noise = Math.max(JUMP, 100 * this.run.problem.settings.solver.tolerance) * damping.gross;
      if (dampedSteps > 0 && swings(conditions.capacity, [damping.earlier, rates, flow.rates], noise)) {
        flow.heads.set(heads);
        damping.due = dampedSteps;
      } else books.book(length / 2); // The books still have the rates of the start.
      return 1;
    });
    if (damping.due === 0) books.book(length / 2);
  }

  /** A step starts from the rates that hold after a jump, and is damped. The data at its end tell what is small. */
  private crossBreak(books: Books, ...times: [before: number, after: number, later: number]): void {
    const [before, after, later] = times.map((time) => this.conditionsOf(this.dataAt(time)));
    const keys = ["load", "leakage", "fixed", "reaction", "capacity"] as const;
    const isSame =
      keys.every((key) => !differ(before[key], after[key], largest(later[key]))) &&
      before.fixed.every((head, k) => Number.isNaN(head) === Number.isNaN(after.fixed[k])) &&
      (before.coefficients === after.coefficients ||
        before.coefficients.every(
          (a, s) => a.length === after.coefficients[s].length && !differ(a, after.coefficients[s], 0),
        ));
    if (isSame) return;
    this.damping.due = this.dampedSteps;
    books.advance(times[1], 0, () => {
      this.flow.makeConsistent(this.conditionsOf(this.data));
      return 0;
    });
  }

  growthAfter(): number {
    return STEP_GROWTH;
  }

  rates(): Rates {
    const { heads, rates } = this.flow;
    const { cellOf } = this;
    const { load, leakage } = this.conditionsOf(this.data);
    const [source, storing] = [new Float64Array(cellOf.length), gather(rates, cellOf)];
    for (let e = 0; e < cellOf.length; e++) source[e] = load[cellOf[e]] - leakage[cellOf[e]] * heads[cellOf[e]];
    return { inflow: gather(rates.subarray(cellOf.length), boundaryMultipliers(this.setting)), source, storing };
  }

  stored(e: number): number {
    const { volume, storativity } = this.data.cellData;
    return volume[e] * storativity[e] * (this.datum + this.flow.heads[this.cellOf[e]] - this.heights()[e]);
  }

  /** By cell of the grid: the outflows through its sides, and the post-processed flux per length at its centroid. */
  fluxes(): { outflow: Float64Array; atCentres: Float64Array } {
    const { grid, areas } = this.setting;
    const outflow = outflowsOf(grid, this.data.coefficients, this.flow.heads);
    return { outflow, atCentres: centreFluxes(grid, outflow, areas) };
  }

  fields(): CellFields {
    const { crossSection } = this.data;
    return {
      head: gather(this.flow.heads, this.cellOf).map((head) => this.datum + head),
      velocity: gather(this.fluxes().atCentres, this.cellOf, 3).map(
        (flux, k) => flux / crossSection[Math.floor(k / 3)],
      ),
      cross_section: crossSection,
    };
  }

  lastSystem(): { matrix: SparseMatrix; solution: Float64Array } | undefined {
    const system = this.flow.lastSystem();
    return system && { ...system, solution: system.solution.map((head) => head + this.datum) };
  }

  summary(): Partial<Outcome> {
    const { subdomains, cellCount } = this.setting.grid;
    const multipliers = this.session.counts.unknowns - cellCount;
    return { subdomains, multipliers, ...(this.run.problem.settings.time && { damped_steps: this.damping.taken }) };
  }
}

export const hierarchicalParts: Parts = {
  scheme(run) {
    const { problem, context } = run;
    const coarse = context.clock.time("read", () => loadMeshes(problem, context));
    return new HierarchicalScheme(run, buildHierarchicalSetting(problem, coarse, context));
  },
};

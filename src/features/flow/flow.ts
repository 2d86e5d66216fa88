// The flow of water in any scheme: its start, its steps, its balance and its frames.

import { ConvergenceError, InputError } from "../../../core/errors.js";
import { multiply } from "../../../core/sparse.js";
import { justBefore } from "../../../core/timeline.js";
import type { FlowData } from "../../../solvers/schemes/data.js";
import { levelOf } from "../../../solvers/schemes/data.js";
import { nodeInflows } from "../../../solvers/schemes/pipes.js";
import type { SiteFunction } from "../../domain/conditions/condition.js";
import { Reader } from "../../domain/conditions/condition.js";
import type { CellFields, Domain } from "../../domain/domain.js";
import { elevation, newSite } from "../../problem/fields/field.js";
import type { Frame } from "../../results/frame.js";
import { joinResults } from "../../results/join.js";
import { accountsOf, Ledger } from "../../results/ledger.js";
import { formatMatrix, formatVector } from "../../results/matrix-market.js";
import type { Outcome } from "../../results/summary.js";
import type { State } from "./context.js";
import { checkBalance, checkFields } from "./finite.js";
import type { Run } from "./run.js";
import type { Books, Interval, Scheme } from "./scheme.js";

/** Fields at an output time, and the weights of the cells in a mean of those. */
interface ProcessOutput {
  readonly fields: CellFields;
  readonly weights?: Float64Array;
}

/** A quantity by cell whose error in time is estimated. */
export interface Watched {
  readonly name: string;
  readonly values: Float64Array;
  /** Whether it takes steps of implicit Euler. The estimate overstates the error of other methods. */
  readonly isEuler: boolean;
}

/** Something that follows each step of the flow: solutes that it carries along, or an observer. */
export interface Process {
  readonly state?: State;
  start?(time: number): void;
  step?(interval: Interval): void;
  watched?(): Watched[];
  /** What observation points record of it, at any step. */
  observed?(): ProcessOutput;
  output?(time: number): ProcessOutput;
  summary?(): Partial<Outcome>;
}

export class Flow<Kind extends Scheme = Scheme> implements Books {
  readonly domain: Domain;
  readonly ledger: Ledger;
  /** `dataTime` is when the data of the accepted state were taken; `solutions` counts those states. */
  readonly progress: { dataTime: number; solutions: number; iterations: number };
  /** The data of the accepted state. */
  data: FlowData;
  private readonly initialHead: SiteFunction | undefined;
  /** Whether the accepted flow solves the steady equations for its data. */
  private readonly rest = { isSteady: false };

  constructor(
    readonly run: Run,
    readonly scheme: Kind,
  ) {
    const { problem, start } = run;
    const { initial } = problem.settings;
    if (initial?.steady && (initial.head ?? initial.pressure_head) !== undefined)
      throw new InputError(problem.origin.at("initial"), "it has both steady and a head", "Keep one of them");
    this.initialHead = initial && !initial.steady ? new Reader(problem, ["initial"]).head(initial) : undefined;
    this.domain = scheme.domain;
    this.data = scheme.dataAt(start);
    this.ledger = new Ledger(accountsOf(this.domain, run.pipes));
    this.progress = { dataTime: start, solutions: 0, iterations: 0 };
  }

  get state(): State {
    const { scheme, ledger, progress, rest } = this;
    return { ...scheme.state, counts: scheme.session.counts, water: ledger.state, progress, rest };
  }

  /** Brings what follows from the state into line with it, after a checkpoint was read. */
  restored(): void {
    this.data = this.scheme.dataAt(this.progress.dataTime);
    this.scheme.resume(this.data);
  }

  setHeads(heads: SiteFunction | number): void {
    this.scheme.setHeads(heads, this.data, this.progress.dataTime);
  }

  /** A linear problem starts from a level head amid the prescribed ones, which loses no digits to the datum. */
  solveSteadyState(): void {
    const { firstGuess } = this.scheme;
    const nodes = this.scheme.pipeFlow?.()?.piping.head;
    this.setHeads(firstGuess ? (this.initialHead ?? firstGuess) : levelOf(this.data.boundary, nodes) || 0);
    this.advance(this.run.start, 0);
    this.rest.isSteady = true;
    const { barredAt } = this.scheme.session;
    if (barredAt !== undefined)
      this.run.context.onWarning?.(`Rounding bars the tolerance: the residual stops at ${barredAt.toExponential(1)}`);
  }

  /** Sets the initial state of a run in time. */
  start(): void {
    const { scheme, ledger, initialHead } = this;
    const { settings, origin } = this.run.problem;
    if (!settings.initial && scheme.storesWater(this.data)) {
      const remedy = "Give initial: {head: …}, or initial: {steady: true}";
      throw new InputError(origin.at("initial"), "an unsteady problem needs an initial state", remedy);
    }
    if (initialHead) {
      this.setHeads(initialHead);
      scheme.showHeads(this.data);
      this.accept();
    } else this.solveSteadyState();
    ledger.state.initial.set(this.stored());
    ledger.state.altered.fill(0);
  }

  /** Returns a factor for the length of the next step, or the error of a step that is to be tried shorter. */
  step(interval: Interval): number | ConvergenceError {
    const { scheme, rest } = this;
    const { from, to } = interval;
    const time = justBefore(to, from);
    let iterations = 0;
    if (scheme.step) scheme.step(this, interval);
    else {
      if (!rest.isSteady || scheme.dataAt(time) !== this.data) {
        rest.isSteady = false;
        try {
          iterations = this.advance(time, 1 / (to - from));
        } catch (error) {
          if (error instanceof ConvergenceError && scheme.firstGuess) return error;
          throw error;
        }
        rest.isSteady = !scheme.storesWater(this.data);
      }
      this.book(to - from);
    }
    return scheme.growthAfter(iterations);
  }

  advance(time: number, rate: number, solve = (): number => this.scheme.solve()): number {
    const { scheme, ledger } = this;
    const { clock } = this.run.context;
    const data = clock.time("assemble", () => scheme.dataAt(time));
    const before = data === this.data ? undefined : this.stored();
    scheme.begin(data, rate);
    this.data = data;
    this.progress.dataTime = time;
    if (before) {
      this.stored().forEach((now, k) => {
        ledger.state.altered[k] += now - before[k];
      });
    }
    let iterations: number;
    try {
      iterations = clock.time("solve", solve);
    } catch (error) {
      scheme.resume(data);
      throw error;
    }
    this.accept();
    this.progress.iterations += iterations;
    return iterations;
  }

  accept(): void {
    const { scheme } = this;
    scheme.accept();
    const { inflow, source } = scheme.rates();
    const piped = scheme.pipeFlow?.();
    this.ledger.setRates(inflow, source, piped && nodeInflows(piped.piping, piped.flow));
    this.progress.solutions++;
  }

  book(duration: number): void {
    const { storing, source: net } = this.scheme.rates();
    const { volume, source, leakance } = this.data.cellData;
    let released = 0;
    for (let c = 0; c < storing.length; c++) {
      if (storing[c] < 0) released -= storing[c];
      // What a source and the leakage pass to each other within a cell has come in too, though their sum hides it.
      const added = leakance[c] > 0 ? volume[c] * source[c] : 0;
      if (added * (net[c] - added) < 0) released += Math.min(Math.abs(added), Math.abs(net[c] - added));
    }
    this.ledger.book(duration, released);
    this.scheme.book?.(duration);
  }

  /** By account of the ledger. */
  stored(): Float64Array {
    return this.ledger.sumByRegion((cell) => this.scheme.stored(cell));
  }

  /** By cell of the domain. */
  fields(): CellFields {
    const { cells, problem } = this.domain;
    const { head: solved, ...others } = this.scheme.fields();
    checkFields({ head: solved, velocity: others.velocity }, cells);
    const head = solved.slice();
    for (const cell of this.run.undetermined) head[cell] = NaN;
    const site = newSite();
    const pressure_head = new Float64Array(head.length);
    for (let c = 0; c < head.length; c++)
      pressure_head[c] = head[c] - elevation(problem.settings.gravity, cells.at(c, site));
    return { head, pressure_head, ...others };
  }

  /** `stored` is by account, and absent in a steady state. */
  frame(
    time: number,
    stored: Float64Array | undefined,
    processes: readonly Process[] = [],
    own = this.fields(),
  ): Frame {
    const { domain, ledger, scheme } = this;
    const { pipes } = this.run;
    const piped = scheme.pipeFlow?.();
    const { head, pressure_head, velocity, cross_section, ...further } = own;
    const ofPipes = piped && pipes?.fields(piped.piping, piped.flow, this.data.cellData.volume);
    const parts: ProcessOutput[] = [
      { fields: { head, pressure_head, velocity, cross_section, ...ofPipes, ...further } },
      ...processes.flatMap((process) => process.output?.(time) ?? []),
    ];
    for (const { fields } of parts.slice(1)) checkFields(fields, domain.cells);
    const merged = parts.map(({ fields, weights }) => domain.merge?.(fields, weights) ?? fields);
    const mesh = domain.toMesh(Object.assign({}, ...merged));
    const joined = piped && pipes ? joinResults(mesh, pipes.toMesh(piped.piping, piped.flow)) : mesh;
    const wells = scheme.wellTable?.();
    return {
      time,
      mesh: wells ? { ...joined, wells } : joined,
      balance: checkBalance(ledger.rows(stored, scheme.columns?.(ledger))),
    };
  }

  /** For the summary. It also exports the last linear system, if that is asked for. */
  outcome(stored: Float64Array): Outcome {
    const { scheme, ledger, progress } = this;
    const { unknowns, method, iterations, residual, setups, solves, balancing, scale } = scheme.session.counts;
    if (this.run.context.exportSystem) this.run.context.clock.time("write", () => this.exportSystem());
    const counts = { method, iterations, residual, setups, solves, balancing_iterations: balancing };
    return {
      unknowns,
      imbalance: ledger.imbalance(stored, Number.EPSILON * scale),
      solver: { ...scheme.session.solver?.describe(), ...counts },
      ...scheme.summary(),
      nonlinear_iterations: progress.iterations,
    };
  }

  private exportSystem(): void {
    const system = this.scheme.lastSystem();
    if (!system) return;
    const right = new Float64Array(system.solution.length);
    multiply(system.matrix, system.solution, right);
    this.run.context.recorder.add("matrix.mtx", () => formatMatrix(system.matrix, "symmetric"));
    this.run.context.recorder.add("rhs.mtx", () => formatVector(right));
  }
}

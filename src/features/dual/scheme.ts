// Flow in two domains: what it adds to the state, the balance and the fields of one.

import { ConvergenceError, InputError } from "../../../core/errors.js";
import type { DualData } from "../../../solvers/physics/dual/stepper.js";
import { DualStepper } from "../../../solvers/physics/dual/stepper.js";
import { DOMAINS, MATRIX, PREFERENTIAL, Twins } from "../../../solvers/physics/dual/twins.js";
import type { Diffusion } from "../../../solvers/physics/transport/dispersion.js";
import { TraceSolver } from "../../../solvers/schemes/simplex/trace-solver.js";
import type { SiteFunction } from "../../domain/conditions/condition.js";
import { Reader } from "../../domain/conditions/condition.js";
import type { CellFields } from "../../domain/domain.js";
import type { Site } from "../../problem/fields/field.js";
import { accountsOf, Ledger } from "../../results/ledger.js";
import type { Outcome } from "../../results/summary.js";
import type { Parts } from "../feature.js";
import { findRegionKey, idleKey } from "../feature.js";
import type { State } from "../flow/context.js";
import type { Run } from "../flow/run.js";
import { RichardsScheme } from "../richards/scheme.js";
import { atSideOf } from "../simplex/cut-domain.js";
import { sharesFor } from "../simplex/scheme.js";
import type { DualSetting } from "./history.js";
import { dualSetting } from "./history.js";

/** The transfer that a sequential step may turn round, over all the water that moves in it. */
const MAX_OVERSHOOT = 0.01;
/** A run that oscillates so often in steps below this share of the longest would only crawl on, so it is ended. */
const CRAWL = { share: 0.01, most: 20 };

/** Parts of the balance that have a ledger of their own, with their columns. */
const PARTS = {
  preferential: ["flux_preferential", "cumulative_preferential"],
  transfer: ["transfer", "cumulative_transfer"],
  uptake: ["root_uptake", "cumulative_root_uptake"],
} as const;
type Part = keyof typeof PARTS;
const PART_NAMES = Object.keys(PARTS) as Part[];

class DualScheme extends RichardsScheme<DualData, DualStepper> {
  private readonly twins: Twins;
  private readonly ledgers: Record<Part, Ledger>;
  /** By copy, of the accepted state. */
  private readonly exchanged: { readonly transfer: Float64Array; readonly uptake: Float64Array };
  private readonly crawl = { count: 0 };

  constructor(
    run: Run,
    private readonly setting: DualSetting,
    stepper: DualStepper,
  ) {
    const { domain, twins, dataAt, matrix } = setting;
    super(run, domain, dataAt, stepper, matrix.domain.faces);
    const accounts = accountsOf(domain);
    this.twins = twins;
    this.ledgers = { preferential: new Ledger(accounts), transfer: new Ledger(accounts), uptake: new Ledger(accounts) };
    this.exchanged = { transfer: new Float64Array(domain.cells.count), uptake: new Float64Array(domain.cells.count) };
  }

  override get state(): State {
    const ledgers = Object.fromEntries(PART_NAMES.map((part) => [part, this.ledgers[part].state]));
    return { ...super.state, ...ledgers, rates: this.exchanged, notes: this.stepper.notes, crawl: this.crawl };
  }

  protected override sampleHeads(headsOf: (cell: number) => SiteFunction, data: DualData, time: number): void {
    const { problem } = this.run;
    const entry = problem.settings.dual?.preferential_initial;
    const own = entry && new Reader(problem, ["dual", "preferential_initial"]).head(entry);
    super.sampleHeads((copy) => (own && this.twins.domain[copy] === PREFERENTIAL ? own : headsOf(copy)), data, time);
  }

  protected override atSide(side: number, site: Site): Site {
    return atSideOf(this.twins.base, this.twins.originalSide(side), site);
  }

  override solve(): number {
    const { stepper } = this;
    const iterations = super.solve();
    const overshoot = stepper.overshoot();
    if (overshoot <= MAX_OVERSHOOT * stepper.imbalance().gross) return iterations;
    const duration = 1 / stepper.step.rate;
    const isShort = duration < CRAWL.share * (this.run.problem.settings.time?.step ?? 0);
    const isFinal = isShort && ++this.crawl.count > CRAWL.most;
    throw new ConvergenceError("The sequential transfer oscillates", overshoot, "Use dual: {coupling: full}", isFinal);
  }

  override accept(): void {
    const { ledgers, exchanged, twins } = this;
    const { inflow, source } = this.rates();
    const { cells } = this.domain.sides;
    this.stepper.measure(exchanged.transfer, exchanged.uptake);
    ledgers.preferential.setRates(
      inflow.map((rate, k) => (twins.domain[cells[k]] === PREFERENTIAL ? rate : 0)),
      source.map((rate, copy) => (twins.domain[copy] === PREFERENTIAL ? rate : 0)),
    );
    ledgers.transfer.setRates(new Float64Array(0), exchanged.transfer);
    ledgers.uptake.setRates(new Float64Array(0), exchanged.uptake);
    super.accept();
  }

  book(duration: number): void {
    for (const part of PART_NAMES) this.ledgers[part].book(duration);
  }

  /** The velocity of each domain is per area of that domain. */
  override fields(): CellFields {
    const { velocity, ...others } = super.fields();
    const { volume } = this.stepper.step.data.cellData;
    return {
      ...others,
      velocity: velocity.map((component, k) => component / this.twins.share[Math.floor(k / 3)]),
      transfer: this.exchanged.transfer.map((rate, copy) => rate / volume[copy]),
      root_uptake: this.exchanged.uptake.map((rate, copy) => rate / volume[copy]),
    };
  }

  columns(ledger: Ledger): Record<string, Float64Array> {
    const isUnsteady = this.run.problem.settings.time !== undefined;
    const columns: Record<string, Float64Array> = {};
    for (const part of PART_NAMES) {
      const { inward, outward, cumulative } = this.ledgers[part].state;
      columns[PARTS[part][0]] = inward.map((rate, k) => rate + outward[k]);
      if (isUnsteady) columns[PARTS[part][1]] = cumulative;
    }
    const preferential = (copy: number): number => (this.twins.domain[copy] === PREFERENTIAL ? this.stored(copy) : 0);
    return isUnsteady ? { ...columns, stored_preferential: ledger.sumByRegion(preferential) } : columns;
  }

  /** Each domain spreads its solute through its share of the area. */
  protected override diffusion(): Diffusion {
    const { twins, run } = this;
    const base = this.setting.matrix.modelAt(run.start);
    run.context.onWarning?.("Solute passes between the two domains only with their water, and not by diffusion");
    const embedded = this.embeddedIn(base).flatMap((piece) =>
      DOMAINS.filter((domain) => domain === MATRIX || twins.isDual(piece.lower) || twins.isDual(piece.higher)).map(
        (domain) => ({
          ...piece,
          lower: twins.copies[domain][piece.lower],
          higher: twins.copies[domain][piece.higher],
          wall: piece.wall && twins.sideIn(domain, piece.wall),
        }),
      ),
    );
    const uncut = new Twins(this.diffusionTopology(base), twins.fraction);
    const diffusion = this.diffusionOn(uncut, embedded);
    return {
      ...diffusion,
      walls: () => [],
      matrix: (spreading) =>
        diffusion.matrix({ ...spreading, diffusivity: twins.weigh(spreading.diffusivity.slice()) }),
    };
  }

  override summary(): Partial<Outcome> {
    if (this.stepper.notes.hasWithheld) {
      const warning = "Sequential coupling transferred no water into saturated soil; dual: {coupling: full} does";
      this.run.context.onWarning?.(warning);
    }
    return super.summary();
  }
}

function checkSettings({ problem: { settings, origin } }: Run): void {
  const { boundaries, time, initial, dual } = settings;
  if (!findRegionKey(settings, "preferential")) {
    const remedy = "Give one preferential: {fraction, conductivity, resistance, interface_area}";
    throw new InputError(origin.at("regions"), "no region has a preferential domain", remedy);
  }
  if (dual?.preferential_initial && initial?.steady)
    throw new InputError(origin.at("initial"), "the start is both steady and a given head", "Keep one of them");
  if (dual?.preferential_initial && !initial)
    throw new InputError(origin.at("initial"), "the matrix has no initial head", "Give initial: {head: …}");
  for (const [name, { rate, changes, preferential }] of Object.entries(boundaries)) {
    if (!time && preferential?.changes) throw idleKey(origin, ["boundaries", name, "preferential", "changes"], "time");
    if (preferential && (rate !== undefined || changes?.some((change) => change.rate !== undefined))) {
      const fault = "a rate is that of both domains, and one has its own condition";
      throw new InputError(origin.at("boundaries", name), fault, "Give inflow instead");
    }
  }
}

export const dualParts: Parts = {
  prepare: checkSettings,
  scheme(run) {
    const { dual, solver: settings } = run.problem.settings;
    const isFull = dual?.coupling !== "sequential";
    const setting = dualSetting(run, isFull);
    const data = setting.dataAt(run.start);
    const solver = new TraceSolver(data.model, settings, run.optionsFor(setting.domain, true));
    const stepper = new DualStepper(data, solver, sharesFor(run, data), setting.twins, isFull);
    return new DualScheme(run, setting, stepper).withIteration();
  },
};

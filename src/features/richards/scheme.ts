import { InputError } from "../../../core/errors.js";
import { growthAfter } from "../../../core/timeline.js";
import { RichardsIteration } from "../../../solvers/physics/richards/iteration.js";
import { solveSteadySoil } from "../../../solvers/physics/richards/steady.js";
import type { SoilData } from "../../../solvers/physics/richards/stepper.js";
import { RichardsStepper } from "../../../solvers/physics/richards/stepper.js";
import { TraceSolver } from "../../../solvers/schemes/simplex/trace-solver.js";
import type { SiteFunction } from "../../domain/conditions/condition.js";
import type { CellFields } from "../../domain/domain.js";
import type { History } from "../../domain/history.js";
import { steadied } from "../../domain/history.js";
import { elevation } from "../../problem/fields/field.js";
import type { Parts } from "../feature.js";
import { findRegionKey } from "../feature.js";
import type { Run } from "../flow/run.js";
import type { WaterPaths } from "../flow/scheme.js";
import { SimplexScheme, sharesFor } from "../simplex/scheme.js";
import type { SimplexSetting } from "../simplex/setting.js";
import { simplexSetting, stepDataHistory } from "../simplex/setting.js";
import { soilHistory } from "./soils.js";

/** A step grows after fewer iterations than these, and shrinks after more. */
const FEW_ITERATIONS = 8;
const MANY_ITERATIONS = 13;
const CHANGE_TOLERANCE = 1e-5;

/** Richards' equation in the lumped scheme. */
export class RichardsScheme<
  Data extends SoilData = SoilData,
  Stepper extends RichardsStepper<Data> = RichardsStepper<Data>,
> extends SimplexScheme<Data, Stepper> {
  /** A pressure head of 0. */
  readonly firstGuess: SiteFunction = (site) => elevation(this.run.problem.settings.gravity, site);
  private iteration: RichardsIteration | undefined;

  override storesWater(data: Data): boolean {
    return super.storesWater(data) || data.soils.some(Boolean);
  }

  override setHeads(heads: SiteFunction | number, data: Data, time: number): void {
    super.setHeads(heads, data, time);
    this.stepper.past.content.set(this.stepper.soil.content);
  }

  /** Makes the scheme solve by its own iteration. A deck has another. */
  withIteration(): this {
    const { nonlinear } = this.run.problem.settings;
    this.iteration = new RichardsIteration(this.stepper, {
      ...this.run.stepSettings,
      changeTolerance: nonlinear?.tolerance ?? CHANGE_TOLERANCE,
      weighting: nonlinear?.weighting,
    });
    return this;
  }

  override solve(): number {
    const iteration = this.iteration as RichardsIteration;
    return this.stepper.step.rate === 0 ? solveSteadySoil(this.stepper, iteration) : iteration.solve();
  }

  override growthAfter(iterations: number): number {
    return growthAfter(iterations, FEW_ITERATIONS, MANY_ITERATIONS);
  }

  override fields(): CellFields {
    const { soil, flow } = this.stepper;
    return {
      ...super.fields(),
      water_content: flow.head.map((_, cell) => soil.meanOf(soil.content, cell)),
      relative_conductivity: flow.head.map((_, cell) => soil.relativeOf(cell)),
    };
  }

  override get paths(): WaterPaths {
    const { stepper } = this;
    const waterContent = (cell: number): number | undefined =>
      stepper.step.data.soils[cell] && stepper.soil.meanOf(stepper.past.content, cell);
    return { ...super.paths, waterContent };
  }
}

export function soilDataHistory(setting: SimplexSetting, run: Run): History<SoilData> {
  const [stepDataAt, soilsAt] = [stepDataHistory(setting, run), soilHistory(setting.domain)];
  return steadied((time) => ({ ...stepDataAt(time), soils: soilsAt(time) }));
}

export function richardsScheme(run: Run): RichardsScheme {
  const setting = simplexSetting(run);
  const { domain } = setting;
  const dataAt = soilDataHistory(setting, run);
  const data = dataAt(run.start);
  const solver = new TraceSolver(data.model, run.problem.settings.solver, run.optionsFor(domain, true));
  return new RichardsScheme(run, domain, dataAt, new RichardsStepper(data, solver, sharesFor(run, data)), domain.faces);
}

export const richardsParts: Parts = {
  prepare({ problem: { settings, origin } }) {
    if (settings.model !== "richards" || findRegionKey(settings, "soil")) return;
    throw new InputError(origin.at("regions"), "no region has a soil", "Give one soil: {theta_s, theta_r, alpha, n}");
  },
  scheme: (run) => richardsScheme(run).withIteration(),
};

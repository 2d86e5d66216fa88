import { type Content, paths } from "../../meshes/formats/files.js";
import type { Problem } from "../problem/problem.js";
import type { TimedBalanceRow } from "../results/balance-table.js";
import type { Frame } from "../results/frame.js";
import type { Summary } from "../results/summary.js";
import { balanceChart, convergenceChart, levelChart } from "./charts.js";
import { formatPage } from "./html.js";
import { SceneBuilder } from "./scene.js";

const MAX_RESIDUALS = 500;

/** Follows a run, and gives its `report.html`. */
export class RunReport {
  private scene: SceneBuilder | undefined;
  private readonly residuals: number[] = [];

  addResidual(residual: number): void {
    if (this.residuals.length < MAX_RESIDUALS) this.residuals.push(residual);
  }

  addFrame({ time, mesh }: Frame): void {
    this.scene ??= new SceneBuilder(mesh);
    this.scene.add(time, mesh);
  }

  /** `last` stands in if no frame was added, as when a finished run is resumed. */
  format({ settings, origin }: Problem, summary: Summary, balance: readonly TimedBalanceRow[], last: Frame): Content {
    if (!this.scene) this.addFrame(last);
    const charts = [
      levelChart(summary.accuracy?.levels),
      convergenceChart(
        this.residuals,
        balance.every(({ time }) => time === last.time),
      ),
      balanceChart(balance),
    ];
    const title = settings.title ?? paths().basename(origin.file);
    return formatPage({
      title,
      summary,
      field: settings.transport?.substances[0],
      charts,
      scene: this.scene as SceneBuilder,
    });
  }
}

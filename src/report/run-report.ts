import { type Content, paths } from "../../meshes/formats/files.js";
import type { Mesh } from "../../meshes/mesh.js";
import type { Domain } from "../domain/domain.js";
import type { Problem } from "../problem/problem.js";
import type { Frame } from "../results/frame.js";
import type { Recorder } from "../results/recorder.js";
import type { Summary } from "../results/summary.js";
import { balanceChart, convergenceChart, levelChart } from "./charts.js";
import { type Arrivals, type Tables, tableCharts, travelTimeCharts } from "./curves.js";
import { formatPage } from "./html.js";
import { boundaryMarks, type Marks, pointMarks } from "./marks.js";
import { SceneBuilder } from "./scene.js";

const MAX_RESIDUALS = 500;

/** Follows a run, and gives its `report.html`. */
export class RunReport {
  private scene: SceneBuilder | undefined;
  private readonly residuals: number[] = [];
  private marks: Marks[] = [];
  private paths: Mesh | undefined;
  private travelTimes: (string | undefined)[] = [];

  addResidual(residual: number): void {
    if (this.residuals.length < MAX_RESIDUALS) this.residuals.push(residual);
  }

  addDomain(domain: Domain): void {
    this.marks = [...boundaryMarks(domain), ...pointMarks(domain)];
  }

  addParticles(arrivals: Arrivals, paths: Mesh | undefined): void {
    this.travelTimes = travelTimeCharts(arrivals);
    this.paths = paths;
  }

  addFrame({ time, mesh }: Frame): void {
    this.scene ??= new SceneBuilder(mesh);
    this.scene.add(time, mesh);
  }

  /** `last` stands in if no frame was added, as when a finished run is resumed. */
  format({ settings, origin }: Problem, summary: Summary, recorder: Recorder, last: Frame): Content {
    const { balance } = recorder;
    const tables: Tables = (name) => {
      const content = recorder.kept(name);
      return content && [...content].join("");
    };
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
      curves: [...tableCharts(tables), ...this.travelTimes],
      charts,
      marks: this.marks,
      paths: this.paths,
      scene: this.scene as SceneBuilder,
    });
  }
}

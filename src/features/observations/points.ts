// `observations.csv`: the heads and concentrations at named points, as `sample` gives them, and the means over named regions.

import { gather, indicesWhere } from "../../../core/arrays.js";
import type { Place } from "../../../core/errors.js";
import { InputError } from "../../../core/errors.js";
import { vector } from "../../../core/vectors.js";
import { splitBoxes } from "../../../meshes/formats/cells/boxes.js";
import { csvLine } from "../../../meshes/formats/table.js";
import { boundsOf } from "../../../meshes/measure.js";
import { selectCells } from "../../../meshes/merge.js";
import type { Mesh } from "../../../meshes/mesh.js";
import type { CellFields } from "../../domain/domain.js";
import { labelsNamed } from "../../domain/regions.js";
import type { Samples } from "../../results/sample.js";
import { sample } from "../../results/sample.js";
import { withSubCells } from "../../results/sub-cells.js";
import type { Outcome } from "../../results/summary.js";
import type { Parts } from "../feature.js";
import type { Flow, Process } from "../flow/flow.js";
import type { Interval } from "../flow/scheme.js";
import type { PointEntry } from "./keys.js";
import { Measurements } from "./measurements.js";

/** Fields by cell, and the weights of the cells in their means. */
type Observed = readonly { readonly fields: CellFields; readonly weights?: Float64Array }[];

/** A value for each field, from those fields or from the result's cells around the points. */
type Probe = (observed: Observed, near: Mesh) => number[];

const HEADS = ["head", "pressure_head"];
/** Of the model's diagonal: a point may lie this far from the rock, and that far from the region that it names. */
const REACH = 1e-5;
const REACH_OF_REGION = 1e-3;

function coordinatesOf(entry: PointEntry): number[] | undefined {
  return Array.isArray(entry) ? entry : entry.point;
}

function diagonalOf({ xyz, boxes }: Mesh): number {
  const bounds = boundsOf(xyz);
  const extents = boxes?.lines.map((line) => line[line.length - 1] - line[0]);
  return Math.hypot(...(extents ?? [0, 1, 2].map((axis) => bounds[3 + axis] - bounds[axis])));
}

/** Keeps the cells of a result that may lie within `reach` of a point, so that a step searches only a few. */
function neighbourhood(first: Mesh, points: readonly number[][], reach: number): (result: Mesh) => Mesh {
  const [low, high] = [vector(), vector()];
  const isNear = (): boolean =>
    points.some((point) => point.every((x, axis) => x >= low[axis] - reach && x <= high[axis] + reach));
  const { xyz, cells, boxes: grid } = first;
  const chosen = cells.map(({ count, nodes }, dim) =>
    indicesWhere(count, (cell) => {
      low.fill(Infinity);
      high.fill(-Infinity);
      for (let k = (dim + 1) * cell; k < (dim + 1) * (cell + 1); k++) {
        for (let axis = 0; axis < 3; axis++) {
          low[axis] = Math.min(low[axis], xyz[3 * nodes[k] + axis]);
          high[axis] = Math.max(high[axis], xyz[3 * nodes[k] + axis]);
        }
      }
      return isNear();
    }),
  );
  low.fill(0);
  high.fill(0);
  const bricks = indicesWhere(grid?.places.length ?? 0, (box) => {
    let rest = grid?.places[box] ?? 0;
    grid?.lines.forEach((line, axis) => {
      const index = rest % (line.length - 1);
      [low[axis], high[axis], rest] = [line[index], line[index + 1], (rest - index) / (line.length - 1)];
    });
    return isNear();
  });
  return (result) => {
    const { boxes, wells } = result;
    const near = { ...selectCells(result, chosen), wells };
    if (!boxes || bricks.length === 0) return near;
    const values = near.fields.map(({ name, components }) => [name, gather(boxes.values[name], bricks, components)]);
    const [places, labels] = [gather(boxes.places, bricks), gather(boxes.labels, bricks)];
    return splitBoxes({ ...near, boxes: { ...boxes, places, labels, values: Object.fromEntries(values) } });
  };
}

function meanOver(flow: Flow, region: string, place: Place): Probe {
  const { cells, regions } = flow.domain;
  const isNamed = labelsNamed(regions.labelled, region, place);
  const chosen = indicesWhere(cells.count, (cell) => isNamed[cells.labels[cell]]);
  if (chosen.length === 0)
    throw new InputError(place, `no cell of "${region}" carries a flow`, "Choose another region");
  return (observed) =>
    observed.flatMap(({ fields, weights = flow.data.cellData.volume }) => {
      const whole = chosen.reduce((sum, cell) => sum + weights[cell], 0);
      const mean = (values: Float64Array): number =>
        chosen.reduce((sum, cell) => sum + (weights[cell] / whole) * values[cell], 0);
      return Object.values(fields).map(mean);
    });
}

function namesOf(observed: Observed): string[] {
  return observed.flatMap(({ fields }) => Object.keys(fields));
}

/** The point lies in the cells of the highest dimension that hold it. */
function atPoint(first: Mesh, point: number[], region: string | undefined, distance: number, place: Place): Probe {
  const isNamed = region === undefined ? undefined : labelsNamed(first, region, place);
  const read = (near: Mesh, dim: number, fields: string[]): Samples["rows"][number] =>
    sample(near, [point], { dim, distance, fields, regions: region === undefined ? undefined : [region] }).rows[0];
  const dim = [3, 2, 1].find(
    (one) => first.cells[one].labels.some((label) => isNamed?.[label] ?? true) && read(first, one, []).at(-1) !== null,
  );
  if (dim === undefined) {
    const fault = `(${point.join(", ")}) lies farther than ${distance.toPrecision(2)} from ${region === undefined ? "the model" : `"${region}"`}`;
    throw new InputError(place, fault, "Check its coordinates");
  }
  return (observed, near) =>
    read(near, dim, namesOf(observed))
      .slice(-1 - namesOf(observed).length, -1)
      .map((value) => (value as number | null) ?? NaN);
}

class PointObserver implements Process {
  /** `initial` are the heads at the start, by point. */
  readonly state: { observations: { rows: string[]; initial: number[] } } = { observations: { rows: [], initial: [] } };
  private readonly entries: [string, PointEntry][];
  private found: { readonly select: (result: Mesh) => Mesh; readonly probes: Probe[] } | undefined;

  private readonly measurements: Measurements;

  constructor(
    private readonly flow: Flow,
    private readonly earlier: readonly Process[],
  ) {
    const { problem, context } = flow.run;
    this.entries = Object.entries(problem.settings.observe?.points ?? {});
    this.measurements = new Measurements(problem);
    const inTime = problem.settings.time ? ["drawdown", ...namesOf(this.carried()), ...this.measurements.columns] : [];
    const header = csvLine(["time", "name", ...HEADS, ...inTime]);
    context.recorder.keep("observations.csv", () => [header, this.state.observations.rows.join("")]);
  }

  start(time: number): void {
    this.record(time);
  }

  step({ to }: Interval): void {
    this.record(to);
  }

  summary(): Partial<Outcome> {
    return { observations: Object.fromEntries(this.read().map(([head], k) => [this.entries[k][0], head])) };
  }

  private find(result: Mesh): NonNullable<PointObserver["found"]> {
    const { flow, entries } = this;
    const diagonal = diagonalOf(result);
    const points = entries.flatMap(([, entry]) => [coordinatesOf(entry)].filter((point) => point !== undefined));
    const select = neighbourhood(result, points, REACH_OF_REGION * diagonal);
    const first = select(result);
    const probes = entries.map(([name, entry]) => {
      const place = flow.run.problem.origin.at("observe", "points", name);
      const [point, region] = [coordinatesOf(entry), Array.isArray(entry) ? undefined : entry.region];
      if (!point && region === undefined) throw new InputError(place, "it has no place", "Give point, region, or both");
      if (!point) return meanOver(flow, region as string, place);
      return atPoint(first, point, region, (region === undefined ? REACH : REACH_OF_REGION) * diagonal, place);
    });
    return { select, probes };
  }

  private carried(): Observed {
    return this.earlier.flatMap((process) => process.observed?.() ?? []);
  }

  private read(): number[][] {
    const [fields, carried] = [this.flow.fields(), this.carried()];
    const outputs = carried.map((part) => ({ output: () => part }));
    const mesh = withSubCells(this.flow.frame(0, undefined, outputs, fields).mesh);
    this.found ??= this.find(mesh);
    const near = this.found.select(mesh);
    const observed = [{ fields: { head: fields.head, pressure_head: fields.pressure_head } }, ...carried];
    return this.found.probes.map((probe) => probe(observed, near));
  }

  private record(time: number): void {
    const { rows, initial } = this.state.observations;
    const { problem, context } = this.flow.run;
    for (const [k, [head, pressureHead, ...carried]] of context.clock.time("write", () => this.read()).entries()) {
      initial[k] ??= head;
      const inTime = [initial[k] - head, ...carried, ...this.measurements.at(this.entries[k][0], time)];
      const values = [head, pressureHead, ...(problem.settings.time ? inTime : [])];
      rows.push(csvLine([time, this.entries[k][0], ...values.map((value) => (Number.isNaN(value) ? "" : value))]));
    }
  }
}

export const pointParts: Parts = { process: (flow, earlier) => new PointObserver(flow, earlier) };

// Charts of the tables that a run writes beside its result.

import Papa from "papaparse";
import type { Series } from "../results/plot.js";
import { linePlot, MAX_SERIES } from "../results/plot.js";

/** The text of a table of the run, if it has that file. */
export type Tables = (name: string) => string | undefined;

interface Table {
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

/** We wrote the text, so nothing in it is guessed, as it is in a user's table. */
function tableIn(text: string): Table {
  const [header = [], ...rows] = Papa.parse<string[]>(text, { delimiter: ",", skipEmptyLines: true }).data;
  return { header, rows };
}

/** Of one curve. */
const MAX_POINTS = 600;
const MAX_SUBSTANCES = 6;
const QUANTILES = 200;
const IS_TIME = /^(time$|arrival)/;
const NO_SUBSTANCE = /^(time|name|head|pressure_head|drawdown|measured_head|measured_drawdown)$/;

type Point = Series["points"][number];

/** Keeps the least and the greatest value of each stretch, so that no peak is lost. */
function thinned(points: readonly Point[]): readonly Point[] {
  const stride = Math.ceil((2 * points.length) / MAX_POINTS);
  if (stride <= 2) return points;
  const kept = [points[0]];
  for (let k = 1; k < points.length - 1; k += stride) {
    const stretch = points.slice(k, Math.min(k + stride, points.length - 1)).sort((one, other) => one[1] - other[1]);
    kept.push(...[stretch[0], stretch[stretch.length - 1]].sort((one, other) => one[0] - other[0]));
  }
  return [...kept, points[points.length - 1]];
}

/** A column over time, by the column `name`. */
function curvesOf(table: Table, header: string): Map<string, readonly Point[]> {
  const [time, name, value] = ["time", "name", header].map((one) => table.header.indexOf(one));
  const curves = new Map<string, Point[]>();
  for (const row of table.rows) {
    const point: Point = [Number.parseFloat(row[time]), Number.parseFloat(row[value])];
    if (point.every(Number.isFinite) && !curves.get(row[name])?.push(point)) curves.set(row[name], [point]);
  }
  return new Map([...curves].map(([key, points]) => [key, thinned(points)]));
}

/** Nothing for a single time. */
function timeChart(title: string, table: Table, header: string): string | undefined {
  const measured = curvesOf(table, `measured_${header}`);
  const series = [...curvesOf(table, header)].map(([name, points]) => ({ name, points, dots: measured.get(name) }));
  if (series.every(({ points }) => points.length < 2)) return undefined;
  const notes = [
    series.length === 1 && series[0].name,
    series.length > MAX_SERIES && `the first ${MAX_SERIES} of ${series.length}`,
    measured.size > 0 && "circles are measured",
  ].filter(Boolean);
  return linePlot(
    notes.length > 0 ? `${title}: ${notes.join(", ")}` : title,
    { label: "time" },
    { label: header },
    series,
  );
}

function observationCharts(table: Table): (string | undefined)[] {
  const { header } = table;
  const heads = header.includes("measured_drawdown") ? ["drawdown"] : [];
  if (heads.length === 0 || header.includes("measured_head")) heads.unshift("head");
  const substances = header.filter((name) => !NO_SUBSTANCE.test(name)).slice(0, MAX_SUBSTANCES);
  return [...heads, ...substances].map((name) => timeChart("Observations", table, name));
}

function breakthroughCharts(table: Table): (string | undefined)[] {
  const column = table.header.indexOf("substance");
  const substances = [...new Set(table.rows.map((row) => row[column]))];
  return substances.slice(0, MAX_SUBSTANCES).map((name) => {
    const own = { ...table, rows: table.rows.filter((row) => row[column] === name) };
    return timeChart(name === "concentration" ? "Breakthrough" : `Breakthrough of ${name}`, own, "concentration");
  });
}

export function tableCharts(tables: Tables): (string | undefined)[] {
  const [observations, breakthrough, sections] = ["observations.csv", "breakthrough.csv", "sections.csv"].map((name) =>
    tableIn(tables(name) ?? ""),
  );
  return [
    ...observationCharts(observations),
    ...breakthroughCharts(breakthrough),
    timeChart("Sections", sections, "flux"),
  ];
}

/** The particles, by the columns of `particles.csv`. */
export interface Arrivals {
  readonly end: readonly string[];
  readonly columns: Readonly<Record<string, Float64Array>>;
}

export function arrivalsIn(text: string): Arrivals {
  const { header, rows } = tableIn(text);
  const columnOf = (k: number): Float64Array => Float64Array.from(rows, (row) => Number(row[k]));
  const times = header.flatMap((name, k) => (IS_TIME.test(name) ? [[name, columnOf(k)]] : []));
  return { end: rows.map((row) => row[header.indexOf("end")]), columns: Object.fromEntries(times) };
}

/** The share of all particles that has reached each end by a time: with the water, and with each retention. */
export function travelTimeCharts({ end, columns }: Arrivals): (string | undefined)[] {
  const byEnd = new Map<string, number[]>();
  end.forEach((name, k) => {
    if (name !== "stalled" && !byEnd.get(name)?.push(k)) byEnd.set(name, [k]);
  });
  const ends = [...byEnd].sort((one, other) => other[1].length - one[1].length).slice(0, MAX_SERIES);
  const headers = Object.keys(columns).filter((name) => IS_TIME.test(name));
  return headers.slice(0, 1 + MAX_SUBSTANCES).map((header) => {
    const series = ends.map(([name, own]) => {
      const times = Float64Array.from(own, (k) => columns[header][k]).sort();
      const count = Math.min(times.length, QUANTILES);
      const ranks = Array.from({ length: count }, (_, k) => Math.ceil(((k + 1) * times.length) / count));
      return { name, points: [0, ...ranks].map((rank): Point => [times[Math.max(0, rank - 1)], rank / end.length]) };
    });
    const title = header === "time" ? "Travel times of the water" : `Times of ${header.replace("_", " of ")}`;
    const axes = [{ label: "time", isLogarithmic: true }, { label: "share of the particles" }] as const;
    return linePlot(series.length === 1 ? `${title}: to ${series[0].name}` : title, ...axes, series);
  });
}

import type { TimedBalanceRow } from "../results/balance-table.js";
import { barPlot, linePlot, type Series } from "../results/plot.js";
import type { AccuracyLevel } from "../results/summary.js";

/** An estimate below this is the solver's error, as for a prescribed flux. It would flatten the other curve. */
const EXACT = 1e-6;
const MAX_BARS = 12;
/** Of a run in time. */
const MAX_SOLVES = 4;

/** Each solve starts at 1. In a steady run a further one refines the first, so it goes on where that ended. */
export function convergenceChart(residuals: readonly number[], isSteady: boolean): string | undefined {
  const points: [number, number][] = [];
  let scale = 1;
  let solves = 0;
  for (const residual of residuals) {
    if (residual === 1 && !isSteady && ++solves > MAX_SOLVES) break;
    if (isSteady && residual === 1 && points.length > 0) scale = points[points.length - 1][1];
    else points.push([points.length, scale * residual]);
  }
  if (points.length < 2) return undefined;
  return linePlot(
    isSteady ? "Convergence" : "Convergence of the first solves",
    { label: "iteration" },
    { label: "relative residual", isLogarithmic: true },
    [{ name: "", points }],
  );
}

/** The estimated errors of the head and of the worst flux, by level of refinement. */
export function levelChart(levels: readonly AccuracyLevel[] = []): string | undefined {
  if (levels.length < 2) return undefined;
  const series: Series[] = [
    { name: "flux", points: levels.map(({ unknowns, error }) => [unknowns, Math.max(...Object.values(error.flux))]) },
    { name: "head", points: levels.map(({ unknowns, error }) => [unknowns, error.head]) },
  ];
  const shown = series.filter(({ points }) => points.some(([, error]) => error > EXACT));
  return linePlot(
    shown.length === 1 ? `Refinement: ${shown[0].name}` : "Refinement",
    { label: "unknowns", isLogarithmic: true },
    { label: "estimated error", isLogarithmic: true },
    shown,
  );
}

/** The largest inflows and outflows: as bars for one time, as curves for several. */
export function balanceChart(rows: readonly Pick<TimedBalanceRow, "time" | "name" | "flux">[]): string | undefined {
  const byName = new Map<string, { name: string; points: [number, number][]; size: number }>();
  for (const { time, name, flux } of rows) {
    const series = byName.get(name) ?? { name, points: [], size: 0 };
    series.points.push([time, flux]);
    series.size = Math.max(series.size, Math.abs(flux));
    byName.set(name, series);
  }
  const largest = [...byName.values()].filter(({ size }) => size > 0).sort((one, other) => other.size - one.size);
  if (largest.length === 0) return undefined;
  if (rows.some(({ time }) => time !== rows[0].time))
    return linePlot("Balance", { label: "time" }, { label: "inflow" }, largest);
  return barPlot(
    "Balance: inflow",
    largest.slice(0, MAX_BARS).map(({ name, points }) => ({ name, value: points[0][1] })),
  );
}

// Small SVG charts, for the report page and the benchmark.
import { escapeMarkup } from "../../core/markup.js";

export interface Series {
  readonly name: string;
  readonly points: readonly (readonly [x: number, y: number])[];
  /** Drawn as open circles, without a line. */
  readonly dots?: Series["points"];
}

export interface Axis {
  readonly label: string;
  readonly isLogarithmic?: boolean;
}

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999"];
export const MAX_SERIES = COLOURS.length;
const [WIDTH, LEFT, RIGHT, TOP, BOTTOM] = [400, 66, 376, 30, 200];

export function shortNumber(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && (Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 1e5)
    ? rounded.toExponential().replace("+", "")
    : `${rounded}`;
}

function text(x: number, y: number, anchor: string, content: string, more = ""): string {
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" text-anchor="${anchor}"${more}>${escapeMarkup(content)}</text>`;
}

function chart(title: string, height: number, parts: readonly string[]): string {
  const head = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="sans-serif" font-size="12" fill="#222">`;
  const ground = `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`;
  return [
    head,
    `<title>${escapeMarkup(title)}</title>`,
    ground,
    text(8, 16, "start", title, ' font-weight="bold" font-size="13"'),
    ...parts,
    "</svg>\n",
  ].join("\n");
}

/** Maps values to the pixels `from` to `to`, with round ticks. */
function scale(
  values: readonly number[],
  { isLogarithmic }: Axis,
  from: number,
  to: number,
): { at(value: number): number; ticks: number[] } {
  const warp = (value: number): number => (isLogarithmic ? Math.log10(value) : value);
  const [least, most] = [Math.min, Math.max].map((pick) => warp(values.reduce((one, other) => pick(one, other))));
  const span = most - least > 1e-9 * Math.abs(most) ? most - least : Math.abs(most) || 1;
  const power = 10 ** Math.floor(Math.log10(span / 5));
  const step = Math.max(isLogarithmic ? 1 : 0, power * ([1, 2, 5].find((factor) => 5 * factor * power >= span) ?? 10));
  const first = Math.floor(least / step + 1e-9);
  const count = Math.max(1, Math.ceil(most / step - 1e-9) - first);
  const ticks = Array.from({ length: count + 1 }, (_, k) => (first + k) * step);
  return {
    at: (value) => from + ((to - from) * (warp(value) / step - first)) / count,
    ticks: ticks.map((tick) => (isLogarithmic ? 10 ** tick : tick)),
  };
}

/** Shows the first eight series; nothing if no point can be drawn. */
export function linePlot(title: string, x: Axis, y: Axis, all: readonly Series[]): string | undefined {
  const fits = (value: number, axis: Axis): boolean => Number.isFinite(value) && (value > 0 || !axis.isLogarithmic);
  const drawn = (points: Series["points"] = []): Series["points"] =>
    points.filter(([u, v]) => fits(u, x) && fits(v, y));
  const series = all
    .slice(0, MAX_SERIES)
    .map(({ name, points, dots }) => ({ name, points: drawn(points), dots: drawn(dots) }));
  const points = series.flatMap((one) => [...one.points, ...one.dots]);
  if (points.length === 0) return undefined;
  const across = scale(
    points.map(([u]) => u),
    x,
    LEFT,
    RIGHT,
  );
  const up = scale(
    points.map(([, v]) => v),
    y,
    BOTTOM,
    TOP,
  );
  const legendRows = series.length > 1 ? Math.ceil(series.length / 2) : 0;
  const curves = series.flatMap((one, k) => {
    const pixels = one.points.map(([u, v]) => [across.at(u).toFixed(1), up.at(v).toFixed(1)]);
    const marks =
      pixels.length > 30 ? [] : pixels.map(([u, v]) => `<circle cx="${u}" cy="${v}" r="2.5" fill="${COLOURS[k]}"/>`);
    const key = text(
      LEFT + 165 * (k % 2),
      BOTTOM + 52 + 16 * (k >> 1),
      "start",
      `● ${one.name}`,
      ` fill="${COLOURS[k]}"`,
    );
    return [
      `<polyline points="${pixels.join(" ")}" fill="none" stroke="${COLOURS[k]}" stroke-width="1.8"/>`,
      ...(one.dots.length > 0 ? [] : marks),
      ...one.dots.map(
        ([u, v]) =>
          `<circle cx="${across.at(u).toFixed(1)}" cy="${up.at(v).toFixed(1)}" r="2.2" fill="none" stroke="${COLOURS[k]}"/>`,
      ),
      ...(legendRows ? [key] : []),
    ];
  });
  return chart(title, BOTTOM + 44 + 16 * legendRows, [
    ...across.ticks.map(
      (tick) =>
        `<path d="M${across.at(tick).toFixed(1)} ${TOP}V${BOTTOM}" stroke="#e4e4e4"/>${text(across.at(tick), BOTTOM + 15, "middle", shortNumber(tick, 7))}`,
    ),
    ...up.ticks.map(
      (tick) =>
        `<path d="M${LEFT} ${up.at(tick).toFixed(1)}H${RIGHT}" stroke="#e4e4e4"/>${text(LEFT - 5, up.at(tick) + 4, "end", shortNumber(tick, 7))}`,
    ),
    text((LEFT + RIGHT) / 2, BOTTOM + 32, "middle", x.label),
    text(-(TOP + BOTTOM) / 2, 13, "middle", y.label, ' transform="rotate(-90)"'),
    ...curves,
  ]);
}

/** A bar for each value, to the right of zero or to its left. */
export function barPlot(title: string, bars: readonly { readonly name: string; readonly value: number }[]): string {
  const { at } = scale([0, ...bars.map(({ value }) => value)], { label: "" }, 120, 320);
  const rows = bars.flatMap(({ name, value }, k) => {
    const y = TOP + 22 * k;
    const box = `x="${at(Math.min(0, value)).toFixed(1)}" y="${y}" width="${Math.abs(at(value) - at(0)).toFixed(1)}" height="15"`;
    return [
      text(112, y + 12, "end", name),
      `<rect ${box} fill="${COLOURS[value < 0 ? 1 : 0]}"/>`,
      text(WIDTH - 4, y + 12, "end", shortNumber(value)),
    ];
  });
  return chart(title, TOP + 22 * bars.length + 4, rows);
}

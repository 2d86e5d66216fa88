import { escapeMarkup } from "../../core/markup.js";
import { fileSystem } from "../../meshes/formats/files.js";
import { shortNumber } from "../results/plot.js";
import type { ErrorSummary } from "../results/summary.js";
import type { Marks } from "./marks.js";
import type { Overlays, SceneBuilder } from "./scene.js";

export interface Page extends Overlays {
  readonly title: string;
  readonly scene: SceneBuilder;
  /** The content of `summary.json`. */
  readonly summary?: Readonly<Record<string, unknown>>;
  /** The field to show first. */
  readonly field?: string;
  /** Of the results, and of the run itself. */
  readonly curves?: readonly (string | undefined)[];
  readonly charts: readonly (string | undefined)[];
}

const STYLE = `
body { margin: 0; height: 100vh; display: flex; font: 14px/1.4 system-ui, sans-serif; color: #222; background: #fff }
main { flex: 1; position: relative; min-width: 0; background: #f3f5f7 }
canvas { position: absolute; width: 100%; height: calc(100% - 68px) }
aside { width: 340px; padding: 4px 16px 16px; overflow-y: auto; border-left: 1px solid #d8dde2 }
h1 { font-size: 17px; line-height: 1.25 } h2 { font-size: 13px; margin: 16px 0 4px }
.row { display: flex; gap: 8px; align-items: center; margin: 6px 0 } .row > :first-child { flex: 0 0 68px }
.row input[type=range], input[type=number], #field { flex: 1; min-width: 0 } output { min-width: 64px; text-align: right }
[hidden] { display: none !important }
#regions, #switches { max-height: 132px; overflow-y: auto; display: flex; flex-wrap: wrap; gap: 0 14px }
#legend, #picked { position: absolute; left: 16px; padding: 8px 12px; border-radius: 6px; background: #fffd }
#legend { bottom: 4px; left: calc(50% - 172px); width: 320px; background: none } #picked { top: 16px; white-space: pre-line }
#bar { height: 12px; margin: 4px 0 } #ticks { display: flex; justify-content: space-between; font-size: 12px }
.label { position: absolute; color: #556; font-size: 12px; pointer-events: none; transform: translate(-50%, -50%); white-space: nowrap }
.label.name { color: #222; background: #fffc; padding: 0 3px; border-radius: 3px; transform: translate(9px, -50%) }
#save { position: absolute; top: 16px; right: 16px } td { vertical-align: top; overflow-wrap: anywhere } td .note { display: block; margin-left: 24px }
table { width: 100%; border-collapse: collapse } td { padding: 1px 0 } td + td { text-align: right; white-space: nowrap; padding-left: 8px }
svg { margin-top: 12px } .note { color: #667; font-size: 13px } .warning { color: #a04000 }
@media (max-width: 760px) { body { display: block } main { height: 70vh } aside { width: auto } }`;

const CONTROLS = `
<label class="row"><span>Field</span><select id="field"></select></label>
<div class="row"><span>Range</span><input type="number" step="any" id="least" aria-label="Lower end of the colours"><input type="number" step="any" id="most" aria-label="Upper end of the colours"></div>
<div id="switches"><label><input type="checkbox" id="log"> logarithmic</label><label><input type="checkbox" id="smooth"> smooth</label><label><input type="checkbox" id="edges"> mesh</label>
<label id="arrowing"><input type="checkbox" id="arrows"> velocity arrows</label><label id="pathing"><input type="checkbox" id="paths"> pathlines</label><label id="pointing"><input type="checkbox" id="points"> observation points</label></div>
<label class="row" id="veiling"><span>Rock</span><input type="range" id="rock-opacity" min="0" max="100" value="100" title="Opacity"><output>opacity</output></label>
<label class="row" id="veiling-fractures"><span>Fractures</span><input type="range" id="fracture-opacity" min="0" max="100" value="100" title="Opacity"><output>opacity</output></label>
<div class="row" id="cutting"><span>Cut</span><select id="axis" aria-label="Axis of the cutting plane"><option value="-1">none<option value="0">x<option value="1">y<option value="2">z</select>
<input type="range" id="plane" aria-label="Position of the cutting plane"><output id="plane-value"></output></div>
<div class="row" id="cutting-all"><span></span><label><input type="checkbox" id="cut-all"> cut fractures too</label></div>
<label class="row" id="timing"><span>Time</span><input type="range" id="time" min="0"><output id="time-value"></output></label>
<h2>Regions</h2><div id="regions"></div>`;

function summaryTable({
  unknowns,
  imbalance,
  error,
  solver,
  seconds,
  warnings,
}: Readonly<Record<string, unknown>>): string {
  const { method, iterations, residual } = (solver ?? {}) as Record<string, unknown>;
  const { flux, head } = (error ?? {}) as Partial<ErrorSummary>;
  const total = seconds && Object.values(seconds).reduce((sum, part) => sum + part, 0);
  const entries = Object.entries({
    Unknowns: unknowns,
    Solver: method,
    Iterations: iterations,
    Residual: residual,
    Imbalance: imbalance,
    "Estimated error of fluxes": flux && Math.max(0, ...Object.values(flux)),
    "Estimated error of heads": head,
    Seconds: total,
  });
  const shown = (value: unknown): string =>
    typeof value === "number" && !Number.isInteger(value) ? shortNumber(value, 2) : `${value}`;
  const rows = entries.flatMap(([name, value]) =>
    value === undefined ? [] : `<tr><td>${name}<td>${escapeMarkup(shown(value))}`,
  );
  const notes = Array.isArray(warnings)
    ? warnings.map((text) => `<p class="warning">${escapeMarkup(`${text}`)}</p>`)
    : [];
  return `<h2>Run</h2><table>${rows.join("")}</table>${notes.join("")}`;
}

function numbersIn(entry: unknown): [string, number][] {
  return Object.entries(Object(entry)).filter((pair): pair is [string, number] => typeof pair[1] === "number");
}

/** The boundaries with their conditions, the points and the sections, at the last time. */
function resultTables(
  { flux, observations, sections }: Readonly<Record<string, unknown>>,
  marks: readonly Marks[] = [],
): string {
  const boundary = (name: string): string => {
    const k = marks.findIndex((mark) => mark.kind !== "point" && mark.name === name);
    if (k < 0) return escapeMarkup(name);
    return `<label><input type="checkbox" id="mark-${k}"> ${escapeMarkup(name)}</label><span class="note">${escapeMarkup(marks[k].condition)}</span>`;
  };
  const table = (title: string, entry: unknown, label: (name: string) => string, digits: number): string => {
    const rows = numbersIn(entry).map(([name, value]) => `<tr><td>${label(name)}<td>${shortNumber(value, digits)}`);
    return rows.length > 0 ? `<h2>${title}</h2><table>${rows.join("")}</table>` : "";
  };
  return (
    table("Boundaries and their last inflows", flux, boundary, 4) +
    table("Last heads at points", observations, escapeMarkup, 6) +
    table("Last fluxes through sections", sections, escapeMarkup, 4)
  );
}

/** One page that needs no other file. Its policy forbids every request. */
export function formatPage({ title, scene, summary, field, curves = [], charts, marks, paths }: Page): string[] {
  const script = fileSystem().readFileSync(new URL("page.bundle.js", import.meta.url), "utf8");
  const policy = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";
  const data = JSON.stringify(scene.finish(field, { marks, paths })).replaceAll("<", "\\u003c");
  const hints = [
    "Drag to turn, scroll to zoom, click for a value. Vectors are coloured by their length. Arrows show the flow within each surface, and shorten with the logarithm of its speed.",
    ...scene.omissions,
  ];
  return [
    `<!doctype html><html lang="en"><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="${policy}">`,
    `<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,"><title>${escapeMarkup(title)}</title><style>${STYLE}</style>`,
    '<main><canvas></canvas><button id="save">Save as PNG</button><div id="picked" hidden></div><div id="legend"><b id="legend-name"></b><div id="bar"></div><div id="ticks"></div></div></main>',
    `<aside><h1>${escapeMarkup(title)}</h1>${CONTROLS}${summary ? resultTables(summary, marks) : ""}${curves.join("")}${summary ? summaryTable(summary) : ""}${charts.join("")}`,
    `<p class="note">${hints.join(" ")}</p></aside><script type="application/json" id="scene">`,
    data,
    `</script><script>${script}</script></html>\n`,
  ];
}

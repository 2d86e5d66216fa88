// `budget.csv`: the net flow between each two zones of a model, at the output times.

import { gather } from "../../../core/arrays.js";
import { csvLine } from "../../../meshes/formats/table.js";
import type { MixingNode } from "../../../solvers/schemes/mixing-node.js";
import type { Domain } from "../../domain/domain.js";
import type { Parts } from "../feature.js";
import type { Flow, Process } from "../flow/flow.js";

/** A glob names the zone of more numbered regions than this, such as the fractures of a network without sets. */
const MAX_NUMBERED = 20;

/** By label. A numbered region that has no entry of its own belongs to its set, well or interval. */
function zoneNames({ regions, problem }: Domain): string[] {
  const { labels, regions: all } = regions.labelled;
  const isLoose = (name: string): boolean => /_\d+$/.test(name) && !Object.hasOwn(problem.settings.regions, name);
  const names = labels.map(([first, second = first]) => all[isLoose(all[first].name) ? second : first].name);
  const globs = names.map((name, label) => {
    if (labels[label].length > 1 || !isLoose(name)) return undefined;
    return regions.entriesOf[label].at(-1) ?? name.replace(/\d+$/, "*");
  });
  const counts = new Map<string | undefined, number>();
  for (const glob of globs) counts.set(glob, (counts.get(glob) ?? 0) + 1);
  return globs.map((glob, label) => (glob && (counts.get(glob) ?? 0) > MAX_NUMBERED ? glob : names[label]));
}

/** Where several zones meet, each that takes water gets it from all that give, in proportion. */
class ZoneFlows implements MixingNode {
  /** From zone a to zone b > a, under the key a × the number of zones + b. */
  readonly net = new Map<number, number>();
  private readonly zones: number[] = [];
  private readonly gives: number[] = [];
  private count = 0;

  constructor(
    private readonly zoneOf: Uint32Array,
    private readonly zoneCount: number,
  ) {}

  add(cell: number, flux: number): void {
    let k = 0;
    while (k < this.count && this.zones[k] !== this.zoneOf[cell]) k++;
    this.gives[k] = k < this.count ? this.gives[k] + flux : flux;
    this.zones[k] = this.zoneOf[cell];
    this.count = Math.max(this.count, k + 1);
  }

  close(): void {
    const { zones, gives, count, net } = this;
    this.count = 0;
    let given = 0;
    for (let i = 0; i < count; i++) given += Math.max(0, gives[i]);
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < count && gives[i] > 0; j++) {
        if (!(gives[j] < 0)) continue;
        const key = Math.min(zones[i], zones[j]) * this.zoneCount + Math.max(zones[i], zones[j]);
        net.set(key, (net.get(key) ?? 0) + Math.sign(zones[i] - zones[j]) * gives[j] * (gives[i] / given));
      }
    }
  }
}

function budgetProcess({ domain, scheme, run: { context } }: Flow): Process | undefined {
  if (context.output === undefined) return undefined;
  const ofLabel = zoneNames(domain);
  const names = [...new Set(Array.from(new Set(domain.cells.labels), (label) => ofLabel[label]))];
  if (names.length < 2) return undefined;
  const index = new Map(names.map((name, zone) => [name, zone]));
  const zoneOf = gather(
    Uint32Array.from(ofLabel, (name) => index.get(name) ?? 0),
    domain.cells.labels,
  );
  const budget: { rows: string[] } = { rows: [] };
  context.recorder.keep("budget.csv", () => [csvLine(["time", "from", "to", "flux"]), budget.rows.join("")]);
  return {
    state: { zoneBudget: budget },
    output(time) {
      const flows = new ZoneFlows(zoneOf, names.length);
      scheme.paths?.visit(flows);
      for (const [key, flux] of [...flows.net].sort(([one], [other]) => one - other)) {
        const pair = [names[Math.floor(key / names.length)], names[key % names.length]];
        budget.rows.push(csvLine([time, ...(flux < 0 ? pair.reverse() : pair), Math.abs(flux)]));
      }
      return { fields: {} };
    },
  };
}

export const budgetParts: Parts = { process: budgetProcess };

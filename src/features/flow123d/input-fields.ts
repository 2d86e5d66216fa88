// The `input_fields` of an equation. Every field has its own history in every region.
import { InputError } from "../../../core/errors.js";
import type { Field } from "../../problem/fields/field.js";
import { buildField, derivedField } from "../../problem/fields/kinds.js";
import type { KeyPath, Origin } from "../../problem/origin.js";
import type { Reading } from "./reading.js";
import type { DeckRegions } from "./regions.js";
import type { InputRecord } from "./schema.js";
import type { DeckClock } from "./times.js";
import { asTensor, readValue, requireScalar } from "./values.js";

export interface Change {
  readonly time: number;
  readonly key: string;
  readonly written: unknown;
  readonly reading: Reading;
}

const DEFAULTS: Readonly<Record<string, number>> = {
  conductivity: 1,
  anisotropy: 1,
  cross_section: 1,
  sigma: 1,
  genuchten_n_exponent: 2,
  porosity: 1,
};

export class InputFields {
  /** The time of each record. */
  readonly times: readonly number[];
  private readonly changes = new Map<string, Change[]>();
  private readonly read = new Map<Change, Field>();

  constructor(
    records: readonly InputRecord[],
    regions: DeckRegions,
    private readonly clock: DeckClock,
    private readonly origin: Origin,
    private readonly keyPath: KeyPath,
  ) {
    this.times = records.map(({ time }) => (time === undefined ? Math.min(0, clock.start) : clock.seconds(time)));
    records.forEach(({ region, rid, time: _time, ...values }, k) => {
      const place = origin.at(...keyPath, k);
      if (!region && rid === undefined) throw new InputError(place, "the record has no region", "Give region or rid");
      const names = region
        ? region.flatMap((name) => regions.resolve(name, place))
        : [regions.nameOfId(rid ?? 0, place)];
      for (const [key, written] of Object.entries(values)) {
        const reading = {
          origin,
          clock,
          mesh: regions.mesh,
          keyPath: [...keyPath, k, key],
          isOnBoundary: key.startsWith("bc_"),
        };
        const change = { time: this.times[k], key, written, reading };
        for (const name of names) this.add(name, change);
      }
    });
  }

  /** Those of a field in a region, by time. A `*_piezo_head` is a change of its `*_pressure`. */
  changesOf(region: string, key: string): readonly Change[] {
    return this.changes.get(`${key} ${region}`) ?? [];
  }

  /** The field in a region through time. `read` turns a change into its field; by default the result is kept. */
  field(region: string, key: string, read = (change: Change): Field => this.readOnce(change)): Field {
    const changes = this.changesOf(region, key);
    const first = Math.max(
      0,
      changes.findLastIndex(({ time }) => time <= this.clock.start),
    );
    const later = changes.slice(first);
    const absent = buildField(DEFAULTS[key] ?? 0, this.origin, [...this.keyPath, key]);
    const given = later.map(read);
    const stages = later[0]?.time <= this.clock.start ? given : [absent, ...given];
    if (stages.length === 1) return stages[0];
    const parts = stages.some(({ components }) => components > 1) ? stages.map(asTensor) : stages;
    const times = later.slice(later.length - parts.length + 1).map(({ time }) => time);
    const at: Field["at"] = (site, k) => parts[times.findLastIndex((time) => time <= site.t) + 1].at(site, k);
    return { ...derivedField(parts, given[0].place, at, parts[0].components), variesInTime: true };
  }

  readOnce(change: Change): Field {
    const field = this.read.get(change) ?? readValue(change.written, change.reading);
    this.read.set(change, field);
    return change.key === "anisotropy" ? field : requireScalar(field);
  }

  private add(region: string, change: Change): void {
    if (change.reading.isOnBoundary !== region.startsWith(".")) return;
    const id = `${change.key.replace("piezo_head", "pressure")} ${region}`;
    const changes = this.changes.get(id) ?? [];
    const last = changes.at(-1);
    if (last && change.time < last.time) {
      const fault = `its time ${change.time} comes after ${last.time} in the region "${region}"`;
      throw new InputError(this.origin.at(...change.reading.keyPath), fault, "Sort the records of each field by time");
    }
    this.changes.set(id, [...changes.filter(({ time }) => time < change.time), change]);
  }
}

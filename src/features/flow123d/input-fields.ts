// The `input_fields` and `user_fields` of an equation. Every field has its own history in every region.

import type { Place } from "../../../core/errors.js";
import { InputError } from "../../../core/errors.js";
import { regionOf } from "../../../meshes/mesh.js";
import { elevation, type Field } from "../../problem/fields/field.js";
import { buildField, derivedField } from "../../problem/fields/kinds.js";
import type { KeyPath } from "../../problem/origin.js";
import { type InputRecord, isBySubstance, TENSORS, type UserField } from "./common-schema.js";
import type { DeckContext } from "./reading.js";
import type { DeckClock } from "./times.js";
import { asTensor, readForSubstance, readValue, requireScalar } from "./values.js";

export interface Change {
  readonly time: number;
  readonly key: string;
  readonly written: unknown;
  readonly keyPath: KeyPath;
  /** What was read, by substance and side of the boundary, unless it depends on the region. */
  readonly read: Map<string, Field>;
}

/** The record that holds the fields. */
export interface FieldOwner {
  readonly keyPath: KeyPath;
  readonly keys: readonly string[];
  readonly input_fields: readonly InputRecord[];
  readonly user_fields?: readonly UserField[];
  readonly gravity?: readonly number[];
  readonly substanceCount?: number;
  /** The fields of other equations that its formulas see. */
  readonly borrowed?: Readonly<Record<string, InputFields>>;
  /** The words that a field may have for its codes. */
  readonly choices?: Readonly<Record<string, readonly string[]>>;
}

/** These are 1 by default. */
const UNITY = [
  "conductivity",
  "anisotropy",
  "cross_section",
  "sigma",
  "porosity",
  "fracture_sigma",
  "dg_penalty",
  "distribution_coefficient",
  "isotherm_other",
];
const defaultOf = (key: string): number => (key === "genuchten_n_exponent" ? 2 : Number(UNITY.includes(key)));
const SHAPES = ["scalar", "vector", "tensor"] as const;

/** A pressure as a head, or with a negative sign the reverse. */
export function raised(field: Field, gravity: readonly number[], sign: number): Field {
  return { ...field, isUniform: false, at: (site) => field.at(site) + sign * elevation(gravity, site) };
}

export class InputFields {
  /** The time of each record. */
  readonly times: readonly number[];
  private readonly changes = new Map<string, Change[]>();
  private readonly users = new Map<string, Change & { readonly shape: (typeof SHAPES)[number] }>();
  /** A field that is being read has no value yet. */
  private readonly fields = new Map<string, Field | undefined>();

  constructor(
    private readonly owner: FieldOwner,
    readonly clock: DeckClock,
    readonly context: DeckContext,
  ) {
    const { origin, regions } = context;
    const records = owner.input_fields;
    this.times = records.map(({ time }) => (time === undefined ? Math.min(0, clock.start) : clock.seconds(time)));
    records.forEach(({ region, rid, time: _time, ...values }, k) => {
      const keyPath = [...owner.keyPath, "input_fields", k];
      const place = origin.at(...keyPath);
      if (!region && rid === undefined) throw new InputError(place, "the record has no region", "Give region or rid");
      const names = region
        ? region.flatMap((name) => regions.resolve(name, place))
        : [regions.nameOfId(rid ?? 0, place)];
      for (const [key, written] of Object.entries(values)) {
        const change = { time: this.times[k], key, written, keyPath: [...keyPath, key], read: new Map() };
        for (const name of names) this.add(name, change);
      }
    });
    owner.user_fields?.forEach((user, k) => {
      const keyPath = [...owner.keyPath, "user_fields", k];
      if (this.has(user.name))
        throw new InputError(origin.at(...keyPath), `a field is called "${user.name}" already`, "Choose another name");
      const older = SHAPES.find((shape) => user[`${shape}_field`] !== undefined);
      const key = older ? (`${older}_field` as const) : "field";
      const change = { time: -Infinity, key: user.name, written: user[key], keyPath: [...keyPath, key] };
      this.users.set(user.name, { ...change, read: new Map(), shape: user.shape_type ?? older ?? "scalar" });
    });
  }

  /** Whether it is a field of this equation, or one that it borrows. */
  has(key: string): boolean {
    return this.owner.keys.includes(key) || this.users.has(key) || Object.hasOwn(this.owner.borrowed ?? {}, key);
  }

  isBySubstance(key: string): boolean {
    return this.owner.substanceCount !== undefined && this.owner.keys.includes(key) && isBySubstance(key);
  }

  get place(): Place {
    return this.context.origin.at(...this.owner.keyPath, "input_fields");
  }

  /** Those of a field in a region, by time. A `*_piezo_head` is a change of its `*_pressure`. */
  changesOf(region: string, key: string): readonly Change[] {
    const user = this.users.get(key);
    return user ? [user] : (this.changes.get(`${key} ${region}`) ?? []);
  }

  /** The field in a region through time. */
  field(region: string, key: string, substance = 0): Field {
    const { borrowed = {}, gravity } = this.owner;
    if (Object.hasOwn(borrowed, key)) return borrowed[key].field(region, key);
    if (gravity && key.endsWith("piezo_head") && !this.users.has(key))
      return raised(this.field(region, key.replace("piezo_head", "pressure")), gravity, 1);
    const id = `${key} ${substance} ${region}`;
    if (!this.fields.has(id)) {
      this.fields.set(id, undefined);
      this.fields.set(id, this.history(region, key, substance));
    }
    const field = this.fields.get(id);
    if (field) return field;
    const place = this.context.origin.at(...this.changesOf(region, key)[0].keyPath);
    throw new InputError(place, `the formula of ${key} depends on itself`, "Break the circle");
  }

  /** The field in the region of whichever element asks. A tensor has all nine entries. */
  inBulk(key: string, substance = 0): Field {
    const { mesh, bulk } = this.context.regions;
    const byName = new Map(bulk.map((region) => [region, this.shaped(region, key, substance)]));
    const parts = [...byName.values()];
    const at: Field["at"] = (site, k) => (byName.get(regionOf(mesh, site.dim, site.cell).name) as Field).at(site, k);
    return { ...derivedField(parts, parts[0].place, at, parts[0].components), isUniform: false };
  }

  private shaped(region: string, key: string, substance: number): Field {
    const field = this.field(region, key, substance);
    return TENSORS.includes(key) ? asTensor(field) : field;
  }

  /** What a name means in a formula for this region. A boundary side sees the bulk fields of its element. */
  private named(region: string, name: string, substance: number): Field | undefined {
    if (!this.has(name)) return undefined;
    const isOfElement = region.startsWith(".") && !name.startsWith("bc_") && !this.users.has(name);
    return isOfElement ? this.inBulk(name, substance) : this.shaped(region, name, substance);
  }

  private history(region: string, key: string, substance: number): Field {
    const changes = this.changesOf(region, key);
    const first = Math.max(
      0,
      changes.findLastIndex(({ time }) => time <= this.clock.start),
    );
    const later = changes.slice(first);
    const absent = buildField(defaultOf(key), this.context.origin, [...this.owner.keyPath, "input_fields", key]);
    const given = later.map((change) => this.read(change, region, substance));
    const stages = later[0]?.time <= this.clock.start ? given : [absent, ...given];
    if (stages.length === 1) return stages[0];
    const parts = stages.some(({ components }) => components > 1) ? stages.map(asTensor) : stages;
    const times = later.slice(later.length - parts.length + 1).map(({ time }) => time);
    const at: Field["at"] = (site, k) => parts[times.findLastIndex((time) => time <= site.t) + 1].at(site, k);
    return { ...derivedField(parts, given[0].place, at, parts[0].components), variesInTime: true };
  }

  private read(change: Change, region: string, substance: number): Field {
    const { key, written, keyPath } = change;
    const { substanceCount = 1, choices } = this.owner;
    const isOnBoundary = region.startsWith(".");
    const id = `${substance} ${isOnBoundary}`;
    const known = change.read.get(id);
    if (known) return known;
    let isOfRegion = false;
    const names = (name: string): Field | undefined => {
      isOfRegion ||= this.has(name);
      return this.named(region, name, substance);
    };
    const reading = { ...this.context, clock: this.clock, keyPath, isOnBoundary, names, choices: choices?.[key] };
    const field = this.checked(
      key,
      this.isBySubstance(key)
        ? readForSubstance(written, reading, substance, substanceCount, TENSORS.includes(key))
        : readValue(written, reading),
    );
    if (!isOfRegion) change.read.set(id, field);
    return field;
  }

  private checked(key: string, field: Field): Field {
    const shape = this.users.get(key)?.shape;
    if (shape === "tensor") return asTensor(field);
    if (shape === "vector") {
      if (field.components === 3) return field;
      const scalar = requireScalar(field);
      return derivedField([scalar], field.place, (site) => scalar.at(site), 3);
    }
    if (TENSORS.includes(key)) return field;
    const { gravity } = this.owner;
    return gravity && !shape && key.endsWith("piezo_head")
      ? raised(requireScalar(field), gravity, -1)
      : requireScalar(field);
  }

  private add(region: string, change: Change): void {
    if (change.key.startsWith("bc_") !== region.startsWith(".")) return;
    const id = `${change.key.replace("piezo_head", "pressure")} ${region}`;
    const changes = this.changes.get(id) ?? [];
    const last = changes.at(-1);
    if (last && change.time < last.time) {
      const fault = `its time ${change.time} comes after ${last.time} in the region "${region}"`;
      throw new InputError(this.context.origin.at(...change.keyPath), fault, "Sort the records of each field by time");
    }
    this.changes.set(id, [...changes.filter(({ time }) => time < change.time), change]);
  }
}

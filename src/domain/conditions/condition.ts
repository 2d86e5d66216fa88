import type { z } from "zod";
import { InputError } from "../../../core/errors.js";
import type { SIDE_KINDS } from "../../../solvers/schemes/data.js";
import type { Bound } from "../../problem/fields/evaluate.js";
import { scalarAt } from "../../problem/fields/evaluate.js";
import type { Field, Site } from "../../problem/fields/field.js";
import { elevation } from "../../problem/fields/field.js";
import type { FieldEntry } from "../../problem/fields/kinds.js";
import type { headKeys } from "../../problem/keys/flow.js";
import type { KeyPath } from "../../problem/origin.js";
import type { Problem } from "../../problem/problem.js";
import type { Values } from "../../problem/settings.js";

export type SiteFunction = (site: Site) => number;

/** What holds on a side: a head, or else an inflow per area of `inflow` − `coefficient` × its head. */
export interface Law {
  readonly kind?: keyof typeof SIDE_KINDS;
  readonly head?: SiteFunction;
  readonly inflow?: SiteFunction;
  /** Whether `inflow` is that of the whole boundary, to be spread over its area. */
  readonly isTotal?: boolean;
  readonly coefficient?: SiteFunction;
  /** The head at which a condition of a kind that switches does so. */
  readonly limit?: SiteFunction;
}

/** A key of a boundary that sets its condition. */
export interface ConditionType<Schema extends z.ZodType = z.ZodType> {
  readonly schema: Schema;
  /** Whether `inflow` may stand beside it, and then adds to it. */
  readonly takesInflow?: boolean;
  law(value: z.output<Schema>, read: Reader): Law;
}

/** Only for the types: it ties `law` to the schema. */
export function conditionType<Schema extends z.ZodType>(type: ConditionType<Schema>): ConditionType<Schema> {
  return type;
}

export type HeadEntry = Values<typeof headKeys>;

/** Turns the values under one key of a problem into functions of the site. */
export class Reader {
  constructor(
    private readonly problem: Problem,
    private readonly keyPath: KeyPath,
    /** The fields that were read. */
    readonly fields: Field[] = [],
  ) {}

  under(...keys: KeyPath): Reader {
    return new Reader(this.problem, [...this.keyPath, ...keys], this.fields);
  }

  readonly elevation: SiteFunction = (site) => elevation(this.problem.settings.gravity, site);

  scalar(value: FieldEntry, bound: Bound = "finite"): SiteFunction {
    const field = this.problem.field(value, ...this.keyPath);
    this.fields.push(field);
    return (site) => scalarAt(field, site, bound);
  }

  /** The head for a pressure head. */
  pressureHead(value: FieldEntry): SiteFunction {
    const pressureHead = this.scalar(value);
    return (site) => pressureHead(site) + this.elevation(site);
  }

  /** The head of an entry that gives `head` or `pressure_head`. */
  head({ head, pressure_head }: HeadEntry): SiteFunction {
    if (head !== undefined && pressure_head === undefined) return this.under("head").scalar(head);
    if (head === undefined && pressure_head !== undefined)
      return this.under("pressure_head").pressureHead(pressure_head);
    const place = this.problem.origin.at(...this.keyPath);
    throw new InputError(place, "it needs exactly one head", "Give either head or pressure_head");
  }
}

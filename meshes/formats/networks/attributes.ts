// The columns of a network's table that are no geometry: the set, and properties.
import { distance as editDistance } from "fastest-levenshtein";
import { InputError, listNames, type Place } from "../../../core/errors.js";
import type { RunOptions } from "../../../core/run-options.js";
import type { Fracture } from "../../meshing/network.js";
import type { Row, Table } from "../table.js";
import { columnKey } from "../table-columns.js";
import { ID, SET, WELL_ID } from "./columns.js";
import { PROPERTY_SPELLINGS, propertyName, withConductivity } from "./properties.js";

/** The version of our own format, if we wrote the table. */
export function versionOf({ notes }: Table): string | undefined {
  return notes.map((text) => /^\s*mortise network (\d+)/.exec(text)?.[1]).find(Boolean);
}

export class Attributes {
  private readonly set: number;
  private readonly hole: number;
  /** Our writer puts an apostrophe before each name that could be misread. */
  private readonly guard: RegExp;
  private readonly properties = new Map<string, number>();

  /** Properties are the columns of numbers that are not `taken`. One with a known name must hold numbers. */
  constructor(
    private readonly table: Table,
    taken: readonly number[],
    { onWarning }: RunOptions,
  ) {
    this.set = table.column(...SET);
    this.hole = table.column(...WELL_ID);
    this.guard = versionOf(table) ? /^'/ : /^'(?=[=+\-@])/;
    const others = new Set([table.column(...ID), this.set, ...taken]);
    const known = PROPERTY_SPELLINGS.map(columnKey);
    table.header?.forEach((written, column) => {
      const key = columnKey(written);
      if (others.has(column) || /^(|\.\.\.|…)$/.test(key)) return;
      if (!known.includes(key)) {
        const near = PROPERTY_SPELLINGS.find((_, k) => key.length > 5 && editDistance(key, known[k]) <= 2);
        if (near) onWarning?.(`${table.file}: the column "${written}" sets nothing; is it "${near}"?`);
        if (!table.rows.every((row) => table.isNumber(row, column) || table.text(row, column) === "")) return;
      }
      const name = propertyName(written);
      if (this.properties.has(name)) throw table.error(undefined, `two columns give the ${name}`, "Remove one");
      this.properties.set(name, column);
    });
  }

  /** From the rows of one fracture or well. */
  of(rows: readonly Row[], isWell: boolean, place: Place): Pick<Fracture, "set" | "properties" | "place"> {
    const { table } = this;
    const given: [string, number][] = [];
    for (const [name, column] of this.properties) {
      const values = new Set(rows.flatMap((row) => table.optional(row, column) ?? []));
      if (values.size === 1) given.push([name, [...values][0]]);
      else if (values.size > 1 && PROPERTY_SPELLINGS.includes(name)) {
        const fault = `the ${table.header?.[column]} differs between the vertices of one fracture`;
        throw new InputError(place, fault, "Give one value, or a formula under regions");
      }
    }
    // A number would be a poor name for a region, and a hole called well_2 might not be the second.
    const written = table.text(rows[0], this.set).replace(/^\d+$/, "set_$&");
    const hole = isWell ? table.text(rows[0], this.hole).replace(/^([\d.,]+|(well|fracture)_\d+)$/, "") : "";
    const set = written.replace(this.guard, "") || hole || undefined;
    return { set, properties: withConductivity(Object.fromEntries(given), place, isWell), place };
  }
}

export function warnOfMissingApertures(file: string, fractures: readonly Fracture[], { onWarning }: RunOptions): void {
  const sheets = fractures.filter(({ kind }) => kind !== "well");
  const lacking = sheets.filter(({ properties }) => properties?.cross_section === undefined);
  if (lacking.length === 0 || lacking.length === sheets.length) return;
  const places = listNames(lacking.map(({ place }) => place?.key ?? `${place?.line}`));
  onWarning?.(
    `${file}: without an aperture, and so 1 wide unless regions gives one: ${lacking[0].place?.key ? "" : "line "}${places}`,
  );
}

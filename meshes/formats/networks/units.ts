// Nothing in a table is converted, so a unit other than SI's is reported.
import type { RunOptions } from "../../../core/run-options.js";
import type { Row, Table } from "../table.js";
import { MAX_PERMEABILITY, propertyName } from "./properties.js";

const METRES = /^(m2?|met(er|re)s?)$/;
const SPEED = /^m(\/s(ec)?|s-1)$/;
const DEGREES = /^(°|deg(ree)?s?)$/;

/** The unit that each column is taken in, and its spellings. */
const UNITS = new Map<string, readonly [string, RegExp]>([
  ["cross_section", ["m", METRES]],
  ["radius", ["m", METRES]],
  ["conductivity", ["m/s", SPEED]],
  ["normal_conductivity", ["m/s", SPEED]],
  ["transmissivity", ["m²/s", /^m2(\/s(ec)?|s-1)$/]],
  ["permeability", ["m²", /^m2$/]],
  ["dip", ["degrees", DEGREES]],
]);

export function warnOfUnits(table: Table, { onWarning }: RunOptions): void {
  table.header?.forEach((written, column) => {
    const name = written.toLowerCase().startsWith("dip") ? "dip" : propertyName(written);
    const [expected, spelling] = UNITS.get(name) ?? [];
    const unit = table.unit(column);
    const plain = unit
      .normalize("NFKC")
      .toLowerCase()
      .replace("\u2212", "-")
      .replace(/[\s^*·.]/g, "");
    const isLarge = (row: Row): boolean => table.isNumber(row, column) && table.number(row, column) > MAX_PERMEABILITY;
    if (spelling && !/^-?$/.test(plain) && !spelling.test(plain)) {
      onWarning?.(`${table.file}: the column "${written}" is in ${unit}, and is not converted to ${expected}`);
    } else if (name === "permeability" && table.rows.some(isLarge)) {
      onWarning?.(
        `${table.file}: permeabilities are read as m², but are far too large; convert them, or give a conductivity`,
      );
    }
  });
}

// The units of a network's table.
import type { Row, Table } from "../table.js";
import { type ExpectedUnit, type UnitOptions, withUnits } from "../table-checks.js";
import { columnKey } from "../table-columns.js";
import { ANGLES, isLength } from "./columns.js";
import { MAX_PERMEABILITY, propertyName } from "./properties.js";

const UNITS = new Map<string, ExpectedUnit>([
  ["cross_section", ["m", "m²"]],
  ["conductivity", ["m/s"]],
  ["normal_conductivity", ["m/s"]],
  ["transmissivity", ["m²/s"]],
  ["permeability", ["m²"]],
  ["storativity", ["1/m"]],
]);

function expectedIn(name: string): ExpectedUnit | undefined {
  if (ANGLES.some((angle) => columnKey(angle) === columnKey(name))) return ["degrees"];
  return isLength(name) ? ["m"] : UNITS.get(propertyName(name));
}

export function withNetworkUnits(written: Table, options: UnitOptions): Table {
  const table = withUnits(written, expectedIn, options);
  const column = table.column("permeability");
  const isLarge = (row: Row): boolean => table.isNumber(row, column) && table.number(row, column) > MAX_PERMEABILITY;
  if (table.rows.some(isLarge)) {
    options.onWarning?.(
      `${table.file}: permeabilities are read as m², but are far too large; convert them, or give a conductivity`,
    );
  }
  return table;
}

// Rows that give a whole fracture or well by one point, with lengths and angles.
import type { RunOptions } from "../../../core/run-options.js";
import { coordinatesOf, plusScaled, type Vector } from "../../../core/vectors.js";
import { discVertices, poleOf, sineAndCosine } from "../../meshing/fractures/disc.js";
import { headingOf } from "../../meshing/well-path.js";
import type { Row, Table } from "../table.js";
import { angleAt } from "../table-checks.js";
import { columnKey } from "../table-columns.js";
import {
  AZIMUTH,
  BOTTOM,
  DIP_DIRECTION,
  HOLE_LENGTH,
  ID,
  INCLINATION,
  LENGTH,
  TOP,
  type VertexColumns,
  WELL_ID,
} from "./columns.js";
import { headingsIn } from "./survey.js";

const DISC_VERTICES = 16;
const FULL_CIRCLE = [0, 360];

export interface RowShape {
  readonly kind: "polygon" | "trace" | "well";
  /** Those that it reads beside the point's. */
  readonly columns: readonly number[];
  /** Whether the point's depth column is taken for something else. */
  readonly takesDepth?: boolean;
  points(row: Row, point: Vector): number[];
}

function positiveAt(table: Table, row: Row, column: number): number {
  const value = table.number(row, column);
  if (value > 0) return value;
  throw table.error(row, `the ${columnKey(table.header?.[column] ?? "")} is ${value}`, "Give a number above 0");
}

function disc(table: Table, options: RunOptions): RowShape {
  const [radius, dip] = [table.column("radius"), table.require("dip")];
  const size = radius >= 0 ? radius : table.require("diameter");
  const direction = table.require(...DIP_DIRECTION, "strike", ...AZIMUTH);
  const isStrike = direction === table.column("strike");
  if (table.column(...DIP_DIRECTION) < 0) {
    const reading = isStrike
      ? "by the right-hand rule, 90° less than the dip direction"
      : "as the dip direction, not the strike";
    options.onWarning?.(`${table.file}: "${table.header?.[direction]}" is read ${reading}`);
  }
  const points: RowShape["points"] = (row, centre) => {
    const slope = angleAt(table, row, dip, [0, 90], options);
    const pole = poleOf(slope, angleAt(table, row, direction, FULL_CIRCLE, options) + (isStrike ? 90 : 0));
    return discVertices(centre, pole, positiveAt(table, row, size) / (radius >= 0 ? 1 : 2), DISC_VERTICES);
  };
  return { kind: "polygon", columns: [size, dip, direction], points };
}

/** Tops above bottoms are elevations. Otherwise both are depths below the point. */
function verticalWell(table: Table, hasZ: boolean, options: RunOptions): RowShape {
  const columns = [table.require(...TOP), table.require(...BOTTOM)];
  const ends = (row: Row): number[] => columns.map((column) => table.number(row, column));
  const isDown = (row: Row): boolean => ends(row)[0] < ends(row)[1];
  const areDepths = isDown(table.rows[0]);
  const odd = table.rows.find((row) => isDown(row) !== areDepths);
  if (odd) throw table.error(odd, "top and bottom are depths in some rows and elevations in others", "Give all alike");
  if (areDepths) options.onWarning?.(`${table.file}: top and bottom are read as depths below ${hasZ ? "z" : "z = 0"}`);
  const points: RowShape["points"] = (row, [x, y, z]) => ends(row).flatMap((end) => [x, y, areDepths ? z - end : end]);
  return { kind: "well", columns, takesDepth: true, points };
}

function straightWell(table: Table, hasZ: boolean, options: RunOptions): RowShape {
  const [length, slope] = [table.require(...HOLE_LENGTH), table.column(...INCLINATION, "dip")];
  const headingAt = slope < 0 ? () => ({ inclination: 0, azimuth: 0 }) : headingsIn(table, options);
  if (!hasZ) options.onWarning?.(`${table.file}: the collars have no elevation, and are put at z = 0`);
  const points: RowShape["points"] = (row, collar) =>
    coordinatesOf([collar, plusScaled(collar, positiveAt(table, row, length), headingOf(headingAt(row)))]);
  return { kind: "well", columns: [length, slope, table.column(...AZIMUTH)], takesDepth: true, points };
}

function trace(table: Table, x: number, options: RunOptions): RowShape {
  const [length, azimuth] = [table.require(...LENGTH), table.require(...AZIMUTH, "strike")];
  const key = columnKey(table.header?.[x] ?? "");
  const isCentre = /^c|c$|cent|mid/.test(key);
  if (!isCentre && !/start|begin|from/.test(key)) {
    const fault = "the rows have a length and an azimuth, but x and y may be the centre of a trace or its start";
    throw table.error(undefined, fault, "Call them centre_x and centre_y, or start_x and start_y");
  }
  const points: RowShape["points"] = (row, point) => {
    const [east, north] = sineAndCosine(angleAt(table, row, azimuth, FULL_CIRCLE, options));
    const shares = isCentre ? [-0.5, 0.5] : [0, 1];
    return shares.flatMap((share) => plusScaled(point, share * positiveAt(table, row, length), [east, north, 0]));
  };
  return { kind: "trace", columns: [length, azimuth], points };
}

/** The shape of each row, in a table whose header names one point; nothing if the rows are vertices. */
export function rowShape(
  table: Table,
  [x, , z]: VertexColumns,
  hasElevation: boolean,
  options: RunOptions,
): RowShape | undefined {
  const has = (...names: string[]): boolean => table.column(...names) >= 0;
  const areSingle = (id: number): boolean =>
    new Set(table.rows.map((row) => table.text(row, id))).size === table.rows.length;
  if (
    z >= 0 &&
    has("radius", "diameter") &&
    has("dip") &&
    !(has(...WELL_ID) && hasElevation && has(...HOLE_LENGTH) && !has(...DIP_DIRECTION, "strike"))
  )
    return disc(table, options);
  if (has(...TOP) && has(...BOTTOM) && (has(...WELL_ID) || !has(...ID) || areSingle(table.column(...ID)))) {
    if (!hasElevation || areSingle(table.column(...ID, "name"))) return verticalWell(table, hasElevation, options);
  }
  if (has(...WELL_ID) && has(...HOLE_LENGTH) && areSingle(table.column(...WELL_ID)))
    return straightWell(table, hasElevation, options);
  const areTraces =
    z < 0 && has(...LENGTH) && has(...AZIMUTH, "strike") && (!has(...ID) || areSingle(table.column(...ID)));
  return areTraces ? trace(table, x, options) : undefined;
}

// Our own CSV: a header names the columns, and a row holds a fracture or one of its vertices.

import { InputError, type Place } from "../../../core/errors.js";
import type { Extent, Fracture, Network } from "../../meshing/network.js";
import { isBlank, type Row, type Table } from "../table.js";
import { refuseTotal, warnOfHeights } from "../table-checks.js";
import { Attributes, versionOf, warnOfMissingApertures } from "./attributes.js";
import { FRACTURE_ID, isDepth, type VertexColumns, WELL_ID } from "./columns.js";
import { chooseFormat, type NetworkFileOptions } from "./options.js";
import { type RowShape, rowShape } from "./shapes-by-row.js";
import { vertexGroups } from "./vertex-rows.js";

export const NETWORK_VERSION = 1;

const KINDS = ["polygon", "trace", "well", "hole"] as const;

type Kind = (typeof KINDS)[number];

class Reader {
  private readonly kind: number;
  private readonly shape: RowShape | undefined;
  /** The columns of z that grow downwards. */
  private readonly depths: readonly number[];
  private readonly namesWells: boolean;
  private readonly hasZ: boolean;
  /** Whether any z is not 0. */
  private readonly isSpatial: boolean;
  /** The last column that the header names. */
  private readonly width: number;
  /** Whether cells beyond the header are PorePy's tags, which mean nothing here. */
  private readonly hasTags: boolean;
  private readonly attributes: Attributes;

  constructor(
    private readonly table: Table,
    private readonly vertices: readonly VertexColumns[],
    private readonly options: NetworkFileOptions,
  ) {
    this.kind = table.column("kind");
    this.namesWells = table.column(...(vertices.length === 1 ? WELL_ID : ["well", "well_id"])) >= 0;
    this.hasZ = vertices[0][2] >= 0;
    this.isSpatial = table.rows.some((row) => vertices.some(([, , z]) => (table.optional(row, z) ?? 0) !== 0));
    this.width = table.header?.findLastIndex((name) => !/^(\.\.\.|…)$/.test(name)) ?? 0;
    this.hasTags = table.column("start_x") >= 0 && table.rows.some(({ cells }) => cells.length > this.width + 1);
    if (this.hasTags) options.onWarning?.(`${table.file}: cells beyond the header are ignored`);
    const depths = vertices.map(([, , z]) => z).filter((z) => isDepth(table.header?.[z]));
    this.shape =
      vertices.length === 1 ? rowShape(table, vertices[0], this.hasZ && depths.length === 0, options) : undefined;
    this.depths = depths;
    const used = [...vertices.flat(), ...(this.shape?.columns ?? [])];
    if (!versionOf(table)) warnOfHeights(table, used, this.shape?.takesDepth ? -1 : (depths[0] ?? -1), options);
    this.attributes = new Attributes(table, [this.kind, ...used], options);
  }

  read(): Fracture[] {
    const fractures: (Fracture & { holes?: number[][] })[] = [];
    for (const rows of this.groups()) {
      refuseTotal(this.table, rows[0]);
      const points = rows.flatMap((row) => this.pointsOf(row));
      const kind = this.kindOf(rows[0], points.length / 3);
      const last = fractures.at(-1);
      if (kind !== "hole")
        fractures.push({
          kind,
          points,
          ...this.attributes.of(rows, kind === "well", { file: this.table.file, line: rows[0].line }),
        });
      else if (last?.kind === "polygon") last.holes = [...(last.holes ?? []), points];
      else throw this.table.error(rows[0], "the hole follows no polygon", "Put it right after its polygon");
    }
    const lone = fractures.find(({ kind }) => kind !== "polygon");
    if (lone && this.kind < 0 && fractures.some(({ kind }) => kind === "polygon")) {
      throw new InputError(
        lone.place as Place,
        "a polygon needs three vertices",
        'Add one, or a column "kind" that says "well"',
      );
    }
    return fractures;
  }

  /** The rows of each fracture or hole. */
  private groups(): Row[][] {
    if (this.vertices.length > 1 || this.shape) return this.table.rows.map((row) => [row]);
    return vertexGroups(this.table, this.options);
  }

  private pointsOf(row: Row): number[] {
    const { table, vertices, shape, depths } = this;
    /** The coordinate in a cell, of the kind that the column `like` holds. */
    const coordinate = (column: number, like = column): number => {
      if (like < 0 || (shape?.takesDepth && depths.includes(like))) return 0;
      return depths.includes(like) ? 0 - table.number(row, column, like) : table.number(row, column, like);
    };
    const filled = vertices.findLastIndex((columns) => columns.some((column) => !isBlank(table.text(row, column))));
    const points = vertices
      .slice(0, Math.max(2, filled + 1))
      .flatMap((columns) => columns.map((column) => coordinate(column)));
    const more = this.hasTags ? [] : table.numbers(row, this.width + 1);
    const axes = this.hasZ ? 3 : 2;
    const goesOn = vertices.length > 1 && vertices[vertices.length - 1][axes - 1] === this.width;
    if (more.length > 0 && (!goesOn || more.length % axes !== 0)) {
      const fault = `the row has ${row.cells.length} cells but the header ${this.width + 1}`;
      throw table.error(row, fault, "Only whole vertices may follow the last vertex of the header");
    }
    for (let first = this.width + 1; first <= this.width + more.length; first += axes) {
      points.push(...vertices[vertices.length - 1].map((like, axis) => coordinate(first + axis, like)));
    }
    return shape ? shape.points(row, [points[0], points[1], points[2]]) : points;
  }

  private kindOf(row: Row, vertexCount: number): Kind {
    const { table, options } = this;
    const written = table.text(row, this.kind).toLowerCase();
    const kind = KINDS.find((known) => known === written);
    if (kind) return kind;
    if (written !== "" && written !== "fracture") {
      throw table.error(row, `the kind "${written}" is unknown`, `Use one of ${KINDS.join(", ")}`);
    }
    if (this.shape) return this.shape.kind; // The borehole of a disc is only where it was logged.
    if (options.format === "wells" || (!written && this.namesWells)) return "well";
    if (options.format === "polygons") return "polygon";
    if (!this.hasZ || options.format) return "trace";
    if (vertexCount < 3) return !written && this.isSpatial ? "well" : "trace";
    if (this.vertices.length > 1 || written || table.column(...FRACTURE_ID) >= 0) return "polygon";
    const remedy = `Add a column "kind". Or: ${chooseFormat("polygons", "wells")}`;
    throw table.error(row, "the file is ambiguous: these vertices may outline a polygon or follow a well", remedy);
  }
}

function domainOf({ notes }: Table): Extent | undefined {
  const note = notes.find((text) => /^\s*domain:/.test(text));
  const numbers = note?.split(":")[1].trim().split(/\s+/).map(Number) ?? [];
  const half = numbers.length / 2;
  if ((half !== 2 && half !== 3) || !numbers.every(Number.isFinite)) return undefined;
  return { min: numbers.slice(0, half), max: numbers.slice(half) };
}

export function networkByNames(table: Table, vertices: readonly VertexColumns[], options: NetworkFileOptions): Network {
  const version = Number(versionOf(table) ?? 1);
  if (version > NETWORK_VERSION) {
    throw table.error(undefined, `format version ${version} is newer than this program`, "Upgrade mortise");
  }
  const fractures = new Reader(table, vertices, options).read();
  warnOfMissingApertures(table.file, fractures, options);
  return { source: table.file, fractures, domain: domainOf(table) };
}

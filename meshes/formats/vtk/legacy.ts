// VTK's legacy format, versions 1 to 5.1, as text and binary.
import type { Mesh } from "../../mesh.js";
import type { Reading } from "../reading.js";
import { quoted, type Scanner } from "../scanner.js";
import {
  type CellBlock,
  cellCount,
  type DataArray,
  MAX_UNCONFIRMED_CELLS,
  meshOfPieces,
  type Piece,
  warnOfLength,
} from "./grid.js";
import { LegacyArrays } from "./legacy-arrays.js";
import { decodeGroups, type Groups, OWN } from "./own-data.js";
import { checkSizes, imagePoints, rectilinearPoints, structuredCells } from "./structured.js";
import type { Values } from "./values.js";

const DATA_SETS = ["UNSTRUCTURED_GRID", "POLYDATA", "STRUCTURED_GRID", "RECTILINEAR_GRID", "STRUCTURED_POINTS"];
/** The lists of a POLYDATA in the order of its cell data, with VTK's type of their cells. */
const POLY_TYPES = { VERTICES: 2, LINES: 4, POLYGONS: 7, TRIANGLE_STRIPS: 6 };
/** Data that give just a name and a type, with their components. */
const FIXED_WIDTHS = { VECTORS: 3, NORMALS: 3, TENSORS: 9, TENSORS6: 6, GLOBAL_IDS: 1, PEDIGREE_IDS: 1, EDGE_FLAGS: 1 };

class LegacyReader {
  private readonly arrays: LegacyArrays;
  private points: Values | undefined;
  private types: Values | undefined;
  private readonly lists = new Map<string, Omit<CellBlock, "types">>();
  private readonly triples = new Map<string, number[]>();
  private readonly lines: Values[] = [];
  private readonly cellData: DataArray[] = [];
  private groups: Groups | undefined;
  /** What the data that follow belong to, and how many of those there are. */
  private owner: "file" | "cells" | "points" = "file";
  private tuples = 0;

  constructor(
    private readonly scan: Scanner,
    private readonly reading: Reading,
  ) {
    this.arrays = new LegacyArrays(scan);
  }

  read(): Mesh {
    const { scan } = this;
    scan.hasMore();
    const version = /[\d.]+$/.exec(scan.line().slice(0, 100))?.[0] ?? "";
    const isFromGmsh = /Created by Gmsh/.test(scan.line()); // The title, which may be empty.
    if (!scan.accept("ascii")) {
      scan.expect("binary");
      scan.isBinary = true;
    }
    scan.littleEndian = false;
    scan.expect("dataset");
    const kind = scan.word().toUpperCase();
    if (!DATA_SETS.includes(kind)) throw scan.error(`a data set of kind ${quoted(kind)} is no mesh`, "Save a grid");
    this.reading.format = `legacy VTK ${version}, ${scan.isBinary ? "binary" : "text"}`;
    while (scan.hasMore()) this.readItem(scan.word().toUpperCase());
    const geometry = kind === DATA_SETS[0] || kind === DATA_SETS[1] ? this.unstructured(kind) : this.structured(kind);
    const count = cellCount(geometry);
    const cellData = this.cellData.filter(({ name, components, values }) => {
      if (values.length !== components * count) warnOfLength(this.reading, name, values.length, components * count);
      return values.length === components * count;
    });
    return meshOfPieces([{ ...geometry, cellData }], this.reading, this.groups, isFromGmsh);
  }

  private checkCellData(count: number): void {
    const odd = this.cellData.find(({ components, values }) => values.length !== components * count);
    if (
      !odd ||
      count <= MAX_UNCONFIRMED_CELLS ||
      this.cellData.some(({ components, values }) => values.length === components * count)
    )
      return;
    throw this.scan.error(`${quoted(odd.name)} has data for ${odd.values.length / odd.components} of ${count} cells`);
  }

  private readItem(key: string): void {
    const { scan, arrays } = this;
    if (key === "POINTS") {
      const count = scan.integer();
      this.points = arrays.numbers(scan.word(), count, 3);
    } else if (key === "CELLS" || Object.hasOwn(POLY_TYPES, key)) {
      this.lists.set(key, arrays.cells());
    } else if (key === "CELL_TYPES") {
      this.types = arrays.numbers("int", scan.integer());
    } else if (["DIMENSIONS", "ORIGIN", "SPACING", "ASPECT_RATIO"].includes(key)) {
      this.triples.set(key === "ASPECT_RATIO" ? "SPACING" : key, [scan.number(), scan.number(), scan.number()]);
    } else if (/^[XYZ]_COORDINATES$/.test(key)) {
      const count = scan.integer();
      this.lines["XYZ".indexOf(key[0])] = arrays.numbers(scan.word(), count);
    } else if (key === "CELL_DATA" || key === "POINT_DATA") {
      this.owner = key === "CELL_DATA" ? "cells" : "points";
      this.tuples = scan.integer();
    } else {
      this.readData(key);
    }
  }

  private readData(key: string): void {
    const { scan, arrays, tuples } = this;
    const colour = scan.isBinary ? "unsigned_char" : "float";
    if (Object.hasOwn(FIXED_WIDTHS, key)) {
      this.readArray(scan.word(), FIXED_WIDTHS[key as keyof typeof FIXED_WIDTHS], tuples, scan.word());
    } else if (key === "SCALARS") {
      const [name, type] = [scan.word(), scan.word()];
      const components = scan.hasMoreInLine() ? scan.integer() : 1;
      const end = scan.at;
      if (scan.accept("lookup_table")) scan.word();
      else scan.at = end;
      this.readArray(name, components, tuples, type);
    } else if (key === "TEXTURE_COORDINATES" || key === "COLOR_SCALARS") {
      this.readArray(scan.word(), scan.integer(), tuples, key === "COLOR_SCALARS" ? colour : scan.word());
    } else if (key === "LOOKUP_TABLE") {
      scan.word();
      arrays.numbers(colour, scan.integer(), 4);
    } else if (key === "FIELD") {
      scan.word();
      for (let left = scan.integer(); left > 0; left--) {
        if (!scan.accept("null_array")) this.readArray(scan.word(), scan.integer(), scan.integer(), scan.word());
      }
    } else {
      throw scan.error(`${quoted(key)} stands where a keyword should, so a count before it may be wrong`);
    }
  }

  private readArray(spelling: string, components: number, tuples: number, type: string): void {
    const { arrays, owner, reading } = this;
    const name = unescapeName(spelling);
    if (components < 1) throw this.scan.error(`${quoted(name)} has ${components} components`);
    if (/string$/i.test(type)) {
      arrays.skipStrings(tuples, components);
      if (owner !== "file") reading.leftOut.add(`the text data ${quoted(name)}`);
      return;
    }
    const values = arrays.numbers(type, tuples, components);
    if (owner === "cells") this.cellData.push({ name, components, values });
    else if (owner === "points") reading.leftOut.add(`node data ${quoted(name)}`);
    else if (name === OWN.regions) this.groups = decodeGroups(Uint8Array.from(values), reading.file);
  }

  private unstructured(kind: string): Omit<Piece, "cellData"> {
    const { points, types, lists, scan } = this;
    if (!points) throw scan.error("the file has no POINTS");
    if (kind === "POLYDATA") {
      const blocks = Object.entries(POLY_TYPES).flatMap(([key, type]) => {
        const list = lists.get(key);
        return list ? { ...list, types: type } : [];
      });
      return { points, blocks };
    }
    const cells = lists.get("CELLS");
    const [count, typeCount] = [cells?.ends.length ?? 0, types?.length ?? 0];
    if (count !== typeCount) throw scan.error(`the file has ${count} CELLS, but ${typeCount} CELL_TYPES`);
    return { points, blocks: cells && types ? [{ ...cells, types }] : [] };
  }

  private structured(kind: string): Omit<Piece, "cellData"> {
    const { scan, triples, lines } = this;
    const sizes = triples.get("DIMENSIONS");
    if (!sizes) throw scan.error("the file has no DIMENSIONS");
    const place = { file: scan.file, key: "DIMENSIONS" };
    this.checkCellData(checkSizes(sizes, place));
    let { points } = this;
    if (kind === "STRUCTURED_POINTS") {
      points = imagePoints(sizes, {
        origin: triples.get("ORIGIN") ?? [0, 0, 0],
        spacing: triples.get("SPACING") ?? [1, 1, 1],
      });
    } else if (kind === "RECTILINEAR_GRID" && sizes.every((size, axis) => lines[axis]?.length === size)) {
      points = rectilinearPoints(lines);
    }
    if (points?.length !== 3 * sizes[0] * sizes[1] * sizes[2]) throw scan.error("the points do not match DIMENSIONS");
    return { points, blocks: [structuredCells(sizes, place)] };
  }
}

/** Blanks and letters beyond ASCII are written as in a URL. */
function unescapeName(spelling: string): string {
  try {
    return decodeURIComponent(spelling);
  } catch {
    return spelling;
  }
}

export function parseLegacyVtk(scan: Scanner, reading: Reading): Mesh {
  return new LegacyReader(scan, reading).read();
}

// GOCAD's text: surfaces (TSurf), and lines and solids too. Each object of a file becomes a region.
import { List } from "../../core/arrays.js";
import { DIMS, type Mesh } from "../mesh.js";
import { Assembly } from "./cells/assembly.js";
import type { Reading } from "./reading.js";
import { quoted, type Scanner } from "./scanner.js";

/** By dimension. */
const CELL_KEYS = ["", "SEG", "TRGL", "TETRA"];

class GocadReader {
  private readonly assembly: Assembly;
  private readonly xyz = new List(Float64Array);
  private readonly names: string[] = [];
  /** The node of each vertex of the object that is open, if one is. */
  private vertices: Map<number, number> | undefined;
  private name = "";
  private zSign = 1;
  private cellCount = 0;
  private readonly corners = new Uint32Array(4);

  constructor(
    private readonly scan: Scanner,
    private readonly reading: Reading,
  ) {
    this.assembly = new Assembly(reading);
  }

  read(): Mesh {
    const { scan, assembly } = this;
    while (scan.hasMore()) {
      const start = scan.at;
      const key = scan.word().toUpperCase();
      if (key === "GOCAD") this.open();
      else if (this.vertices) this.readLine(key, start, this.vertices);
      else if (/^(P?VRTX|TRGL)$/.test(key)) throw scan.error(`${key} stands outside an object`);
      scan.at = start;
      scan.skipLine();
    }
    if (this.vertices) throw scan.endsEarly();
    if (this.cellCount === 0) throw scan.error("the file holds no triangle", "Export a surface as TSurf");
    assembly.addNodes(this.xyz.view());
    return assembly.finish();
  }

  /** A group or a model lists objects inside itself, so one may open before another has ended. */
  private open(): void {
    this.vertices = new Map();
    this.name = "";
    this.zSign = 1;
  }

  private entry(): Scanner {
    if (!this.scan.hasMoreInLine()) throw this.scan.error("the line has too few entries");
    return this.scan;
  }

  private node(vertices: Map<number, number>): number {
    const id = this.entry().integer();
    const node = vertices.get(id);
    if (node === undefined) throw this.scan.error(`vertex ${id} is used, but not listed before`);
    return node;
  }

  private readLine(key: string, start: number, vertices: Map<number, number>): void {
    const { scan, xyz } = this;
    const dim = CELL_KEYS.indexOf(key);
    if (dim > 0) {
      for (let k = 0; k <= dim; k++) this.corners[k] = this.node(vertices);
      this.assembly.addSimplex(dim, this.corners, ++this.cellCount, this.label(dim));
    } else if (/^P?(VRTX|ATOM)$/.test(key)) {
      const id = this.entry().integer();
      if (vertices.has(id)) throw scan.error(`two vertices have the number ${id}`);
      vertices.set(id, key.endsWith("ATOM") ? this.node(vertices) : xyz.length / 3); // An atom is an earlier vertex again.
      if (key.endsWith("VRTX")) for (const sign of [1, 1, this.zSign]) xyz.push(sign * this.entry().number() + 0);
    } else if (key === "END") {
      this.vertices = undefined;
    } else if (key === "ZPOSITIVE") {
      const sense = this.entry().word();
      if (!/^(depth|elevation)$/i.test(sense)) throw scan.error(`${quoted(sense)} is neither Depth nor Elevation`);
      this.zSign = /^depth/i.test(sense) ? -1 : 1;
    } else if (key === "AXIS_UNIT") {
      const units = scan.line();
      if (!/^("?m"?\s*)+$/i.test(units))
        this.reading.warnings.push(`the axes are in ${units.slice(0, 40)}, and are not converted`);
    } else if (this.name === "" && /^(NAME|HDR|HEADER)/.test(key)) {
      scan.at = start;
      this.name = /(?:^|[\s{])name\s*:([^}]*)/i.exec(scan.line())?.[1].trim() ?? "";
    }
  }

  private label(dim: number): number {
    this.name ||= `object_${this.names.length + 1}`;
    if (this.names.at(-1) !== this.name && !this.names.includes(this.name)) this.names.push(this.name);
    return this.assembly.groupLabel(DIMS[dim], this.names.lastIndexOf(this.name) + 1, this.name);
  }
}

/** Cells are tagged from 1, in the order of the file. */
export function parseGocad(scan: Scanner, reading: Reading): Mesh {
  reading.format = "GOCAD";
  return new GocadReader(scan, reading).read();
}

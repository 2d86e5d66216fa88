// AVS UCD in text, as LaGriT and dfnWorks write it: counts, nodes, cells with a material, node data, cell data.

import { checkLimit, limits } from "../../core/limits.js";
import { measureAt } from "../measure.js";
import type { CellField, Mesh } from "../mesh.js";
import { Assembly, COARSEN, fieldByTag } from "./cells/assembly.js";
import { SHAPES, type Shape } from "./cells/shapes.js";
import { TagIndex } from "./msh/tag-index.js";
import type { Reading } from "./reading.js";
import { quoted, type Scanner } from "./scanner.js";

/** With the number of nodes of the second order, whose type ends in 2. */
const TYPES = new Map<string, readonly [Shape, number]>([
  ["pt", [SHAPES.point, 1]],
  ["line", [SHAPES.segment, 3]],
  ["tri", [SHAPES.triangle, 6]],
  ["quad", [SHAPES.quadrilateral, 8]],
  ["tet", [SHAPES.tetrahedron, 10]],
  ["pyr", [SHAPES.pyramid, 13]],
  ["pyramid", [SHAPES.pyramid, 13]],
  ["pri", [SHAPES.prism, 15]],
  ["prism", [SHAPES.prism, 15]],
  ["hex", [SHAPES.hexahedron, 20]],
]);

/** Five counts, and then a node; or the counts of a file with steps. */
export const AVS_START =
  /^(?:#[^\r\n]*[\r\n]\s*)*(?:(?:\d+[ \t]+){4}\d+[ \t]*(?:#.*)?[\r\n]|\d+\s+(?:data|geom|data_geom)\s+step)/;

/** The format puts a pyramid's apex first, but not every program does. The base is the flatter set of four nodes. */
function putApexLast(xyz: Float64Array, nodes: Uint32Array): void {
  if (measureAt(xyz, nodes, 0, 3) < measureAt(xyz, nodes, 1, 3) / 4) return;
  const apex = nodes[0];
  nodes.copyWithin(0, 1, 5);
  nodes[4] = apex;
}

class AvsReader {
  private readonly assembly: Assembly;

  constructor(
    private readonly scan: Scanner,
    private readonly reading: Reading,
  ) {
    this.assembly = new Assembly(reading);
  }

  read(): Mesh {
    const { scan } = this;
    this.startLine();
    const first = scan.integer();
    const hasSteps = !scan.hasMoreInLine();
    if (hasSteps) {
      if (first > 1) this.reading.warnings.push(`the file has ${first} steps; only the first is read`);
      scan.word();
      scan.word();
      scan.skipLine();
    }
    const [nodeCount, cellCount] = [hasSteps ? scan.integer() : first, scan.integer()];
    let widths = hasSteps ? [] : [scan.integer(), scan.integer(), scan.integer()];
    this.endLine();
    const nodeTags = this.readNodes(nodeCount);
    const cellTags = this.readCells(cellCount, nodeTags);
    const mesh = this.assembly.finish();
    if (hasSteps) widths = scan.hasMore() ? [scan.integer(), scan.integer()] : [];
    if (widths[0] > 0) {
      for (const { name } of this.readLabels()) this.reading.leftOut.add(`node data ${quoted(name)}`);
      for (let node = 0; node < nodeCount; node++) {
        this.startLine();
        scan.skipLine();
      }
    }
    const fields = widths[1] > 0 && cellCount > 0 ? this.readCellData(mesh, cellTags, cellCount) : [];
    if (!hasSteps && !widths[2] && this.skipComments()) {
      const [fault, { at }] = ["the file goes on beyond what its first line announces", scan];
      if (/^\d+\s+-?\d+\s+[a-z]/i.test(scan.line())) throw scan.error(fault, "Correct the count of cells", at);
      this.reading.warnings.push(`${fault}; the rest is not read`);
    }
    return { ...mesh, fields };
  }

  private skipComments(): boolean {
    const { scan } = this;
    while (scan.hasMore() && (scan.sees("#") || scan.sees("\xef\xbb\xbf#"))) scan.skipLine();
    return scan.hasMore();
  }

  private startLine(): void {
    if (!this.skipComments()) throw this.scan.endsEarly();
  }

  private goOn(): Scanner {
    if (!this.scan.hasMoreInLine()) throw this.scan.error("the line has too few entries");
    return this.scan;
  }

  private endLine(): void {
    if (this.scan.hasMoreInLine() && !this.scan.sees("#"))
      throw this.scan.error("the line has too many entries, so a count may be wrong");
    this.scan.skipLine();
  }

  private indexOf(tags: Float64Array, what: string): TagIndex {
    const index = new TagIndex(tags);
    if (index.repeated !== undefined) throw this.scan.error(`two ${what} have the number ${index.repeated}`);
    return index;
  }

  private readNodes(count: number): TagIndex {
    const { scan } = this;
    checkLimit(scan.place(), "nodes", scan.fitting(count, "nodes", 8), limits.nodes, COARSEN);
    const [tags, xyz] = [new Float64Array(count), new Float64Array(3 * count)];
    for (let node = 0; node < count; node++) {
      this.startLine();
      tags[node] = scan.integer();
      for (let axis = 0; axis < 3; axis++) xyz[3 * node + axis] = this.goOn().number();
      this.endLine();
    }
    this.assembly.addNodes(xyz);
    return this.indexOf(tags, "nodes");
  }

  private readCells(count: number, nodeTags: TagIndex): TagIndex {
    const { scan, assembly } = this;
    assembly.expect(scan.fitting(count, "cells", 8));
    const [tags, nodes] = [new Float64Array(count), new Uint32Array(20)];
    for (let cell = 0; cell < count; cell++) {
      this.startLine();
      tags[cell] = scan.integer();
      const [material, type] = [this.goOn().integer(), this.goOn().word().toLowerCase()];
      const [shape, curved] = TYPES.get(type.replace(/2$/, "")) ?? [];
      if (!shape || !curved) throw scan.error(`${quoted(type)} is no type of cell`);
      const width = type.endsWith("2") ? curved : shape.corners;
      for (let k = 0; k < width; k++) {
        const tag = this.goOn().integer();
        const node = nodeTags.find(tag);
        if (node < 0) throw scan.error(`cell ${tags[cell]} uses node ${tag}, which the file does not list`);
        nodes[k] = node;
      }
      if (shape === SHAPES.pyramid) putApexLast(assembly.xyz, nodes);
      this.endLine();
      assembly.add(shape, nodes, width, tags[cell], assembly.groupLabel(shape.dim, material));
    }
    return this.indexOf(tags, "cells");
  }

  /** The number of fields and the width of each, then a line "name, unit" for each. */
  private readLabels(): { name: string; components: number }[] {
    const { scan } = this;
    this.startLine();
    const widths = Array.from({ length: scan.fitting(scan.integer(), "fields", 4) }, () => scan.integer());
    if (widths.some((width) => width < 1)) throw scan.error("a field has no components");
    this.endLine();
    return widths.map((components, k) => {
      this.startLine();
      return { name: scan.line().split(",")[0].trim() || `data_${k + 1}`, components };
    });
  }

  private readCellData(mesh: Mesh, cellTags: TagIndex, count: number): CellField[] {
    const { scan } = this;
    const labels = this.readLabels();
    scan.fitting(count * labels.reduce((sum, { components }) => sum + components, 0), "values", 2);
    const arrays = labels.map((label) => ({
      ...label,
      values: new Float64Array(count * label.components).fill(Number.NaN),
    }));
    for (let row = 0; row < count; row++) {
      this.startLine();
      const tag = scan.integer();
      const cell = cellTags.find(tag);
      if (cell < 0) throw scan.error(`there are data for cell ${tag}, which the file does not list`);
      for (const { components, values } of arrays) {
        for (let k = 0; k < components; k++) values[cell * components + k] = this.goOn().number();
      }
      this.endLine();
    }
    return arrays.map((array) => fieldByTag(mesh, array, (tag) => cellTags.find(tag)));
  }
}

/** Cells keep their numbers as tags, and materials become regions. */
export function parseAvs(scan: Scanner, reading: Reading): Mesh {
  reading.format = "AVS UCD";
  return new AvsReader(scan, reading).read();
}

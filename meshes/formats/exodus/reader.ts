// Exodus II: element blocks and side sets become regions, and element variables cell data.
import { InputError } from "../../../core/errors.js";
import { checkLimit, limits } from "../../../core/limits.js";
import type { CellField, Dim, Mesh } from "../../mesh.js";
import { Assembly, COARSEN, fieldByTag } from "../cells/assembly.js";
import { joinRepeats } from "../cells/repeats.js";
import { SHAPES, type Shape } from "../cells/shapes.js";
import { decodeApart } from "../libraries.js";
import type { Reading } from "../reading.js";
import { EXPORT_AGAIN, quoted, type Scanner } from "../scanner.js";
import { decodeBytes } from "../text.js";
import { classicVariables } from "./netcdf.js";
import type { Variables } from "./variables.js";

/** By the start of a type's name: its shape, and the corners of each side in Exodus' order. */
// biome-ignore format: a row a type
const TYPES: readonly (readonly [RegExp, Shape, string])[] = [
  [/^TET/, SHAPES.tetrahedron, "013 123 032 021"],
  [/^HEX/, SHAPES.hexahedron, "0154 1265 2376 0473 0321 4567"],
  [/^WEDGE/, SHAPES.prism, "0143 1254 0352 021 345"],
  [/^PYR/, SHAPES.pyramid, "014 124 234 043 0321"],
  [/^(TRISHELL|SHELL[36]$)/, SHAPES.triangle, "012 021 01 12 20"],
  [/^TRI/, SHAPES.triangle, "01 12 20"],
  [/^(BAR|BEAM|TRUSS|EDGE|ROD|SHELL2$)/, SHAPES.segment, "0 1"],
  [/^(QUAD)?SHELL/, SHAPES.quadrilateral, "0123 0321 01 12 23 30"],
  [/^QUAD/, SHAPES.quadrilateral, "01 12 23 30"],
  [/^(SPHERE|CIRCLE)/, SHAPES.point, ""],
];
/** By the number of corners. */
const SIDE_SHAPES = [undefined, SHAPES.point, SHAPES.segment, SHAPES.triangle, SHAPES.quadrilateral];

interface Block {
  readonly index: number;
  /** The position of its first element among all, from 0. */
  readonly first: number;
  readonly count: number;
  readonly width: number;
  readonly nodes: Float64Array;
  readonly shape: Shape;
  readonly sides: readonly string[];
}

class ExodusReader {
  private readonly assembly: Assembly;
  private readonly blocks: Block[] = [];
  private readonly scratch = new Uint32Array(8);
  private axes = 3;
  private elementCount = 0;

  constructor(
    private readonly variables: Variables,
    private readonly reading: Reading,
  ) {
    this.assembly = new Assembly(reading);
  }

  read(): Mesh {
    this.readNodes();
    const [ids, names] = [this.variables.get("eb_prop1")?.values, this.names("eb_names")];
    for (const index of this.numbered("connect")) this.readBlock(index, ids?.[index - 1] ?? index, names[index - 1]);
    if (this.blocks.length === 0) throw this.error("the file has no block of elements");
    this.readSideSets();
    const mesh = this.assembly.finish();
    return joinRepeats({ ...mesh, fields: this.fields(mesh) });
  }

  private error(fault: string, remedy = EXPORT_AGAIN): InputError {
    return new InputError({ file: this.reading.file }, fault, remedy);
  }

  /** The numbers that follow this stem in the names of variables, ascending. Empty blocks and sets have none. */
  private numbered(stem: string): number[] {
    const names = [...this.variables.keys()].filter((name) => name.startsWith(stem));
    return names.map((name) => Number(name.slice(stem.length))).sort((a, b) => a - b);
  }

  private names(variable: string): (string | undefined)[] {
    const { shape = [], values = [] } = this.variables.get(variable) ?? {};
    return Array.from({ length: shape.length === 2 && shape[1] > 0 ? shape[0] : 0 }, (_, k) => {
      const letters = Uint8Array.from(values.slice(k * shape[1], (k + 1) * shape[1]));
      return decodeBytes(letters).split("\0")[0].trim() || undefined;
    });
  }

  private readNodes(): void {
    const all = this.variables.get("coord");
    const count = all?.shape[1] ?? this.variables.get("coordx")?.values.length;
    if (!count) throw this.error("the file is netCDF, but no Exodus mesh: it has no coordinates");
    checkLimit({ file: this.reading.file }, "nodes", count, limits.nodes, COARSEN);
    const xyz = new Float64Array(3 * count);
    ["x", "y", "z"].forEach((name, axis) => {
      const values =
        all?.values.subarray(axis * count, (axis + 1) * count) ?? this.variables.get(`coord${name}`)?.values;
      if (!values?.length) return;
      if (values.length !== count) throw this.error("the coordinates differ in number");
      this.axes = axis + 1;
      for (let node = 0; node < count; node++) xyz[3 * node + axis] = values[node];
    });
    this.assembly.addNodes(xyz);
  }

  private label(dim: Dim, id: number, name: string): number {
    if (!Number.isSafeInteger(id)) throw this.error(`a block or a set has the id ${id}`);
    return this.assembly.groupLabel(dim, id, name);
  }

  private readBlock(index: number, id: number, name: string | undefined): void {
    const { assembly, scratch } = this;
    const { shape: [count, width] = [], values: nodes, elementType = "" } = this.variables.get(`connect${index}`) ?? {};
    const type = elementType.toUpperCase().replace(/^SHELL$/, `SHELL${width}`);
    const [, shape, sides] = TYPES.find(([start]) => start.test(type)) ?? [];
    if (!shape || sides === undefined)
      throw this.error(
        `block ${id} has elements of the type ${quoted(elementType)}`,
        "Export simplices, prisms, pyramids or hexahedra",
      );
    if (!nodes || !(width >= shape.corners) || nodes.length !== count * width)
      throw this.error(`the elements of block ${id} have ${width} nodes`);
    const stray = nodes.find((node) => !(Number.isInteger(node) && node >= 1 && node <= assembly.nodeCount));
    if (stray !== undefined)
      throw this.error(`block ${id} uses node ${stray}, but the file lists ${assembly.nodeCount}`);
    // In space a triangle's first two sides are its faces.
    const own = shape === SHAPES.triangle && this.axes === 3 ? "012 021 01 12 20" : sides;
    this.blocks.push({ index, first: this.elementCount, count, width, nodes, shape, sides: own.split(" ") });
    assembly.expect(count);
    const label = this.label(shape.dim, id, name ?? `block_${id}`);
    for (let element = 0; element < count; element++) {
      for (let k = 0; k < shape.corners; k++) scratch[k] = nodes[element * width + k] - 1;
      assembly.add(shape, scratch, width, ++this.elementCount, label);
    }
  }

  /** Sides are tagged on from the last element. A set's id may be a block's too, so it is counted on from theirs. */
  private readSideSets(): void {
    const { scratch, blocks, variables } = this;
    const [ids, names] = [variables.get("ss_prop1")?.values, this.names("ss_names")];
    const lastId = variables.get("eb_prop1")?.values.reduce((max, id) => Math.max(max, id), 0) ?? blocks.length;
    let tag = this.elementCount;
    for (const index of this.numbered("elem_ss")) {
      const name = names[index - 1] ?? `side_set_${ids?.[index - 1] ?? index}`;
      const sides = variables.get(`side_ss${index}`)?.values;
      variables.get(`elem_ss${index}`)?.values.forEach((element, k) => {
        const block = blocks.find(
          ({ first, count }) => Number.isInteger(element) && element > first && element <= first + count,
        );
        const corners = block?.sides[(sides?.[k] ?? 0) - 1] ?? "";
        const shape = SIDE_SHAPES[corners.length];
        if (!block || !shape)
          throw this.error(
            `the set ${quoted(name)} has side ${sides?.[k]} of element ${element}, which does not exist`,
          );
        const at = (element - 1 - block.first) * block.width;
        for (let i = 0; i < corners.length; i++) scratch[i] = block.nodes[at + Number(corners[i])] - 1;
        this.assembly.add(shape, scratch, corners.length, ++tag, this.label(shape.dim, lastId + index, name));
      });
    }
  }

  private fields(mesh: Mesh): CellField[] {
    const { elementCount } = this;
    const names = this.names("name_elem_var");
    checkLimit(
      { file: this.reading.file },
      "bytes of cell data",
      8 * names.length * elementCount,
      limits.bytes,
      COARSEN,
    );
    return names.map((name = "", k) => {
      const values = new Float64Array(elementCount).fill(Number.NaN);
      for (const { index, first, count } of this.blocks) {
        const own = this.variables.get(`vals_elem_var${k + 1}eb${index}`)?.values;
        if (own?.length === count) values.set(own, first);
      }
      return fieldByTag(mesh, { name: name || `data_${k + 1}`, components: 1, values }, (tag) =>
        tag <= elementCount ? tag - 1 : -1,
      );
    });
  }
}

export function isNetcdf(scan: Scanner): boolean {
  return scan.sees("\x89HDF\r\n", 0) || (scan.sees("CDF", 0) && scan.bytes[3] <= 5);
}

/** Elements are tagged from 1, in the order of the file. */
export function parseExodus(scan: Scanner, reading: Reading): Mesh {
  const isClassic = scan.sees("CDF", 0);
  reading.format = isClassic ? "Exodus II" : "Exodus II, netCDF-4";
  const variables = isClassic ? classicVariables(scan) : decodeApart<Variables>("netCDF-4", scan.bytes, scan.file);
  return new ExodusReader(variables, reading).read();
}

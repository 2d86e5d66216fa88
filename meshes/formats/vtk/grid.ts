// What VTK's XML and legacy files have in common: points, typed cells and their data, in one or more pieces.
import { List, shared } from "../../../core/arrays.js";
import { InputError, suggest } from "../../../core/errors.js";
import { checkLimit, limits } from "../../../core/limits.js";
import { numberRows } from "../../../core/tuples.js";
import type { CellField, Dim, Mesh } from "../../mesh.js";
import { Assembly, COARSEN, fieldByTag } from "../cells/assembly.js";
import { joinRepeats } from "../cells/repeats.js";
import { SHAPES, type Shape } from "../cells/shapes.js";
import { isGmshElement } from "../msh/element-types.js";
import type { Reading } from "../reading.js";
import { EXPORT_AGAIN, quoted } from "../scanner.js";
import { type Groups, OWN } from "./own-data.js";
import type { Values } from "./values.js";

export interface DataArray {
  readonly name: string;
  readonly components: number;
  readonly values: Values;
}

export interface CellBlock {
  readonly connectivity: Values;
  /** Where each cell's nodes end in `connectivity`. */
  readonly ends: Values;
  /** VTK's type of each cell, or of all. */
  readonly types: Values | number;
  /** A polyhedron's number of faces, and for each face its number of nodes and those nodes. By default its own nodes. */
  readonly faceStream?: (cell: number) => ArrayLike<number>;
}

export interface Piece {
  /** The block of a multiblock file that it is part of. */
  readonly name?: string;
  readonly points: Values;
  readonly blocks: readonly CellBlock[];
  /** With a row for each cell of all blocks. */
  readonly cellData: readonly DataArray[];
}

const [EMPTY, QUADRATIC_POLYGON, POLYHEDRON] = [0, 36, 42];

/** With the quadratic, Lagrange and Bézier cells, whose corners come first too. */
const SHAPE_OF_TYPE: (Shape | undefined)[] = [];
for (const [name, types] of Object.entries({
  point: [1],
  points: [2],
  segment: [3, 21, 35, 68, 75],
  polyline: [4],
  triangle: [5, 22, 34, 69, 76],
  strip: [6],
  polygon: [7, QUADRATIC_POLYGON],
  pixel: [8],
  quadrilateral: [9, 23, 28, 30, 70, 77],
  tetrahedron: [10, 24, 71, 78],
  voxel: [11],
  hexahedron: [12, 25, 29, 33, 72, 79],
  prism: [13, 26, 31, 32, 73, 80],
  pyramid: [14, 27, 37, 74, 81],
  pentagonalPrism: [15],
  hexagonalPrism: [16],
})) {
  for (const type of types) SHAPE_OF_TYPE[type] = SHAPES[name as keyof typeof SHAPES];
}
const LAST_LINEAR_TYPE = 16;

/** The cell data in which other programs number their groups, in small letters. In the first three, 0 and −1 are none. */
const GROUP_ARRAYS = [
  "gmsh:physical",
  "medit:ref",
  "cellentityids",
  "region",
  "region_id",
  "regionid",
  "materialids",
].concat(["materialid", "material_id", "material", "mat_id", "attribute"]);
/** The bits of vtkGhostType for a copy of another piece's cell, a refined one and a hidden one. */
const GHOST_BITS = 1 | 8 | 32;

export function warnOfLength(reading: Reading, name: string, found: number, expected: number): void {
  reading.warnings.push(`the cell data ${quoted(name)} hold ${found} values instead of ${expected}, and are left out`);
}

/** A grid of more cells is built only if its data agree with its extent, which a wrong digit might blow up. */
export const MAX_UNCONFIRMED_CELLS = 100_000;

export function cellCount({ blocks }: Pick<Piece, "blocks">): number {
  return blocks.reduce((sum, block) => sum + block.ends.length, 0);
}

/** The cell data of all pieces, end to end; NaN where a piece lacks an array. */
function joinCellData(pieces: readonly Piece[], file: string): DataArray[] {
  const firsts = new Map<string, DataArray>();
  for (const array of pieces.flatMap((piece) => piece.cellData))
    if (!firsts.has(array.name)) firsts.set(array.name, array);
  if (pieces.length === 1) return [...firsts.values()];
  const total = pieces.reduce((sum, piece) => sum + cellCount(piece), 0);
  const width = [...firsts.values()].reduce((sum, array) => sum + array.components, 0);
  checkLimit({ file }, "bytes of cell data", 8 * total * width, limits.bytes, COARSEN);
  return [...firsts.values()].map(({ name, components }) => {
    const values = new Float64Array(total * components).fill(Number.NaN);
    let at = 0;
    for (const piece of pieces) {
      values.set(piece.cellData.find((own) => own.name === name && own.components === components)?.values ?? [], at);
      at += cellCount(piece) * components;
    }
    return { name, components, values };
  });
}

/** Pieces repeat the points between them. Gives for each point the one that stands for it: itself, or an earlier piece's. */
function weld(xyz: Float64Array, pieces: readonly Piece[]): Uint32Array {
  const { count, numberOf } = numberRows(xyz, 3);
  const firstAt = new Int32Array(count).fill(-1);
  let start = 0;
  for (const { points } of pieces) {
    const end = start + points.length / 3;
    for (let node = start; node < end; node++) {
      const place = numberOf[node];
      if (firstAt[place] < 0) firstAt[place] = node;
      numberOf[node] = firstAt[place] < start ? firstAt[place] : node;
    }
    start = end;
  }
  return numberOf;
}

class GridReader {
  private readonly assembly: Assembly;
  private readonly data: readonly DataArray[];
  private readonly ghosts: Values | undefined;
  /** Our own labels or regions, or another program's groups. */
  private readonly groupArray: DataArray | undefined;
  private readonly labels: (readonly number[])[];
  private readonly zeroIsGroup: boolean;
  private readonly nodes = new List(Uint32Array);
  private welded: Uint32Array | undefined;
  private blockName: string | undefined;
  private readonly blockIds = new Map<string, number>();
  private lastGroup = 0;
  private firstNode = 0;
  private pointCount = 0;
  /** Over all pieces, from 0. */
  private cell = 0;

  constructor(
    private readonly pieces: readonly Piece[],
    private readonly reading: Reading,
    private readonly own: Groups | undefined,
    /** Gmsh gives the linear type to the elements of higher order that VTK has no type for. */
    private readonly isFromGmsh: boolean,
  ) {
    this.assembly = new Assembly(reading);
    this.data = joinCellData(pieces, reading.file);
    this.ghosts = this.scalars("vtkghosttype")?.values;
    const names = own ? [OWN.label, ...(own.regionIsData ? [] : [OWN.region])] : GROUP_ARRAYS;
    // A block without the array is still a region by its name.
    const isNamed = pieces.some(({ name }) => name !== undefined);
    const isWhole = (value: number): boolean => Number.isSafeInteger(value) || (isNamed && Number.isNaN(value));
    const chosen = this.chosenArray(isWhole);
    if (chosen) this.own = undefined;
    this.groupArray = chosen ?? names.map((name) => this.scalars(name)).find((array) => array?.values.every(isWhole));
    if (!this.groupArray && pieces.some((piece) => cellCount(piece) > 0)) this.own = undefined;
    this.labels =
      this.groupArray?.name === OWN.label ? [...(own?.labels ?? [])] : (own?.regions.map((_, r) => [r]) ?? []);
    this.zeroIsGroup = chosen !== undefined || GROUP_ARRAYS.indexOf(this.groupArray?.name.toLowerCase() ?? "") >= 3;
  }

  private chosenArray(isWhole: (value: number) => boolean): DataArray | undefined {
    const { regionArray, file } = this.reading;
    if (!regionArray) return undefined;
    regionArray.isTaken = true;
    const { name } = regionArray;
    const array = this.data.find((one) => one.name === name);
    if (!array)
      throw new InputError(
        { file },
        `there are no cell data "${name}"`,
        suggest(
          name,
          this.data.map((one) => one.name),
        ),
      );
    if (array.components === 1 && array.values.every(isWhole)) return array;
    throw new InputError(
      { file },
      `"${name}" does not give each cell one whole number`,
      "Choose another array for the regions",
    );
  }

  private scalars(name: string): DataArray | undefined {
    const candidates = this.data.filter((array) => array.components === 1 && array.name.toLowerCase() === name);
    return candidates.find((array) => array.name === name) ?? candidates[0];
  }

  read(): Mesh {
    const { pieces, assembly } = this;
    const length = pieces.reduce((sum, piece) => sum + piece.points.length, 0);
    checkLimit({ file: this.reading.file }, "nodes", length / 3, limits.nodes, COARSEN);
    const xyz = shared(Float64Array, length);
    let at = 0;
    for (const { points } of pieces) {
      xyz.set(points, at);
      at += points.length;
    }
    assembly.addNodes(xyz);
    assembly.expect(pieces.reduce((sum, piece) => sum + cellCount(piece), 0));
    if (pieces.length > 1) this.welded = weld(xyz, pieces);
    for (const { points, blocks, name } of pieces) {
      this.blockName = name;
      this.pointCount = points.length / 3;
      for (const block of blocks) this.addBlock(block);
      this.firstNode += this.pointCount;
    }
    return this.withData(assembly.finish());
  }

  private withData(mesh: Mesh): Mesh {
    const { own, groupArray } = this;
    const used = own ? [OWN.label, OWN.tag, ...(own.regionIsData ? [] : [OWN.region])] : [];
    const kept = this.data.filter(({ name }) => ![...used, "vtkGhostType"].includes(name));
    const fields = kept.map((array): CellField => fieldByTag(mesh, array, (tag) => tag - 1));
    if (!own) return groupArray?.name === GROUP_ARRAYS[0] ? joinRepeats({ ...mesh, fields }) : { ...mesh, fields };
    const ownTags = this.scalars(OWN.tag)?.values;
    for (const { tags } of ownTags ? mesh.cells : []) {
      for (let cell = 0; cell < tags.length; cell++) {
        const tag = ownTags?.[tags[cell] - 1];
        if (Number.isSafeInteger(tag)) tags[cell] = tag as number;
      }
    }
    return { ...mesh, regions: own.regions, labels: this.labels, fields };
  }

  private error(fault: string, remedy = EXPORT_AGAIN): InputError {
    return new InputError({ file: this.reading.file, key: `cell ${this.cell + 1}` }, fault, remedy);
  }

  private label(dim: Dim): number {
    const id = this.groupArray ? this.groupArray.values[this.cell] : 0;
    if (this.blockName !== undefined) return this.blockLabel(dim, this.blockName, id);
    if (!this.own && !this.zeroIsGroup) return this.assembly.groupLabel(dim, Math.max(0, id));
    if (!this.own) return this.assembly.groupLabel(dim, id, id === 0 ? "region_0" : undefined);
    if (id >= 0 && id < this.labels.length) return id;
    throw this.error(`region ${id} is not among those of ${OWN.regions}`, "Write the file again, or remove that array");
  }

  /** The region of the cell's block, after that of its group if it has one. Blocks take the ids above the groups'. */
  private blockLabel(dim: Dim, name: string, id: number): number {
    const {
      blockIds,
      assembly: { groups },
    } = this;
    if (blockIds.size === 0)
      for (const value of this.groupArray?.values ?? []) if (value > this.lastGroup) this.lastGroup = value;
    if (!blockIds.has(name)) blockIds.set(name, this.lastGroup + blockIds.size + 1);
    const isGrouped = this.groupArray && (this.zeroIsGroup ? !Number.isNaN(id) : id > 0);
    const group = isGrouped ? [groups.region(dim, id, `region_${id}`)] : [];
    return groups.label([...group, groups.region(dim, blockIds.get(name) as number, name)]);
  }

  /** The mesh's nodes for some of the piece's point numbers, in scratch. */
  private nodesOf(points: ArrayLike<number>, from: number, to: number): Uint32Array {
    if (!(from <= to && to <= points.length && Number.isInteger(to))) throw this.error("its list of points is cut off");
    this.nodes.reserve(to - from);
    const { data } = this.nodes;
    for (let k = from; k < to; k++) {
      const point = points[k];
      if (point >>> 0 !== point || point >= this.pointCount) {
        throw this.error(`it uses point ${point}, but the points run from 0 to ${this.pointCount - 1}`);
      }
      data[k - from] = this.welded ? this.welded[this.firstNode + point] : point;
    }
    return data;
  }

  private addBlock({ connectivity, ends, types, faceStream }: CellBlock): void {
    const { assembly, ghosts } = this;
    for (let k = 0, from = 0; k < ends.length; from = ends[k++], this.cell++) {
      const type = typeof types === "number" ? types : types[k];
      if (from >>> 0 !== from) throw this.error(`its list of points starts at ${from}`);
      if (type === EMPTY || (ghosts && (ghosts[this.cell] & GHOST_BITS) !== 0)) continue;
      if (type === POLYHEDRON) {
        this.addPolyhedron(faceStream?.(k) ?? connectivity.subarray(from, ends[k]));
        continue;
      }
      const shape = SHAPE_OF_TYPE[type];
      if (!shape) throw this.error(`VTK's cell type ${type} is not known`, "Apply ParaView's filter Tetrahedralize");
      const nodes = this.nodesOf(connectivity, from, ends[k]);
      const count = type === QUADRATIC_POLYGON ? (ends[k] - from) >> 1 : ends[k] - from;
      const isWrong = shape.corners > 0 && type <= LAST_LINEAR_TYPE && count !== shape.corners;
      if (
        (isWrong && !(this.isFromGmsh && isGmshElement(shape, count))) ||
        count < Math.max(shape.corners, shape.dim + 1)
      ) {
        throw this.error(`it is of VTK's type ${type}, but has ${count} points`);
      }
      if (type === QUADRATIC_POLYGON) assembly.curvedCells++;
      assembly.add(shape, nodes, count, this.cell + 1, this.label(shape.dim));
    }
  }

  private addPolyhedron(stream: ArrayLike<number>): void {
    const faces: Uint32Array[] = [];
    let at = 1;
    for (; at < stream.length && stream[at] >= 3; at += stream[at] + 1) {
      faces.push(this.nodesOf(stream, at + 1, at + 1 + stream[at]).slice(0, stream[at]));
    }
    if (at !== stream.length || faces.length !== stream[0] || faces.length < 4) {
      throw this.error("the faces of this polyhedron are missing or damaged");
    }
    this.assembly.addPolyhedron(faces, this.cell + 1, this.label(3));
  }
}

/** Cells are tagged from 1, in the order of the file. */
export function meshOfPieces(pieces: readonly Piece[], reading: Reading, own?: Groups, isFromGmsh = false): Mesh {
  return new GridReader(pieces, reading, own, isFromGmsh).read();
}

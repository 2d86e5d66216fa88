// VTK's XML files: .vtu, .vtp, .vti, .vtr and .vts, and the .pvtu, .vtm and their like that list them.
import { checkLimit, limits } from "../../../core/limits.js";
import type { Mesh } from "../../mesh.js";
import { COARSEN } from "../cells/assembly.js";
import type { Reading } from "../reading.js";
import { quoted, Scanner } from "../scanner.js";
import { parseDecimal } from "../text.js";
import {
  type CellBlock,
  cellCount,
  type DataArray,
  MAX_UNCONFIRMED_CELLS,
  meshOfPieces,
  type Piece,
  warnOfLength,
} from "./grid.js";
import { decodeGroups, type Groups, OWN } from "./own-data.js";
import { checkSizes, imagePoints, rectilinearPoints, structuredCells } from "./structured.js";
import { isValueType, type Values } from "./values.js";
import { childrenNamed, parseXml, type XmlElement } from "./xml.js";
import { ArrayReader } from "./xml-arrays.js";

const KINDS = ["UnstructuredGrid", "PolyData", "ImageData", "RectilinearGrid", "StructuredGrid"];
/** The lists of a PolyData in the order of its cell data, with VTK's type of their cells. */
const POLY_TYPES = { Verts: 2, Lines: 4, Polys: 7, Strips: 6 };

class XmlFile {
  readonly dataSet: XmlElement;
  readonly arrays: ArrayReader;

  constructor(
    readonly scan: Scanner,
    private readonly reading: Reading,
    root: XmlElement = parseXml(scan, "AppendedData"),
  ) {
    this.arrays = new ArrayReader(scan, root);
    const dataSet = root.children.find(({ name }) => KINDS.some((kind) => name === kind || name === `P${kind}`));
    if (root.name !== "VTKFile" || !dataSet) {
      const isList = ["Collection", "vtkMultiBlockDataSet"].includes(root.attributes.type ?? "");
      const remedy = isList ? "Name one of the files that it lists" : "Save the mesh as a VTK unstructured grid";
      throw scan.error(`the file holds no grid but ${quoted(root.attributes.type ?? root.name)}`, remedy, root.at);
    }
    this.dataSet = dataSet;
  }

  get listsFiles(): boolean {
    return !KINDS.includes(this.dataSet.name);
  }

  groups(): Groups | undefined {
    const values = this.fieldData(OWN.regions);
    return values && decodeGroups(Uint8Array.from(values), this.scan.file);
  }

  fieldData(name: string): Values | undefined {
    const array = this.arraysIn(this.dataSet, "FieldData").find(({ attributes }) => attributes.Name === name);
    return array && this.arrays.read(array);
  }

  pieces(): Piece[] {
    return childrenNamed(this.dataSet, "Piece").map((piece) => {
      for (const { attributes } of this.arraysIn(piece, "PointData")) {
        this.reading.leftOut.add(`node data ${quoted(attributes.Name ?? "")}`);
      }
      if ("Extent" in piece.attributes) return this.structured(piece);
      const geometry = this.unstructured(piece);
      return { ...geometry, cellData: this.cellData(piece, cellCount(geometry)) };
    });
  }

  private arraysIn(parent: XmlElement, section: string): XmlElement[] {
    return childrenNamed(parent, section).flatMap(({ children }) =>
      children.filter(({ name }) => name.endsWith("Array")),
    );
  }

  private cellData(piece: XmlElement, count: number): DataArray[] {
    const odd: [name: string, found: number, expected: number][] = [];
    const data = this.arraysIn(piece, "CellData").flatMap((array, index) => {
      const { Name: name = `data_${index + 1}`, type = "" } = array.attributes;
      if (!isValueType(type)) this.reading.leftOut.add(`cell data ${quoted(name)} of type ${quoted(type)}`);
      if (!isValueType(type) || count === 0) return [];
      const components = Math.max(1, this.arrays.count(array, "NumberOfComponents", 1));
      const values = this.arrays.read(array);
      if (values.length === count * components) return { name, components, values };
      odd.push([name, values.length, count * components]);
      return [];
    });
    if (odd.length > 0 && data.length === 0 && "Extent" in piece.attributes && count > MAX_UNCONFIRMED_CELLS) {
      throw this.arrays.error(piece, `has ${count} cells, which none of its cell data fit`);
    }
    for (const lengths of odd) warnOfLength(this.reading, ...lengths);
    return data;
  }

  private points(piece: XmlElement, count: number): Values {
    checkLimit({ file: this.scan.file }, "nodes", count, limits.nodes, COARSEN);
    if (count === 0) return new Float64Array(0);
    const [array] = this.arraysIn(piece, "Points");
    if (!array) throw this.arrays.error(piece, "has no <Points>");
    if (this.arrays.count(array, "NumberOfComponents", 3) !== 2) return this.arrays.read(array, 3 * count);
    const planar = this.arrays.read(array, 2 * count);
    return Float64Array.from({ length: 3 * count }, (_, k) => (k % 3 === 2 ? 0 : planar[k - Math.floor(k / 3)]));
  }

  private unstructured(piece: XmlElement): Omit<Piece, "cellData"> {
    const points = this.points(piece, this.arrays.count(piece, "NumberOfPoints"));
    if (this.dataSet.name !== "PolyData") return { points, blocks: this.cells(piece, "Cells") };
    return { points, blocks: Object.entries(POLY_TYPES).flatMap(([list, type]) => this.cells(piece, list, type)) };
  }

  private cells(piece: XmlElement, list: string, type?: number): CellBlock[] {
    const count = this.arrays.count(piece, `NumberOf${list}`, type === undefined ? undefined : 0);
    checkLimit({ file: this.scan.file }, "elements", count, limits.elements, COARSEN);
    if (count === 0) return [];
    const find = (name: string): XmlElement | undefined =>
      this.arraysIn(piece, list).find(({ attributes }) => attributes.Name?.toLowerCase() === name);
    const read = (name: string, expected?: number): Values => {
      const array = find(name);
      if (!array) throw this.arrays.error(piece, `has no array "${name}" in <${list}>`);
      return this.arrays.read(array, expected);
    };
    const ends = read("offsets", count);
    const block = { ends, connectivity: read("connectivity", ends[count - 1]), types: type ?? read("types", count) };
    if (find("faces")) return [{ ...block, faceStream: inlineFaces(read("faces"), read("faceoffsets", count)) }];
    if (!find("polyhedron_to_faces")) return [block];
    const facesOf = lists(read("polyhedron_to_faces"), read("polyhedron_offsets", count));
    const nodesOf = lists(read("face_connectivity"), read("face_offsets"));
    const faceStream = (cell: number): number[] => [
      facesOf(cell).length,
      ...Array.from(facesOf(cell), nodesOf).flatMap((nodes) => [nodes.length, ...nodes]),
    ];
    return [{ ...block, faceStream }];
  }

  private numbers(element: XmlElement, name: string, otherwise: readonly number[]): readonly number[] {
    const numbers = element.attributes[name]?.trim().split(/\s+/).map(parseDecimal) ?? otherwise;
    if (numbers.length === otherwise.length && numbers.every(Number.isFinite)) return numbers;
    throw this.arrays.error(element, `needs ${otherwise.length} numbers as its ${name}`);
  }

  private structured(piece: XmlElement): Piece {
    const { dataSet } = this;
    const extent = this.numbers(piece, "Extent", [0, 0, 0, 0, 0, 0]);
    const first = [extent[0], extent[2], extent[4]];
    const sizes = first.map((start, axis) => extent[2 * axis + 1] - start + 1);
    const place = { file: this.scan.file, key: "Extent" };
    const cellData = this.cellData(piece, checkSizes(sizes, place)); // First, as it shows a wrong extent at no cost.
    let points: Values;
    if (dataSet.name === "ImageData") {
      const origin = this.numbers(dataSet, "Origin", [0, 0, 0]);
      const spacing = this.numbers(dataSet, "Spacing", [1, 1, 1]);
      const direction = this.numbers(dataSet, "Direction", [1, 0, 0, 0, 1, 0, 0, 0, 1]);
      points = imagePoints(sizes, { origin, spacing, first, direction });
    } else if (dataSet.name === "RectilinearGrid") {
      const lines = this.arraysIn(piece, "Coordinates");
      if (lines.length !== 3) throw this.arrays.error(piece, "needs three arrays in <Coordinates>");
      points = rectilinearPoints(lines.map((line, axis) => this.arrays.read(line, sizes[axis])));
    } else {
      points = this.points(piece, sizes[0] * sizes[1] * sizes[2]);
    }
    return { points, blocks: [structuredCells(sizes, place)], cellData };
  }
}

/** The lists that lie end to end in `items`. */
function lists(items: Values, ends: Values): (index: number) => Values {
  return (index) => items.subarray(ends[index - 1] ?? 0, ends[index] ?? 0);
}

/** Cells that are no polyhedra have −1 as their end. */
function inlineFaces(streams: Values, ends: Values): (cell: number) => Values {
  const filled = Float64Array.from(ends);
  for (let cell = 0; cell < filled.length; cell++) if (filled[cell] < 0) filled[cell] = filled[cell - 1] ?? 0;
  return lists(streams, filled);
}

/** The file that an element of a list names. */
function openListed(
  scan: Scanner,
  element: XmlElement,
  path: string | undefined,
  opened: Set<string>,
  reading: Reading,
): XmlFile {
  const refuse = (fault: string, remedy?: string): Error =>
    scan.error(`<${element.name}> ${fault}`, remedy, element.at);
  if (!reading.open) throw refuse("lies in another file", "Save the mesh as one .vtu file");
  const listed = path ? reading.open(path, scan.place(element.at)) : undefined;
  if (!listed || opened.has(listed.file)) throw refuse("needs a Source of its own");
  opened.add(listed.file);
  return new XmlFile(new Scanner(listed.bytes, listed.file), reading);
}

function piecesOf(file: XmlFile, opened: Set<string>, reading: Reading): Piece[] {
  if (!file.listsFiles) return file.pieces();
  return childrenNamed(file.dataSet, "Piece").flatMap((piece) => {
    const part = openListed(file.scan, piece, piece.attributes.Source, opened, reading);
    if (part.listsFiles) throw file.arrays.error(piece, "names another list of pieces");
    return part.pieces();
  });
}

/** The data sets of a multiblock file. One that is only a partition has the name of the block above it. */
function multiblockPieces(scan: Scanner, root: XmlElement, reading: Reading): Piece[] {
  const opened = new Set<string>();
  const pieces: Piece[] = [];
  const waiting: [element: XmlElement, above: string | undefined][] = [[root, undefined]];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const [element, above] = next;
    const name = element.attributes.name?.replace(/^(rank|piece|proc|partition)[_ ]?\d+$/i, "") || above;
    for (const child of element.children.toReversed()) waiting.push([child, name]);
    if (element.name !== "DataSet" || !element.attributes.file) continue; // A block may be empty.
    const file = openListed(scan, element, element.attributes.file, opened, reading);
    const blockName = name ?? `block_${opened.size}`;
    for (const piece of piecesOf(file, opened, reading)) pieces.push({ ...piece, name: blockName });
  }
  if (opened.size === 0) throw scan.error("the multiblock file lists no data set");
  return pieces;
}

export function parseVtkXml(scan: Scanner, reading: Reading): Mesh {
  const root = parseXml(scan, "AppendedData");
  if (root.name === "VTKFile" && root.attributes.type === "vtkMultiBlockDataSet") {
    reading.format = "VTK XML, multiblock";
    return meshOfPieces(multiblockPieces(scan, root, reading), reading);
  }
  const file = new XmlFile(scan, reading, root);
  reading.format = `VTK XML, ${file.dataSet.name}`;
  const mesh = meshOfPieces(piecesOf(file, new Set(), reading), reading, file.groups());
  const wells = file.fieldData(OWN.wells);
  return wells ? { ...mesh, wells: Float64Array.from(wells) } : mesh;
}

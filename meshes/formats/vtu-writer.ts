// VTK's XML unstructured grid. Arrays are made and compressed in blocks, so a large result is never copied whole.

import type { ArrayType, NumberArray } from "../../core/arrays.js";
import { escapeMarkup } from "../../core/markup.js";
import { type BoxCells, type Mesh, nodeCount } from "../mesh.js";
import { exactText } from "./byte-sink.js";
import { boxCorners, gridNodeCount, gridNodes } from "./cells/boxes.js";
import { deflate } from "./compression.js";
import { encodeGroups, hasRegionData, OWN } from "./vtk/own-data.js";

export interface VtuOptions {
  /** Numbers as text instead of compressed binary data. */
  readonly ascii?: boolean;
  /** Data at the nodes of the mesh, followed by those of its grid of boxes. */
  readonly nodeFields?: readonly {
    readonly name: string;
    readonly components: number;
    readonly values: Float64Array;
  }[];
}

interface DataArray {
  readonly name: string;
  readonly type: "Float64" | "Int32" | "UInt8";
  readonly components?: number;
  /** A part may be overwritten once the next is asked for. */
  readonly parts: Iterable<NumberArray>;
}

/** Cells of one type. */
interface Block {
  readonly count: number;
  readonly corners: number;
  readonly type: number;
  readonly labels: Uint32Array;
}

const SIMPLEX_TYPES = [1, 3, 5, 10];
const [QUAD, HEXAHEDRON] = [9, 12];
const BLOCK_BYTES = 1 << 20;
const ROWS_AT_ONCE = 1 << 14;
const PROBE_BYTES = 1 << 13;
const encoder = new TextEncoder();

/** A table of `count` rows in parts; `fill` writes the rows from `first` on. */
function* computed<T extends NumberArray>(
  type: ArrayType<T>,
  count: number,
  width: number,
  fill: (first: number, out: T) => void,
): Generator<T> {
  const scratch = new type(Math.min(count, ROWS_AT_ONCE) * width);
  for (let first = 0; first < count; first += ROWS_AT_ONCE) {
    const part = scratch.subarray(0, Math.min(count - first, ROWS_AT_ONCE) * width) as T;
    fill(first, part);
    yield part;
  }
}

/** A value for each cell of each block. */
function* byCell<T extends NumberArray>(
  type: ArrayType<T>,
  blocks: readonly Block[],
  value: (block: Block, cell: number) => number,
): Generator<T> {
  for (const block of blocks) {
    yield* computed(type, block.count, 1, (first, out) => {
      for (let k = 0; k < out.length; k++) out[k] = value(block, first + k);
    });
  }
}

function* points({ xyz, boxes }: Mesh): Generator<Float64Array> {
  yield xyz;
  if (boxes) yield* computed(Float64Array, gridNodeCount(boxes.lines), 3, (at, out) => gridNodes(boxes.lines, at, out));
}

function* connectivity(mesh: Mesh): Generator<NumberArray> {
  const { boxes, cells } = mesh;
  for (const { nodes } of cells) yield nodes;
  if (!boxes) return;
  const { count, corners } = boxBlock(boxes);
  yield* computed(Int32Array, count, corners, (first, out) => boxCorners(boxes, nodeCount(mesh), first, out));
}

function boxBlock({ lines, places, labels }: BoxCells): Block {
  return { count: places.length, corners: 2 ** lines.length, type: lines.length === 2 ? QUAD : HEXAHEDRON, labels };
}

function* withBoxes(own: readonly Float64Array[], count: number, values?: Float64Array): Generator<Float64Array> {
  yield* own;
  yield* values ? [values] : computed(Float64Array, count, 1, (_, out) => out.fill(Number.NaN));
}

function hasPlainTags({ cells }: Mesh): boolean {
  let next = 1;
  return cells.every(({ tags }) => tags.every((tag) => tag === next++));
}

function cellData(mesh: Mesh, blocks: readonly Block[]): DataArray[] {
  const { boxes, labels } = mesh;
  const boxCount = boxes?.places.length ?? 0;
  const reserved: readonly string[] = [OWN.regions, OWN.label, OWN.tag];
  const arrays = mesh.fields.map(
    ({ name, components, values }): DataArray => ({
      name: reserved.includes(name) ? `${name}_data` : name,
      type: "Float64",
      components,
      parts: withBoxes(values, boxCount * components, boxes?.values[name]),
    }),
  );
  const regions = byCell(Int32Array, blocks, (block, cell) => labels[block.labels[cell]][0]);
  if (!hasRegionData(mesh)) arrays.push({ name: OWN.region, type: "Int32", parts: regions });
  if (hasRegionData(mesh) || labels.some((label) => label.length > 1)) {
    arrays.push({ name: OWN.label, type: "Int32", parts: blocks.map((block) => block.labels) });
  }
  if (!hasPlainTags(mesh)) {
    const tags = mesh.cells.map((cells) => cells.tags);
    arrays.push({ name: OWN.tag, type: "Float64", parts: withBoxes(tags, boxCount) });
  }
  return arrays;
}

/** Computed doubles hardly shrink, and trying is most of the time of writing; so a sample decides for each block. */
function pack(block: Uint8Array): Uint8Array {
  const middle = block.subarray(block.length >> 1, (block.length >> 1) + PROBE_BYTES);
  const isNoise = middle.length === PROBE_BYTES && deflate(middle, 1).length > 0.75 * PROBE_BYTES;
  return deflate(block, isNoise ? 0 : 1);
}

function compressed(parts: Iterable<NumberArray>, scratch: Uint8Array): Uint8Array[] {
  const blocks: Uint8Array[] = [];
  let filled = 0;
  for (const part of parts) {
    const bytes = new Uint8Array(part.buffer, part.byteOffset, part.byteLength);
    for (let at = 0; at < bytes.length; ) {
      const piece = bytes.subarray(at, at + BLOCK_BYTES - filled);
      scratch.set(piece, filled);
      at += piece.length;
      filled = (filled + piece.length) % BLOCK_BYTES;
      if (filled === 0) blocks.push(pack(scratch));
    }
  }
  if (filled > 0) blocks.push(pack(scratch.subarray(0, filled)));
  const header = [blocks.length, BLOCK_BYTES, filled, ...blocks.map((block) => block.length)];
  return [new Uint8Array(BigUint64Array.from(header, BigInt).buffer), ...blocks];
}

function* asText(parts: Iterable<NumberArray>): Generator<string> {
  for (const part of parts) {
    for (let at = 0; at < part.length; at += 3 * ROWS_AT_ONCE) {
      const numbers = Array.from(part.subarray(at, at + 3 * ROWS_AT_ONCE), exactText);
      yield `${numbers.map((text, k) => (k % 12 === 0 ? `\n${text}` : ` ${text}`)).join("")}`;
    }
  }
}

function layout(mesh: Mesh, { nodeFields = [] }: VtuOptions): (string | DataArray)[] {
  const blocks = mesh.cells.map(
    ({ count, labels }, dim): Block => ({ count, corners: dim + 1, type: SIMPLEX_TYPES[dim], labels }),
  );
  if (mesh.boxes) blocks.push(boxBlock(mesh.boxes));
  const cellCount = blocks.reduce((sum, block) => sum + block.count, 0);
  const pointCount = nodeCount(mesh) + (mesh.boxes ? gridNodeCount(mesh.boxes.lines) : 0);
  const groups = encodeGroups(mesh);
  let end = 0;
  const nextEnd = ({ corners }: Block): number => {
    end += corners;
    return end;
  };
  return [
    "<UnstructuredGrid>\n<FieldData>",
    { name: OWN.regions, type: "UInt8", parts: [groups] },
    ...(mesh.wells ? [{ name: OWN.wells, type: "Float64", parts: [mesh.wells] } as const] : []),
    `</FieldData>\n<Piece NumberOfPoints="${pointCount}" NumberOfCells="${cellCount}">\n<Points>`,
    { name: "Points", type: "Float64", components: 3, parts: points(mesh) },
    "</Points>\n<Cells>",
    { name: "connectivity", type: "Int32", parts: connectivity(mesh) },
    { name: "offsets", type: "Int32", parts: byCell(Int32Array, blocks, nextEnd) },
    { name: "types", type: "UInt8", parts: byCell(Uint8Array, blocks, ({ type }) => type) },
    "</Cells>\n<PointData>",
    ...nodeFields.map(
      ({ name, components, values }): DataArray => ({ name, type: "Float64", components, parts: [values] }),
    ),
    "</PointData>\n<CellData>",
    ...cellData(mesh, blocks),
    "</CellData>\n</Piece>\n</UnstructuredGrid>",
  ];
}

/** The start tag of an array, without its format and its end. Field data must state their length. */
function startTag({ name, type, components = 1, parts }: DataArray): string {
  const tuples = name === OWN.regions || name === OWN.wells ? ` NumberOfTuples="${[...parts][0].length}"` : "";
  const width = components === 1 ? "" : ` NumberOfComponents="${components}"`;
  return `<DataArray type="${type}" Name="${escapeMarkup(name)}"${width}${tuples}`;
}

/** The parts of a `.vtu` file. Simplices go by rising dimension, then boxes; `region` is an index of `mesh.regions`. */
export function formatVtu(mesh: Mesh, options: VtuOptions = {}): Uint8Array[] {
  const items = layout(mesh, options);
  const root = '<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian"';
  if (options.ascii) {
    const body = items.flatMap((item) =>
      typeof item === "string"
        ? `${item}\n`
        : [`${startTag(item)} format="ascii">`, ...asText(item.parts), "\n</DataArray>\n"],
    );
    return [`${root}>\n`, ...body, "</VTKFile>\n"].map((text) => encoder.encode(text));
  }
  const scratch = new Uint8Array(BLOCK_BYTES);
  const data: Uint8Array[] = [];
  let offset = 0;
  // The data go in reverse: meshio rewrites each offset as it passes, and would take a rewritten one for a later one.
  const lines = items.toReversed().map((item) => {
    if (typeof item === "string") return item;
    const tag = `${startTag(item)} format="appended" offset="${offset}"/>`;
    for (const part of compressed(item.parts, scratch)) {
      data.push(part);
      offset += part.length;
    }
    return tag;
  });
  const head = [`${root} header_type="UInt64" compressor="vtkZLibDataCompressor">`, ...lines.reverse()].join("\n");
  const tail = encoder.encode("\n</AppendedData>\n</VTKFile>\n");
  return [encoder.encode(`${head}\n<AppendedData encoding="raw">\n_`), ...data, tail];
}

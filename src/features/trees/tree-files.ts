// Nodes and edges as CSV and SWC files give them.
import { InputError, listNames, type Place, suggest } from "../../../core/errors.js";
import { parseTable, type Row, type Table } from "../../../meshes/formats/table.js";
import { columnKey } from "../../../meshes/formats/table-columns.js";
import { type EdgeEntry, type NodeEntry, ROLES, type SwcEntry, treeSchemas } from "./keys.js";

export type Placed<Entry> = Entry & { readonly place: Place };

export interface TreeEntries {
  readonly nodes: readonly Placed<NodeEntry>[];
  readonly edges: readonly Placed<EdgeEntry>[];
}

type Warn = (message: string) => void;

function openTable(content: Uint8Array | string, file: string, columns: readonly string[], warn?: Warn): Table {
  const table = parseTable(content, file, { columns });
  const known = columns.map(columnKey);
  const unused = (table.header ?? []).filter((name) => name !== "" && !known.includes(columnKey(name)));
  if (unused.length > 0) {
    warn?.(`${file}: the columns ${listNames(unused)} are not used. Those in use are ${columns.join(", ")}`);
  }
  return table;
}

/** A column of whole numbers with a gap in it comes out of many programs as 1.0, 2.0 and so on. */
function idOf(table: Table, row: Row, column: number): string {
  const text = table.text(row, column);
  if (text === "") throw table.error(row, `column "${table.header?.[column] ?? column + 1}" is empty`, "Name a node");
  return text.replace(/^(-?\d+)[.,]0+$/, "$1");
}

/** Reads the optional numbers of a row. `isAllowed` and `remedy` state their range. */
function numbersOf<Key extends string>(
  table: Table,
  names: readonly Key[],
  isAllowed: (value: number) => boolean = () => true,
  remedy = "",
): (row: Row) => Partial<Record<Key, number>> {
  const columns = names.map((name) => table.column(name));
  return (row) => {
    const values: Partial<Record<Key, number>> = {};
    names.forEach((name, k) => {
      const value = table.optional(row, columns[k]);
      if (value !== undefined && !isAllowed(value)) throw table.error(row, `the ${name} is ${value}`, remedy);
      values[name] = value;
    });
    return values;
  };
}

const POSITIVE = [(value: number): boolean => value > 0, "Give a number above 0"] as const;

export function parseNodes(content: Uint8Array | string, file: string, warn?: Warn): Placed<NodeEntry>[] {
  const table = openTable(content, file, Object.keys(treeSchemas.node.shape), warn);
  const [id, x, y] = ["id", "x", "y"].map((name) => table.require(name));
  const [role, name] = [table.column("role"), table.column("name")];
  const free = numbersOf(table, ["z", "head", "source"]);
  const lengths = numbersOf(table, ["radius", "r0", "r1"], ...POSITIVE);
  const peak = numbersOf(table, ["peak"], (value) => value >= 0, "Give 0 or more");
  const isIndex = (value: number): boolean => Number.isInteger(value) && value >= 0;
  const compartment = numbersOf(table, ["compartment"], isIndex, "Give a whole number, counting from 0");
  return table.rows.map((row) => {
    const written = table.text(row, role).toLowerCase();
    const known = ROLES.find((one) => one === written);
    if (written !== "" && !known) throw table.error(row, `the role "${written}" is unknown`, suggest(written, ROLES));
    return {
      place: { file, line: row.line },
      id: idOf(table, row, id),
      x: table.number(row, x),
      y: table.number(row, y),
      role: known,
      name: table.text(row, name) || undefined,
      ...free(row),
      ...lengths(row),
      ...peak(row),
      ...compartment(row),
    };
  });
}

export function parseEdges(content: Uint8Array | string, file: string, warn?: Warn): Placed<EdgeEntry>[] {
  const table = openTable(content, file, [...Object.keys(treeSchemas.edge.shape), "id"], warn);
  const [from, to] = [table.require("from"), table.require("to")];
  const sizes = numbersOf(table, ["conductance", "radius", "length"], ...POSITIVE);
  return table.rows.map((row) => ({
    place: { file, line: row.line },
    from: idOf(table, row, from),
    to: idOf(table, row, to),
    ...sizes(row),
  }));
}

/** Rows of id, type, x, y, z, radius and parent. A node is called NAME:ID; one with a negative parent is a root. */
export function parseSwc(content: Uint8Array | string, entry: SwcEntry & { readonly name: string }): TreeEntries {
  const { file, name, head, source, scale = 1, compartment, peak, r0, r1 } = entry;
  const table = parseTable(content, file, { ragged: true });
  const short = table.rows.find(({ cells }) => cells.length < 7);
  if (short || table.rows.length === 0) {
    throw table.error(short, "a node needs seven numbers", "Give id, type, x, y, z, radius and parent");
  }
  const hasZero = table.rows.some((row) => table.number(row, 0) === 0);
  const isRoot = (row: Row): boolean => table.number(row, 6) < (hasZero ? 0 : 1);
  const rootCount = table.rows.filter(isRoot).length;
  if (rootCount === 0) throw new InputError({ file }, "the tree has no root", "Give its first node the parent -1");
  const edges: Placed<EdgeEntry>[] = [];
  const nodes = table.rows.map((row): Placed<NodeEntry> => {
    const place = { file, line: row.line };
    const id = `${name}:${table.number(row, 0)}`;
    const [x, y, z, radius] = [2, 3, 4, 5].map((column) => scale * table.number(row, column));
    if (!(radius > 0)) throw table.error(row, `the radius is ${radius}`, POSITIVE[1]);
    const node = { place, id, x, y, z, radius, compartment, peak, r0, r1 };
    if (isRoot(row)) return { ...node, role: "root", head, source, name: rootCount === 1 ? name : id };
    edges.push({ place, from: `${name}:${table.number(row, 6)}`, to: id });
    return node;
  });
  return { nodes, edges };
}

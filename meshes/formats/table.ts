// The one reader of tables, and the writing of CSV.

import { InputError, listNames, type Place } from "../../core/errors.js";
import { isDate } from "./dates.js";
import { readBytes } from "./files.js";
import { columnKey, unitInName } from "./table-columns.js";
import { type DecimalMark, isNumeric, provenMark, valueWith } from "./table-numbers.js";
import { type Row, type SplitText, splitLine, splitRows } from "./table-rows.js";
import { decodeText, parseDecimal } from "./text.js";

export type { Row };

export interface TableOptions {
  /** Hears of lines that may be a comment or data. */
  readonly onWarning?: (message: string) => void;
  /** The names that the header may hold. They tell it from a title, and find it in a comment. */
  readonly columns?: readonly string[];
  /** Rows may be longer than the header, as those of polygons are. */
  readonly ragged?: boolean;
  /** Where the user named the file, for the error if it is missing. */
  readonly place?: Place;
}

/** What a program writes in a cell that has no value. */
export function isBlank(cell: string): boolean {
  return /^(|n\/?a|nan|null|none)$/i.test(cell);
}

/** Rows of text. A column is an index from 0; −1, which `column` gives for a missing one, reads as empty. */
export class Table {
  /** The names as the file spells them, if it has a header. */
  readonly header: readonly string[] | undefined;
  private readonly keys: readonly string[];
  private readonly mark: DecimalMark | "both" | undefined;

  constructor(
    readonly file: string,
    private readonly headerRow: Row | undefined,
    readonly rows: readonly Row[],
    /** The comments and title lines, without their marks. */
    readonly notes: readonly string[],
    readonly separator: string,
    private readonly unitRow?: Row,
    /** By column: what its numbers are multiplied by. */
    private readonly factors: readonly number[] = [],
  ) {
    this.header = headerRow?.cells;
    this.keys = this.header?.map(columnKey) ?? [];
    this.mark = provenMark(rows.map(({ cells }) => cells));
  }

  /** The column with the first of these names that the header has, or −1. */
  column(...names: readonly string[]): number {
    const { keys, header = [] } = this;
    const name = names.find((one) => keys.includes(columnKey(one)));
    if (name === undefined) return -1;
    const found = [...keys.keys()].filter((column) => keys[column] === columnKey(name));
    const exact = found.filter((column) => header[column].toLowerCase() === name.toLowerCase()); // rain_mm beside rain_m.
    if (found.length === 1 || exact.length === 1) return exact[0] ?? found[0];
    throw this.error(this.headerRow, `two columns are named "${header[found[0]]}"`, "Rename or remove one");
  }

  withRows(rows: readonly Row[]): Table {
    return new Table(this.file, this.headerRow, rows, this.notes, this.separator, this.unitRow, this.factors);
  }

  /** The table with the numbers of some columns multiplied. */
  scaled(factors: readonly number[]): Table {
    const all = [...this.factors];
    factors.forEach((factor, column) => {
      all[column] = factor * (all[column] ?? 1);
    });
    return new Table(this.file, this.headerRow, this.rows, this.notes, this.separator, this.unitRow, all);
  }

  /** As `column`, but a missing one is an error. */
  require(...names: readonly string[]): number {
    const found = this.column(...names);
    if (found >= 0) return found;
    if (!this.header) throw this.error(this.rows[0], "the table has no header", `Add one with a column "${names[0]}"`);
    throw this.error(
      this.headerRow,
      `the header (${listNames(this.header, 12)}) has no column "${names[0]}"`,
      "Add it",
    );
  }

  /** The unit after a column's name, or in the row below it; empty if there is none. */
  unit(column: number): string {
    const below = this.unitRow?.cells[column]?.replace(/^[[(]|[\])]$/g, "");
    return (unitInName(this.header?.[column] ?? "") ?? below ?? "").trim();
  }

  text(row: Row, column: number): string {
    return row.cells[column] ?? "";
  }

  isNumber(row: Row, column: number): boolean {
    return isNumeric(this.text(row, column));
  }

  /** A finite number, or an error that names the line and the column. Cells beyond the header have the unit of `like`. */
  number(row: Row, column: number, like: number = column): number {
    return this.written(row, column) * (this.factors[like] ?? 1);
  }

  private written(row: Row, column: number): number {
    const cell = this.text(row, column);
    const plain = this.mark === "," || this.mark === "both" ? Number.NaN : parseDecimal(cell);
    if (Number.isFinite(plain)) return plain;
    const withPoint = valueWith(".", cell);
    const withComma = cell.includes(",") || this.mark !== "." ? valueWith(",", cell) : Number.NaN;
    let value = Number.isNaN(withPoint) ? withComma : withPoint;
    if (!Number.isNaN(withPoint + withComma) && withPoint !== withComma) {
      const mark = this.markFor(cell);
      if (!mark) {
        const fault = `"${cell}" in ${this.nameOf(column)} may mean ${withPoint} or ${withComma}`;
        throw this.error(row, fault, "Write all numbers with a decimal point and no mark between thousands");
      }
      value = mark === "." ? withPoint : withComma;
    }
    if (Number.isFinite(value)) return value;
    if (cell === "") throw this.error(row, `${this.nameOf(column)} is empty`, "Fill in a number");
    throw this.error(row, `"${cell.slice(0, 40)}" in ${this.nameOf(column)} is not a finite number`, "Write a number");
  }

  /** As `number`, but nothing for an empty cell, NA, NaN or a missing column. */
  optional(row: Row, column: number): number | undefined {
    return isBlank(this.text(row, column)) ? undefined : this.number(row, column);
  }

  /** The numbers of a row, from a column to its end. */
  numbers(row: Row, from = 0): number[] {
    return row.cells.slice(from).map((_, k) => this.number(row, from + k));
  }

  error(row: Row | undefined, fault: string, remedy: string): InputError {
    return new InputError({ file: this.file, line: row?.line }, fault, remedy);
  }

  /** How to read a cell such as 1,234 or 1.234. Where the file's own mark is the other one, a slip is as likely. */
  private markFor(cell: string): DecimalMark | undefined {
    const own = cell.includes(",") ? "," : ".";
    if (this.mark) return this.mark === own ? own : undefined;
    return own === "." || this.separator === ";" ? own : undefined;
  }

  private nameOf(column: number): string {
    return this.header?.[column] ? `column "${this.header[column]}"` : `column ${column + 1}`;
  }
}

const MAX_TITLE_ROWS = 50;

function numberCount({ cells }: Row): number {
  const numbers = cells.filter(isNumeric).length;
  // A date beside no number may be a title.
  return numbers === 0 ? 0 : cells.filter((cell) => isNumeric(cell) || isDate(cell)).length;
}

/** The index of the first row that has as many numbers as data rows have, or more numbers than words. */
function firstDataRow(rows: readonly Row[]): number {
  const usual = rows.length > 0 ? Math.max(1, numberCount(rows[rows.length - 1])) : 1;
  const found = rows.slice(0, MAX_TITLE_ROWS).findIndex((row) => {
    const count = numberCount(row);
    return 2 * count > row.cells.length || (count >= usual && row.cells.length >= rows[rows.length - 1].cells.length);
  });
  return found >= 0 ? found : Math.min(1, rows.length);
}

function findHeader({ rows, comments, separator }: SplitText, first: number, options: TableOptions): Row | undefined {
  const known = new Set(options.columns?.map(columnKey));
  const score = ({ cells }: Row): number => cells.filter((cell) => known.has(columnKey(cell))).length;
  const above = rows.slice(0, first);
  const width = rows[first]?.cells.length ?? 0;
  const [named] = above.toReversed().sort((a, b) => score(b) - score(a));
  if (named && score(named) > 0 && (2 * score(named) >= named.cells.length || named.cells.length >= width))
    return named;
  const last = above.at(-1);
  if (last && (separator === " " ? last.cells.length === width : last.cells.length >= Math.min(2, width))) return last;
  return comments
    .filter(({ line }) => line < (rows[first]?.line ?? Infinity))
    .slice(-MAX_TITLE_ROWS)
    .map(({ line, text }): Row => ({ line, cells: splitLine(text, separator) }))
    .findLast((row) => 2 * score(row) > row.cells.length && (options.ragged || row.cells.length >= width));
}

/** Reads a table with commas, semicolons, tabs or blanks, with or without a title, a header and comments. */
export function parseTable(content: Uint8Array | string, file: string, options: TableOptions = {}): Table {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const split = splitRows(decodeText(bytes, file).normalize(), file); // An accent may be written in two ways.
  for (const doubt of split.doubts) options.onWarning?.(`${file}: ${doubt}`);
  const first = firstDataRow(split.rows);
  const header = findHeader(split, first, options);
  // Below the header only a row of units may be passed over: anything else is data, and its faults are reported.
  const isData = (row: Row, k: number): boolean =>
    k >= first || (header !== undefined && row.line > header.line && (numberCount(row) > 0 || row.cells.some(isDate)));
  const rows = split.rows.filter(isData);
  const titles = split.rows.slice(0, first).filter((row, k) => row !== header && !isData(row, k));
  const notes = [...titles.map(({ cells }) => cells.join(" ")), ...split.comments.map(({ text }) => text)];
  const unitRow = header && titles.find(({ line }) => line > header.line);
  const table = new Table(file, header, rows, notes, split.separator, unitRow);
  const long = header && !options.ragged && rows.find(({ cells }) => cells.length > header.cells.length);
  if (long) {
    const remedy = split.separator === "," ? "Write decimal points, or separate with semicolons" : "Name every column";
    throw table.error(long, `the row has ${long.cells.length} cells but the header ${header.cells.length}`, remedy);
  }
  return table;
}

export function readTable(path: string, options: TableOptions = {}): Table {
  return parseTable(readBytes(path, options.place), path, options);
}

/** A cell of CSV. Text that a spreadsheet would run as a formula gets an apostrophe before it. */
function csvCell(value: string | number): string {
  if (typeof value === "number") return String(value);
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n#|]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A line of CSV, with its end. Numbers keep every bit. */
export function csvLine(cells: readonly (string | number)[]): string {
  return `${cells.map(csvCell).join(",")}\n`;
}

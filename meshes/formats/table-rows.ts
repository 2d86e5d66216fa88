// From the text of a table to rows of cells, whatever separates them.

import Papa from "papaparse";
import { InputError, listNames } from "../../core/errors.js";
import { isDate } from "./dates.js";
import { hashJudge, withoutEndComment } from "./table-hashes.js";
import { isNumeric } from "./table-numbers.js";

export interface Row {
  /** Counted from 1. */
  readonly line: number;
  /** Trimmed, and without the empty cells at the end of the row. */
  readonly cells: readonly string[];
}

const COMMENT = /^[ \t]*"?(?:#(?![A-Z/]+\d?[!?]|N\/A)|\/\/|%|!)/; // #N/A and #DIV/0! are a spreadsheet's faults.
const SAMPLE_LINES = 60;

function holdsSeveralNumbers(cell: string): boolean {
  const words = cell.trim().split(/\s+/);
  return words.length > 1 && words.filter(isNumeric).length > 1 && !isNumeric(cell.trim()) && !isDate(cell.trim());
}

/** The separator that most lines use; " " stands for any run of blanks. */
function findSeparator(lines: readonly string[]): string {
  const filled = lines.filter((line) => /[^\s,;|]/.test(line));
  const ends = filled.length > SAMPLE_LINES ? filled.slice(-SAMPLE_LINES) : filled;
  const unquoted = ends.map((line) => line.replace(/"[^"]*"/g, "_"));
  const withData = unquoted.filter((line) => line.split(/[\s,;|]+/).some(isNumeric));
  const sample = withData.length > 0 ? withData : unquoted;
  const isMajority = (holds: (line: string) => boolean): boolean => 2 * sample.filter(holds).length >= sample.length;
  for (const separator of [";", "|", "\t", ","]) {
    const [width, ...widths] = unquoted.map((line) => line.split(separator).length);
    const hasHeader = withData.length < unquoted.length;
    if (separator !== "\t" && hasHeader && width > 2 && widths.every((other) => other === width)) return separator;
    const splits = (line: string): boolean => {
      const cells = line.split(separator).map((cell) => cell.trim());
      const isPadding = separator !== "," && cells.some((cell) => cell.endsWith(",") || /^,(?!\d)/.test(cell));
      const isEndMark = separator !== "," && cells.length === 2 && cells[1] === "" && !isNumeric(cells[0]);
      return cells.length > 1 && !isPadding && !isEndMark && !cells.some(holdsSeveralNumbers);
    };
    const isStrayTab = separator === "\t" && 2 * unquoted.filter(splits).length <= unquoted.length;
    if (isMajority(splits) && !isStrayTab) return separator;
  }
  // A comma with digits on both sides and blanks elsewhere is a decimal comma; any other one separates.
  return isMajority((line) => /,(?!\d)/.test(line)) ? "," : " ";
}

function tidy(cells: readonly string[]): string[] {
  const trimmed = cells.map((cell) => cell.trim().replace(/^"([^"]*)"$/, "$1"));
  while (trimmed.at(-1) === "") trimmed.pop();
  return trimmed;
}

export function splitLine(line: string, separator: string): string[] {
  if (separator === " ") return tidy(line.match(/"[^"]*"|\S+/g) ?? []);
  return tidy(Papa.parse<string[]>(line, { delimiter: separator, newline: "\n" }).data[0] ?? []);
}

function splitDelimited(text: string, file: string, separator: string): Row[] {
  const rows: Row[] = [];
  let line = 1;
  Papa.parse<string[]>(text, {
    delimiter: separator,
    newline: "\n",
    step: ({ data, errors }) => {
      if (errors.length > 0) {
        throw new InputError({ file, line }, "a quoted cell does not end properly", "Close the quotation mark");
      }
      rows.push({ line: line++, cells: tidy(data) });
      for (const cell of data) if (cell.includes("\n")) line += cell.split("\n").length - 1;
    },
  });
  return rows;
}

export interface SplitText {
  readonly separator: string;
  /** Without empty ones. */
  readonly rows: readonly Row[];
  /** Without their marks. */
  readonly comments: readonly { readonly line: number; readonly text: string }[];
  /** Warnings about lines that may be a comment or data. */
  readonly doubts: readonly string[];
}

export function splitRows(text: string, file: string): SplitText {
  const lines = text.split("\n");
  const declared = /^"?sep=([,;|\t])"?[,;\s]*$/i.exec(lines[0])?.[1]; // Excel's hint.
  if (declared) lines[0] = "";
  const bare = lines.map((line) => (COMMENT.test(line) ? "" : line));
  const hasEndComment = (line: string): boolean => line.includes(" #") && !line.includes('"');
  const cut = bare.map((line) => (hasEndComment(line) ? withoutEndComment(line, " ", 0) : line));
  const inName = (line: string): string => line.replace(/(?<=[^\d\s.,;|]) +#\s(?=[^\s,;|]+[,;|\t])/g, "_");
  const separator =
    declared ??
    findSeparator(bare.map((line, k) => (line === cut[k] ? line : withoutEndComment(inName(line), " ", 0))));
  if (bare.some(hasEndComment)) {
    const width = cut.slice(0, SAMPLE_LINES).reduce((max, line) => Math.max(max, line.split(separator).length), 0);
    bare.forEach((line, k) => {
      if (hasEndComment(line)) bare[k] = withoutEndComment(line, separator, width);
    });
  }
  const split =
    separator === " "
      ? bare.map((line, k): Row => ({ line: k + 1, cells: splitLine(line, " ") }))
      : splitDelimited(bare.join("\n"), file, separator);
  const rows = split.filter(({ cells }) => cells.length > 0);
  const { data, ...others } = sortComments(lines, rows, separator);
  return { separator, rows: data.length > 0 ? [...rows, ...data].sort((a, b) => a.line - b.line) : rows, ...others };
}

/** Tells the comments from rows whose name starts with "#". */
function sortComments(
  lines: readonly string[],
  rows: readonly Row[],
  separator: string,
): Omit<SplitText, "separator" | "rows"> & { data: Row[] } {
  const comments: { line: number; text: string }[] = [];
  const data: Row[] = [];
  const doubtful: Record<string, string[]> = { "doubtful data": [], "doubtful comment": [] };
  let judge: ReturnType<typeof hashJudge> | undefined;
  lines.forEach((text, k) => {
    if (!COMMENT.test(text)) return;
    const cells = /^\s*"?#/.test(text) ? splitLine(text.replace(/(?<=\d) +#\s.*/, ""), separator) : [];
    const mayBeData = cells.slice(1).some(isNumeric) && !(cells[0] === "#" && separator === " ");
    if (mayBeData) judge ??= hashJudge(rows);
    const verdict = (mayBeData && judge?.(k + 1, cells)) || "comment";
    doubtful[verdict]?.push(`${k + 1}`);
    if (verdict.endsWith("data")) data.push({ line: k + 1, cells });
    else comments.push({ line: k + 1, text: text.replace(COMMENT, "").trim() });
  });
  const doubts = [
    ["doubtful data", 'is read as part of a name; to leave a row out, start it with "//"'],
    ["doubtful comment", "is read as a comment, although data follow it"],
  ].flatMap(([verdict, what]) =>
    doubtful[verdict].length > 0 ? `"#" ${what}: line ${listNames(doubtful[verdict])}` : [],
  );
  return { comments, data, doubts };
}

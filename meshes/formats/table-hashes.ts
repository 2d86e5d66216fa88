// "#" starts a comment only where it cannot be data: "#1" and "Fault # 1" are names.
import { holdsNames } from "./table-columns.js";
import { isNumeric } from "./table-numbers.js";

type Cells = readonly string[];

const numberCount = (cells: Cells): number => cells.slice(1).filter(isNumeric).length;

/** What a line that starts with "#" is, judged by the rows that do not. */
export function hashJudge(
  rows: readonly { readonly line: number; readonly cells: Cells }[],
): (line: number, cells: Cells) => "comment" | "data" | "doubtful comment" | "doubtful data" {
  const first = rows.findIndex(({ cells }) => 2 * numberCount(cells) >= cells.length - 1 && numberCount(cells) > 0);
  const data = first < 0 ? [] : rows.slice(first);
  const header = (first < 0 ? rows : rows.slice(0, first)).findLast(
    ({ cells }) => cells.length > 1 && holdsNames(cells[0]),
  );
  const widths = new Set([...data, ...(header ? [header] : [])].map(({ cells }) => cells.length));
  const fewest = data.reduce((min, { cells }) => Math.min(min, numberCount(cells)), data.length > 0 ? Infinity : 1);
  const hasNames = data.some(({ cells }) => cells[0] !== "" && !isNumeric(cells[0]));
  return (line, cells) => {
    // A row under a name such as "#1" may have gaps or slips, which must not make it vanish.
    const isNamed = /^#( ?\d|[^\s#])/.test(cells[0]);
    const fits =
      (isNamed || widths.has(cells.length)) && numberCount(cells) >= Math.max(1, isNamed ? fewest / 2 : fewest);
    if (!fits || (header ? line < header.line : !hasNames || /^# ?(polygon|trace|well|hole)$/i.test(cells[0])))
      return "comment";
    // Among ids that are numbers, "#3" is more likely row 3 switched off.
    if (data.length > 0 && !hasNames) return "doubtful comment";
    if (/^# ?\d+\w?$/.test(cells[0])) return "data";
    return /^#[^\s#]/.test(cells[0]) ? "doubtful data" : "doubtful comment";
  };
}

/** The line without a comment at its end. After a word, " # " is part of a name if the row then fits the table. */
export function withoutEndComment(line: string, separator: string, width: number): string {
  const cells = separator === " " ? [] : line.split(separator);
  for (const { index } of line.matchAll(/(?<=[^\s,;|] {1,80})#\s/g)) {
    const before = line
      .slice(0, index)
      .split(separator)
      .map((cell) => cell.trim());
    const isName =
      cells.length > 0 && !isNumeric(before[before.length - 1]) && cells.some((cell) => isNumeric(cell.trim()));
    if (!isName || (cells.length > width && before.length >= width)) return line.slice(0, index);
  }
  return line;
}

import { List } from "../../../core/arrays.js";
import type { Panels } from "./panels.js";

/** The factor is cut into about this many subtrees, whatever the number of threads, so results do not depend on it. */
const SUBTREES = 12;
const MIN_SUBTREE_ENTRIES = 50_000;

export interface Schedule {
  /** Panel p is updated by the pairs (panel, first row) from updates[2 updateStart[p]] on. */
  readonly updateStart: Uint32Array;
  readonly updates: Uint32Array;
  /** Ranges of panels as pairs (from, to): `subtreeCount` independent ones, then each panel above them. */
  readonly tasks: Uint32Array;
  readonly subtreeCount: number;
  /** `rows`, with a subtree's own slot, numbered on from the last row, in place of each row above it. */
  readonly slotRows: Uint32Array;
  /** The row that each slot stands for. */
  readonly slots: Uint32Array;
}

function listUpdates(panels: Panels, panelOf: Uint32Array): Pick<Schedule, "updateStart" | "updates"> {
  const { first, rowStart, rowCount, rows } = panels;
  const forEachUpdate = (visit: (target: number, source: number, row: number) => void): void => {
    for (let p = 0; p < rowCount.length; p++) {
      for (let i = first[p + 1] - first[p], target = p; i < rowCount[p]; i++) {
        if (rows[rowStart[p] + i] < first[target + 1]) continue;
        target = panelOf[rows[rowStart[p] + i]];
        visit(target, p, i);
      }
    }
  };
  const updateStart = new Uint32Array(rowCount.length + 1);
  forEachUpdate((target) => updateStart[target + 1]++);
  for (let p = 0; p < rowCount.length; p++) updateStart[p + 1] += updateStart[p];
  const next = updateStart.slice();
  const updates = new Uint32Array(2 * updateStart[rowCount.length]);
  forEachUpdate((target, source, row) => {
    updates[2 * next[target]] = source;
    updates[2 * next[target]++ + 1] = row;
  });
  return { updateStart, updates };
}

/** Ranges of whole small subtrees, the largest first, and the panels above them. */
function cutTree(panels: Panels, panelOf: Uint32Array): { subtrees: number[][]; above: number[] } {
  const { first, rowStart, rowCount, rows, valueStart } = panels;
  const count = rowCount.length;
  const max = Math.max(MIN_SUBTREE_ENTRIES, valueStart[count] / SUBTREES);
  const lowest = Uint32Array.from(rowCount, (_, p) => p);
  for (let p = 0; p < count; p++) {
    const width = first[p + 1] - first[p];
    const parent = width < rowCount[p] ? panelOf[rows[rowStart[p] + width]] : p;
    lowest[parent] = Math.min(lowest[parent], lowest[p]);
  }
  const entriesOf = (from: number, to: number): number => valueStart[to] - valueStart[from];
  const subtrees: number[][] = [];
  const above: number[] = [];
  for (let p = count - 1; p >= 0; p--) {
    // The panels of a supernode share their list of rows, so no cut may part them.
    const isContinued = p + 1 < count && rowStart[p + 1] < rowStart[p] + rowCount[p];
    if (isContinued || entriesOf(lowest[p], p + 1) > max) {
      above.push(p);
      continue;
    }
    const last = subtrees.at(-1);
    if (last?.[0] === p + 1 && entriesOf(lowest[p], last[1]) <= max) last[0] = lowest[p];
    else subtrees.push([lowest[p], p + 1]);
    p = lowest[p];
  }
  subtrees.sort((a, b) => entriesOf(b[0], b[1]) - entriesOf(a[0], a[1]));
  return { subtrees, above: above.reverse() };
}

export function schedule(panels: Panels): Schedule {
  const { first, rowStart, rowCount, rows } = panels;
  const size = first[rowCount.length];
  const panelOf = new Uint32Array(size);
  for (let p = 0; p < rowCount.length; p++) for (let j = first[p]; j < first[p + 1]; j++) panelOf[j] = p;
  const { subtrees, above } = cutTree(panels, panelOf);
  const slots = new List(Uint32Array);
  const slotOf = new Int32Array(size).fill(-1);
  const slotRows = rows.slice();
  for (const [from, to] of subtrees) {
    const firstSlot = slots.length;
    for (let k = rowStart[from], end = rowStart[to - 1] + rowCount[to - 1]; k < end; k++) {
      if (rows[k] < first[to]) continue;
      if (slotOf[rows[k]] < firstSlot) {
        slotOf[rows[k]] = slots.length;
        slots.push(rows[k]);
      }
      slotRows[k] = size + slotOf[rows[k]];
    }
  }
  const tasks = Uint32Array.from([...subtrees.flat(), ...above.flatMap((p) => [p, p + 1])]);
  return { ...listUpdates(panels, panelOf), tasks, subtreeCount: subtrees.length, slotRows, slots: slots.copy() };
}

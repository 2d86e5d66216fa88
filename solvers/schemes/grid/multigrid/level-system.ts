// The scheme as a symmetric positive definite matrix, for the general solvers.
import { List } from "../../../../core/arrays.js";
import { SparseBuilder } from "../../../../core/sparse.js";
import type { System } from "../../../linear/system.js";
import { cellCount, forEachLink, groundOf, type Level, unknownCount } from "./level.js";

export function levelSystem(level: Level): System {
  const { edges, beside, exchange } = level;
  const size = unknownCount(level);
  const [start, valueStart] = [new List(Uint32Array), new List(Uint32Array)];
  const [unknowns, values] = [new List(Int32Array), new List(Float64Array)];
  const add = (on: readonly number[], block: readonly number[]): void => {
    for (const unknown of on) unknowns.push(unknown);
    for (const value of block) values.push(value);
    start.push(unknowns.length);
    valueStart.push(values.length);
  };
  add([], []);
  const join = (a: number, b: number, t: number): void => add([a, b], [t, -t, -t, t]);
  forEachLink(level, join);
  for (let f = 0, node = cellCount(level); f < edges.count; f++, node++) {
    const [t11, t22, t12] = exchange.subarray(3 * f, 3 * f + 3);
    const [low, high] = [t11 + t12, t22 + t12];
    if (beside[2 * f] === beside[2 * f + 1]) join(beside[2 * f], node, low + high);
    else add([beside[2 * f], beside[2 * f + 1], node], [t11, t12, -low, t12, t22, -high, -low, -high, low + high]);
  }
  groundOf(level).forEach((t, unknown) => {
    if (t > 0) join(unknown, -1, t);
  });
  const blocks = {
    count: start.length - 1,
    start: start.toShared(),
    unknowns: unknowns.toShared(),
    valueStart: valueStart.toShared(),
    values: values.toShared(),
  };
  return { size, blocks, penalty: { rows: new SparseBuilder(size).finish(), weights: new Float64Array(0) } };
}

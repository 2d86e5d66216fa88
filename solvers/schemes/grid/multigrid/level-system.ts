// The scheme as a symmetric positive definite matrix, for the general solvers.

import type { System } from "../../../linear/system.js";
import { SystemBuilder } from "../system-builder.js";
import { cellCount, forEachLink, groundOf, type Level, unknownCount } from "./level.js";

export function levelSystem(level: Level): System {
  const { edges, beside, exchange } = level;
  const builder = new SystemBuilder(unknownCount(level));
  const { join } = builder;
  forEachLink(level, join);
  for (let f = 0, node = cellCount(level); f < edges.count; f++, node++) {
    const [t11, t22, t12] = exchange.subarray(3 * f, 3 * f + 3);
    const [low, high] = [t11 + t12, t22 + t12];
    if (beside[2 * f] === beside[2 * f + 1]) join(beside[2 * f], node, low + high);
    else
      builder.add([beside[2 * f], beside[2 * f + 1], node], [t11, t12, -low, t12, t22, -high, -low, -high, low + high]);
  }
  groundOf(level).forEach((t, unknown) => {
    if (t > 0) join(unknown, -1, t);
  });
  return builder.finish();
}

import { expect, test } from "vitest";
import { changesOf } from "./scenes.js";

/** MORTISE_SCENES=10000 gives the long run. Every fourth scene is in 3D. */
const seeds = Array.from({ length: Number(process.env.MORTISE_SCENES ?? 24) }, (_, seed) => seed);

test.each(seeds)("the flux of scene %i is invariant, and a seal does not raise it", async (seed) => {
  const { hasWell, order, moved, sealed, iterations } = await changesOf(seed, seed % 4 ? 2 : 3, "cut");
  expect(order).toBeLessThan(hasWell ? 0.01 : 1e-6);
  expect(moved).toBeLessThan(hasWell ? 0.01 : 1e-4);
  expect(sealed).toBeLessThan(1e-3);
  expect(iterations).toBeLessThanOrEqual(70);
});

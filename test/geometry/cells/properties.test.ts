import { expect, test } from "vitest";
import { changesOf } from "./scenes.js";

/**
 * MORTISE_SCENES=10000 gives the long run. Every fourth scene is in 3D, and every fifth has the coupling `auto`. Scene 60
 * has a chain of slivers.
 */
const seeds = [...Array(Number(process.env.MORTISE_SCENES ?? 20)).keys(), 60];

test.each(seeds)("the flux of scene %i is invariant, and a seal does not raise it", async (seed) => {
  const coupling = seed % 5 === 4 ? "auto" : "cut";
  const { hasWell, order, moved, sealed, iterations } = await changesOf(seed, seed % 4 ? 2 : 3, coupling);
  const isExact = coupling === "cut" && !hasWell;
  expect(order).toBeLessThan(isExact ? 1e-6 : 0.01);
  expect(moved).toBeLessThan(isExact ? 1e-4 : 0.01);
  expect(sealed).toBeLessThan(1e-3);
  expect(iterations).toBeLessThanOrEqual(70);
});

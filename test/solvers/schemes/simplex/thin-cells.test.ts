import { expect, test } from "vitest";
import { boxMesh } from "../../../../meshes/meshing/box.js";
import { checkBalance, checkFields } from "../../../../src/features/flow/finite.js";
import { solve } from "../../../../src/run/solve.js";
import { moved } from "../../../geometry/scenes.js";

/** A unit cube with two layers of cells of this total thickness on z = 0. */
function layered(thickness) {
  const levels = [-0.5, 0, thickness / 2, thickness, 0.5];
  return moved(boxMesh({ min: [0, 0, 0], max: [1, 1, 4], size: [0.25, 0.25, 1], name: "rock" }), ([x, y, z]) => [
    x,
    y,
    levels[z],
  ]);
}

const cases = [1e-5, 1e-7, 1e-9, 1e-12].flatMap((thickness) =>
  [thickness, 1, 1 / thickness].map((k) => [thickness, k]),
);

test.each(cases)("a layer %d thick with the conductivity %d acts in series and in parallel", async (thickness, k) => {
  const fluxOf = async (inlet, outlet) => {
    const { summary } = await solve({
      meshes: [layered(thickness)],
      regions: { rock: { conductivity: `z > 0 && z < ${thickness} ? ${k} : 1` } },
      boundaries: { inlet: { where: inlet, head: 1 }, outlet: { where: outlet, head: 0 } },
    });
    return summary.flux.inlet;
  };
  expect(await fluxOf("z < -0.499", "z > 0.499")).toBeCloseTo(1 / (1 - thickness + thickness / k), 3);
  expect(await fluxOf("x < 1e-9", "x > 1 - 1e-9")).toBeCloseTo(1 - thickness + thickness * k, 3);
});

test("a field or a flux that is not finite ends the run, and is named", () => {
  const cells = { count: 2, describe: (cell) => `element ${cell + 1}` };
  expect(() => checkFields({ salt: Float64Array.of(1, NaN) }, cells)).toThrow(/salt of element 2 is not finite/);
  expect(() => checkBalance([{ name: "inlet", flux: Infinity }])).toThrow(/flux of inlet is not finite/);
});

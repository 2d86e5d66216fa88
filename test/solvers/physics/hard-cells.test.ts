// Flat cells and dry soils, against solutions in closed form.
import { expect, test } from "vitest";
import { boxMesh } from "../../../meshes/meshing/box.js";
import { solve } from "../../../src/run/solve.js";

/** Forty layers up the last axis, in cells `aspect` times as long as high. */
function layers(dim, aspect) {
  const max = [...Array(dim - 1).fill(0.05), 1];
  const mesh = boxMesh({ min: max.map(() => 0), max, size: 0.025, name: "rock" });
  for (let k = 0; k < mesh.xyz.length; k++) if (k % 3 < dim - 1) mesh.xyz[k] *= aspect;
  return mesh;
}

test.each([
  [2, 1, 1],
  [2, 1000, 1],
  [3, 50, 1],
  [3, 1000, 1],
  [2, 1, 1e-4],
  [3, 1, 1e-4],
  [3, 50, 100],
])("in %iD, cells of aspect %i with a conductivity of %f along them take up 2 √(t / π)", async (dim, aspect, along) => {
  const { balance } = await solve(
    {
      meshes: [layers(dim, aspect)],
      regions: { rock: { conductivity: dim === 2 ? [along, 1] : [along, along, 1], storativity: 1 } },
      boundaries: { bottom: { where: `${dim === 2 ? "y" : "z"} < 1e-9`, head: 1 } },
      initial: { head: 0 },
      time: { end: 0.04, step: 0.001 },
    },
    { threads: 1 },
  );
  const taken = balance.findLast(({ name }) => name === "bottom").columns.cumulative / (0.05 * aspect) ** (dim - 1);
  expect(Math.abs(taken / (2 * Math.sqrt(0.04 / Math.PI)) - 1)).toBeLessThan(0.005);
});

/** Carsel and Parrish's classes, in metres. */
const SOILS = {
  sand: { alpha: 14.5, n: 2.68 },
  "sand by Irmay's law": { alpha: 14.5, n: 2.68, model: "irmay" },
  loam: { alpha: 3.6, n: 1.56 },
  clay: { alpha: 0.8, n: 1.09 },
};

test.each(Object.entries(SOILS))("a steady dam of %s passes Charny's rate", async (_, soil) => {
  const { summary } = await solve(
    {
      model: "richards",
      gravity: [0, -1, 0],
      meshes: [{ box: { min: [0, 0], max: [20, 10], size: 1, name: "dam" } }],
      regions: { dam: { conductivity: 1e-5, soil: { theta_s: 0.4, ...soil } } },
      boundaries: {
        lake: { where: "x < 1e-6 && y < 8", head: 8 },
        tail: { where: "x > 20 - 1e-6 && y < 2", head: 2 },
        face: { where: "x > 20 - 1e-6 && y > 2", seepage: true },
      },
    },
    { threads: 1 },
  );
  expect(Math.abs(summary.flux.lake / 1.5e-5 - 1)).toBeLessThan(0.025);
});

test.each(Object.entries({ ...SOILS, gravel: { alpha: 100, n: 4 } }))(
  "light rain on a deep column of %s all reaches the water table",
  async (_, soil) => {
    const { summary } = await solve(
      {
        model: "richards",
        gravity: [-1, 0, 0],
        meshes: [{ box: { min: [0], max: [10], size: 0.1, name: "soil" } }],
        regions: { soil: { conductivity: 1, soil: { theta_s: 0.4, ...soil } } },
        boundaries: { table: { where: "x < 1e-9", head: 0 }, top: { where: "x > 10 - 1e-9", inflow: 1e-4 } },
        initial: { head: 0 },
      },
      { threads: 1 },
    );
    expect(summary.flux.table / 1e-4).toBeCloseTo(-1, 6);
  },
);

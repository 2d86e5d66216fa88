import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fourFractures, oneFracture, regularNetwork } from "../../src/features/grid/verification/cases.js";
import { countCycles } from "../../src/features/grid/verification/cycles.js";
import { DISCONTINUOUS, errorsOf, SMOOTH } from "../../src/features/hierarchical/verification/cases.js";
import { solve } from "../../src/index.js";
import { referenceData } from "../support.js";

const N = 512;
const inBenchmark = (name) => referenceData("benchmarks", "2d-regular", name);

/** The heads of the fracture on x = 0.5, by row of the grid. */
function alongFracture({ xyz, cells, fields }) {
  const heads = [];
  fields
    .find(({ name }) => name === "head")
    .values[1].forEach((head, f) => {
      const [a, b] = Array.from(cells[1].nodes.subarray(2 * f, 2 * f + 2), (node) => xyz.subarray(3 * node));
      if (a[0] === 0.5 && b[0] === 0.5) heads[Math.floor((N * (a[1] + b[1])) / 2)] = head;
    });
  return heads;
}

test.each([
  [1e4, ["conductive_y0.7.csv", "conductive_x0.5.csv"]],
  [1e-4, ["blocking_diagonal.csv"]],
])(
  "2d-regular with fractures of conductivity %f is within 0.5 %% of the published curves",
  async (conductivity, curves) => {
    const { mesh } = await solve({
      ...regularNetwork(N, conductivity),
      meshes: [{ network: { file: inBenchmark("network.csv") } }],
    });
    const index = (coordinate) => Math.min(N - 1, Math.floor(N * coordinate));
    const inFracture = alongFracture(mesh);
    for (const name of curves) {
      const rows = readFileSync(inBenchmark(name), "utf8")
        .trim()
        .split("\n")
        .slice(1)
        .map((line) => line.split(",").map(Number));
      const ours = (x, y) =>
        name.includes("x0.5") ? inFracture[index(y)] : mesh.boxes.values.head[index(x) + N * index(y)];
      const rms = Math.sqrt(
        rows.reduce((sum, [, x, y, published]) => sum + (ours(x, y) - published) ** 2, 0) / rows.length,
      );
      const published = rows.map((row) => row[3]);
      const share = rms / (Math.max(...published) - Math.min(...published));
      console.log(`${name}: ${(100 * share).toFixed(3)} %`);
      expect(share).toBeLessThan(0.005);
    }
  },
);

test("the cycle counts hold on the largest grids of Tables 1 and 2", () => {
  for (const conductivity of [1e-6, 1e2, 1e6])
    expect(countCycles(oneFracture(256, conductivity), 1e-10)).toBeLessThanOrEqual(10);
  expect(countCycles(fourFractures(1280, "apart"), 1e-10)).toBeLessThanOrEqual(11);
  expect(countCycles(fourFractures(1280, "connected"), 1e-10)).toBeLessThanOrEqual(13);
});

test("the hierarchical scheme has the errors of Tables 1, 2, 4 and 5 within 1 %", () => {
  const { heptagon, discontinuous } = JSON.parse(
    readFileSync(referenceData("analytic", "hierarchical-grids.json"), "utf8"),
  );
  const cases = [
    ...heptagon.errors.rows.map((row) => [SMOOTH, ...row]),
    ...discontinuous.errors.rows.map((row) => [DISCONTINUOUS, 0.1, ...row]),
  ];
  for (const [known, step, level, ...expected] of cases) {
    const { head, headAtMost, normalFlux } = errorsOf(known, level, step);
    for (const [k, error] of [head, headAtMost, normalFlux].entries())
      expect(Math.abs(error / expected[k] - 1)).toBeLessThan(0.01);
  }
});

import { expect, test } from "vitest";
import { range } from "../../../core/arrays.js";
import { numberElements } from "../../../meshes/elements.js";
import { gridSupport } from "../../../solvers/physics/trees/grid-support.js";
import { MeshSupports } from "../../../solvers/physics/trees/mesh-support.js";
import { seeded, shakenBox } from "../../support.js";

function gridOf(shape) {
  const full = [...shape, 1].slice(0, 3);
  const cellAt = Int32Array.from(range(full[0] * full[1] * full[2]));
  return { dim: shape.length, shape: full, min: [0, 0, 0], step: full.map((n) => 1 / n), cellAt };
}

/** The integral of (7.1) over all of a line, a plane or space. */
function whole(dim, { r0, r1 }) {
  const a2 = r0 < r1 ? r0 ** 2 / (r1 ** 2 - r0 ** 2) : 0;
  if (dim === 1) return 2 * (r0 + a2 * (r1 ** 2 * (1 / r0 - 1 / r1) - (r1 - r0)));
  if (dim === 2) return Math.PI * (r0 ** 2 + a2 * (2 * r1 ** 2 * Math.log(r1 / r0) - (r1 ** 2 - r0 ** 2)));
  return 4 * Math.PI * (r0 ** 3 / 3 + a2 * (r1 ** 2 * (r1 - r0) - (r1 ** 3 - r0 ** 3) / 3));
}

function* transfers(dim, count) {
  const random = seeded(dim);
  for (let k = 0; k < count; k++) {
    const r1 = 0.3 * 0.03 ** random();
    const centre = [0, 1, 2].map((axis) => (k % 4 === 0 || axis >= dim ? 0.5 : 0.35 + 0.3 * random()));
    yield {
      centre: dim === 1 ? [centre[0], 0, 0] : centre,
      peak: 1,
      r0: k % 3 === 0 ? r1 : r1 * (0.02 + 0.95 * random()),
      r1,
    };
  }
}

const total = ({ integrals }) => integrals.reduce((sum, part) => sum + part, 0);

test.each([
  [[16, 16], 1e-8],
  [[200, 7], 1e-8],
  [[8, 8, 8], 3e-5],
  [[60, 50, 12], 3e-5],
])("the cells of a %j grid hold the whole transfer, however small its support", (shape, tolerance) => {
  for (const transfer of transfers(shape.length, 24)) {
    const ratio = total(gridSupport(gridOf(shape), transfer)) / whole(shape.length, transfer);
    expect(Math.abs(ratio - 1)).toBeLessThan(tolerance);
  }
});

test("each cut cell agrees with a count of sample points", () => {
  const transfer = { centre: [0.43, 0.52, 0.61], peak: 1, r0: 0.3, r1: 0.3 };
  const { cells, integrals } = gridSupport(gridOf([4, 4, 4]), transfer);
  const [n, counted] = [160, new Float64Array(64)];
  for (let k = 0; k < n ** 3; k++) {
    const [x, y, z] = [((k % n) + 0.5) / n, ((Math.floor(k / n) % n) + 0.5) / n, (Math.floor(k / n / n) + 0.5) / n];
    if ((x - 0.43) ** 2 + (y - 0.52) ** 2 + (z - 0.61) ** 2 > 0.09) continue;
    counted[Math.floor(4 * x) + 4 * Math.floor(4 * y) + 16 * Math.floor(4 * z)] += n ** -3;
  }
  cells.forEach((cell, k) => {
    counted[cell] -= integrals[k];
  });
  expect(64 * Math.max(...counted.map(Math.abs))).toBeLessThan(2e-3);
});

test.each([1, 2, 3])("simplices of dimension %i hold the whole transfer", (dim) => {
  const mesh = shakenBox({ min: Array(dim).fill(0), max: Array(dim).fill(1), size: 0.125 });
  const search = new MeshSupports(numberElements(mesh));
  for (const transfer of transfers(dim, 9)) {
    expect(Math.abs(total(search.of(transfer)) / whole(dim, transfer) - 1)).toBeLessThan(3e-4);
  }
});

test("a shape is taken at the right points", () => {
  const shape = (dx, dy, dz) => (1 + dx) * (1 + 2 * dy) + 30 * dz * dz;
  const transfer = { centre: [0.45, 0.5, 0.55], peak: 2, r0: 0.1, r1: 0.3, shape };
  const exact = 2 * ((4 * Math.PI) / 3) * 0.3 ** 3 * (1 + (30 * 0.09) / 5);
  const elements = numberElements(shakenBox({ min: [0, 0, 0], max: [1, 1, 1], size: 0.25 }));
  expect(total(gridSupport(gridOf([5, 6, 7]), transfer)) / exact).toBeCloseTo(1, 4);
  expect(total(new MeshSupports(elements).of(transfer)) / exact).toBeCloseTo(1, 4);
});

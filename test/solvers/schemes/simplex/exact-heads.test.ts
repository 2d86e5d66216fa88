import { expect, test } from "vitest";
import { centroidOf } from "../../../../meshes/measure.js";
import { simplices } from "../../../../meshes/mesh.js";
import { solve } from "../../../../src/index.js";
import { moved, rotated } from "../../../geometry/scenes.js";
import { shakenBox } from "../../../support.js";

const block = (dim, size = 0.2) => shakenBox({ min: Array(dim).fill(0), max: Array(dim).fill(1), size, name: "rock" });
const field = (mesh, name, dim) => mesh.fields.find((one) => one.name === name).values[dim];
const solver = { tolerance: 1e-13 };

function worstHeadError(mesh, dim, exact) {
  const centre = new Float64Array(3);
  const errors = field(mesh, "head", dim).map((head, cell) => {
    centroidOf(simplices(mesh, dim), cell, centre);
    return Math.abs(head - exact(...centre));
  });
  return Math.max(...errors);
}

// biome-ignore format: a matrix
const TENSOR = [[3, 1, 0.5], [1, 2, -0.7], [0.5, -0.7, 4]];

test.each([1, 2, 3])("a linear head is exact on a tilted, unstructured %dD mesh with a full tensor", async (dim) => {
  const { mesh, summary } = await solve({
    meshes: [moved(block(dim), rotated)],
    regions: { rock: { conductivity: TENSOR, cross_section: 0.3 } },
    boundaries: { all: { where: "1", head: "1 + 2 * x - 3 * y + z" } },
    solver,
  });
  expect(worstHeadError(mesh, dim, (x, y, z) => 1 + 2 * x - 3 * y + z)).toBeLessThan(1e-12);
  expect(summary.imbalance).toBeLessThan(1e-12);
  if (dim < 3) return;
  const velocity = TENSOR.map(([a, b, c]) => -(2 * a - 3 * b + c));
  expect(Math.max(...field(mesh, "velocity", 3).map((value, k) => Math.abs(value - velocity[k % 3])))).toBeLessThan(
    1e-10,
  );
});

test.each([1, 2, 3])("inflow and Robin boundaries act in series in %dD", async (dim) => {
  const { mesh, summary } = await solve({
    meshes: [block(dim)],
    regions: { rock: { conductivity: 2, cross_section: 0.5 } },
    boundaries: { in: { where: "x == 0", inflow: 3 }, out: { where: "x == 1", robin: { head: 7, coefficient: 4 } } },
    solver,
  });
  expect(worstHeadError(mesh, dim, (x) => 7 + 3 / 4 + (3 / 2) * (1 - x))).toBeLessThan(1e-11);
  expect(summary.flux).toEqual({ in: expect.closeTo(1.5, 11), out: expect.closeTo(-1.5, 11) });
});

test("a source gives a parabola at second order, and leaves through the boundary", async () => {
  const errors = [];
  for (const size of [0.1, 0.025]) {
    const { mesh, summary } = await solve({
      meshes: [block(2, size)],
      regions: { rock: { conductivity: 1, source: 2, cross_section: 3 } },
      boundaries: { ends: { where: "x == 0 || x == 1", head: 0 } },
      solver,
    });
    expect(summary.flux.ends).toBeCloseTo(-6, 10);
    errors.push(worstHeadError(mesh, 2, (x) => x * (1 - x)));
  }
  expect(errors[0] / errors[1]).toBeGreaterThan(10);
});

test("a constant pressure head drains at unit gradient", async () => {
  const { mesh, summary } = await solve({
    meshes: [block(3)],
    regions: { rock: { conductivity: 1e-9 } },
    boundaries: { top: { where: "z == 1", pressure_head: 5 }, bottom: { where: "z == 0", pressure_head: 5 } },
    solver,
  });
  expect(summary.flux.top / 1e-9).toBeCloseTo(1, 10);
  for (const value of field(mesh, "pressure_head", 3)) expect(value).toBeCloseTo(5, 10);
});

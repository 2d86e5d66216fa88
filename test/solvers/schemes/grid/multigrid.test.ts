import { expect, test } from "vitest";
import { multiply } from "../../../../core/sparse.js";
import { assembleMatrix } from "../../../../solvers/linear/system.js";
import { coarsen } from "../../../../solvers/schemes/grid/multigrid/coarsen.js";
import { fourierFactors } from "../../../../solvers/schemes/grid/multigrid/fourier.js";
import { applyLevel, diagonalOf, unknownCount } from "../../../../solvers/schemes/grid/multigrid/level.js";
import { levelSystem } from "../../../../solvers/schemes/grid/multigrid/level-system.js";
import { lineSweep } from "../../../../solvers/schemes/grid/multigrid/line-smoother.js";
import { cellSweep, NodeLinks, networkSweep } from "../../../../solvers/schemes/grid/multigrid/vanka.js";
import { fourFractures } from "../../../../src/features/grid/verification/cases.js";
import { asymptoticFactor, gridProblem } from "../../../../src/features/grid/verification/cycles.js";
import { verify } from "../../../../src/verify/verify.js";
import { seeded } from "../../../support.js";

function circuitOf(input, closure = 1) {
  const regions = { ...input.regions, "fracture*": { closure } };
  return gridProblem({ ...input, regions }).level;
}

function randomVector(length, seed) {
  const random = seeded(seed);
  return Float64Array.from({ length }, () => random() - 0.5);
}

function imageOf(circuit, x) {
  const y = new Float64Array(x.length);
  applyLevel(circuit, x, y);
  return y;
}

function expectClose(actual, expected, tolerance) {
  expect(actual.length).toBe(expected.length);
  const worst = Math.max(...Array.from(actual, (value, i) => Math.abs(value - expected[i])));
  expect(worst).toBeLessThan(tolerance * Math.max(...expected.map(Math.abs)));
}

function solveDense(rows) {
  rows.forEach((_, k) => {
    const best = rows.reduce((at, row, i) => (i >= k && Math.abs(row[k]) > Math.abs(rows[at][k]) ? i : at), k);
    [rows[k], rows[best]] = [rows[best], rows[k]];
    rows[k] = rows[k].map((entry) => entry / rows[k][k]);
    for (let i = 0; i < rows.length; i++)
      if (i !== k) rows[i] = rows[i].map((entry, j) => entry - rows[i][k] * rows[k][j]);
  });
  return rows.map((row) => row.at(-1));
}

test("a sweep on the heads alone is the paper's Vanka sweep on fluxes and heads, from any fluxes", () => {
  const circuit = circuitOf(fourFractures(10, "connected"));
  const size = unknownCount(circuit);
  // Each flux obeys flux / conductance = head[from] − head[to], where −1 is the ground.
  const { blocks } = levelSystem(circuit);
  const fluxes = Array.from({ length: blocks.count }, (_, block) => {
    const [from, ...others] = blocks.unknowns.slice(blocks.start[block], blocks.start[block + 1]);
    const values = blocks.values.slice(blocks.valueStart[block]);
    if (others.length === 1) return [{ from, to: others[0], conductance: values[0] }];
    return [from, others[0]].map((cell, side) => ({ from: cell, to: others[1], conductance: values[4 * side] }));
  }).flat();
  const [b, heads, flux] = [randomVector(size, 1), randomVector(size, 2), randomVector(fluxes.length, 3)];
  const x = heads.slice();
  const relaxBlock = (cell) => {
    const own = fluxes.flatMap(({ from, to }, k) => (from === cell || to === cell ? [k] : []));
    const signs = own.map((k) => (fluxes[k].from === cell ? 1 : -1));
    const darcy = own.map((k, i) => {
      const { from, to, conductance } = fluxes[k];
      const residual = heads[from] - (heads[to] ?? 0) - flux[k] / conductance;
      return [...own.map((_, j) => (i === j ? 1 / conductance : 0)), -signs[i], residual];
    });
    const change = solveDense([
      ...darcy,
      [...signs, 0, own.reduce((left, k, i) => left - signs[i] * flux[k], b[cell])],
    ]);
    for (const [i, k] of own.entries()) flux[k] += change[i];
    heads[cell] += change.at(-1);
  };
  for (let cell = 0; cell < size; cell++) relaxBlock(cell);
  for (let node = 100; node < size; node++) relaxBlock(node);

  const inverse = diagonalOf(circuit).map((entry) => 1 / entry);
  cellSweep(circuit, inverse)(b, x);
  networkSweep(circuit, new NodeLinks(circuit), inverse)(b, x);
  expectClose(x, heads, 1e-12);
  const implied = fluxes.map(({ from, to, conductance }) => conductance * (x[from] - (x[to] ?? 0)));
  expectClose(flux, implied, 1e-12);
});

test("the matrix-free operator is the assembled pressure system", () => {
  const circuit = circuitOf(fourFractures(10, "connected"), 0.6);
  const x = randomVector(unknownCount(circuit), 4);
  const assembled = new Float64Array(x.length);
  multiply(assembleMatrix(levelSystem(circuit)), x, assembled);
  expectClose(imageOf(circuit, x), assembled, 1e-14);
});

test("on level rock the coarse operator is the scheme on the coarse grid", () => {
  const coarsened = coarsen(circuitOf(fourFractures(20, "connected"), 0.75)).level;
  const direct = circuitOf(fourFractures(10, "connected"), 0.75);
  for (const axis of [0, 1]) expectClose(coarsened.faces[axis], direct.faces[axis], 1e-13);
  for (const key of ["exchange", "linkConductance", "ground"]) {
    expectClose(coarsened[key].toSorted(), direct[key].toSorted(), 1e-13);
  }
});

test.each([0, 1])("a line sweep along axis %i solves its last lines, with the fractures that they cross", (axis) => {
  const circuit = circuitOf(fourFractures(10, "connected"), 0.6);
  const size = unknownCount(circuit);
  const [b, x] = [randomVector(size, 5), randomVector(size, 6)];
  lineSweep(circuit, axis, new NodeLinks(circuit), diagonalOf(circuit))(b, x);
  expect(b).toEqual(randomVector(size, 5));
  const { normal, along } = circuit.edges;
  const isLast = (_, i) =>
    i < 100 ? (axis === 0 ? Math.floor(i / 10) : i) % 2 === 1 : normal[i - 100] === axis && along[i - 100] % 2 === 1;
  expect(b.filter(isLast).length).toBeGreaterThan(50);
  expectClose(imageOf(circuit, x).filter(isLast), b.filter(isLast), 1e-12);
});

test("Fourier analysis gives the known factors of Gauss–Seidel, and predicts the cycle without fractures", () => {
  expect(fourierFactors(1).smoothing).toBeCloseTo(0.5, 3);
  expect(fourierFactors(1).twoGrid).toBeCloseTo(1 / Math.sqrt(5), 4);
  const grid = { min: [0, 0], max: [1, 1], cells: [64, 64], name: "rock" };
  const input = { grid, regions: { rock: { conductivity: 1 } }, boundaries: { all: { where: "1", head: 0 } } };
  const share = asymptoticFactor(input) / fourierFactors(4).twoGrid;
  expect(share).toBeGreaterThan(0.7);
  expect(share).toBeLessThan(1.05);
});

test("the cycle counts agree with the paper's tables", async () => {
  const tables = await verify("multigrid");
  expect(tables.map(({ passes }) => passes)).toEqual([true, true, true, true]);
}, 120_000);

import type { CouplingMethod } from "../../../geometry/coupling/methods.js";
import { fittedOrder } from "../../features/verification/order.js";
import type { Suite, VerifyOptions } from "../../features/verification/suite.js";
import type { Table } from "../../results/table.js";
import { solve } from "../../run/solve.js";
import { conformingSquare, fractureMesh, shakenBrick, unstructuredSquare } from "../meshes.js";
import {
  BARRIER,
  conductiveFracture,
  type Errors,
  singleFractureKeys,
  solveSingleFracture,
} from "../single-fracture.js";
import { type SingleFracture, singleFractureSolution } from "../single-fracture-solution.js";

interface Study {
  readonly method: CouplingMethod | "conforming";
  readonly exchange: number | "barrier";
  /** The most that the L2 error may be at h = 1/32. */
  readonly limit?: number;
  readonly leastOrder?: number;
  readonly tipLimit?: number;
}

const STUDIES: readonly Study[] = [
  { method: "conforming", exchange: 20, leastOrder: 1.7 },
  { method: "direct-p0", exchange: 20 },
  { method: "direct-p1", exchange: 20, limit: 2e-2, leastOrder: 0.8 },
  { method: "mortar-p0", exchange: 20, limit: 8e-2, leastOrder: 0.8, tipLimit: 0.016 },
  { method: "mortar-p1", exchange: 20, limit: 2e-2, leastOrder: 0.8 },
  { method: "auto", exchange: 20, limit: 2e-2, leastOrder: 0.8 },
  { method: "direct-p0", exchange: 1e6 },
  { method: "direct-p1", exchange: 1e6 },
  { method: "mortar-p0", exchange: 1e6, limit: 8e-2, leastOrder: 0.8, tipLimit: 0.016 },
  { method: "mortar-p1", exchange: 1e6, limit: 4e-2, leastOrder: 0.8 },
  { method: "auto", exchange: 1e6, limit: 2e-2, leastOrder: 0.8 },
  { method: "auto", exchange: "barrier", limit: 3.5e-2, leastOrder: 0.8 },
  { method: "cut", exchange: 20, leastOrder: 1.7 },
  { method: "cut", exchange: 1e6, leastOrder: 1.7 },
  { method: "cut", exchange: "barrier", leastOrder: 1.7 },
];

async function convergence(options: VerifyOptions): Promise<Table> {
  const steps = [1 / 8, 1 / 16, 1 / 32, ...(options.full ? [1 / 64, 1 / 128] : [])];
  const rocks = steps.map((step) => unstructuredSquare(step));
  let passes = true;
  const rows = [];
  for (const { method, exchange, limit, leastOrder, tipLimit } of STUDIES) {
    const problem = exchange === "barrier" ? BARRIER : conductiveFracture(exchange);
    const errors: Errors[] = [];
    for (const [k, step] of steps.entries()) {
      const meshes = method === "conforming" ? [conformingSquare(step)] : [rocks[k], fractureMesh(step)];
      errors.push(await solveSingleFracture(problem, meshes, method === "conforming" ? "auto" : method, options));
    }
    const { rock, tipFlux } = errors[2];
    const order = fittedOrder(
      steps,
      errors.map((error) => error.rock),
    );
    passes &&= rock <= (limit ?? Infinity) && order >= (leastOrder ?? -Infinity) && tipFlux <= (tipLimit ?? Infinity);
    rows.push([method, exchange, rock, limit ?? null, order, leastOrder ?? null, tipFlux]);
  }
  return {
    title: "Single fracture in a square (Březina and Burda)",
    columns: ["coupling", "σ", "L2 error", "at most", "order", "at least", "tip flux error"],
    rows,
    note: `Errors at h = 1/32 against the Fourier series; orders over h = 1/8 to 1/${1 / steps[steps.length - 1]}.`,
    passes,
  };
}

async function locking(options: VerifyOptions): Promise<Table> {
  const [size, depth] = options.full ? [2 / 31, 0.5] : [2 / 11, 0.5];
  const rock = shakenBrick([-1, -1, 0], [1, 1, depth], size);
  const ratios = [0.25, 0.5, 1, 2, 4];
  const rows = [];
  for (const method of ["direct-p0", "direct-p1", "mortar-p0", "mortar-p1", "auto"] as const) {
    const errors = [];
    for (const ratio of ratios) {
      const meshes = [rock, fractureMesh(ratio * size, depth)];
      errors.push((await solveSingleFracture(conductiveFracture(1e6), meshes, method, options, depth)).rock);
    }
    rows.push([method, ...errors]);
  }
  return {
    title: "Locking: the same fracture in tetrahedra, σ = 1e6",
    columns: ["coupling", ...ratios.map((ratio) => `r = ${ratio}`)],
    rows,
    note: `L2 errors on ${rock.cells[3].count} tetrahedra; r is the fracture's step over the rock's.`,
  };
}

async function tightBarrier(options: VerifyOptions): Promise<Table> {
  const below = { ...BARRIER.above, conductivity: 2, exchange: 1e-3, head: -10 };
  const problem: SingleFracture = { ...BARRIER, above: { ...BARRIER.above, exchange: 1e-3 }, below };
  const exact = singleFractureSolution(problem).inflowAbove;
  const rows: [string, number, number, number][] = [];
  for (const [name, dim, meshes] of [
    ["triangles", 2, [unstructuredSquare(1 / 16), fractureMesh(1 / 16)]],
    ["tetrahedra", 3, [shakenBrick([-1, -1, 0], [1, 1, 1], 2 / 11), fractureMesh(1 / 6, 1)]],
  ] as const) {
    const { summary } = await solve({ ...singleFractureKeys(problem, dim), meshes: [...meshes] }, options);
    rows.push([name, summary.flux.above, exact, Math.abs(summary.flux.above / exact - 1)]);
  }
  const passes = rows.every((row) => row[3] <= 1e-3);
  return {
    title: "Flux through a tight barrier, σ = 1e-3",
    columns: ["rock", "ours", "series", "relative error"],
    rows,
    passes,
  };
}

export const suite: Suite = async (options) => [
  await convergence(options),
  await locking(options),
  await tightBarrier(options),
];

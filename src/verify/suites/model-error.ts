// Test 1 of thesis section 2.3 (Březina and Stebel): a strip of width δ in uniform rock is replaced by a fracture.
// The full model has the head eʸ sin x; here the strip lies along y = 0, and the rock closes up to the fracture.

import { fittedOrder } from "../../features/verification/order.js";
import type { Suite, VerifyOptions } from "../../features/verification/suite.js";
import { solve } from "../../run/solve.js";
import { conformingSquare } from "../meshes.js";
import { centroidError } from "../single-fracture.js";

async function errorsAt(width: number, step: number, options: VerifyOptions): Promise<number[]> {
  const square = conformingSquare(step);
  for (let at = 0; at < square.xyz.length; at += 3) {
    square.xyz[at] = (square.xyz[at] + 1) / 2;
    square.xyz[at + 1] *= 1 - width / 2;
  }
  const growth = (y: number): number => Math.exp(y + (Math.sign(y) * width) / 2);
  const mean = Math.sinh(width / 2) / (width / 2);
  const { mesh } = await solve(
    {
      meshes: [square],
      regions: { rock: { conductivity: 1 }, fracture: { conductivity: 1, cross_section: width } },
      boundaries: {
        walls: { where: "1", dims: [2], head: ({ x, y }) => growth(y) * Math.sin(x) },
        tips: { where: "1", dims: [1], head: ({ x }) => mean * Math.sin(x) },
      },
    },
    options,
  );
  return [
    centroidError(mesh, 2, "head", (x, y) => [growth(y) * Math.sin(x)]),
    centroidError(mesh, 1, "head", (x) => [mean * Math.sin(x)]),
    centroidError(mesh, 2, "velocity", (x, y) => [-growth(y) * Math.cos(x), -growth(y) * Math.sin(x)]),
    centroidError(mesh, 1, "velocity", (x) => [-mean * Math.cos(x)]),
  ];
}

export const suite: Suite = async (options) => {
  const [step, widths] = options.full ? [1 / 200, [0.2, 0.1, 0.05, 0.025]] : [1 / 64, [0.2, 0.1, 0.05]];
  const errors: number[][] = [];
  for (const width of widths) errors.push(await errorsAt(width, step, options));
  const orders = [0, 1, 2, 3].map((k) =>
    fittedOrder(
      widths,
      errors.map((row) => row[k]),
    ),
  );
  const note = `L2 errors at h = 1/${1 / step}. The theorem bounds the heads' errors by δ^1.5; the paper finds more, and most in the rock. The rock's velocity shows only the error of the mesh.`;
  return [
    {
      title: "Model error of a fracture of width δ (Březina and Stebel, test 1)",
      columns: ["δ", "rock head", "fracture head", "rock velocity", "fracture velocity"],
      rows: [...errors.map((row, k) => [widths[k], ...row]), ["order", ...orders]],
      note,
      passes: orders[0] > orders[1] && orders[1] >= 1.5,
    },
  ];
};

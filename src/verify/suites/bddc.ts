// The experiments of Šístek, Březina and Sousedík (2015), section 8, and our default beyond them.

import { pause } from "../../../core/run-options.js";
import { decompose } from "../../../solvers/linear/bddc/decompose.js";
import type { BddcSettings } from "../../../solvers/linear/bddc/settings.js";
import { reduceLoad, solveInterface } from "../../../solvers/linear/bddc/solver.js";
import type { ProblemInput } from "../../features/schema.js";
import type { Suite, VerifyOptions } from "../../features/verification/suite.js";
import type { Table } from "../../results/table.js";
import { solve } from "../../run/solve.js";
import { conformingCube, nonMatchingCube, plainBox, stepsFor, tunnelSite } from "../models/fractured-cube.js";
import { steadySystem } from "../trace-system.js";

interface Trial {
  /** Infinite if the iteration did not converge. */
  readonly iterations: number;
  readonly condition: number;
  readonly description: Record<string, number | string>;
}

const AS_PUBLISHED: BddcSettings = { weights: "stiffness", corners: true };
const STOP = { tolerance: 1e-7, maxIterations: 3000 };
const WEAK_SCALING = [
  { dim: 2, title: "Table I: weak scaling on a square", unknownsAnElement: 5.5, published: [7, 8, 9, 8, 9, 9] },
  { dim: 3, title: "Table II: weak scaling on a cube", unknownsAnElement: 7, published: [11, 12, 15, 16, 18, 19] },
] as const;
const STRONG_SCALING = new Map([
  [16, 26],
  [32, 48],
  [64, 81],
  [128, 109],
  [256, 164],
  [512, 254],
]);
/** Iterations on the Bedřichov tunnel: arithmetic, ρ and stiffness weights, and the last without corners. */
const TUNNEL = new Map([
  [32, [637, 110, 112, 131]],
  [64, [618, 62, 63, 70]],
  [128, [2834, 206, 75, 96]],
  [256, [799, 117, 119, 139]],
  [512, [883, 136, 137, 197]],
]);

/** Assembles once. Each trial solves the interface problem as the paper does, to 1e-7 of its own right-hand side. */
function bench(
  input: ProblemInput,
  options: VerifyOptions,
): { elements: number; run(settings: BddcSettings): Promise<Trial> } {
  const { model, system, b } = steadySystem(input, options);
  const run = async (settings: BddcSettings): Promise<Trial> => {
    await pause(options, "solve", 0);
    const decomposition = decompose(system, settings, options);
    try {
      const { status, iterations, condition } = solveInterface(
        decomposition,
        reduceLoad(decomposition, b, options).load,
        STOP,
      );
      return {
        iterations: status === "converged" ? iterations : Infinity,
        condition,
        description: decomposition.description,
      };
    } finally {
      decomposition.dispose();
    }
  };
  return { elements: model.elements.count, run };
}

export async function weakScaling(index: number, options: VerifyOptions): Promise<Table> {
  const { dim, title, unknownsAnElement, published } = WEAK_SCALING[index];
  const unknowns = options.full ? 100_000 : 2000;
  const rows: number[][] = [];
  for (const [k, theirs] of published.entries()) {
    const subdomains = 2 << k;
    const wanted = (subdomains * unknowns) / unknownsAnElement;
    const steps = dim === 2 ? Math.round(Math.sqrt(wanted / 2)) : stepsFor(wanted);
    const box = { min: Array(dim).fill(0), max: Array(dim).fill(1), size: 1 / steps, name: "rock" };
    const { elements, run } = bench({ ...plainBox(dim, 1), meshes: [{ box }] }, options);
    const { iterations, condition, description } = await run({ ...AS_PUBLISHED, subdomains });
    rows.push([
      subdomains,
      elements,
      iterations,
      theirs,
      condition,
      Number(description.interface),
      Number(description.faces),
    ]);
  }
  return {
    title: `BDDC, ${title}`,
    columns: ["subdomains", "elements", "iterations", "published", "condition", "interface", "faces"],
    rows,
    note: `Uniform meshes, stiffness weights and corners; ${unknowns} unknowns of the mixed-hybrid system a subdomain (published: 100000). At most 1.5 times the published iterations agree.`,
    passes: rows.every(([, , ours, theirs]) => ours <= 1.5 * theirs),
  };
}

export async function strongScaling(options: VerifyOptions): Promise<Table> {
  const { elements, run } = bench(conformingCube(options.full ? 32 : 8), options);
  const rows: number[][] = [];
  for (const [subdomains, theirs] of STRONG_SCALING) {
    const [plain, adaptive] = [await run({ ...AS_PUBLISHED, subdomains }), await run({ subdomains })];
    rows.push([
      subdomains,
      theirs,
      plain.iterations,
      adaptive.iterations,
      adaptive.condition,
      Number(adaptive.description.coarse),
    ]);
  }
  return {
    title: "BDDC, Table III: a cube with four conforming fractures and a channel",
    columns: ["subdomains", "published", "stiffness weights", "default", "its condition", "its coarse size"],
    rows,
    note: `Iterations on ${elements} elements (published: 2.1 million). The default has to stay below 60.`,
    passes: rows.every((row) => row[3] < 60),
  };
}

export async function comparisons(options: VerifyOptions): Promise<Table[]> {
  const { elements, run } = bench(tunnelSite(options.full ? 24 : 10), options);
  const variants: BddcSettings[] = [
    { weights: "arithmetic" },
    { weights: "rho" },
    AS_PUBLISHED,
    { ...AS_PUBLISHED, corners: false },
    {},
  ];
  const [corners, weights]: number[][][] = [[], []];
  for (const [subdomains, theirs] of [...TUNNEL].slice(0, options.full ? undefined : 3)) {
    const ours: number[] = [];
    for (const variant of variants) ours.push((await run({ ...variant, subdomains })).iterations);
    corners.push([subdomains, ours[3], ours[2], theirs[3], theirs[2]]);
    weights.push([subdomains, ...ours.slice(0, 3), ours[4], ...theirs.slice(0, 3)]);
  }
  const mesh = `Iterations on a graded mesh of ours with ${elements} elements; the published ones are for the Bedřichov tunnel.`;
  return [
    {
      title: "BDDC, Table VI: the effect of corners",
      columns: ["subdomains", "without", "with", "published without", "published with"],
      rows: corners,
      note: `${mesh} They agree if corners save iterations throughout.`,
      passes: corners.every(([, without, withCorners]) => withCorners < without),
    },
    {
      title: "BDDC, Table VII: the weights",
      columns: [
        "subdomains",
        "arithmetic",
        "ρ",
        "stiffness",
        "default",
        "published arithmetic",
        "published ρ",
        "published stiffness",
      ],
      rows: weights,
      note: `${mesh} They agree if arithmetic weights are the worst, and need at least twice the iterations of stiffness weights.`,
      passes: weights.every(
        ([, arithmetic, rho, stiffness]) => arithmetic > rho && arithmetic >= 2 * stiffness && stiffness < Infinity,
      ),
    },
  ];
}

export async function nonMatching(options: VerifyOptions): Promise<Table> {
  const steps = stepsFor(options.full ? 70_000 : 3000);
  const cases = [
    [0, "auto", 25],
    [12, "auto", 50],
    [12, "mortar-p0", 50],
  ] as const;
  const rows: [number, string, number, number, number, number][] = [];
  for (const [fractures, coupling, most] of cases) {
    const input = {
      ...nonMatchingCube(steps, fractures),
      coupling,
      solver: { method: "bddc", subdomains: 32 },
    } as const;
    const { solver } = (await solve(input, options)).summary;
    rows.push([fractures, coupling, solver.iterations, most, Number(solver.condition), Number(solver.coarse)]);
  }
  return {
    title: "BDDC with non-matching fractures",
    columns: ["fractures", "coupling", "iterations", "at most", "condition", "coarse size"],
    rows,
    note: `The default on 32 subdomains of ${6 * steps ** 3} tetrahedra, at a contrast of 1e4, to a residual of 1e-8.`,
    passes: rows.every(([, , iterations, most]) => iterations <= most),
  };
}

export const suite: Suite = async (options) => [
  await weakScaling(0, options),
  await weakScaling(1, options),
  await strongScaling(options),
  ...(await comparisons(options)),
  await nonMatching(options),
];

// Thesis 5.3: water ponded on a dry column, where the plain mixed scheme oscillates.
import { simplexMesh } from "../../../../../meshes/mesh.js";
import type { Frame } from "../../../../results/frame.js";
import { profileOf } from "../../../verification/columns.js";
import type { Suite, SuiteOptions } from "../../../verification/suite.js";

const DEPTH = 5;
const SOIL = { theta_r: 0.01, theta_s: 0.48, alpha: 0.1, n: 1.14 };
const DRY = -150;
/** In metres of head. */
const SLACK = 1e-8;

/** What the column takes up until it is saturated. */
const DEFICIT = DEPTH * (SOIL.theta_s - SOIL.theta_r) * (1 - (1 + (-SOIL.alpha * DRY) ** SOIL.n) ** (1 / SOIL.n - 1));

async function infiltrate(
  size: number,
  weighting: "mean" | "upstream",
  { signal, solve }: SuiteOptions,
): Promise<number[]> {
  const count = Math.round(DEPTH / size);
  const xyz = Array.from({ length: count + 1 }, (_, n) => [0, 0, (n - count) * size]).flat();
  const nodes = Array.from({ length: 2 * count }, (_, k) => (k + 1) >> 1);
  let [inSpace, inTime, overshoot] = [0, 0, 0];
  let before: number[] = [];
  const onFrame = ({ mesh }: Frame): void => {
    const heads = profileOf(mesh, "head", 2).map(({ value }) => value);
    heads.forEach((head, k) => {
      inSpace = Math.max(inSpace, (heads[k - 1] ?? head) - head);
      inTime = Math.max(inTime, (before[k] ?? head) - head);
      overshoot = Math.max(overshoot, head - 1, DRY - DEPTH - head);
    });
    before = heads;
  };
  const early = Array.from({ length: 40 }, (_, k) => 1e-6 * 10 ** (k / 10));
  const { summary, balance } = await solve(
    {
      model: "richards",
      nonlinear: { weighting },
      meshes: [simplexMesh("soil", 1, xyz, nodes)],
      regions: { soil: { conductivity: 2, soil: SOIL } },
      boundaries: { top: { where: "z > -1e-9", pressure_head: 1 } },
      initial: { pressure_head: DRY },
      time: {
        end: 0.5,
        step: 0.005,
        first_step: 1e-6,
        outputs: [0, ...early, ...Array.from({ length: 99 }, (_, k) => (k + 2) / 200)],
      },
    },
    { threads: 1, signal, onFrame },
  );
  const taken = balance.findLast(({ name }) => name === "top")?.columns?.cumulative ?? NaN;
  return [
    size,
    inSpace,
    inTime,
    overshoot,
    summary.imbalance,
    Math.abs(taken / DEFICIT - 1),
    summary.steps as number,
    summary.retries as number,
    summary.nonlinear_iterations as number,
  ];
}

export const suite: Suite = async (options) => {
  const rows = [];
  let passes = true;
  for (const weighting of ["mean", "upstream"] as const) {
    for (const size of [0.5, 0.1, 0.01]) {
      const figures = await infiltrate(size, weighting, options);
      const [, inSpace, inTime, overshoot, mass, uptake] = figures;
      passes &&=
        Math.max(inSpace, overshoot, weighting === "upstream" ? inTime : 0) <= SLACK && Math.max(mass, uptake) < 1e-8;
      rows.push([weighting, ...figures]);
    }
  }
  const columns = [
    "weighting",
    "mesh step",
    "rise with depth",
    "fall in time",
    "out of bounds",
    "mass error",
    "uptake error",
    "steps",
    "retries",
    "iterations",
  ];
  const note =
    "Breaches of monotony are in metres of head, the largest at 140 times. Only upstream weighting promises no fall in time. The uptake is set against the column's exact deficit.";
  return [{ title: "Infiltration into a dry column", columns, rows, note, passes }];
};

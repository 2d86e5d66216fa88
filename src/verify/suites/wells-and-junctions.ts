import type { ProblemInput } from "../../features/schema.js";
import type { Suite, VerifyOptions } from "../../features/verification/suite.js";
import type { Table } from "../../results/table.js";
import { solve } from "../../run/solve.js";
import { thiem } from "../thiem.js";

async function wellRates(options: VerifyOptions): Promise<Table> {
  const sizes = options.full ? [12.5, 6.25, 3.125] : [25, 12.5, 10];
  const cases = [
    { name: "inside elements", x: 3.1, y: -1.7 },
    { name: "along edges", x: 0, y: 0 },
    { name: "through a fracture", x: 3.1, y: -1.7, transmissivity: 1e-3 },
    { name: "along edges, through a fracture", x: 0, y: 0, transmissivity: 2e-5 },
    { name: "in anisotropic rock", x: 3.1, y: -1.7, anisotropy: 4 },
  ];
  const rows: [string, ...number[]][] = [];
  for (const { name, ...well } of cases) {
    const ratios = [];
    for (const size of sizes) {
      const { problem, rate } = thiem({ ...well, size });
      ratios.push(-(await solve(problem, options)).summary.flux.well / rate);
    }
    rows.push([name, ...ratios]);
  }
  return {
    title: "A well's rate over Thiem's",
    columns: ["well", ...sizes.map((size) => `h = ${size} m`)],
    rows,
    note: "A well of radius 0.1 m in a layer of 200 × 200 × 20 m. Agreement is within 3 %.",
    passes: rows.every(([, ...ratios]) => ratios.every((ratio) => Math.abs(ratio - 1) <= 0.03)),
  };
}

/** Water runs along a sheet to x = 0.63, and then up a stem of height 0.8 that conducts a quarter as well. */
function sheetsInT(foot: number): ProblemInput {
  const sheet = [
    [0, 0, 0],
    [1, 0, 0],
    [1, 1, 0],
    [0, 1, 0],
  ];
  const stem = [
    [0.63, 0, foot],
    [0.63, 1, foot],
    [0.63, 1, 0.8],
    [0.63, 0, 0.8],
  ];
  return {
    meshes: [
      { network: { fractures: [sheet], size: 0.1, name: "sheet" } },
      { network: { fractures: [stem], size: 0.07, name: "stem" } },
    ],
    regions: { "sheet*": { conductivity: 1 }, "stem*": { conductivity: 0.25 } },
    boundaries: { inlet: { where: "x < 1e-9", head: 1 }, outlet: { where: "z > 0.8 - 1e-9", head: 0 } },
  };
}

async function junction(options: VerifyOptions): Promise<Table> {
  const exact = 1 / (0.63 + 0.8 / 0.25);
  const rows: [string, number, number, number][] = [];
  for (const [name, foot] of Object.entries({
    "ends on the sheet": 0,
    "stops 1e-7 short": 1e-7,
    "passes through": -0.13,
  })) {
    const { inlet } = (await solve(sheetsInT(foot), options)).summary.flux;
    rows.push([name, inlet, exact, Math.abs(inlet / exact - 1)]);
  }
  const passes = rows.every((row) => row[3] <= 0.02);
  return {
    title: "Two sheets in a T, without rock",
    columns: ["the stem", "flux", "in series", "relative error"],
    rows,
    passes,
  };
}

export const suite: Suite = async (options) => [await wellRates(options), await junction(options)];

import { join } from "node:path";
import { expect, test } from "vitest";
import { parseTable } from "../../meshes/formats/table.js";
import { POINT_COLUMNS, tablePoints } from "../../meshes/formats/table-points.js";
import { pointsAlong, sample, solve } from "../../src/index.js";
import { fuzz } from "../fuzz.js";
import { folderWith, mortise } from "../support.js";

const linear = ([x, y, z]) => 3 + x - 2 * y + 0.5 * z;
const problem = {
  meshes: [
    { box: { min: [0, 0, 0], max: [1, 1, 1], size: 0.5, name: "rock" } },
    {
      network: {
        fractures: [
          [
            [0, 0, 0.4],
            [1, 0, 0.4],
            [1, 1, 0.4],
            [0, 1, 0.4],
          ],
        ],
        size: 0.4,
      },
    },
  ],
  regions: { rock: { conductivity: [1, 2, 3] }, fracture_1: { conductivity: 1e4, cross_section: 1e-4 } },
  boundaries: { walls: { where: "1", head: "3 + x - 2 * y + 0.5 * z" } },
};

test("a linear head and its pressure head are sampled exactly, up to the corners", async () => {
  const { mesh } = await solve(problem);
  const { columns, rows } = sample(mesh, pointsAlong([0, 0, 0], [1, 1, 1], 14), { fields: ["head", "pressure_head"] });
  expect(columns).toEqual(["s", "x", "y", "z", "head", "pressure_head", "region"]);
  expect(rows[13][0]).toBeCloseTo(Math.sqrt(3), 9);
  for (const [, x, y, z, head, pressure] of rows) {
    expect(head).toBeCloseTo(linear([x, y, z]), 7);
    expect(pressure).toBeCloseTo(head - z, 12);
  }
  const [onFracture] = sample(mesh, [[0.2, 0.7, 0.4]], { fields: ["head"], regions: ["frac*"] }).rows;
  expect(onFracture.slice(4)).toEqual([expect.closeTo(linear([0.2, 0.7, 0.4]), 7), "fracture_1"]);
  expect(() => sample(mesh, [[0, 0]], { fields: ["haed"] })).toThrow(/Did you mean "head"/);
  expect(() => sample(mesh, [[0, 0]], { dim: 1 })).toThrow(/no cells of dimension 1/);
});

test("the command reads points from a table, and leaves those outside empty with a warning", async () => {
  const folder = folderWith({ "wells.csv": "name;X [m];Y [m];Z [m]\nA;0,25;0,5;0,75\nB;2;0;0\n" });
  await solve(problem, { output: join(folder, "out"), report: false });
  const { status, stdout, stderr } = mortise(
    ["sample", "out", "--points", "wells.csv", "--field", "head,velocity"],
    folder,
  );
  const [header, inside, outside] = stdout
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
  expect(status).toBe(0);
  expect(header.join()).toBe("s,x,y,z,head,velocity_x,velocity_y,velocity_z,region");
  expect(inside.slice(4, 8).map(Number)).toEqual([2.625, -1, 4, -1.5].map((value) => expect.closeTo(value, 6)));
  expect(outside.slice(4).join("")).toBe("");
  expect(stderr).toMatch(/1 of 2 points lie farther/);
});

test("a series gives a row for each time, or one time", async () => {
  const output = folderWith();
  const regions = { rock: { conductivity: 1, storativity: 1, source: 2 } };
  const time = { end: 2, step: 1, outputs: [1, 2] };
  await solve({ meshes: [problem.meshes[0]], regions, initial: { head: 0 }, time }, { output, report: false });
  const { rows } = sample(join(output, "result.pvd"), [[0.3, 0.3, 0.3]], { fields: ["head"] });
  expect(rows.length).toBeGreaterThanOrEqual(2);
  for (const row of rows) expect(row[5]).toBeCloseTo(2 * row[0], 7);
  expect(sample(output, [[0.3, 0.3, 0.3]], { time: 1 }).rows).toHaveLength(1);
  expect(() => sample(output, [[0, 0, 0]], { time: 1.2 })).toThrow(/nearest is at 1/);
});

test("a result on a Cartesian grid gives its cells' values", async () => {
  const { mesh } = await solve({
    scheme: "staggered",
    grid: { min: [0, 0], max: [1, 1], cells: [4, 4], name: "rock" },
    regions: { rock: { conductivity: 1 } },
    boundaries: { walls: { where: "1", head: "x" } },
  });
  expect(sample(mesh, [[0.375, 0.6]], { fields: ["head"] }).rows[0][4]).toBeCloseTo(0.375, 6);
});

test("a damaged table of points is read or refused", () => {
  const { read, refused } = fuzz("x,y,z\n0.5,1e-3,2\n-1,2,3.25\n", (bytes) =>
    tablePoints(parseTable(bytes, "points.csv", { columns: POINT_COLUMNS })),
  );
  expect(Math.min(read, refused)).toBeGreaterThan(0);
});

import { join } from "node:path";
import { expect, test } from "vitest";
import { couple, intersect, writeMesh } from "../../src/index.js";
import { folderWith, mortise, shakenBox } from "../support.js";
import { carved, cube, line, sheet } from "./scenes.js";

const FRONTS = ["bih-front", "full-front"];
const table = (found) =>
  [...found.pieces.values()].map(({ a, b, measure, share }) => [a, b, measure, share].map((column) => column.join()));
const hollow = carved(shakenBox({ min: [0, 0, 0], max: [1, 1, 1], size: 0.125 }), (p) =>
  p.some((x) => Math.abs(x - 0.5) > 0.2),
);

test.each(FRONTS)("%s finds the pairs of auto on threads, across a cave and in a block within the rock", (search) => {
  const scene = [
    hollow,
    cube(2, [0.05, 0.05, 0.05], [0.28, 0.9, 0.9]),
    sheet([-0.1, 0.1, 0.4], [1.2, 0, 0.1], [0, 0.8, 0.1], 48), // Three stretches of the front.
    sheet([0.1, 0.2, 0.2], [0.1, 0, 0.5], [0, 0.5, 0], 6), // Inside both blocks.
    sheet([0.45, 0.45, 0.42], [0.1, 0, 0.15], [0, 0.1, 0], 2), // In the cave.
    line([0.85, 0.2, 0.2], [0.85, 0.8, 0.8], 9),
  ];
  const expected = table(intersect(scene, { threads: 1 }));
  for (const threads of [1, 3]) expect(table(intersect(scene, { search, threads }))).toEqual(expected);
});

test.each(FRONTS)("%s finds a well that pierces a planar mesh", (search) => {
  const scene = [shakenBox({ min: [0, 0], max: [1, 1], size: 0.1 }), line([0.43, 0.52, -1], [0.45, 0.57, 2], 4)];
  expect(intersect(scene, { search }).totals()["1d-2d"].pairs).toBe(1);
});

test("solve and couple give the same numbers with every search, and name a search that is unknown", () => {
  const folder = folderWith({
    "problem.yaml": `meshes: [rock.msh, sheet.msh, well.msh]
regions:
  "*": {conductivity: 1}
  well: {conductivity: 1000, radius: 0.005}
boundaries:
  inlet: {where: "x < 1e-9", head: 1}
  outlet: {where: "x > 1 - 1e-9", head: 0}
search: bih-front
`,
  });
  const meshes = {
    rock: hollow,
    sheet: sheet([0.1, 0.1, 0.1], [0.8, 0, 0.1], [0, 0.8, 0], 5),
    well: line([0.1, 0.15, 0.8], [0.9, 0.12, 0.9], 7, "well"),
  };
  for (const [name, mesh] of Object.entries(meshes)) writeMesh(join(folder, `${name}.msh`), mesh);
  const flux = (...flags) => mortise(["solve", "problem.yaml", "--json", "--no-report", ...flags], folder).json.flux;
  expect(flux()).toEqual(flux("--search", "auto"));
  const rows = (search) => couple(Object.values(meshes), { search, method: "mortar-p1" }).T.values;
  for (const search of ["bih", ...FRONTS]) expect(rows(search)).toEqual(rows("auto"));
  for (const command of [
    ["solve", "problem.yaml"],
    ["couple", "rock.msh"],
  ]) {
    const refusal = { status: 2, stderr: expect.stringContaining("bih-front") };
    expect(mortise([...command, "--search", "bih-frnt"], folder)).toMatchObject(refusal);
  }
});

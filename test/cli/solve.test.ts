import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, mortise } from "../support.js";

const PROBLEM = `meshes:
  - box: {min: [0, 0], max: [2, 1], size: 0.1, name: "7"}
regions:
  "*": {conductivity: 1}
  7: {conductivity: 3}
boundaries:
  inlet: {where: "x < 1e-9", head: 5}
  outlet: {where: "x > 2 - 1e-9", head: 1}
`;

const snapshot = (folder) => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "latin1")]);

test("solve writes its results and prints the summary; a later entry overrides, also if its name is a number", () => {
  const folder = folderWith({ "my pröblem.yaml": PROBLEM });
  const { json } = mortise(["solve", "my pröblem.yaml", "-o", "out", "--json", "--export-system"], folder);
  expect(json.flux).toEqual({ inlet: expect.closeTo(6, 6), outlet: expect.closeTo(-6, 6) });
  expect(JSON.parse(readFileSync(join(folder, "out/summary.json"), "utf8"))).toEqual(json);
  expect(readFileSync(join(folder, "out/balance.csv"), "utf8")).toMatch(/^time,name,flux.*\n0,inlet,/);
  expect(readdirSync(join(folder, "out"))).toEqual(expect.arrayContaining(["matrix.mtx", "result.vtu", "rhs.mtx"]));
});

test("bad input exits 2 and no convergence exits 3, with the cause and with earlier results whole", () => {
  const folder = folderWith({ "p.yaml": PROBLEM, "cut.msh": "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0" });
  const run = (...sets) => mortise(["solve", "p.yaml", "-o", "out", ...sets.flatMap((set) => ["--set", set])], folder);
  expect(run().status).toBe(0);
  const before = snapshot(join(folder, "out"));
  for (const [set, status, message] of [
    ["regions.7.conductivty=1", 2, /p.yaml:5: regions.7.conductivty: .* Did you mean "conductivity"/],
    ["regions.granite.conductivity=1", 2, /no region is called "granite"/],
    ["regions.7.conductivity=x - 1", 2, /p.yaml:5: regions.7.conductivity: .* must be positive/],
    ["meshes.0=lost.msh", 2, /lost.msh does not exist/],
    ["meshes.0=cut.msh", 2, /cut.msh/],
    ["boundaries={in: {where: x == 0, inflow: 1}}", 2, /no path to a fixed head/],
    ["boundaries.inlet.where=x < -1", 2, /boundaries.inlet: it selects no outer side/],
    ["refine=2", 2, /"refine" has no effect here. It needs scheme: hierarchical/],
    ["version=99", 2, /Upgrade mortise/],
    ["solver={method: icc, max_iterations: 1}", 3, /the residual is/],
  ]) {
    const result = run(set);
    expect([result.status, result.stdout], set).toEqual([status, ""]);
    expect(result.stderr).toMatch(message);
    expect(result.stderr).not.toMatch(/\n\s+at /);
  }
  expect(snapshot(join(folder, "out"))).toEqual(before);
});

test("an input is never overwritten", () => {
  const folder = folderWith({ "summary.json": PROBLEM });
  expect(mortise(["solve", "summary.json", "-o", "."], folder).stderr).toMatch(/would overwrite an input/);
  expect(snapshot(folder)).toEqual([["summary.json", PROBLEM]]);
});

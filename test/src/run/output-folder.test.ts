import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { solve } from "../../../src/run/solve.js";
import { folderWith, mortise, root } from "../../support.js";

const steady = {
  meshes: [{ box: { min: [0], max: [1], size: 0.5, name: "rock" } }],
  regions: { rock: { conductivity: 1 } },
  boundaries: { left: { where: "x < 1e-9", head: 1 }, right: { where: "x > 0.9", head: 0 } },
};
const series = { ...steady, time: { end: 1, step: 0.5, outputs: { every: 0.5 } } };
const solutes = { ...series, regions: { rock: { conductivity: 1, porosity: 0.1 } }, transport: {} };
const STEADY_FILES = [".mortise-files", "balance.csv", "result.vtu", "summary.json"];

const run = (problem, output, options) => solve(problem, { threads: 1, report: false, output, ...options });
const text = (folder, name) => readFileSync(join(folder, name), "utf8");
const listing = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => name.replaceAll("\\", "/"))
    .sort();

test("the user's files stay, whatever their names, and those of earlier runs go", async () => {
  const names = ["breakthrough.csv", "report.html", "matrix.mtx", "data.7.part", "result/result-000009.vtu"];
  names.push("result.previous/summary.json", "result.previous/result.vtu");
  const output = folderWith(Object.fromEntries(names.map((name) => [name, name])));
  for (const problem of [steady, series, series, steady, steady]) await run(problem, output);
  expect(listing(output)).toEqual([...names, ...STEADY_FILES].sort());
  expect(names.map((name) => text(output, name))).toEqual(names);
});

test("a result that the user has edited is kept, under another name if its own is needed", async () => {
  const output = folderWith();
  await run(solutes, output, { exportSystem: true });
  for (const name of ["balance.csv", "breakthrough.csv"]) writeFileSync(join(output, name), "edited");
  writeFileSync(join(output, "solute-balance.csv.4321.part"), "");
  const { summary } = await run(steady, output);
  expect(summary.warnings).toEqual([expect.stringMatching(/balance.csv .* kept as balance.kept.csv/)]);
  expect(listing(output)).toEqual([...STEADY_FILES, "balance.kept.csv", "breakthrough.csv"].sort());
  expect([text(output, "balance.kept.csv"), text(output, "breakthrough.csv")]).toEqual(["edited", "edited"]);
});

test("without a record, only what the summary and the collection prove is a run's", async () => {
  for (const [problem, users] of [
    [solutes, ["rhs.mtx"]],
    [series, ["breakthrough.csv", "report.html"]],
  ]) {
    const output = folderWith();
    await run(problem, output);
    rmSync(join(output, ".mortise-files"));
    for (const name of users) writeFileSync(join(output, name), "mine");
    await run(steady, output);
    expect(listing(output)).toEqual([...STEADY_FILES, ...users].sort());
  }
});

test("a record names no file outside its folder", async () => {
  const folder = folderWith();
  await run(steady, join(folder, "a"));
  await run(steady, join(folder, "b"));
  writeFileSync(join(folder, "b/.mortise-files"), text(folder, "b/.mortise-files").replace("result", "../a/result"));
  await run(steady, join(folder, "b"));
  expect(listing(join(folder, "a"))).toEqual(STEADY_FILES);
});

test("a second run into a folder in use is refused, also with --resume, and the first ends well", async () => {
  const folder = folderWith({ "p.yaml": JSON.stringify(series) });
  const others = [];
  const onFrame = ({ time }) =>
    time > 0 && others.push(mortise(["solve", "p.yaml", ...(time < 1 ? [] : ["--resume"])], folder));
  await run(series, join(folder, "results"), { onFrame });
  const refused = { status: 2, stderr: expect.stringMatching(`in use by another run .process ${process.pid} `) };
  expect(others).toMatchObject([refused, refused]);
  expect(text(folder, "results/result.pvd").match(/<DataSet/g)).toHaveLength(3);
});

test("the lock and the temporaries of a killed run go; one of another machine yields only to resume", async () => {
  const output = folderWith();
  let lock = {};
  await run(series, output, { onFrame: () => (lock = JSON.parse(text(output, ".mortise-lock"))) });
  const { pid } = spawnSync(process.execPath, ["--version"]);
  writeFileSync(join(output, ".mortise-lock"), JSON.stringify({ ...lock, pid }));
  writeFileSync(join(output, `result/result-000003.vtu.${pid}.part`), "");
  await run(steady, output);
  expect(listing(output)).toEqual(STEADY_FILES);

  const takeOver = () => writeFileSync(join(output, ".mortise-lock"), JSON.stringify({ ...lock, host: "other" }));
  await expect(run(series, output, { onFrame: takeOver })).rejects.toThrow("another run has taken over");
  await expect(run(series, output)).rejects.toThrow(/on other.*use --resume/);
  expect((await run(series, output, { resume: true })).summary.flux.left).toBeCloseTo(1, 9);
});

function limited(size, args = []) {
  const meshes = [{ box: { min: [0, 0, 0], max: [1, 1, 1], size, name: "rock" } }];
  const fracture = {
    network: {
      size: 0.3,
      fractures: [
        [
          [0, 0, 0.4],
          [1, 0, 0.4],
          [1, 1, 0.4],
          [0, 1, 0.4],
        ],
      ],
    },
  };
  const problem = { ...steady, meshes: [...meshes, fracture], regions: { "*": { conductivity: 1 } } };
  problem.boundaries = { left: { where: "x == 0", head: 1 }, right: { where: "x == 1", head: 0 } };
  const cwd = folderWith({ "p.yaml": JSON.stringify(problem) });
  const command = [process.execPath, join(root, "dist/cli/main.js"), "solve", "p.yaml", "--json", ...args];
  return {
    cwd,
    ...spawnSync("sh", ["-c", 'ulimit -v 8000000; exec "$@"', "sh", ...command], { cwd, encoding: "utf8" }),
  };
}

const onLinux = test.runIf(process.platform === "linux");

onLinux("a small model runs in 8 GB of addresses, however many threads it is given", () => {
  const { status, stdout, stderr } = limited(0.2, ["--threads", "64"]);
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout).flux.left).toBeCloseTo(2, 6);
});

onLinux("a model that cannot fit is refused before it is built, and leaves no folder", () => {
  const { status, stderr, cwd } = limited(0.004);
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/93750000 elements need at least .* Choose a larger size/),
  ]);
  expect(existsSync(join(cwd, "results"))).toBe(false);
});

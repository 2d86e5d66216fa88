import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { solve } from "../../../src/run/solve.js";
import { folderWith, mortise, root } from "../../support.js";

const PROBLEM = `
model: richards
gravity: [0, -1, 0]
meshes:
  - box: {min: [0, 0], max: [1, 1], size: 0.25, name: soil}
  - network: {size: 0.2, fractures: [{points: [[0.2, 1], [0.7, 0.1]], name: crack}]}
regions:
  "*": {conductivity: 0.25, diffusion: 0.01, soil: {theta_s: 0.43, alpha: 3.6, n: 1.56}}
  crack: {conductivity: 5, cross_section: 0.01}
boundaries:
  top: {where: "y > 1 - 1e-9", inflow: {table: rain.csv}, seepage: true, inflow_concentration: 1}
  bottom: {where: "y < 1e-9", free_drainage: true}
initial: {pressure_head: -1}
transport: {}
time: {end: 1, step: 0.02, outputs: {every: 0.1}}
`;
const files = () => folderWith({ "problem.yaml": PROBLEM, "rain.csv": "time,rain\n0,0\n0.45,1\n1,0\n" });
const text = (folder, name) => readFileSync(join(folder, name), "latin1");
const quiet = { threads: 1, report: false };

/** Stops the run at its third output. */
async function interrupt(problem, output) {
  const stop = new AbortController();
  let frames = 0;
  const onFrame = () => ++frames === 3 && stop.abort(new Error("stopped"));
  await expect(solve(problem, { ...quiet, output, signal: stop.signal, onFrame })).rejects.toThrow("stopped");
}

test("a killed run is resumed to the same files, bit for bit", async () => {
  const folder = files();
  const [whole, killed] = [join(folder, "whole"), join(folder, "killed")];
  const { summary } = await solve(join(folder, "problem.yaml"), { ...quiet, output: whole });
  const args = ["solve", "problem.yaml", "-o", "killed", "--threads", "1", "--no-report"];
  const child = spawn(process.execPath, [join(root, "dist/cli/main.js"), ...args], { cwd: folder, stdio: "ignore" });
  const exit = once(child, "exit");
  while (child.exitCode === null && !existsSync(join(killed, "result/result-000002.vtu"))) await setTimeout(2);
  child.kill("SIGKILL");
  expect((await exit)[1]).toBe("SIGKILL");
  expect(existsSync(join(killed, "summary.json"))).toBe(false);
  expect(text(killed, "result/result-000001.vtu")).toBe(text(whole, "result/result-000001.vtu"));

  const { json, stderr } = mortise([...args, "--resume", "--json"], folder);
  expect(stderr).toBe(summary.warnings.map((warning) => `Warning: ${warning}\n`).join(""));
  expect(json).toMatchObject({ flux: summary.flux, steps: summary.steps, transport: summary.transport });
  expect(readdirSync(killed, { recursive: true }).sort()).toEqual(readdirSync(whole, { recursive: true }).sort());
  for (const name of [
    "result/result-000010.vtu",
    "result.pvd",
    "balance.csv",
    "solute-balance.csv",
    "breakthrough.csv",
  ]) {
    expect(text(killed, name) === text(whole, name), name).toBe(true);
  }
});

test("a checkpoint is refused if the problem or its files changed, or it is damaged or of another version", async () => {
  const folder = files();
  const [problem, output] = [join(folder, "problem.yaml"), join(folder, "out")];
  await interrupt(problem, output);
  for (const [name, change, message] of [
    ["problem.yaml", (old) => old.replace("0.43", "0.44"), /has changed since the checkpoint/],
    ["rain.csv", (old) => old.replace("0.45", "0.46"), /has changed since the checkpoint/],
    ["out/checkpoint.bin", (old) => old.slice(0, -9), /is damaged/],
    ["out/checkpoint.bin", (old) => old.replace("checkpoint 2", "checkpoint 3"), /not a checkpoint of this version/],
  ]) {
    const old = text(folder, name);
    writeFileSync(join(folder, name), change(old), "latin1");
    await expect(solve(problem, { ...quiet, output, resume: true })).rejects.toThrow(message);
    writeFileSync(join(folder, name), old, "latin1");
  }
  expect(text(output, "result.pvd").match(/<DataSet/g)).toHaveLength(3);
});

test("an earlier run is set aside until the new one has finished, and none of it stays", async () => {
  const output = folderWith({ "notes.txt": "mine" });
  const steady = {
    meshes: [{ box: { min: [0], max: [1], size: 0.5, name: "rock" } }],
    regions: { rock: { conductivity: 1 } },
    boundaries: { left: { where: "x < 1e-9", head: "t" } },
  };
  const unsteady = (every) => ({ ...steady, time: { end: 1, step: 1, outputs: { every } } });
  const listing = () =>
    readdirSync(output, { recursive: true })
      .map((name) => name.replace("\\", "/"))
      .sort();
  await solve(steady, { ...quiet, output });
  const first = listing();
  await interrupt(unsteady(0.1), output);
  expect(listing()).toContain("result.previous/result.vtu");
  expect(listing()).not.toContain("result.vtu");
  expect(listing()).not.toContain("summary.json");
  await solve(unsteady(1), { ...quiet, output });
  expect(listing().filter((name) => name.startsWith("result"))).toEqual([
    "result",
    "result.pvd",
    "result/result-000000.vtu",
    "result/result-000001.vtu",
  ]);
  await solve(steady, { ...quiet, output });
  expect(listing()).toEqual(first);
});

// Files as each format version wrote them. Each run was stopped at its second output.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { generateNetwork, readMesh, readNetwork, solve } from "../../src/index.js";
import { folderWith } from "../support.js";

const STORED = join(import.meta.dirname, "version-1");
const RUNS = Object.entries({
  "version-1": ["soil", "dual", "staggered", "hierarchical", "deck"],
  "version-1-more": ["tpfa", "mixed"],
  "version-2": ["grid", "trees", "soil"],
}).flatMap(([version, names]) => names.map((name) => [version, name]));
const numbersIn = (file) =>
  readFileSync(file, "utf8")
    .match(/-?\d[\d.e+-]*/g)
    .map(Number);
const near = (values) => values.map((value) => expect.closeTo(value, 7));

test.each(RUNS)(
  "the stored run %s/%s goes on from its checkpoint, and ends as an unbroken one",
  async (version, name) => {
    const [folder, whole] = [folderWith(), folderWith()];
    cpSync(join(import.meta.dirname, version), folder, { recursive: true });
    const [problem, output] = [join(folder, `${name}.yaml`), join(folder, name)];
    const times = [];
    const onFrame = ({ time }) => times.push(time);
    const resumed = await solve(problem, { output, resume: true, report: false, onFrame });
    const unbroken = await solve(problem, { output: whole, report: false });
    expect(times).toHaveLength(1);
    // These checkpoints hold no estimates of the errors of their steps.
    const ofBoth = unbroken.summary.warnings.filter((warning) => !warning.includes("leaves an estimated error"));
    expect(resumed.summary.warnings).toEqual(ofBoth);
    expect(numbersIn(join(output, "balance.csv"))).toEqual(near(numbersIn(join(whole, "balance.csv"))));
  },
);

test("a run of version 1 keeps the traces that it had beside a closed wall, and ends as it did there", async () => {
  const folder = folderWith();
  cpSync(join(import.meta.dirname, "version-1-more"), folder, { recursive: true });
  const output = join(folder, "wall");
  await solve(join(folder, "wall.yaml"), { output, resume: true, report: false });
  expect(numbersIn(join(output, "balance.csv"))).toEqual(near(numbersIn(join(folder, "wall-balance.csv"))));
});

test("a stored result opens with its regions and fields", () => {
  const mesh = readMesh(join(STORED, "soil/result/result-000000.vtu"));
  const field = (name) => [...mesh.fields.find((one) => one.name === name).values[2]];
  expect(mesh.regions.map(({ name }) => name)).toEqual(expect.arrayContaining(["soil", "crack"]));
  expect(field("pressure_head")).toEqual(near(Array(8).fill(-1)));
  expect(field("water_content")).toEqual(near(Array(8).fill(0.43 * (1 + 3.6 ** 1.56) ** (1 / 1.56 - 1))));
});

test("a stored network opens, and its spec still draws it", () => {
  const stored = readNetwork(join(STORED, "network.csv"));
  const { network } = generateNetwork(join(STORED, "spec.yaml"));
  const numbers = ({ fractures }) =>
    fractures.flatMap(({ points, properties }) => [...points, properties.conductivity]);
  expect(stored.domain).toEqual(network.domain);
  expect(stored.fractures.map(({ set }) => set)).toEqual(["joints", "joints", "joints"]);
  expect(numbers(stored)).toEqual(near(numbers(network)));
});

import { expect, test } from "vitest";
import { solve } from "../../../src/index.js";
import { folderWith } from "../../support.js";

const [K, S] = [2e-9, 3e-6];
/** Times by how deep they reach, in metres. The cells are 12.5 m wide. */
const timeTo = (depth) => (depth ** 2 * S) / K;

function problem({ at = [54, 54], rock = {}, fracture = {}, ...keys } = {}) {
  // biome-ignore format: a line
  const fractures = [[[at[0], 0], [at[1], 100]]];
  return {
    meshes: [{ box: { min: [0, 0], max: [100, 100], size: 12.5, name: "rock" } }, { network: { size: 9, fractures } }],
    regions: {
      rock: { conductivity: K, storativity: S, ...rock },
      "fracture*": { conductivity: 1e5, cross_section: 1e-3, ...fracture },
    },
    boundaries: { drain: { where: "y < 1e-7", dims: [1], head: 300 } },
    initial: { head: 310 },
    ...keys,
  };
}

/** Per length of the fracture and fall of the head. */
async function drained(keys, depth) {
  const end = timeTo(depth);
  const { balance, summary } = await solve(problem({ ...keys, time: { end, step: end / 40, outputs: [] } }));
  expect(summary.imbalance).toBeLessThan(1e-8);
  const [from, to] = keys.at ?? [0, 0];
  const { cumulative } = balance.findLast(({ name }) => name === "drain").columns;
  return { water: -cumulative / 10 / Math.hypot(100, to - from), warnings: summary.warnings.join() };
}

const halfSpaces = (depth) => (4 * S * depth) / Math.sqrt(Math.PI);

test.for([
  ["within cells", {}, [0.01, 0.3, 1, 3], 0.05],
  ["along their sides", { at: [50, 50] }, [0.01, 0.3, 1], 0.03],
  ["oblique", { at: [31, 66] }, [0.01, 0.3, 1, 3], 0.03],
  ["cut", { at: [31, 66], coupling: "cut" }, [0.01, 0.1], 0.06],
  ["cutting slivers", { at: [50.1, 50.1], coupling: "cut" }, [0.01, 0.3, 1], 0.06],
])("tight rock drains as two half spaces into a fracture: %s", async ([, keys, depths, within]) => {
  for (const depth of depths)
    expect(Math.abs((await drained(keys, depth)).water / halfSpaces(depth) - 1), `${depth} m`).toBeLessThan(within);
});

test("the conductivity across the fracture counts, and a skin on its walls", async () => {
  const across = await drained({ rock: { conductivity: [K / 4, K] } }, 0.1);
  expect(across.water / halfSpaces(0.05)).toBeCloseTo(1, 1);
  // With a = σ √t / √(K S) = 1, each wall passes (K S / σ) (exp(a²) erfc(a) − 1 + 2a / √π).
  const skin = await drained({ fracture: { exchange: K / 0.05 } }, 0.05);
  expect(skin.water / (2 * S * 0.05 * (0.427584 - 1 + 2 / Math.sqrt(Math.PI)))).toBeCloseTo(1, 1);
});

test.for(["auto", "cut"])("in the end the rock gives all that it stored, once, with coupling %s", async (coupling) => {
  const end = timeTo(400);
  const time = { end, step: end / 20, first_step: timeTo(0.01), outputs: [] };
  const { balance } = await solve(problem({ coupling, time }));
  expect(balance.findLast(({ name }) => name === "drain").columns.cumulative / (-1e5 * S)).toBeCloseTo(1, 8);
});

test.for(["auto", "cut"])("a steady state stays as it is, with coupling %s", async (coupling) => {
  const boundaries = { ...problem().boundaries, far: { where: "x < 1e-7", head: 320 } };
  const time = { end: timeTo(0.1), step: timeTo(0.05) };
  const steady = await solve(problem({ coupling, boundaries, initial: undefined, rock: { storativity: undefined } }));
  const { summary } = await solve(problem({ coupling, boundaries, initial: { steady: true }, time }));
  expect(summary.flux.far / steady.summary.flux.far).toBeCloseTo(1, 6);
  expect(summary.flux.drain / steady.summary.flux.far).toBeCloseTo(-1, 4);
});

test.for(["auto", "cut"])("a checkpoint holds the layers, with coupling %s", async (coupling) => {
  const end = timeTo(0.5);
  const input = problem({ coupling, time: { end, step: end / 8, outputs: { every: end / 4 } } });
  const [output, stop] = [folderWith(), new AbortController()];
  const onFrame = ({ time }) => time > 0.6 * end && stop.abort();
  await expect(solve(input, { output, report: false, signal: stop.signal, onFrame })).rejects.toThrow();
  const resumed = await solve(input, { output, report: false, resume: true });
  expect(resumed.summary.flux.drain).toBe((await solve(input)).summary.flux.drain);
});

test("a run that ends where the elements take over from their layers gets a warning", async () => {
  expect((await drained({ coupling: "cut" }, 0.6)).warnings).toMatch(/off by up to a quarter/);
  expect((await drained({ at: [50, 50] }, 0.6)).warnings).toMatch(/off by up to a quarter/);
  expect((await drained({}, 0.05)).warnings).not.toMatch(/into the rock/);
});

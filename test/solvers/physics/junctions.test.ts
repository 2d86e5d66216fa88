import { expect, test } from "vitest";
import { solve } from "../../../src/index.js";

// The traces of three fractures, and the length of the path through them.
// biome-ignore format: a table
const SCENES = {
  crossing: [[[0, 10, 47, 10], [40, 3, 40, 37], [33, 30, 80, 30]], 100],
  "ending on each other": [[[0, 10, 40, 10], [40, 3, 40, 37], [40, 30, 80, 30]], 100],
  oblique: [[[0, 10, 47, 10], [25, 10 / 3, 50, 110 / 3], [33, 30, 80, 30]], 90],
};
const ends = { inlet: { where: "x < 1e-7", head: 1 }, outlet: { where: "x > 80 - 1e-7", head: 0 } };
// biome-ignore format: a polygon
const sheet = ([x0, y0, x1, y1]) => [[x0, y0, 0], [x1, y1, 0], [x1, y1, 20], [x0, y0, 20]];
const FRACTURES = { "fracture*": { conductivity: 100, cross_section: 1e-3 } };

const rows = Object.keys(SCENES).flatMap((name) => [2, 3].map((dim) => [name, dim]));
test.each(rows)("water keeps out of the dead ends of fractures: %s, in %iD", async (name, dim) => {
  const [traces, length] = SCENES[name];
  const fractures = traces.map((trace) => (dim === 3 ? sheet(trace) : [trace.slice(0, 2), trace.slice(2)]));
  const { summary } = await solve({
    meshes: [{ network: { size: 7, fractures } }],
    regions: FRACTURES,
    boundaries: { ...ends, inlet: { ...ends.inlet, inflow_concentration: 1 } },
    transport: {},
    particles: { release: "inlet", count: 100 },
    time: { end: 4000, step: 100 },
  });
  const section = dim === 3 ? 0.02 : 1e-3;
  expect(summary.flux.inlet / ((100 * section) / length)).toBeCloseTo(1, 2);
  expect(summary.transport.substances.concentration.mass / (section * length)).toBeCloseTo(1, 3);
  const { p05, p95 } = summary.particles.time;
  for (const time of [p05, p95]) expect(time / (length ** 2 / 100)).toBeCloseTo(1, 2);
});

test("solute diffuses round the corners of the path", async () => {
  const { summary } = await solve({
    meshes: [{ network: { size: 4, fractures: SCENES.crossing[0].map(sheet) } }],
    regions: { "fracture*": { ...FRACTURES["fracture*"], diffusion: 1 } },
    boundaries: {
      inlet: { ...ends.inlet, head: 0, concentration: 1 },
      outlet: { ...ends.outlet, concentration: 0 },
    },
    transport: {},
    time: { end: 1e6, step: 1e5 },
  });
  // The path holds a mean of 1/2. Two dead ends of 7 m take the 0.6 of their crossing, and two the 0.4.
  expect(summary.transport.substances.concentration.mass).toBeCloseTo(0.02 * (50 + 14), 3);
});

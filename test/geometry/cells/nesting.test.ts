import { describe, expect, test } from "vitest";
import { boxMesh } from "../../../meshes/meshing/box.js";
import { solve } from "../../../src/run/solve.js";

const box = (name, min, max, size) => ({ box: { min, max, size, name } });
const ALONG_X = { in: { where: "x < 1e-6", head: 1 }, out: { where: "x > 1 - 1e-6", head: 0 } };
const TWO_ROCKS = { coarse: { conductivity: 1 }, fine: { conductivity: 10 } };
const coarse = box("coarse", [0, 0, 0], [1, 1, 1], 0.34);

async function run(meshes, regions, more = {}) {
  const warnings: string[] = [];
  const options = { threads: 1, report: false, onWarning: (message) => warnings.push(message) };
  const { summary } = await solve({ meshes, regions, boundaries: ALONG_X, ...more }, options);
  return { ...summary, warnings };
}

describe("a later block replaces the rock that it covers", () => {
  test.each([
    ["amid its elements", [0.3, 0.2], [0.67, 0.61]],
    ["a hair off their faces", [0.3335, 0.3335], [0.6665, 0.6665]],
    ["within one row of them", [0.05, 0.1], [0.2, 0.2]],
    ["at the model's first corner", [0, 0], [0.5, 0.4]],
  ])("%s", async (_, low, high) => {
    const fine = box("fine", [0, ...low], [1, ...high], 0.25);
    const { flux, warnings } = await run([coarse, fine], TWO_ROCKS);
    expect(flux.in).toBeCloseTo(1 + 9 * (high[0] - low[0]) * (high[1] - low[1]), 6);
    expect(warnings).toEqual([]);
  });

  test("in triangles", async () => {
    const meshes = [box("coarse", [0, 0], [1, 1], 0.25), box("fine", [0, 0.3], [1, 0.67], 0.1)];
    expect((await run(meshes, TWO_ROCKS)).flux.in).toBeCloseTo(1 + 9 * 0.37, 9);
  });

  test("also if it is the larger one", async () => {
    const fine = box("fine", [0, 1 / 3, 1 / 3], [1, 2 / 3, 2 / 3], 0.2);
    expect((await run([fine, coarse], TWO_ROCKS)).flux.in).toBeCloseTo(1, 9);
  });

  test("and is joined on all its sides when it is turned", async () => {
    const fine = boxMesh(box("fine", [-0.2, -0.2, 0.3], [0.2, 0.2, 0.7], 0.2).box);
    for (let at = 0; at < fine.xyz.length; at += 3) {
      const [x, y] = fine.xyz.subarray(at);
      fine.xyz.set([0.5 + 0.8 * x - 0.6 * y, 0.45 + 0.6 * x + 0.8 * y], at);
    }
    const { flux, contact_area: area } = await run([coarse, fine], { "*": { conductivity: 1 } });
    expect(flux.in).toBeCloseTo(1, 6);
    expect(area).toBeCloseTo(6 * 0.4 ** 2, 6);
  });
});

describe("blocks of triangles", () => {
  const halves = [box("a", [0, 0], [0.5, 1], 0.25), box("b", [0.5, 0], [1, 1], 0.2)];

  test("are parted by a fault on their contact", async () => {
    const trace = [0, 1].map((y) => [0.5, y]);
    const regions = { "*": { conductivity: 1 }, fracture_1: { conductivity: 1e-3, cross_section: 1e-3 } };
    const { flux } = await run([...halves, { network: { size: 0.3, fractures: [trace] } }], regions);
    expect(flux.in).toBeCloseTo(0.5, 9);
  });

  test("stay apart with contacts: none, and at rest they are in balance", async () => {
    const { flux, imbalance } = await run(halves, { "*": { conductivity: 1 } }, { contacts: "none" });
    expect(flux.in).toBeCloseTo(0, 12);
    expect(imbalance).toBeLessThan(1e-9);
  });
});

test.each([30, 30.05, 31])("a well at x = %d meets Thiem's rate beside a contact at 30", async (x) => {
  const well = [0, 10].map((z) => [x, 27, z]);
  const { flux } = await run(
    [
      box("a", [0, 0, 0], [30, 60, 10], 10),
      box("b", [30, 0, 0], [60, 60, 10], 7),
      { network: { wells: [well], size: 10 } },
    ],
    { "*": { conductivity: 1 }, well_1: { radius: 0.1, conductivity: 1e9 } },
    {
      boundaries: {
        walls: { where: "min(x, y) < 1e-6 || max(x, y) > 60 - 1e-6", head: `log(hypot(x - ${x}, y - 27) / 0.1)` },
        pump: { where: "z > 10 - 1e-6", dims: [1], head: 0 },
      },
    },
  );
  expect(Math.abs(flux.pump / (-20 * Math.PI) - 1)).toBeLessThan(0.02);
});

describe("a seal is clipped to turned blocks without holes", () => {
  const turned = ([x, y, z]) => [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y, z];
  const block = (name, min, max, size) => {
    const mesh = boxMesh({ name, min, max, size });
    for (let at = 0; at < mesh.xyz.length; at += 3) mesh.xyz.set(turned([...mesh.xyz.subarray(at, at + 3)]), at);
    return mesh;
  };

  test.each([
    ["through a nested one", [1, 1, 1], [0.3, 0.3, 0.3], [0.6, 0.6, 0.6]],
    ["through two that overlap", [1, 0.7, 1], [0, 0.4, 0], [1, 1, 1]],
    ["on their contact", [0.43, 1, 1], [0.43, 0, 0], [1, 1, 1]],
  ])("%s", async (_, end, min, max) => {
    const seal = [-0.3, 1.2].flatMap((y) => (y < 0 ? [-1, 2] : [2, -1]).map((z) => turned([0.43, y, z])));
    const { flux } = await run(
      [block("a", [0, 0, 0], end, 0.34), block("b", min, max, 0.25), { network: { size: 0.4, fractures: [seal] } }],
      { "*": { conductivity: 1 }, fracture_1: { conductivity: 1e-3, cross_section: 1e-3 } },
      {
        boundaries: {
          in: { where: "0.8 * x + 0.6 * y < 1e-6", head: 1 },
          out: { where: "0.8 * x + 0.6 * y > 1 - 1e-6", head: 0 },
        },
      },
    );
    expect(flux.in).toBeCloseTo(0.5, 5);
  });
});

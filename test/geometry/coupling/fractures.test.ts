import { describe, expect, test } from "vitest";
import { boxMesh } from "../../../meshes/meshing/box.js";
import { conformingSquare, fractureMesh, unstructuredSquare } from "../../../src/verify/meshes.js";
import { conductiveFracture, solveSingleFracture } from "../../../src/verify/single-fracture.js";
import {
  CONDUCTIVE,
  cube,
  flow,
  level,
  network,
  polygons,
  relativeError,
  segment,
  shakenCube,
  square,
  turned,
  turnedLeftToRight,
  wall,
} from "./support.js";

describe("conductive fractures", () => {
  test.each([0.05, 0.17, 0.9])(
    "one along the flow adds its transmissivity, with realistic data and edges of %d",
    async (size) => {
      const regions = { rock: { conductivity: 1e-8 }, fracture_1: { conductivity: 1e-4, cross_section: 1e-3 } };
      const { flux, coupling, imbalance, headAt } = await flow([shakenCube(), network([level(0.43)], size)], regions);
      expect(coupling).toEqual({ fracture_1: "embedded" });
      expect(relativeError(flux.inlet, 1e-8 + 1e-7)).toBeLessThan(1e-9);
      expect(headAt([0.31, 0.52, 0.44])).toBeCloseTo(0.69, 9);
      expect(imbalance).toBeLessThan(1e-10);
    },
  );

  test("one across the flow changes nothing", async () => {
    const { flux } = await flow([shakenCube(), network([wall(0.43, 0.2, 0.9)], 0.1)], { fracture_1: CONDUCTIVE });
    expect(flux.inlet).toBeCloseTo(1, 8);
  });

  test("a coarse one that hardly conducts does not straighten the rock's head", async () => {
    const boundaries = { walls: { where: "1", dims: [2], head: "exp(3 * y) * sin(3 * x)" } };
    const regions = { fracture_1: { conductivity: 1e-3, cross_section: 1e-3, exchange: 1e6 } };
    const { headAt } = await flow([square(1 / 31), network([segment(0, 0.5, 1, 0.5)], 1)], regions, { boundaries });
    expect(relativeError(headAt([0.5, 0.5]), Math.exp(1.5) * Math.sin(1.5))).toBeLessThan(0.06);
  });

  test.each([
    [0.5, 0],
    [0.5, 5e6],
    [1, 0],
    [1, 5e6],
    [1 + 1e-7, 0],
  ])(
    "one on faces or the boundary at z = %d drains the rock alike when all is turned and moved by %d",
    async (z, origin) => {
      const regions = { rock: { conductivity: 1, source: 1 }, fracture_1: { conductivity: 10, exchange: 1e3 } };
      const drained = async (meshes, sides) => {
        const { mesh, flux, warnings } = await flow(meshes, regions, {
          boundaries: { outlet: { ...sides.outlet, dims: [2] } },
        });
        expect(warnings).toEqual([]);
        expect(flux.outlet).toBeCloseTo(-1, 7);
        const heads = mesh.fields[0].values[3];
        return heads.reduce((sum, head) => sum + head) / heads.length;
      };
      const rock = boxMesh(cube(z === 0.5 ? 1 / 8 : 1 / 4).box);
      const upright = await drained([rock, polygons([level(Math.min(z, 1))], 0.2)], {
        outlet: { where: "x > 1 - 1e-9", head: 0 },
      });
      const mean = await drained(
        [rock, polygons([level(z)], 0.2)].map((mesh) => turned(mesh, origin)),
        turnedLeftToRight(origin),
      );
      const depth = z === 0.5 ? 0.5 : 1;
      for (const head of [upright, mean]) expect(relativeError(head, 1 / 30 + depth ** 2 / 3)).toBeLessThan(0.025);
      if (depth === 1) expect(relativeError(mean, upright)).toBeLessThan(2e-3); // One wall, whichever way it rounds.
    },
  );

  test("one on the boundary exchanges through one wall", async () => {
    const boundaries = { bottom: { where: "y < 1e-9", head: 1 }, tips: { where: "1", dims: [1], head: 0 } };
    const regions = { fracture_1: { conductivity: 1e9, exchange: 2 } };
    const { flux } = await flow([square(1 / 8), network([segment(0, 1, 1, 1)], 0.3)], regions, { boundaries });
    expect(flux.bottom).toBeCloseTo(1 / (1 + 1 / 2), 6);
  });

  test("one that pokes out of the rock is coupled where it is inside", async () => {
    const boundaries = {
      inlet: { where: "x < 1e-9", dims: [3], head: 1 },
      tip: { where: "y > 1.49", dims: [2], head: 0 },
    };
    const meshes = [shakenCube(), network([wall(0.43, -0.5, 1.5)], 0.23, { clip: false })];
    const { flux } = await flow(meshes, { fracture_1: { conductivity: 1e7 } }, { boundaries });
    expect(relativeError(flux.inlet, 1 / 0.43)).toBeLessThan(0.05);
  });

  test("one that misses the rock is warned of", async () => {
    const meshes = [cube(0.5), network([level(1.01)], 0.5, { clip: false })];
    const { warnings, coupling } = await flow(meshes, { fracture_1: CONDUCTIVE });
    expect(warnings.join()).toMatch(/fracture_1 meet nothing of a higher dimension/);
    expect(coupling).toEqual({ fracture_1: "none" });
    expect((await flow(meshes, { fracture_1: CONDUCTIVE }, { attach_distance: 0.02 })).coupling).toEqual({
      fracture_1: "embedded",
    });
  });

  test("conforming and non-matching ones work in one model, and join where they cross", async () => {
    const meshes = [conformingSquare(1 / 8), network([segment(0.3, -0.5, 0.3, 1)], 0.11, { name: "loose" })];
    const boundaries = {
      inlet: { where: "x < -1 + 1e-9", dims: [1], head: 1 },
      outlet: { where: "y > 1 - 1e-9", dims: [1], head: 0 },
    };
    const regions = { rock: { conductivity: 1e-9 }, fracture: CONDUCTIVE, loose_1: CONDUCTIVE };
    const { flux, coupling } = await flow(meshes, regions, { boundaries });
    expect(coupling).toEqual({ fracture: "conforming", loose_1: "embedded" });
    expect(relativeError(flux.inlet, 1 / 2.3)).toBeLessThan(1e-4);
  });

  test("direct P0 locks at a large σ, and auto does not for any ratio of the meshes", async () => {
    const error = async (method, ratio) =>
      (
        await solveSingleFracture(
          conductiveFracture(1e6),
          [unstructuredSquare(1 / 16), fractureMesh(ratio / 16)],
          method,
        )
      ).rock;
    expect(await error("direct-p0", 1)).toBeGreaterThan(0.3);
    for (const ratio of [0.1, 1, 4]) expect(await error("auto", ratio)).toBeLessThan(0.015);
  });
});

import { describe, expect, test } from "vitest";
import { boxMesh } from "../../../meshes/meshing/box.js";
import { shakenBox } from "../../support.js";
import {
  CONDUCTIVE,
  cube,
  flow as flowWith,
  level,
  network,
  polygons,
  relativeError,
  SERIES,
  segment,
  shakenCube,
  square,
  TIGHT,
  turned,
  turnedLeftToRight,
  wall,
} from "./support.js";

describe.each([
  ["auto", "cut"],
  ["jump", "jump"],
])("barriers with %s", (method, label) => {
  const flow = (meshes, regions, more = {}) => flowWith(meshes, regions, { coupling: method, ...more });

  test.each([
    ["on faces", 0.5],
    ["through centroids", 0.5 + 1 / 12],
    ["through other centroids", 0.5 + 1 / 24],
    ["anywhere", 0.437],
  ])("a tight one %s passes the flux of its resistance", async (_, x) => {
    const { flux, coupling, headAt } = await flow([cube(1 / 6), network([wall(x)], 0.3)], { fracture_1: TIGHT });
    expect(coupling).toEqual({ fracture_1: label });
    expect(relativeError(flux.inlet, SERIES)).toBeLessThan(1e-5);
    expect(headAt([x, 0.5, 0.5], 2)).toBeCloseTo(0.5, 3);
  });

  test.each([0, 5e6])("so does one within rounding of faces, moved by %d", async (origin) => {
    const meshes = [boxMesh(cube(0.25).box), polygons([wall(0.5)], 0.3)].map((mesh) => turned(mesh, origin));
    const { flux } = await flow(meshes, { fracture_1: TIGHT }, { boundaries: turnedLeftToRight(origin) });
    expect(relativeError(flux.inlet, SERIES)).toBeLessThan(1e-5);
  });

  test("a leaky one is in series with the rock", async () => {
    const { flux } = await flow([shakenCube(), network([wall(0.43)], 0.2)], {
      fracture_1: { conductivity: 2e-4, cross_section: 1e-4 },
    });
    expect(relativeError(flux.inlet, 1 / 1.5)).toBeLessThan(0.02);
  });

  test("two within one element add up, and one that crosses them changes nothing", async () => {
    const meshes = [shakenCube(), network([wall(0.43), wall(0.45), level(0.6)], 0.2)];
    expect(relativeError((await flow(meshes, { "fracture*": TIGHT })).flux.inlet, 1 / (1 + 2e4))).toBeLessThan(3e-3);
  });

  test("a sealed one passes nothing", async () => {
    const boundaries = {
      inlet: { where: "x < 1e-9", head: 1 },
      outlet: { where: "x > 1 - 1e-9", head: 0 },
      tips: { where: "1", dims: [1], head: 7 },
    };
    const { flux } = await flow(
      [square(1 / 9), network([segment(0.4, 0, 0.6, 1)], 0.2)],
      { fracture_1: { conductivity: 1, exchange: 0 } },
      { boundaries },
    );
    expect(Math.abs(flux.inlet)).toBeLessThan(1e-12);
  });

  test("one along the flow does not hold it back", async () => {
    const { flux } = await flow([square(1 / 15), network([segment(0, 0.5, 1, 0.5)], 0.1)], { fracture_1: TIGHT });
    expect(relativeError(flux.inlet, 1)).toBeLessThan(3e-3);
  });

  test("one with free tips sends the water round", async () => {
    const trace = [segment(0.5, 0.25, 0.5, 0.75)];
    const onFaces = await flow([square(1 / 64), network(trace, 1 / 64)], { fracture_1: TIGHT });
    const { flux } = await flow([shakenBox(square(1 / 31).box), network(trace, 0.05)], { fracture_1: TIGHT });
    expect(onFaces.flux.inlet).toBeLessThan(0.85);
    expect(relativeError(flux.inlet, onFaces.flux.inlet)).toBeLessThan(0.025);
  });

  test("one too small to part any centroids is still coupled", async () => {
    const { coupling, headAt } = await flow(
      [cube(0.5), network([wall(0.3, 0.3, 0.31)], 0.01)],
      { fracture_1: TIGHT },
      { coupling: "jump" },
    );
    expect(coupling).toEqual({ fracture_1: "embedded" });
    expect(headAt([0.3, 0.305, 0.305], 2)).toBeCloseTo(0.7, 6);
  });

  test("a source in one leaves through its walls", async () => {
    const regions = { fracture_1: { conductivity: 1e-4, cross_section: 1e-4, source: 1e4 } };
    const { headAt } = await flow([square(1 / 32), network([segment(0.5, 0, 0.5, 1)], 1 / 32)], regions);
    expect(relativeError(headAt([0.5, 0.51], 1), 0.5 + 0.25 + 0.25)).toBeLessThan(0.05);
  });

  test.each([
    [
      "in the plane",
      () => [shakenBox(square(1 / 15).box), network([segment(0.47, 0, 0.53, 1), segment(0, 0.3, 1, 0.6)], 0.09)],
    ],
    ["in space", () => [shakenCube(), network([wall(0.47), level(0.4)], 0.15)]],
  ])("one cuts a conductive fracture %s", async (_, meshes) => {
    const { flux } = await flow(meshes(), { fracture_1: TIGHT, fracture_2: CONDUCTIVE });
    expect(relativeError(flux.inlet, SERIES)).toBeLessThan(0.01);
  });

  test.each([0.38, 0.41, 0.43, 0.46])(
    "one at y = %d that parts two boundaries does not leak where it meets them",
    async (y) => {
      const boundaries = {
        inlet: { where: `x < 1e-9 && y < ${y}`, head: 1 },
        outlet: { where: `x > 1 - 1e-9 && y > ${y}`, head: 0 },
      };
      const plane = wall(y).map(([at, u, v]) => [u, at, v]);
      const { flux } = await flow([cube(1 / 6), network([plane], 0.3)], { fracture_1: TIGHT }, { boundaries });
      expect(relativeError(flux.inlet, SERIES)).toBeLessThan(1e-3);
    },
  );

  test("one that skins the inlet holds the water back", async () => {
    const { flux } = await flow([square(1 / 6), network([segment(0.01, 0, 0.01, 1)], 0.3)], { fracture_1: TIGHT });
    expect(relativeError(flux.inlet, SERIES)).toBeLessThan(1e-3);
  });

  test.each([
    [
      "two that cross each other on it",
      () => [shakenCube(), network([wall(0.47), level(0.4), wall(0.55).map(([y, x, z]) => [x, y, z])], 0.15)],
    ],
    [
      "two that end on it from both sides",
      () => [
        square(1 / 9),
        network([segment(0.47, 0, 0.47, 1), segment(0, 0.3, 0.47, 0.4), segment(0.47, 0.4, 1, 0.6)], 0.1),
      ],
    ],
  ])("one also parts conductive fractures: %s", async (_, meshes) => {
    const { flux } = await flow(meshes(), { "fracture*": CONDUCTIVE, fracture_1: TIGHT });
    expect(relativeError(flux.inlet, SERIES)).toBeLessThan(0.01);
  });

  test("a method without a jump warns of one", async () => {
    const { warnings } = await flow(
      [cube(0.25), network([wall(0.4)], 0.5)],
      { fracture_1: TIGHT },
      { coupling: "mortar-p0" },
    );
    expect(warnings.join()).toMatch(/mortar-p0 lets water pass freely across fracture_1/);
  });
});

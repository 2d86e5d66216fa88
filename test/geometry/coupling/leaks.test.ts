// Places where water could get past a tight barrier, or be held back twice.
import { describe, expect, test } from "vitest";
import { conformingSquare } from "../../../src/verify/meshes.js";
import { shakenBox } from "../../support.js";
import {
  CONDUCTIVE,
  flow,
  leftToRight,
  level,
  network,
  relativeError,
  SERIES,
  segment,
  shakenCube,
  square,
  TIGHT,
  wall,
} from "./support.js";

const pieces = (count) => Array.from({ length: count }, (_, k) => segment(0.43, k / count, 0.43, (k + 1) / count));
const tiles = (count) =>
  Array.from({ length: count * count }, (_, k) =>
    wall(0.43).map(([x, y, z]) => [x, ((k % count) + y) / count, (Math.floor(k / count) + z) / count]),
  );
const inPlane = (fractures, seed) => [shakenBox(square(1 / 9).box, seed), network(fractures, 0.1)];
const inSpace = (fractures, seed) => [shakenCube(seed), network(fractures, 0.2)];
const valuesOf = (mesh, field, dim) => mesh.fields.find(({ name }) => name === field).values[dim];

describe("a tight barrier passes the flux of its resistance", () => {
  test.each([
    ["10 segments", () => inPlane(pieces(10))],
    ["40 segments", () => inPlane(pieces(40))],
    ["196 tiles", () => inSpace(tiles(14))],
  ])("if it comes in %s", async (_, meshes) => {
    const { flux } = await flow(meshes(), { "fracture*": TIGHT });
    expect(relativeError(flux.inlet, SERIES)).toBeLessThan(1e-3);
  });

  test.each([
    ["in the plane", () => inPlane([segment(0, 0.5, 1, 0.5), ...pieces(2)])],
    ["in space", () => inSpace([level(0.5), ...tiles(2)])],
  ])("if a conductive fracture runs through a seam %s", async (_, meshes) => {
    const { flux } = await flow(meshes(), { "fracture*": TIGHT, fracture_1: CONDUCTIVE });
    expect(relativeError(flux.inlet, SERIES)).toBeLessThan(1e-3);
  });

  test.each([1, 2, 3])("if other barriers cross it (mesh %d)", async (seed) => {
    const along = [0.3, 0.6, 0.8].map((y) => segment(0, y, 1, y));
    for (const meshes of [inPlane([...pieces(1), ...along], seed), inSpace([wall(0.43), level(0.6)], seed)]) {
      expect(relativeError((await flow(meshes, { "fracture*": TIGHT })).flux.inlet, SERIES)).toBeLessThan(3e-3);
    }
  });

  test("if a fracture crosses it that is tighter than the rock but looser than itself", async () => {
    const regions = { fracture_1: TIGHT, fracture_2: { conductivity: 1e-6, cross_section: 1e-3 } };
    const { flux } = await flow(inSpace([wall(0.43), level(0.6)]), regions);
    expect(relativeError(flux.inlet, SERIES)).toBeLessThan(3e-3);
  });
});

describe("the velocity along a barrier is −K ∇h", () => {
  const slanted = wall(0, 0.1, 0.8).map(([, y, z]) => [0.2 + 0.6 * y, y, z]);
  const inBarrier = async (field, more) => {
    const { mesh } = await flow([shakenCube(), network([slanted], 0.3)], { fracture_1: TIGHT }, more);
    return Array.from(valuesOf(mesh, field, 2));
  };
  const idleTree = {
    nodes: [
      { id: "root", x: 0.1, y: 0.5, z: 2, head: 1 },
      { id: "tip", x: 0.1, y: 0.5, z: 0.5 },
    ],
    edges: [{ from: "root", to: "tip", conductance: 1e-9 }],
    transfer: { peak: 1e-9, r1: 0.1 },
  };

  test.each([
    ["steady flow", {}],
    ["unsteady flow", { time: { end: 1, step: 1 } }],
    ["the network model", { model: "network", trees: idleTree }],
  ])("in %s", async (_, more) => {
    const gradient = await inBarrier("head_gradient");
    const slopes = (await inBarrier("velocity", more)).map((velocity) => -velocity / TIGHT.conductivity);
    expect(Math.max(...gradient.map(Math.abs))).toBeGreaterThan(0.1);
    expect(slopes).toEqual(gradient.map((slope) => expect.closeTo(slope, 6)));
  });
});

describe("a warning names", () => {
  test("a barrier on a boundary with a head", async () => {
    const { warnings } = await flow([square(1 / 6), network([segment(0, 0, 0, 1)], 0.1)], { fracture_1: TIGHT });
    expect(warnings.join()).toMatch(/fracture_1 lies on a boundary whose condition acts on the rock directly/);
  });

  test("a barrier in an element that reaches two boundaries", async () => {
    const boundaries = { inlet: leftToRight.inlet, outlet: { where: "y > 1 - 1e-9", head: 0 } };
    const meshes = [square(1), network([segment(0, 1, 1, 0)], 0.1)];
    expect((await flow(meshes, { fracture_1: TIGHT }, { boundaries, coupling: "jump" })).warnings.join()).toMatch(
      /passes the barrier fracture_1 in an element that reaches boundaries on both sides/,
    );
  });

  /** The conforming square with a second fracture, "other", on the edges at this x. */
  function withUpright(x) {
    const mesh = conformingSquare(1 / 4);
    const line = [...Array(mesh.xyz.length / 3).keys()].filter((node) => mesh.xyz[3 * node] === x);
    const { nodes, labels } = mesh.cells[1];
    const added = line.slice(1).flatMap((node, k) => [line[k], node]);
    const count = labels.length + line.length - 1;
    const segments = {
      count,
      nodes: Uint32Array.from([...nodes, ...added]),
      labels: Uint32Array.from([...labels, ...line.slice(1).fill(2)]),
      tags: Float64Array.from({ length: count }, (_, k) => 1000 + k),
    };
    const regions = [...mesh.regions, { name: "other", dim: 1, id: 3 }];
    return { ...mesh, cells: mesh.cells.with(1, segments), regions, labels: [[0], [1], [2]] };
  }
  const boundaries = { inlet: { where: "y < -1 + 1e-9", head: 1 }, outlet: { where: "y > 1 - 1e-9", head: 0 } };

  test("a conforming barrier that shares a node with a conductive fracture", async () => {
    const { warnings } = await flow([withUpright(0)], { fracture: TIGHT, other: CONDUCTIVE }, { boundaries });
    expect(warnings.join()).toMatch(/passes the barrier fracture in fractures that share its nodes/);
  });

  test("a conforming fracture that covers the sides of a boundary", async () => {
    const regions = { fracture: CONDUCTIVE, other: CONDUCTIVE };
    const solved = (where) => flow([withUpright(1)], regions, { boundaries: { edge: { where, dims: [2], head: 1 } } });
    expect((await solved("1")).warnings.join()).toMatch(/Boundary edge: .* carry the conforming fracture other/);
    await expect(solved("x > 1 - 1e-9")).rejects.toThrow(/carry the conforming fracture other/);
  });
});

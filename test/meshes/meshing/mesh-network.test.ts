import { expect, test } from "vitest";
import { checkGeometry } from "../../../geometry/validate.js";
import { boundsOf, totalMeasure } from "../../../meshes/measure.js";
import { simplices } from "../../../meshes/mesh.js";
import { meshNetwork } from "../../../meshes/meshing/mesh-network.js";
import { connectedParts } from "../../../meshes/topology.js";
import { seeded } from "../../support.js";
import { level, networkOf, polygon, qualityOf, randomStar, ringArea } from "./shapes.js";

const areaOf = (mesh) => totalMeasure(simplices(checkGeometry(mesh), 2));
const rectangle = (x0, y0, x1, y1) => [
  [x0, y0],
  [x1, y0],
  [x1, y1],
  [x0, y1],
];
const square = rectangle(0, 0, 1, 1);
const tilted = (ring, origin = 0) =>
  ring.map(([x, y]) => [origin + 0.6 * x + 0.48 * y, origin + 0.8 * x - 0.36 * y, 0.8 * y]);

function meshed(fractures, options) {
  const warnings = [];
  return {
    mesh: meshNetwork(networkOf(...fractures), { ...options, onWarning: (text) => warnings.push(text) }),
    warnings,
  };
}

const SHAPES = {
  triangles: (random) => [0, 1, 2].map(() => [random(), random()]),
  wedges: (random, angle = 0.02 + 0.8 * random(), leg = 0.2 + random()) => [
    [0, 0],
    [1, 0],
    [leg * Math.cos(angle), leg * Math.sin(angle)],
  ],
  stars: (random) => randomStar(random, 4 + Math.floor(30 * random()), 0.05),
  slivers: (random) => randomStar(random, 8, 0.3).map(([x, y]) => [x, y / 30]),
};

test.each(Object.keys(SHAPES))("random %s keep their area, with angles of 20°, also in map coordinates", (name) => {
  const random = seeded(1);
  for (let k = 0; k < 100; k++) {
    const ring = SHAPES[name](random);
    const size = 0.08 * 20 ** random();
    const { mesh, warnings } = meshed([polygon(tilted(ring, k % 2 ? 5e6 : 0))], { size });
    expect(areaOf(mesh)).toBeCloseTo(ringArea(ring), k % 2 ? 7 : 12);
    const { angle, longest } = qualityOf(mesh);
    expect(angle).toBeGreaterThan(20);
    expect(longest).toBeLessThan(1.46 * size);
    expect(warnings).toEqual([]);
  }
});

test("triangles have the size asked, and an axis-parallel plane is kept exactly", () => {
  const { mesh } = meshed([polygon(square.map(([y, z]) => [0.1 + 0.2, y, z]))], { size: 0.02 });
  expect(mesh.cells[2].count / (4 / Math.sqrt(3) / 0.02 ** 2)).toBeCloseTo(1, 1);
  expect(qualityOf(mesh).shortest).toBeGreaterThan(0.01);
  expect(new Set(mesh.xyz.filter((_, k) => k % 3 === 0))).toEqual(new Set([0.1 + 0.2]));
});

test("repeated, collinear and nearly equal vertices, and spikes, add no triangle", () => {
  const messy = [
    [0.3, 0],
    [0.3001, 0],
    [1, 0],
    [1, 0],
    [1, 1e-12],
    [1, 0.5],
    [3, 0.5],
    [1, 0.5],
    [1, 1],
    [0, 1],
    [0, 0],
    [0.3, 0],
  ];
  const { mesh } = meshed([polygon(tilted(messy))], { size: 0.5 });
  expect(mesh.cells[2].count).toBe(8);
  expect(areaOf(mesh)).toBeCloseTo(1, 11);
});

test("a ring closed by a copy of its first vertex in single precision is not crossed, and gets no tiny triangle", () => {
  const random = seeded(4);
  for (let k = 0; k < 30; k++) {
    const ring = tilted(randomStar(random, 6, 0.7));
    expect(
      qualityOf(meshed([polygon([...ring, ring[0].map(Math.fround)])], { size: 0.3 }).mesh).shortest,
    ).toBeGreaterThan(0.05);
  }
});

test("holes are left open: given apart, touching the outline, or joined by a slit", () => {
  const hole = rectangle(0.2, 0.2, 0.6, 0.7);
  const slit = [...square, [0, 0], ...hole.toReversed().toSpliced(0, 0, hole[0])];
  const touching = [
    [0, 0.5],
    [0.5, 0.3],
    [0.5, 0.7],
  ];
  for (const [fracture, area] of [
    [polygon(tilted(square), [tilted(hole)]), 0.8],
    [polygon(tilted(slit)), 0.8],
    [polygon(tilted(square), [tilted(touching)]), 0.9],
  ]) {
    const { mesh } = meshed([fracture], { size: 0.1 });
    expect(areaOf(mesh)).toBeCloseTo(area, 12);
    expect(qualityOf(mesh).angle).toBeGreaterThan(20);
  }
});

test("a warped polygon keeps its vertices and follows a smooth surface", () => {
  const { mesh, warnings } = meshed([polygon(square.map(([x, y]) => [x, y, 0.02 * x * y]))], { size: 0.05 });
  for (let k = 0; k < mesh.xyz.length; k += 3) {
    expect(Math.abs(mesh.xyz[k + 2] - 0.02 * mesh.xyz[k] * mesh.xyz[k + 1])).toBeLessThan(3e-4);
  }
  expect([...boundsOf(mesh.xyz)]).toEqual([0, 0, 0, 1, 1, 0.02]);
  expect(qualityOf(mesh).angle).toBeGreaterThan(20);
  expect(warnings).toEqual([]);
});

test("the parts of a concave polygon in eight boxes add up, and end exactly on the planes", () => {
  const random = seeded(2);
  for (let k = 0; k < 40; k++) {
    const ring =
      k % 2
        ? randomStar(random, 20, 0.2)
        : randomStar(random, 8, 0.5).map((point) => point.map((x) => Math.round(8 * x) / 8));
    const hole = rectangle(-0.0625, -0.0625, 0, 0.0625);
    const place = k % 2 ? tilted : level;
    const cut = [0, 1, 2].map((axis) =>
      k % 2 ? 0.6 * random() - 0.3 : axis < 2 ? Math.round(4 * random() - 2) / 8 : 1,
    );
    let total = 0;
    for (let octant = 0; octant < 8; octant++) {
      const [min, max] = [-9, 9].map((far, isMax) =>
        cut.map((x, axis) => (((octant >> axis) & 1) === isMax ? far : x)),
      );
      const { mesh } = meshed([polygon(place(ring), [place(hole)])], { size: 0.3, clip: { min, max } });
      total += areaOf(mesh);
      const isAstray = (x, at) =>
        x < min[at % 3] || x > max[at % 3] || (x !== cut[at % 3] && Math.abs(x - cut[at % 3]) < 1e-9);
      expect(mesh.xyz.some(isAstray)).toBe(false);
      expect(qualityOf(mesh).angle).toBeGreaterThan(20);
    }
    expect(total).toBeCloseTo(ringArea(ring) - ringArea(hole), 11);
  }
});

test("a polyline is cut into the parts inside the box, which keep its bends", () => {
  const points = level([
    [-1, 0.1],
    [0.5, 0.1],
    [0.5, 0.1],
    [0.5, 2],
    [0.7, 2],
    [0.7, 0.6],
    [0.7, 0.5],
  ]).flat();
  const { mesh } = meshed([{ kind: "trace", points }], { size: 0.1, clip: { min: [0, 0], max: [1, 1] } });
  expect(mesh.cells[1].count).toBe(19);
  expect(totalMeasure(simplices(mesh, 1))).toBeCloseTo(1.9, 13);
  expect(connectedParts(simplices(mesh, 1)).count).toBe(2);
  expect([...boundsOf(mesh.xyz)]).toEqual([0, 0.1, 0, 0.7, 1, 0]);
});

test("duplicates are kept; what is empty, outside or too thin is reported, and numbers stay", () => {
  const fractures = [
    polygon(level(square)),
    polygon(
      level([
        [0, 0],
        [1, 1],
        [2, 2],
      ]),
    ),
    polygon(level(square, 7)),
    { ...polygon(level(square)), set: "joints", properties: { conductivity: 3 } },
    polygon(level(rectangle(0, 0, 1, 1e-6))),
    { kind: "well", points: [0, 0, 0, 0, 0, 1] },
  ];
  const { mesh, warnings } = meshed(fractures, { size: 1, clip: { min: [0, 0, 0], max: [1, 1, 1] } });
  expect(mesh.labels.map((label) => label.map((k) => mesh.regions[k].name).join())).toEqual([
    "fracture_1",
    "fracture_4,joints",
    "fracture_5",
    "well_1",
  ]);
  expect([...mesh.fields[0].values[2].subarray(0, 5)]).toEqual([NaN, NaN, 3, 3, NaN]);
  expect(areaOf(mesh)).toBeCloseTo(2.000001, 12);
  expect(warnings.join("\n")).toMatch(/no length or area: fracture_2\n.*outside.*fracture_3\n.*too thin.*fracture_5/);
});

test("bad polygons and sizes are refused", () => {
  const refusal = (fracture, size = 1) => expect(() => meshed([fracture], { size }));
  refusal(
    polygon(
      level([
        [0, 0],
        [1, 1],
        [1, 0],
        [0, 1],
      ]),
    ),
  ).toThrow(/crosses itself.*0.5, 0.5, 0/);
  refusal(
    polygon([
      [0, 0, 0],
      [1, 0, 1],
      [1, 1, 0],
      [0, 1, 1],
    ]),
  ).toThrow(/far from planar/);
  refusal(polygon(level(square), [level(rectangle(2, 2, 3, 3))])).toThrow(/hole lies outside/);
  refusal(polygon(level(square, NaN))).toThrow(/not finite/);
  refusal(polygon(level(square)), 1e-7).toThrow(/limit/);
});

test("the mesh does not depend on the number of threads", () => {
  const random = seeded(3);
  const network = networkOf(...Array.from({ length: 60 }, () => polygon(tilted(randomStar(random, 9, 0.8)))));
  const [one, three] = [1, 3].map((threads) => meshNetwork(network, { size: 0.03, threads }));
  expect(one.cells[2].count).toBeGreaterThan(300_000);
  expect(Buffer.from(one.xyz.buffer).equals(Buffer.from(three.xyz.buffer))).toBe(true);
  expect(Buffer.from(one.cells[2].nodes.buffer).equals(Buffer.from(three.cells[2].nodes.buffer))).toBe(true);
});

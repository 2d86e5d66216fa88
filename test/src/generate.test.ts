import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { areaVector, dot, pointsOf, unit } from "../../core/vectors.js";
import { totalMeasure } from "../../meshes/measure.js";
import { simplices } from "../../meshes/mesh.js";
import { meshNetwork } from "../../meshes/meshing/mesh-network.js";
import { findClusters } from "../../src/networks/clusters.js";
import { drawNetwork, generateNetwork } from "../../src/networks/generate.js";
import { checkSpec } from "../../src/networks/spec.js";
import { parseYaml } from "../../src/problem/yaml.js";
import { fuzz } from "../fuzz.js";
import { networkOf, polygon } from "../meshes/meshing/shapes.js";
import { folderWith, mortise } from "../support.js";

const cube = (side, dim = 3) => ({ min: Array(dim).fill(0), max: Array(dim).fill(side) });
const draw = (set, dim = 3) =>
  drawNetwork({ domain: cube(1e4, dim), sets: [{ count: 2000, vertices: dim === 3 ? 4 : undefined, ...set }] })
    .fractures;

/** Kolmogorov and Smirnov's test at the level of 0.1%. */
function expectLaw(samples, cumulative) {
  const { length } = samples;
  const gaps = samples
    .toSorted((a, b) => a - b)
    .map((x, k) => Math.abs(cumulative(x) - (k + 0.5) / length) + 0.5 / length);
  expect(Math.sqrt(length) * Math.max(...gaps)).toBeLessThan(1.95);
}

/** The cumulative law of a density on an interval, by the midpoint rule. */
function lawOf(density, low, high, steps = 20_000) {
  const sums = [0];
  for (let k = 0.5; k < steps; k++) sums.push(sums.at(-1) + density(low + ((high - low) * k) / steps));
  return (x) => sums[Math.round(((x - low) / (high - low)) * steps)] / sums[steps];
}

const radiusOf = ({ points }) => Math.sqrt(Math.hypot(...areaVector(pointsOf(points))) / 2 / Math.PI);

test.each([0, 3, 50])("poles follow Fisher's law with κ = %d, and centres are uniform", (kappa) => {
  const fractures = draw({ radius: 1, orientation: { dip: 60, dip_direction: 90, kappa } });
  const poles = fractures.map(({ points }) => unit(areaVector(pointsOf(points))));
  const [mean, across] = [
    [Math.sqrt(0.75), 0, 0.5],
    [0.5, 0, -Math.sqrt(0.75)],
  ];
  expectLaw(
    poles.map((pole) => dot(pole, mean)),
    lawOf((cosine) => Math.exp(kappa * cosine), -1, 1),
  );
  expectLaw(
    poles.map((pole) => Math.atan2(pole[1], dot(pole, across))),
    (turn) => 0.5 + turn / 2 / Math.PI,
  );
  for (const axis of [0, 1, 2])
    expectLaw(
      fractures.map(({ points }) => (points[axis] + points[6 + axis]) / 2),
      (x) => x / 1e4,
    );
});

test.each([0.5, 8])("strikes in 2D follow von Mises' law with κ = %d", (kappa) => {
  const strikes = draw({ radius: 1, orientation: { strike: 0, kappa } }, 2).map(({ points: [x0, y0, , x1, y1] }) =>
    Math.atan2(x1 - x0, y1 - y0),
  );
  expectLaw(
    strikes,
    lawOf((angle) => Math.exp(kappa * Math.cos(angle)), -Math.PI, Math.PI),
  );
});

test.each([0.5, 1, 2.7])("radii follow a power law with exponent %d", (exponent) => {
  expectLaw(
    draw({ radius: { power_law: { exponent, min: 1, max: 30 } } }).map(radiusOf),
    lawOf((r) => r ** -exponent, 1, 30),
  );
});

test("radii follow a truncated log-normal law, and apertures the radii, with the cubic law", () => {
  const fractures = draw({
    radius: { log_normal: { median: 3, sigma: 0.6, min: 1.5, max: 20 } },
    aperture: { factor: 1e-4, exponent: 0.5 },
  });
  expectLaw(
    fractures.map(radiusOf),
    lawOf((r) => Math.exp(-(Math.log(r / 3) ** 2) / 0.72) / r, 1.5, 20),
  );
  for (const fracture of fractures.slice(0, 20)) {
    const { cross_section: aperture, conductivity } = fracture.properties;
    expect(aperture / 1e-4 / Math.sqrt(radiusOf(fracture))).toBeCloseTo(1, 9);
    expect((aperture * conductivity) / ((1000 * 9.81 * aperture ** 3) / (12 * 1e-3))).toBeCloseTo(1, 12);
  }
});

test.each([
  [3, "p32"],
  [2, "p21"],
])("in %iD the intensity is reached, and is that of the clipped mesh", (dim, key) => {
  const domain = cube(10, dim);
  const { network, intensity } = generateNetwork({
    domain,
    margin: 1,
    sets: [
      { [key]: 0.8, radius: 1 },
      { [key]: 0.2, radius: 0.5 },
    ],
  });
  expect(Math.abs(intensity - 1)).toBeLessThan(dim === 3 ? 0.002 : 0.015); // Half a fracture of each set.
  expect(totalMeasure(simplices(meshNetwork(network, { size: 9, clip: domain }), dim - 1)) / 10 ** dim).toBeCloseTo(
    intensity,
    10,
  );
});

test("clusters join what touches inside the domain, and nothing that only comes near", () => {
  const strip = (x0, x1, y, z0, z1) =>
    polygon([
      [x0, y, z0],
      [x1, y, z0],
      [x1, y, z1],
      [x0, y, z1],
    ]);
  const floor = polygon([
    [4, 1, 5],
    [6, 1, 5],
    [6, 9, 5],
    [4, 9, 5],
  ]);
  const outside = polygon([
    [11, 0.5, 5],
    [12, 0.5, 5],
    [12, 9.5, 5],
    [11, 9.5, 5],
  ]);
  const well = { kind: "well", points: [5, 5, 12, 5, 5, 4] };
  const network = networkOf(
    strip(-1, 5, 2, 4, 6),
    floor,
    strip(5, 13, 8, 5, 6),
    strip(5, 13, 4, 5 + 1e-9, 6),
    outside,
    well,
  );
  expect(findClusters(network, cube(10))).toEqual([
    { fractures: [0, 1, 2, 5], sides: ["xmin", "xmax", "zmax"] },
    { fractures: [3], sides: ["xmax"] },
  ]);
});

test("keep leaves the clusters that connect the sides named", () => {
  const spec = { domain: cube(10, 2), sets: [{ count: 200, radius: 1 }] };
  const spanning = generateNetwork(spec).clusters.filter(
    ({ sides }) => sides.includes("xmin") && sides.includes("xmax"),
  );
  const { network, clusters } = generateNetwork({ ...spec, keep: ["xmin", "xmax"] });
  expect(network.fractures).toHaveLength(spanning[0].fractures.length);
  expect(findClusters(network, spec.domain)).toEqual(clusters);
});

const SPEC = `seed: 3
domain: {min: [0, 0, 0], max: [10, 10, 10]}
sets:
  - {name: a, count: 9, radius: {power_law: {exponent: 2, min: 1, max: 5}}, aperture: 1e-3}
  - {count: 4, radius: {log_normal: {median: 2, sigma: 0.3}}, orientation: {dip: 30, strike: 10, kappa: 5}}
`;

test("a seed gives the same file every time, which mesh reads", () => {
  const folder = folderWith({ "spec.yaml": SPEC });
  const run = (...flags) => [
    mortise(["generate", "spec.yaml", "-o", "n.csv", "--json", ...flags], folder).json,
    readFileSync(join(folder, "n.csv"), "utf8"),
  ];
  const [other, first, again] = [run("--seed", "4"), run(), run("--threads", "1")];
  expect(again).toEqual(first);
  expect(other[1]).not.toBe(first[1]);
  const { json } = mortise(
    ["mesh", "n.csv", "--size", "1", "--clip", "0,0,0,10,10,10", "-o", "n.vtu", "--json"],
    folder,
  );
  expect(json.fractures).toBe(13);
  expect(json.measure[2] / 1000).toBeCloseTo(first[0].p32, 12);
});

test.each([
  [{ radius: 1 }, /sets\[0\].count: a set needs either count or p32/],
  [{ count: 1, radius: 1, orientation: { dip: 10 } }, /dip_direction or strike/],
  [{ count: 1, radius: { log_normal: { median: 1, sigma: 0.01, min: 5 } } }, /hardly any radius/],
  [{ p32: 1e3, radius: 1e-3 }, /over the limit/],
])("bad set %# is refused", (set, message) => {
  expect(() => generateNetwork({ domain: cube(10), sets: [set] })).toThrow(message);
});

test("mutants of a spec are drawn or refused", () => {
  const tally = fuzz(SPEC, (bytes) => {
    const { data, origin } = parseYaml(Buffer.from(bytes).toString(), "spec.yaml");
    const spec = checkSpec(data, origin);
    const few = spec.sets.map((set) => ({ ...set, count: set.count && Math.min(set.count, 20) }));
    expect(generateNetwork({ ...spec, sets: few }).intensity).toBeGreaterThan(0);
  });
  expect(tally.read).toBeGreaterThan(0);
});

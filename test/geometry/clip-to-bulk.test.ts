import { expect, test } from "vitest";
import { centroidOf, totalMeasure } from "../../meshes/measure.js";
import { selectCells } from "../../meshes/merge.js";
import { simplices } from "../../meshes/mesh.js";
import { boxMesh } from "../../meshes/meshing/box.js";
import { meshNetwork } from "../../meshes/meshing/mesh-network.js";
import { loadMeshes } from "../../src/domain/meshes/load-meshes.js";
import { Problem } from "../../src/index.js";
import { level, networkOf, polygon, qualityOf, randomStar } from "../meshes/meshing/shapes.js";
import { seeded } from "../support.js";

function load(bulks, network) {
  const warnings = [];
  const problem = new Problem({ meshes: [...bulks, { network: { size: 0.2, ...network } }] });
  const mesh = loadMeshes(problem, { onWarning: (text) => warnings.push(text) }).parts.at(-1);
  return { mesh, warnings, length: totalMeasure(simplices(mesh, 1)), area: totalMeasure(simplices(mesh, 2)) };
}

/** The unit box without the cells whose centroids `isOut` accepts, and with its nodes moved. */
function carved(dim, isOut, move = (point) => point) {
  const mesh = boxMesh({ min: Array(dim).fill(0), max: Array(dim).fill(1), size: 0.25 });
  const centre = new Float64Array(3);
  const kept = [...mesh.cells[dim].tags.keys()].filter((cell) => {
    centroidOf(simplices(mesh, dim), cell, centre);
    return !isOut(...centre);
  });
  for (let k = 0; k < mesh.xyz.length; k += 3) mesh.xyz.set(move([...mesh.xyz.subarray(k, k + 3)]), k);
  return selectCells(
    mesh,
    [0, 1, 2, 3].map((d) => (d === dim ? kept : [])),
  );
}

const notch = (x, y) => x > 0.5 && y > 0.5;
const wide = [
  [-1, -1],
  [2, -1],
  [2, 2],
  [-1, 2],
];
const turn =
  (origin) =>
  ([x, y, z]) => [origin + 0.6 * x + 0.48 * y - 0.64 * z, origin + 0.8 * x - 0.36 * y + 0.48 * z, 0.8 * y + 0.6 * z];

test.each([0, 5e6])("a turned L-shaped bulk at %d keeps what two boxes keep", (origin) => {
  const random = seeded(1);
  const bulk = carved(3, notch, turn(origin));
  for (let k = 0; k < 12; k++) {
    const [a, b] = [random() - 0.5, random() - 0.5];
    const ring = randomStar(random, 7, 0.4).map(([x, y]) => [0.5 + x, 0.5 + y, 0.5 + a * x + b * y]);
    const parts = [
      { min: [0, 0, 0], max: [1, 0.5, 1] },
      { min: [0, 0.5, 0], max: [0.5, 1, 1] },
    ].map((clip) => meshNetwork(networkOf(polygon(ring)), { size: 0.2, clip }));
    const { mesh, area } = load([bulk], { fractures: [ring.map(turn(origin))] });
    expect(area).toBeCloseTo(
      totalMeasure(simplices(parts[0], 2)) + totalMeasure(simplices(parts[1], 2)),
      origin ? 7 : 11,
    );
    expect(qualityOf(mesh).angle).toBeGreaterThan(20);
    expect(mesh.cells[2].count).toBeLessThan(1.5 * (parts[0].cells[2].count + parts[1].cells[2].count));
  }
});

test.each([0, 0.25, 0.4, 1])("a fracture at height %d, on faces or on the boundary, gets a clean outline", (z) => {
  for (const move of [(point) => point, turn(0), turn(5e6)]) {
    const { mesh, area } = load([carved(3, notch, move)], { fractures: [level(wide, z).map(move)] });
    const { perimeter, shortest } = qualityOf(mesh);
    expect(area).toBeCloseTo(0.75, 6);
    expect(perimeter).toBeCloseTo(4, 6);
    expect(shortest).toBeGreaterThan(0.1);
  }
});

test("a tunnel leaves a hole with exact walls, and cuts a well in two", () => {
  const bulk = carved(3, (x, y) => x > 0.25 && x < 0.5 && y > 0.25 && y < 0.75);
  const inTunnel = level(
    [
      [0.3, 0.3],
      [0.4, 0.3],
      [0.4, 0.6],
    ],
    0.5,
  );
  const { mesh, area, length, warnings } = load([bulk], {
    fractures: [wide.map(([x, y]) => [x, y, 0.3 + 0.1 * x]), inTunnel],
    wells: [
      [
        [-1, 0.5, 0.5],
        [2, 0.5, 0.5],
      ],
    ],
  });
  expect(area).toBeCloseTo(0.875 * Math.sqrt(1.01), 12);
  expect(length).toBeCloseTo(0.75, 13);
  expect(new Set(mesh.xyz.filter((x, k) => k % 3 === 0 && Math.abs(x - 0.25) < 1e-9))).toEqual(new Set([0.25]));
  expect(warnings).toEqual([expect.stringMatching(/outside the domain: fracture_2$/)]);
});

test("blocks that are not glued, and whose faces do not match, act as one bulk", () => {
  const blocks = [
    { box: { min: [0, 0, 0], max: [1, 0.5, 1], size: 0.3 } },
    { box: { min: [0, 0.5, 0], max: [0.5, 1, 1], size: 0.22 } },
  ];
  const { mesh, area } = load(blocks, { fractures: [level(wide, 0.37)] });
  expect(area).toBeCloseTo(0.75, 12);
  expect(qualityOf(mesh).perimeter).toBeCloseTo(4, 12);
  const well = load(blocks, {
    wells: [
      [
        [0.3, -1, 0.4],
        [0.3, 2, 0.4],
      ],
    ],
  }).mesh;
  expect([well.cells[1].count, well.xyz.length / 3]).toEqual([5, 6]);
});

test("in 2D, traces end at a concave boundary, and a well through the plane stays whole", () => {
  const { length } = load([carved(2, notch)], {
    fractures: [
      [
        [-1, 0.75],
        [2, 0.75],
      ],
      [
        [0.25, 1],
        [1, 0.25],
      ],
    ],
    wells: [
      [
        [0.2, 0.2, -1],
        [0.2, 0.2, 1],
      ],
    ],
  });
  expect(length).toBeCloseTo(0.5 + 0.5 * Math.SQRT2 + 2, 12);
  expect(
    load([carved(2, notch)], {
      fractures: [
        [
          [-1, 0.75],
          [2, 0.75],
        ],
      ],
      clip: false,
    }).length,
  ).toBeCloseTo(3, 12);
});

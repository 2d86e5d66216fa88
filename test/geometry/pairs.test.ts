import { expect, test } from "vitest";
import { batch, meetBatch } from "../../geometry/pairs/batch.js";
import { CORNER_STRIDE, Contact, ON_B } from "../../geometry/pairs/contact.js";
import { PageWriter, readContact } from "../../geometry/search/page.js";
import { seeded } from "../support.js";
import { exactIntersection, isFlat } from "./oracle.js";

/** MORTISE_PAIRS=1000000 is the long run. Each case is tried under several vertex orders on top of this count. */
const PAIRS = Number(process.env.MORTISE_PAIRS ?? 16_800);
// biome-ignore format: a list of pairs
const KINDS = [[1, 1], [1, 2], [1, 3], [2, 2], [2, 3], [3, 3]];
const POSITIONS = {
  "on a lattice": (random) => Math.floor(4 * random()),
  "on a lattice scaled by 0.1": (random) => 0.1 * Math.floor(4 * random()),
  "on a lattice in map coordinates": (random, axis) => [5e5, 5e6, 1e3][axis] + 0.1 * Math.floor(4 * random()),
  "in general position": (random) => random(),
  "on the walls of a box": (random) => Math.min(1, Math.max(0, 2 * random() - 0.5)),
  "in flat layers, in map coordinates": (random, axis) => [5e5, 5e6, 1e3][axis] + [1, 1, 1e-3][axis] * random(),
  "a hair off a lattice": (random) => 1 + Math.floor(3 * random()) + 10 ** (-16 * random()) * (random() - 0.5),
};
const CASES = Math.ceil(PAIRS / (KINDS.length * Object.keys(POSITIONS).length));

const orders = (items) =>
  items.length < 2 ? [items] : items.flatMap((item, i) => orders(items.toSpliced(i, 1)).map((rest) => [item, ...rest]));
const setOf = (simplex) => ({
  dim: simplex.length - 1,
  count: 1,
  xyz: Float64Array.from(simplex.flat()),
  nodes: Uint32Array.of(0, 1, 2, 3),
});
const contact = new Contact();

/** What the product gets wrong about a pair, if anything. */
function fault(a, b, exact) {
  const setA = setOf(a);
  const writer = new PageWriter({ setA, setB: setOf(b), skipsNeighbours: false });
  const page = writer.test(0, 0) ? writer.finishPage() : undefined;
  if (!page) return exact.dim < 0 ? undefined : "missed";
  readContact(page, 0, contact);
  if (contact.count !== exact.corners.length || contact.dim !== exact.dim)
    return `dim ${contact.dim}, ${contact.count} corners`;
  if (!(Math.abs(page.measures[0] - exact.measure) <= 1e-10 * Math.max(exact.measure, 1e-3))) return "measure";
  for (let c = 0; c < contact.count; c++) {
    for (const [simplex, first] of [
      [a, 0],
      [b, ON_B],
    ]) {
      const weights = simplex.map((_, i) => contact.weights[c * CORNER_STRIDE + first + i]);
      if (weights.some((weight, i) => weight !== 0 && !(contact.supports[c] & (1 << (first + i))))) return "position";
      const point = [0, 1, 2].map((k) =>
        simplex.reduce((sum, p, i) => sum + weights[i] * (p[k] - simplex[0][k]), simplex[0][k]),
      );
      const isAt = (corner) => corner.every((x, k) => Math.abs(x - point[k]) <= 1e-10 + 1e-15 * Math.abs(x));
      if (!exact.corners.some(isAt)) return "corner";
    }
  }
}

for (const [dimA, dimB] of KINDS) {
  test.each(Object.keys(POSITIONS))(
    `${dimA}d-${dimB}d pairs %s agree with rational arithmetic`,
    (position) => {
      const random = seeded(10 * dimA + dimB);
      const faults = [];
      let hits = 0;
      for (let k = 0; k < CASES; k++) {
        const isPlanar = dimB < 3 && k % 3 === 0;
        const draw = (dim) => {
          const coordinate = (axis) => (isPlanar && axis === k % 2 ? 0.5 : POSITIONS[position](random, axis));
          const simplex = Array.from({ length: dim + 1 }, () => [0, 1, 2].map(coordinate));
          return isFlat(simplex) ? draw(dim) : simplex;
        };
        const [a, b] = [draw(dimA), draw(dimB)];
        const exact = exactIntersection(a, b);
        if (exact.dim >= 0) hits++;
        const everyOrder = k % 100 === 0;
        for (const p of everyOrder ? orders(a) : [a, a.toReversed()]) {
          for (const q of everyOrder ? orders(b) : [b]) {
            const found = fault(p, q, exact);
            if (found) faults.push(JSON.stringify({ found, p, q, exact }));
          }
        }
      }
      expect(faults.slice(0, 2)).toEqual([]);
      expect(hits).toBeGreaterThan(CASES / 50);
    },
    3_600_000,
  );
}

// biome-ignore format: a case a row
test.each([
  [1, 3, "in general position", false], [2, 2, "in general position", false], [2, 2, "in general position", true],
  [2, 3, "in general position", false], [3, 3, "in general position", false],
  [3, 3, "in flat layers, in map coordinates", false],
])("the kernels settle nearly all %id-%id pairs %s (level: %s)", (dimA, dimB, position, isLevel) => {
  const random = seeded(5);
  const point = () => [0, 1, 2].map((axis) => (isLevel && axis === 1 ? 7 : POSITIONS[position](random, axis)));
  const draw = (dim) => setOf(Array.from({ length: dim + 1 }, point));
  let [found, unsettled] = [0, 0];
  for (let k = 0; k < 2000; k++) {
    meetBatch(draw(dimA), draw(dimB), Uint32Array.of(0, 0), 1, 0);
    found += batch.counts[0];
    unsettled += batch.counts[2];
  }
  expect(found).toBeGreaterThan(200);
  expect(unsettled).toBeLessThan(50); // Random tetrahedra are often slivers.
});

test("tetrahedra whose faces overlap on a wall of a box need no exact arithmetic", () => {
  // biome-ignore format: a simplex a row
  const [a, b] = [
    [[0, 0, 0], [1, 0.1, 0], [0.2, 1, 0], [0.3, 0.3, 1]],
    [[0.7, 0.8, 0], [-0.2, 0.5, 0], [0.5, -0.3, 0], [0.1, 0.4, 0.7]],
  ];
  meetBatch(setOf(a), setOf(b), Uint32Array.of(0, 0), 1, 0);
  expect(batch.counts[0]).toBe(1);
  expect(batch.measures[0]).toBeCloseTo(exactIntersection(a, b).measure, 15);
});

test("a short piece that grazes a face keeps its digits", () => {
  // biome-ignore format: a point a row
  const [a, b] = [
    [[2.9999999987140673, 1.0000000081198404, 2.999999999999281],
     [2.0000000137870653, 0.999307015937577, 0.9882918467042248]],
    [[1.00001323972589, 1.9999903756571835, 2.000006839324603],
     [2.000000000000004, 0.9999999994200636, 0.9999999999990308],
     [2, 2.0000000000000004, 1.0000000006691263],
     [2.9999999999725144, 0.9999999998325813, 3.0000000023740507]],
  ];
  expect(fault(a, b, exactIntersection(a, b))).toBeUndefined();
});

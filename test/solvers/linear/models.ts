import {
  conformingCube,
  diagonalCubeMesh,
  nonMatchingCube,
  plainBox,
} from "../../../src/verify/models/fractured-cube.js";

const COUPLINGS = ["auto", "direct-p0", "direct-p1", "mortar-p0", "mortar-p1", "embedded", "jump"];

const TIGHT_ROCK = { conductivity: 1e-10 };
const OPEN_FRACTURE = { conductivity: 1e-5, cross_section: 0.01 };
const KILOMETRE_HEADS = { inlet: { where: "x < 1e-6", head: 510 }, outlet: { where: "x > 1000 - 1e-6", head: 500 } };

/** One fracture reaches the inlet, so the right-hand side is almost all its own. */
function nonMatchingKilometre(coupling) {
  // biome-ignore format: a row a fracture
  const fractures = [
    [[0, 210, 420], [720, 190, 470], [720, 830, 560], [0, 850, 510]],
    [[310, 440, 150], [860, 530, 150], [860, 530, 880], [310, 440, 880]],
    [[910, 100, 100], [930, 400, 100], [930, 400, 400], [910, 100, 400]],
  ];
  return {
    meshes: [
      { box: { min: [0, 0, 0], max: [1000, 1000, 1000], size: 150, name: "rock" } },
      { network: { fractures, size: 180, name: "fracture" } },
    ],
    regions: { rock: TIGHT_ROCK, "fracture*": OPEN_FRACTURE },
    boundaries: KILOMETRE_HEADS,
    coupling,
  };
}

/** Small models that every linear solver has to get right. */
export const MODELS = {
  "a square": plainBox(2, 20),
  "a conforming cube": conformingCube(6),
  ...Object.fromEntries(
    COUPLINGS.map((coupling) => [`a cube coupled by ${coupling}`, { ...nonMatchingCube(6, 3), coupling }]),
  ),
  "a conforming kilometre": {
    meshes: [diagonalCubeMesh(6, (point) => point.map((x) => 1000 * x))],
    regions: { rock: TIGHT_ROCK, fracture: OPEN_FRACTURE, channel: { conductivity: 1e-5, cross_section: 1e-4 } },
    boundaries: KILOMETRE_HEADS,
  },
  "a kilometre coupled by auto": nonMatchingKilometre("auto"),
  "a kilometre coupled by mortar-p0": nonMatchingKilometre("mortar-p0"),
  "a cube with storage": {
    ...nonMatchingCube(6, 3),
    regions: {
      rock: { conductivity: 1, storativity: 1 },
      "fracture*": { conductivity: 1e4, cross_section: 0.01, storativity: 0.1 },
    },
    initial: { head: 0 },
    time: { end: 0.03, step: 0.01 },
  },
};

export function headsOf({ mesh }) {
  return mesh.fields.find(({ name }) => name === "head").values.flatMap((values) => [...values]);
}

/** The largest difference of two solutions' heads, over the range of the first. */
export function headDifference(reference, solution) {
  const [one, other] = [headsOf(reference), headsOf(solution)];
  if (one.length !== other.length) return Infinity;
  return Math.max(...one.map((head, e) => Math.abs(head - other[e]))) / (Math.max(...one) - Math.min(...one));
}

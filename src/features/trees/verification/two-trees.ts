// Case 2 of Hodneland, Hu and Nordbotten: an arterial and a venous Y in the unit 4-cube, with two compartments.
// The paper gives no conductances or conductivities; all are 1 here.
import type { Mesh } from "../../../../meshes/mesh.js";
import type { ProblemInput } from "../../schema.js";
import type { EdgeEntry, NodeEntry } from "../keys.js";
import { boxValues, rootMeanSquare } from "./radial-errors.js";

export function twoTreeProblem(n: number): ProblemInput {
  const trees = [
    { name: "artery", head: 1, xs: [-0.3, 0.1, 0.4] },
    { name: "vein", head: 0, xs: [1.3, 0.9, 0.6] },
  ];
  const nodes = trees.flatMap(({ name, head, xs }, compartment): NodeEntry[] => [
    { id: `${name}0`, x: xs[0], y: 0.5, z: 0.5, head, name, compartment },
    { id: `${name}1`, x: xs[1], y: 0.5, z: 0.5 },
    { id: `${name}2`, x: xs[2], y: 0.25, z: 0.5 },
    { id: `${name}3`, x: xs[2], y: 0.75, z: 0.5 },
  ]);
  const edges = trees.flatMap(({ name }) =>
    [0, 1, 1].map((from, k): EdgeEntry => ({ from: `${name}${from}`, to: `${name}${k + 1}`, conductance: 1 })),
  );
  return {
    model: "network",
    grid: { min: [0, 0, 0, 0], max: [1, 1, 1, 1], cells: [n, n, n, 2], name: "tissue" },
    regions: { tissue: { conductivity: 1, perfusion: 1 } },
    trees: { nodes, edges, transfer: { peak: 1, r0: 0.1, r1: 0.2 } },
  };
}

/** The root mean square distance of a cell field on n³ × 2 cells from the means of that on a finer grid. */
export function distanceFromFiner(name: string, coarse: Mesh, n: number, fine: Mesh, finest: number): number {
  const [own, reference] = [boxValues(coarse, name), boxValues(fine, name)];
  const components = own.length / (2 * n ** 3);
  const ratio = finest / n;
  const gaps = Float64Array.from(own);
  for (let cell = 0; cell < 2 * finest ** 3; cell++) {
    const i = Math.floor((cell % finest) / ratio);
    const j = Math.floor((Math.floor(cell / finest) % finest) / ratio);
    const k = Math.floor(cell / (finest * finest * ratio)); // Runs on through the second compartment.
    for (let c = 0; c < components; c++)
      gaps[components * (i + n * (j + n * k)) + c] -= reference[components * cell + c] / ratio ** 3;
  }
  return rootMeanSquare(gaps) * Math.sqrt(components);
}

// The problem files on which whole commands are timed. They use only keys that every release reads.
import { basename, join } from "node:path";
import { writeFile } from "../meshes/formats/files.js";
import { cubeFile, discs, hasGmsh, planes, stepFor, storedMesh } from "./intersect/scenes.js";
import type { BenchOptions } from "./suite.js";

/** JSON is YAML too. */
function written(folder: string, name: string, content: object): string {
  const path = join(folder, `${name}.yaml`);
  writeFile(path, [JSON.stringify(content, null, 2)]);
  return path;
}

function flowAlongX(length: number, inlet?: object): object {
  return { inlet: { where: "x <= 0", head: 1, ...inlet }, outlet: { where: `x >= ${length}`, head: 0 } };
}

/** The unit cube with the fractures of the intersection benchmark, at twice its step. */
export function cubeProblem({ folder, scale }: BenchOptions, scene: "planes" | "discs", tetrahedra: number): string {
  const size = 2 * stepFor(tetrahedra);
  const rock = cubeFile(folder, tetrahedra, scale === "full" && hasGmsh());
  const fractures = storedMesh(folder, `${scene}-fractures-${size}`, () => ({ planes, discs })[scene](size));
  return written(folder, `${scene}-${tetrahedra}`, {
    meshes: [basename(rock), basename(fractures)],
    regions: { "*": { conductivity: 1e-4, cross_section: 1e-3 }, rock: { conductivity: 1e-8, cross_section: 1 } },
    boundaries: flowAlongX(1),
  });
}

/** For suites that time what the first release lacks. `keys` replace the problem's own. */
interface Variant {
  readonly name: string;
  readonly hasRock: boolean;
  readonly keys: object;
  readonly inlet?: object;
}

/** A thousand fractures to each 10⁶ m³, with radii by a power law. */
export function networkProblem({ folder }: BenchOptions, count: number, variant?: Variant): string {
  const length = Math.round(10 * Math.cbrt(count));
  const box = { min: [0, 0, 0], max: [length, length, length] };
  const radius = { power_law: { exponent: 3, min: 4, max: 35 } };
  const sets = [{ count, radius, vertices: 8, aperture: { factor: 2e-5, exponent: 0.5 } }];
  const generate = basename(written(folder, `network-${count}-spec`, { domain: box, sets }));
  const { name = "network", hasRock = true, keys, inlet } = variant ?? {};
  return written(folder, `${name}-${count}`, {
    meshes: [...(hasRock ? [{ box: { ...box, size: 10, name: "rock" } }] : []), { network: { generate, size: 4 } }],
    regions: hasRock ? { rock: { conductivity: 1e-9 } } : {},
    boundaries: flowAlongX(length, inlet),
    ...keys,
  });
}

/** The unit cube as one block or as its eight octants, each with so many `cells` along an edge. */
export function blocksProblem({ folder }: BenchOptions, cells: readonly number[]): string {
  const width = 1 / Math.cbrt(cells.length);
  const meshes = cells.map((count, k) => {
    const min = [0, 1, 2].map((axis) => width * ((k >> axis) & 1));
    return { box: { min, max: min.map((x) => x + width), size: width / count, name: `block_${k + 1}` } };
  });
  return written(folder, `blocks-${cells.length}-${cells[0]}`, {
    meshes,
    regions: { "*": { conductivity: 1 } },
    boundaries: flowAlongX(1),
  });
}

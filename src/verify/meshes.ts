// Meshes for the test problems with fractures.
import Delaunator from "delaunator";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { type Mesh, simplexMesh } from "../../meshes/mesh.js";
import { boxMesh } from "../../meshes/meshing/box.js";

/** Delaunay triangles on (−1, 1)² with edges of about `size`, from seeded points that know nothing of y = 0. */
export function unstructuredSquare(size: number, seed = 1): Mesh {
  const generator = xoroshiro128plus(seed);
  const shake = (): number => 0.3 * size * (uniformFloat64(generator) - 0.5);
  const steps = 2 * Math.round(1 / size) + 1;
  const points: number[] = [];
  for (let k = 0; k < steps; k++) {
    const along = -1 + (2 * k) / steps;
    points.push(along, -1, 1, along, -along, 1, -1, -along);
  }
  const [cos, sin] = [Math.cos(0.2 + seed), Math.sin(0.2 + seed)];
  for (let row = -steps; row <= steps; row++) {
    for (let column = -steps; column <= steps; column++) {
      const [u, v] = [size * (column + (row & 1) / 2 + 0.3), size * (row + 0.3) * Math.sqrt(0.75)];
      const [x, y] = [cos * u - sin * v + shake(), sin * u + cos * v + shake()];
      if (Math.max(Math.abs(x), Math.abs(y)) < 1 - size / 2) points.push(x, y);
    }
  }
  const xyz = points.flatMap((value, k) => (k % 2 === 0 ? [value] : [value, 0]));
  return simplexMesh("rock", 2, xyz, new Delaunator(points).triangles);
}

/** Tetrahedra whose inner nodes are moved, so that no fracture follows faces. The walls keep their grid. */
export function shakenBrick(min: number[], max: number[], size: number): Mesh {
  const mesh = boxMesh({ min, max, size, name: "rock" });
  for (let at = 0; at < mesh.xyz.length; at += 3) {
    if (!min.every((low, axis) => mesh.xyz[at + axis] > low && mesh.xyz[at + axis] < max[axis])) continue;
    for (let k = at; k < at + 3; k++) mesh.xyz[k] += 0.12 * size * Math.sin(k * k);
  }
  return mesh;
}

/** The fracture on y = 0, for a square or, with its `depth` along z from 0, for a box. */
export function fractureMesh(size: number, depth?: number): Mesh {
  const flat = depth === undefined ? { min: [-1], max: [1] } : { min: [-1, 0], max: [1, depth] };
  const mesh = boxMesh({ ...flat, size, name: "fracture" });
  for (let at = 0; at < mesh.xyz.length; at += 3) mesh.xyz.set([0, mesh.xyz[at + 1]], at + 1);
  return mesh;
}

/** A square of `box` triangles whose edges on y = 0 are the fracture. */
export function conformingSquare(size: number): Mesh {
  const rock = boxMesh({ min: [-1, -1], max: [1, 1], size, name: "rock" });
  const onLine = [...rock.xyz.keys()]
    .filter((at) => at % 3 === 1 && Math.abs(rock.xyz[at]) < 1e-12)
    .map((at) => (at - 1) / 3);
  const line = simplexMesh(
    "fracture",
    1,
    rock.xyz,
    onLine.slice(1).flatMap((node, k) => [onLine[k], node]),
  );
  line.cells[1].labels.fill(1);
  const regions = [...rock.regions, { ...line.regions[0], id: 2 }];
  return { ...rock, cells: rock.cells.with(1, line.cells[1]), regions, labels: [[0], [1]] };
}

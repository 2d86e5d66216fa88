// The meshes of the intersection benchmark. Gmsh makes the cube where it is installed.
import { existsSync, renameSync } from "node:fs";
import { resolve } from "node:path";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { writeFile } from "../../meshes/formats/files.js";
import { writeMesh } from "../../meshes/formats/mesh-files.js";
import type { Mesh } from "../../meshes/mesh.js";
import { boxMesh } from "../../meshes/meshing/box.js";
import { meshNetwork } from "../../meshes/meshing/mesh-network.js";
import type { Fracture } from "../../meshes/meshing/network.js";
import { runProgram, succeeds } from "../programs.js";

function seeded(seed: number): () => number {
  const generator = xoroshiro128plus(seed);
  generator.jump();
  return () => uniformFloat64(generator);
}

/** The step at which Gmsh fills the unit cube with about this many tetrahedra. */
export function stepFor(tetrahedra: number): number {
  return Number((0.0164 * Math.cbrt(1e6 / tetrahedra)).toPrecision(3));
}

function shakenCube(tetrahedra: number): Mesh {
  return shakenBox(3, 1 / Math.round(Math.cbrt(tetrahedra / 6)));
}

/** The unit square or cube as a regular mesh whose inner nodes are moved at random. */
export function shakenBox(dim: number, size: number): Mesh {
  const mesh = boxMesh({ min: Array(dim).fill(0), max: Array(dim).fill(1), size, name: "rock" });
  const random = seeded(1);
  mesh.xyz.forEach((value, k) => {
    if (value > 0 && value < 1) mesh.xyz[k] += 0.4 * size * (random() - 0.5);
  });
  return mesh;
}

/** The path of a mesh in the folder. One that is there from an earlier run is kept. */
function stored(folder: string, name: string, make: (path: string) => void): string {
  const path = resolve(folder, `${name}.msh`);
  if (!existsSync(path)) make(path);
  return path;
}

export function storedMesh(folder: string, name: string, make: () => Mesh): string {
  return stored(folder, name, (path) => writeMesh(path, make()));
}

export function hasGmsh(): boolean {
  return succeeds("gmsh", ["-version"]);
}

export function cubeFile(folder: string, tetrahedra: number, byGmsh: boolean): string {
  if (!byGmsh) return storedMesh(folder, `shaken-cube-${tetrahedra}`, () => shakenCube(tetrahedra));
  return gmshCube(folder, stepFor(tetrahedra));
}

export function gmshCube(folder: string, step: number): string {
  return stored(folder, `cube-${step}`, (path) => {
    const solid = 'SetFactory("OpenCASCADE");\nBox(1) = {0, 0, 0, 1, 1, 1};\nPhysical Volume("rock") = {1};\n';
    writeFile(`${path}.geo`, [solid, `Mesh.MeshSizeMin = ${step};\nMesh.MeshSizeMax = ${step};\n`]);
    runProgram("gmsh", ["-3", `${path}.geo`, "-bin", "-format", "msh41", "-o", `${path}.part`]);
    renameSync(`${path}.part`, path);
  });
}

function meshed(fractures: Fracture[], size: number): Mesh {
  return meshNetwork({ source: "benchmark", fractures }, { size });
}

/** The two diagonal rectangles of thesis section 4.3. */
export function planes(size: number): Mesh {
  // biome-ignore format: an outline a row
  const outlines = [
    [0, 0, 0, 1, 1, 0, 1, 1, 1, 0, 0, 1],
    [1, 0, 0, 0, 1, 0, 0, 1, 1, 1, 0, 1],
  ];
  return meshed(
    outlines.map((points) => ({ kind: "polygon", points })),
    size,
  );
}

/** 200 discs of radius 0.05 to 0.25 with their centres in the cube, so that many poke out. */
export function discs(size: number): Mesh {
  const random = seeded(2);
  const disc = (): Fracture => {
    const [x, y, z, radius] = [random(), random(), random(), 0.05 + 0.2 * random()];
    const [strike, dip] = [2 * Math.PI * random(), Math.acos(random())];
    const count = Math.max(8, Math.ceil((2 * Math.PI * radius) / size));
    const points = Array.from({ length: count }, (_, k) => {
      const [u, v] = [Math.cos, Math.sin].map((wave) => radius * wave((2 * Math.PI * k) / count));
      const w = v * Math.cos(dip);
      return [
        x + u * Math.cos(strike) - w * Math.sin(strike),
        y + u * Math.sin(strike) + w * Math.cos(strike),
        z + v * Math.sin(dip),
      ];
    });
    return { kind: "polygon", points: points.flat() };
  };
  return meshed(Array.from({ length: 200 }, disc), size);
}

/** A ridge with two summits, so a concave bulk. */
export function ridge(tetrahedra: number): Mesh {
  const mesh = shakenCube(tetrahedra);
  for (let at = 0; at < mesh.xyz.length; at += 3) {
    const [x, y] = mesh.xyz.subarray(at, at + 2);
    mesh.xyz[at + 2] *= 0.4 + Math.exp(-12 * (y - 0.5) ** 2) * (0.45 - 0.15 * Math.cos(4 * Math.PI * x));
  }
  return mesh;
}

/** Nine steep faults that stand out of the ridge, and a tunnel through it. */
export function faultsAndTunnel(size: number): Mesh {
  const random = seeded(3);
  const fault = (): Fracture => {
    const [from, to, lean] = [random(), random(), 0.4 * (random() - 0.5)];
    return {
      kind: "polygon",
      points: [from, -0.1, 0.05, to, 1.1, 0.05, to + lean, 1.1, 1.05, from + lean, -0.1, 1.05],
    };
  };
  return meshed(
    [...Array.from({ length: 9 }, fault), { kind: "well", points: [0.3, -0.1, 0.45, 0.6, 1.1, 0.48] }],
    size,
  );
}

// Meshes a stochastic network, beside Gmsh on the same separate surfaces.
import { join } from "node:path";
import { pointsOf } from "../../core/vectors.js";
import { writeFile } from "../../meshes/formats/files.js";
import { readMesh } from "../../meshes/formats/mesh-files.js";
import { writeNetwork } from "../../meshes/formats/networks/network-files.js";
import type { Network } from "../../meshes/meshing/network.js";
import { generateNetwork } from "../../src/networks/generate.js";
import type { Entry } from "../../src/results/table.js";
import { runMortise, runProgram, succeeds } from "../programs.js";
import type { BenchSuite } from "../suite.js";

const FRACTURES = { quick: 200, normal: 2000, full: 10_000 };
/** About 100 triangles a fracture. */
const SIZE = 1.2;

/** A plane surface a fracture, for Gmsh's built-in kernel, which is its fastest. Nothing is intersected or merged. */
function* geoScript({ fractures }: Network): Generator<string> {
  yield "Geometry.AutoCoherence = 0;\n";
  let first = 1;
  for (const [k, fracture] of fractures.entries()) {
    const ring = pointsOf(fracture.points);
    const points = ring.map((point, i) => `Point(${first + i}) = {${point}, ${SIZE}};\n`);
    const lines = ring.map((_, i) => `Line(${first + i}) = {${first + i}, ${first + ((i + 1) % ring.length)}};\n`);
    const loop = `Curve Loop(${k + 1}) = {${first}:${first + ring.length - 1}};\n`;
    yield [...points, ...lines, loop, `Plane Surface(${k + 1}) = {${k + 1}};\n`].join("");
    first += ring.length;
  }
}

export const suite: BenchSuite = async (options) => {
  const count = FRACTURES[options.scale];
  const [csv, geo, ours, theirs] = ["network.csv", "network.geo", "network.msh", "network-gmsh.msh"].map((name) =>
    join(options.folder, name),
  );
  const sets = [{ count, radius: { power_law: { exponent: 3, min: 2, max: 20 } }, vertices: 8 }];
  const { network } = generateNetwork({ domain: { min: [0, 0, 0], max: [400, 400, 400] }, sets }, options);
  writeNetwork(csv, { ...network, fractures: network.fractures.map(({ kind, points }) => ({ kind, points })) });
  const threads = String(options.threads ?? 1);
  const args = ["mesh", csv, "--size", String(SIZE), "-o", ours, "--threads", threads];
  const { json, seconds } = runMortise<{ elements: number[]; seconds: { mesh: number } }>(args);
  const rows: Entry[][] = [["mortise", json.elements[2], json.seconds.mesh, seconds, 1]];
  if (succeeds("gmsh", ["--version"])) {
    writeFile(geo, geoScript(network));
    const gmsh = runProgram("gmsh", [geo, "-2", "-nt", threads, "-format", "msh41", "-o", theirs]);
    const stages = [...gmsh.stdout.matchAll(/Done meshing [12]D \(Wall ([\d.e+-]+)s/g)];
    const meshing = stages.reduce((sum, [, wall]) => sum + Number(wall), 0);
    rows.push(["Gmsh", readMesh(theirs).cells[2].count, meshing, gmsh.seconds, gmsh.seconds / seconds]);
  }
  return [
    {
      title: `Meshing ${count} fractures`,
      columns: ["program", "triangles", "meshing, s", "whole command, s", "× mortise"],
      rows,
      note: `Threads: ${threads}. Each command reads the outlines, meshes them apart, and writes an ASCII MSH file.`,
    },
  ];
};

// Reading large meshes, beside Gmsh.
import { rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pause } from "../../core/run-options.js";
import { type WriteOptions, writeMesh } from "../../meshes/formats/mesh-files.js";
import type { Mesh } from "../../meshes/mesh.js";
import { boxMesh } from "../../meshes/meshing/box.js";
import type { MeshInfo } from "../../src/meshes/info.js";
import type { Entry } from "../../src/results/table.js";
import { runMortise, runProgram, succeeds } from "../programs.js";
import type { BenchSuite } from "../suite.js";

/** Cubes along an edge; each has six tetrahedra. */
const STEPS = { quick: { usual: 12, large: 20 }, normal: { usual: 56, large: 0 }, full: { usual: 56, large: 125 } };
const REPEATS = 3;

interface Variant extends WriteOptions {
  readonly name: string;
}

const VARIANTS: readonly Variant[] = [
  { name: "MSH 2.2 text", format: "msh22", binary: false },
  { name: "MSH 4.1 text", format: "msh41", binary: false },
  { name: "MSH 4.1 binary", format: "msh41", binary: true },
  { name: "VTU zlib", format: "vtu", binary: true },
];

/** The unit cube with its inner nodes moved, so that coordinates have all their digits, as a mesher's do. */
function sample(steps: number): Mesh {
  const mesh = boxMesh({ min: [0, 0, 0], max: [1, 1, 1], size: 1 / steps, name: "rock" });
  const { xyz } = mesh;
  for (let k = 0; k < xyz.length; k++) if (xyz[k] > 0 && xyz[k] < 1) xyz[k] += (0.1 * Math.sin(k)) / steps;
  return mesh;
}

function best(repeats: number, seconds: () => number): number {
  return Math.min(...Array.from({ length: repeats }, seconds));
}

function gmshSeconds(path: string, repeats: number): number {
  return best(repeats, () => runProgram("gmsh", [path, "-parse_and_exit", "-v", "1"]).seconds);
}

function measure(
  mesh: Mesh,
  variant: Variant,
  folder: string,
  gmshStart: number | undefined,
  repeats: number,
): Entry[] {
  const path = join(folder, variant.format === "vtu" ? "sample.vtu" : "sample.msh");
  const write = best(1, () => {
    const start = performance.now();
    writeMesh(path, mesh, variant);
    return (performance.now() - start) / 1000;
  });
  try {
    const runs = Array.from({ length: repeats }, () =>
      runMortise<MeshInfo & { seconds: { read: number } }>(["info", path]),
    );
    const [{ json, gigabytes }] = runs;
    if (json.elements[3] !== mesh.cells[3].count || Math.abs(json.measure[3] - 1) > 1e-12) {
      throw new Error(`${variant.name} was not read back whole`);
    }
    const read = Math.min(...runs.map((run) => run.json.seconds.read));
    const whole = Math.min(...runs.map((run) => run.seconds));
    const gmsh =
      gmshStart === undefined || variant.format === "vtu" ? null : Math.max(0, gmshSeconds(path, repeats) - gmshStart);
    return [
      variant.name,
      json.elements[3],
      statSync(path).size / 1e6,
      read,
      gmsh,
      gmsh && gmsh / read,
      whole,
      gigabytes,
      write,
    ];
  } finally {
    rmSync(path);
  }
}

export const suite: BenchSuite = async (options) => {
  const { usual, large } = STEPS[options.scale];
  const repeats = options.scale === "quick" ? 1 : REPEATS;
  const empty = join(options.folder, "empty.geo");
  writeFileSync(empty, "");
  const gmshStart = succeeds("gmsh", ["--version"]) ? gmshSeconds(empty, repeats) : undefined;
  const mesh = sample(usual);
  const rows: Entry[][] = [];
  for (const variant of VARIANTS) {
    await pause(options, variant.name, rows.length / (VARIANTS.length + 1));
    rows.push(measure(mesh, variant, options.folder, gmshStart, repeats));
  }
  await pause(options, "large file", rows.length / (VARIANTS.length + 1));
  if (large > 0) rows.push(measure(sample(large), VARIANTS[0], options.folder, undefined, 1));
  const columns = ["format", "tetrahedra", "MB", "read s", "Gmsh s", "Gmsh / read", "info s", "info GB", "write s"];
  const note =
    `Fresh processes on one thread, the best of ${repeats}. Gmsh's time is that of "gmsh -parse_and_exit" less its ` +
    'time on an empty file. "info" is the whole command, with its start and its measures of quality and defects.';
  return [{ title: "Reading meshes", columns, rows, note }];
};

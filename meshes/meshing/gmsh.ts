// The one place that runs Gmsh.
import { InputError, type Place } from "../../core/errors.js";
import type { RunOptions } from "../../core/run-options.js";
import { fileSystem, paths, touching } from "../formats/files.js";
import { readMesh } from "../formats/mesh-files.js";
import type { Mesh } from "../mesh.js";

export interface GmshOptions extends RunOptions {
  /** The largest size of elements. */
  readonly size?: number;
  /** Variables of the script, which it may give defaults with `DefineConstant`. */
  readonly parameters?: Readonly<Record<string, number | string>>;
  /** By default the environment's MORTISE_GMSH, or `gmsh` on the PATH. */
  readonly program?: string;
  /** Where the user named the file, for errors. */
  readonly place?: Place;
}

const GET_GMSH =
  "Install Gmsh (apt install gmsh, brew install gmsh, pip install gmsh, or from https://gmsh.info), " +
  "or set MORTISE_GMSH to its path";

/** Whether the name is that of a geometry, which Gmsh must mesh. */
export function isGeometryFile(path: string): boolean {
  return /\.(geo|step|stp|brep|iges|igs)$/i.test(path);
}

function argumentsFor(input: string, output: string, { size, parameters = {} }: GmshOptions, place: Place): string[] {
  const settings = Object.entries(parameters).flatMap(([name, value]) => {
    if (!/^[A-Za-z_]\w*$/.test(name)) {
      throw new InputError(place, `"${name}" cannot name a parameter`, "Use letters, digits and underscores");
    }
    return [typeof value === "number" ? "-setnumber" : "-setstring", name, String(value)];
  });
  const sizing = size === undefined ? [] : ["-clmax", String(size)];
  return [...settings, input, "-3", ...sizing, "-format", "msh41", "-bin", "-v", "2", "-nopopup", "-o", output];
}

/** The distinct lines of Gmsh's log that have this label. */
function messages(log: string, label: string): string[] {
  const lines = [...log.matchAll(new RegExp(`${label}\\s*: ([^\\n\\r\\x1b]*)`, "g"))].map((match) => match[1].trim());
  const summary = lines.findIndex((line) => line.startsWith("---"));
  return [...new Set(summary < 0 ? lines : lines.slice(0, summary))];
}

/**
 * Meshes a `.geo`, STEP, BREP or IGES file with the `gmsh` program, which gets its arguments with no shell between.
 * A `.geo` file is a script that can run any command: use only those that you trust.
 */
export function meshWithGmsh(path: string, options: GmshOptions = {}): Mesh {
  const fs = fileSystem();
  const { place = { file: path }, program = process.env.MORTISE_GMSH || "gmsh" } = options;
  touching(path, place, () => fs.accessSync(path, fs.constants.R_OK));
  const temporary = process.getBuiltinModule("node:os").tmpdir();
  const folder = touching(temporary, place, () => fs.mkdtempSync(paths().join(temporary, "mortise-")));
  try {
    const output = paths().join(folder, "mesh.msh");
    const args = argumentsFor(paths().resolve(path), output, options, place); // A whole path never looks like a flag.
    const { spawnSync } = process.getBuiltinModule("node:child_process");
    const run = spawnSync(program, args, { encoding: "utf8", stdio: ["ignore", "pipe", "pipe"], maxBuffer: 1 << 28 });
    if (run.error) {
      const isMissing = (run.error as NodeJS.ErrnoException).code === "ENOENT";
      const cause = isMissing ? "was not found" : `cannot be run (${run.error.message})`;
      throw new InputError(place, `${path} needs Gmsh, but the program "${program}" ${cause}`, GET_GMSH);
    }
    const log = run.stderr + run.stdout;
    const [fault] = messages(log, "Error");
    if (run.status !== 0 || fault || !fs.existsSync(output)) {
      const cause = fault ?? `it ended with ${run.signal ?? run.status} and no mesh`;
      throw new InputError(place, `Gmsh cannot mesh ${path}: ${cause}`, "Open the file in Gmsh and correct it");
    }
    for (const warning of messages(log, "Warning").slice(0, 5)) options.onWarning?.(`${path}: Gmsh: ${warning}`);
    try {
      return { ...readMesh(output, { ...options, place }), source: path };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(place, `the mesh that Gmsh made of ${path} is of no use: ${error.fault}`, error.remedy);
    }
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

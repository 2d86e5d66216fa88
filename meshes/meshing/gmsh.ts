// The one place that runs Gmsh.

import { InputError, type Place, suggest } from "../../core/errors.js";
import type { RunOptions } from "../../core/run-options.js";
import { fileSystem, paths, readBytes, touching } from "../formats/files.js";
import { readMesh } from "../formats/mesh-files.js";
import { decodeBytes } from "../formats/text.js";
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

function argumentsFor(
  inputs: string[],
  output: string,
  { size, parameters = {} }: GmshOptions,
  place: Place,
): string[] {
  const sizing = size === undefined ? [] : ["-clmax", String(size)]; // For a script that meshes by itself.
  const settings = Object.entries(parameters).flatMap(([name, value]) => {
    if (!/^[A-Za-z_]\w*$/.test(name)) {
      throw new InputError(place, `"${name}" cannot name a parameter`, "Use letters, digits and underscores");
    }
    return [typeof value === "number" ? "-setnumber" : "-setstring", name, String(value)];
  });
  return [...settings, ...inputs, "-3", "-format", "msh41", "-bin", "-v", "2", ...sizing, "-nopopup", "-o", output];
}

/** The words of a script and of those that it includes; nothing if one of these cannot be found. */
function wordsOf(path: string, seen = new Set<string>()): string[] | undefined {
  if (!/\.geo$/i.test(path) || seen.size === seen.add(path).size) return [];
  if (!fileSystem().existsSync(path)) return undefined;
  const text = decodeBytes(readBytes(path)).replace(/"[^"\n]*"|\/\*[\s\S]*?\*\/|\/\/.*/g, (part) =>
    part[0] === '"' ? part : " ",
  );
  const included = [...text.matchAll(/\b(?:Include|Merge)\b\s*(?:"([^"]*)"\s*;)?/g)].map(([, name]) =>
    name === undefined ? undefined : wordsOf(paths().resolve(paths().dirname(path), name), seen),
  );
  if (included.includes(undefined) || /~\{|StringToName|S2N/.test(text)) return undefined; // It computes names.
  return [...(text.match(/[A-Za-z_]\w*/g) ?? []), ...(included as string[][]).flat()];
}

function checkParameters(path: string, { parameters = {} }: GmshOptions, place: Place): void {
  const names = Object.keys(parameters);
  const words = names.length > 0 ? wordsOf(path) : undefined;
  const unknown = words && names.find((name) => !words.includes(name));
  if (!unknown) return;
  const variables = [...new Set(words)].filter((word) => !/^[A-Z][a-z]{2}/.test(word)); // Not Gmsh's own keywords.
  throw new InputError(place, `${path} has no parameter "${unknown}"`, suggest(unknown, variables));
}

/** Nothing can be set between a script's own settings and its own command to mesh. */
function warnOfOwnMeshing(path: string, { size, onWarning }: GmshOptions): void {
  const words = size === undefined ? [] : (wordsOf(path) ?? []);
  const setsSize = words.some((word) => /^(MeshSize|CharacteristicLength)(Min|Max|Factor)$/.test(word));
  if (setsSize && /^\s*Mesh\s+\d\s*;/m.test(decodeBytes(readBytes(path)))) {
    onWarning?.(
      `${path}: the script meshes by itself with its own sizes, so size may have no effect; remove its command Mesh`,
    );
  }
}

/**
 * A script that runs after the user's. Flags would lose against that one's settings, so this sets the size. It also
 * tells which parameters that one has overwritten.
 */
function afterword({ size, parameters = {} }: GmshOptions): string {
  const checks = Object.entries(parameters).map(([name, value]) => {
    const differs = typeof value === "number" ? `Fabs(${name} - (${value})) > 1e-12 * Fabs(${value})` : "0";
    return `If (${differs})\n  Warning("the script sets ${name} itself, so the parameter has no effect; declare it with DefineConstant");\nEndIf\n`;
  });
  if (size === undefined) return checks.join("");
  const [min, max] = ["Min", "Max"].map((end) => `Mesh.CharacteristicLength${end}`);
  const sizing = `${max} = ${size} / Mesh.CharacteristicLengthFactor;\nIf (${min} > ${max})\n  ${min} = ${max};\nEndIf\n`;
  return checks.join("") + sizing;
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
    const after = paths().join(folder, "after.geo");
    const args = argumentsFor([paths().resolve(path), after], output, options, place); // A whole path never looks like a flag.
    checkParameters(paths().resolve(path), options, place);
    warnOfOwnMeshing(path, options);
    fs.writeFileSync(after, afterword(options));
    const env = { ...process.env, GMSH_HOME: folder }; // Else the options saved in the user's Gmsh would change the mesh.
    const { spawnSync } = process.getBuiltinModule("node:child_process");
    const run = spawnSync(program, args, {
      env,
      encoding: "utf8",
      stdio: ["ignore", "pipe", "pipe"],
      maxBuffer: 1 << 28,
    });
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

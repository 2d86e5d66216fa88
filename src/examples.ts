// The worked examples that ship with the package.
import { InputError, suggest } from "../core/errors.js";
import { fileSystem, paths, readBytes, writeFile } from "../meshes/formats/files.js";
import { problemJsonSchema } from "./features/json-schema.js";
import { readYaml } from "./problem/yaml.js";

export interface Example {
  readonly name: string;
  readonly title: string;
}

const SCHEMA_FILE = "problem.schema.json";

function home(): string {
  return process.getBuiltinModule("node:url").fileURLToPath(new URL("../../examples", import.meta.url));
}

/** The worked examples that `initExample` copies. */
export function listExamples(): Example[] {
  const problemOf = (name: string): string => paths().join(home(), name, "problem.yaml");
  const names = fileSystem()
    .readdirSync(home())
    .filter((name) => fileSystem().existsSync(problemOf(name)));
  return names.map((name) => ({ name, title: (readYaml(problemOf(name)).data as Example).title }));
}

/** Copies an example into a folder, with a schema that editors pick up. Overwrites nothing. Returns the files. */
export function initExample(name: string, folder: string = name): string[] {
  const [fs, { join }] = [fileSystem(), paths()];
  const known = listExamples().map((example) => example.name);
  if (!known.includes(name))
    throw new InputError({ file: "init" }, `there is no example "${name}"`, suggest(name, known));
  const files = fs.readdirSync(join(home(), name), { withFileTypes: true }).filter((entry) => entry.isFile());
  const contents = new Map<string, (string | Uint8Array)[]>(
    files.map((file) => [file.name, [readBytes(join(home(), name, file.name))]]),
  );
  contents.get("problem.yaml")?.unshift(`# yaml-language-server: $schema=${SCHEMA_FILE}\n`);
  const taken = [...contents.keys()].map((file) => join(folder, file)).find(fs.existsSync);
  if (taken) throw new InputError({ file: taken }, "the file exists", "Choose another folder");
  if (!fs.existsSync(join(folder, SCHEMA_FILE)))
    contents.set(SCHEMA_FILE, [`${JSON.stringify(problemJsonSchema(), null, 1)}\n`]);
  for (const [file, content] of contents) writeFile(join(folder, file), content);
  return [...contents.keys()].map((file) => join(folder, file));
}

import { paths } from "../../meshes/formats/files.js";
import { readDeck } from "../features/flow123d/read-deck.js";
import type { ProblemInput } from "../features/schema.js";
import { ProblemFile } from "../features/schema.js";
import { applyOverride } from "../problem/overrides.js";
import { Problem } from "../problem/problem.js";
import { parseYaml, readYamlText } from "../problem/yaml.js";

/** Reads a problem file or a Flow123d deck. Each override has the form `key.key=value`. */
export function readProblem(path: string, overrides: readonly string[] = []): Problem {
  const text = readYamlText(path);
  const { data, origin } = parseYaml(text, path, paths().dirname(path));
  const isDeck = typeof data === "object" && data !== null && ("flow123d_version" in data || "problem" in data);
  if (isDeck) return readDeck(text, origin, overrides);
  for (const assignment of overrides) applyOverride(data, assignment);
  return new ProblemFile(data, origin);
}

/** A problem from its file's path, or from its keys. */
export function asProblem(input: string | Problem | ProblemInput): Problem {
  if (typeof input === "string") return readProblem(input);
  return input instanceof Problem ? input : new ProblemFile(input);
}

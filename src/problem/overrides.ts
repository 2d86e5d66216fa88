import { InputError } from "../../core/errors.js";
import { parseYaml } from "./yaml.js";

type Collection = Record<string, unknown>;

/** Applies `key.key=value`, where the value is YAML. A name that the data hold may itself contain dots. */
export function applyOverride(data: unknown, assignment: string): void {
  const place = { file: `--set ${assignment}` };
  const equals = assignment.indexOf("=");
  if (equals < 1) throw new InputError(place, "it is not of the form key=value", "Write, say, solver.tolerance=1e-10");
  const text = assignment.slice(equals + 1);
  // The shell has taken the quotes off `c ? a : b`, which YAML would read as a key and its value.
  const value = /^\s*[^\s"'[{][^:]*\?.*:/.test(text) ? text : parseYaml(text, place.file).data;
  let rest = assignment.slice(0, equals).replace(/\[(\d+)\]/g, ".$1");
  for (let node = data; ; ) {
    if (typeof node !== "object" || node === null) {
      throw new InputError(place, `"${rest}" is looked for inside a plain value`, "Set the whole value instead");
    }
    const collection = node as Collection;
    const held = Object.keys(collection).filter((name) => rest === name || rest.startsWith(`${name}.`));
    const key = held.sort((one, other) => other.length - one.length)[0] ?? rest.split(".")[0];
    if (key === "__proto__" || (Array.isArray(node) && !(Number(key) <= node.length))) {
      throw new InputError(place, `there is no entry "${key}"`, "Check the key; lists count from 0");
    }
    if (key === rest) {
      collection[key] = value;
      return;
    }
    const child = Object.hasOwn(collection, key) ? (collection[key] ?? {}) : {};
    // A copy, since a YAML alias may share the entry.
    node = Array.isArray(child) ? [...child] : typeof child === "object" ? { ...child } : child;
    collection[key] = node;
    rest = rest.slice(key.length + 1);
  }
}

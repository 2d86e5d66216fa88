import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Arena } from "../../../solvers/linear/wasm/arena.js";
import { root } from "../../support.js";

const folder = join(root, "solvers/linear");
const read = (file) => readFileSync(join(folder, file), "utf8");

/** By function: its parameters, each as "name: type". */
function signatures(source, pattern) {
  const parameters = (list) => list.replace(/\b(i32|f64|usize)\b/g, "number").match(/\w+: \w+/g);
  return Object.fromEntries([...source.matchAll(pattern)].map(([, name, list]) => [name, parameters(list)]));
}

test("every kernel is declared with the parameters that it is compiled with", () => {
  const sources = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".as.ts"));
  const compiled = signatures(sources.map(read).join("\n"), /^export function (\w+)\(([^)]*)\)/gm);
  const arena = new Arena(0, 1);
  const expected = Object.fromEntries(Object.keys(arena.run).map((name) => [name, compiled[name].slice(2)]));
  arena.dispose();
  expect(signatures(read("wasm/kernels.ts"), /^ {2}(\w+)\(([^)]*)\)/gm)).toEqual(expected);
});

import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";
import { root } from "./support.js";

const LAYERS = ["core", "meshes", "geometry", "solvers", "src", "bench", "cli"];

const imports = LAYERS.flatMap((layer) =>
  readdirSync(join(root, layer), { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .flatMap((file) => {
      const path = join(root, layer, file);
      const found = readFileSync(path, "utf8").matchAll(/^(?:import|export)( type)?\s[^;"]*?from "([^"]+)"/gm);
      return [...found].map(([, isType, target]) => ({
        from: relative(root, path).replaceAll(sep, "/"),
        to: target.startsWith(".")
          ? relative(root, join(dirname(path), target))
              .replaceAll(sep, "/")
              .replace(/js$/, "ts")
          : target,
        isType,
      }));
    }),
);
const depth = (path) => LAYERS.indexOf(path.split("/")[0]);

test("each folder imports only from those before it", () => {
  expect(imports.length).toBeGreaterThan(500);
  expect(imports.filter(({ from, to }) => depth(to) > depth(from))).toEqual([]);
});

test.each([
  ["solvers", ["linear", "schemes", "physics"]],
  ["src", ["problem", "domain", "results", "report", "features", "run"]],
])("within %s each folder imports only from those before it", (layer, folders) => {
  const rank = (path) => (path.startsWith(`${layer}/`) ? folders.indexOf(path.split("/")[1]) : -1);
  expect(folders.every((_, k) => imports.some(({ from }) => rank(from) === k))).toBe(true);
  expect(imports.filter(({ from, to }) => rank(from) >= 0 && rank(to) > rank(from))).toEqual([]);
});

test("the linear solvers know no physics", () => {
  const isLinear = (path) => path.startsWith("solvers/linear/");
  expect(imports.filter(({ from, to }) => isLinear(from) && to.startsWith("solvers/") && !isLinear(to))).toEqual([]);
});

test("no files import each other in a circle, not even for types", () => {
  const open = new Set();
  const done = new Set();
  const visit = (file) => {
    expect(open.has(file), [...open, file].join(" → ")).toBe(false);
    if (done.has(file)) return;
    open.add(file);
    for (const { from, to } of imports) if (from === file) visit(to);
    open.delete(file);
    done.add(file);
  };
  for (const { from } of imports) visit(from);
});

test("the rest of the coupling knows the jump by one class", () => {
  const isJump = (path) => path.startsWith("geometry/coupling/jump/");
  const entries = imports.filter(({ from, to }) => isJump(to) && !isJump(from)).map(({ to }) => basename(to));
  expect(entries.sort()).toEqual(["jumps.ts"]);
});

test("the library loads none of Node's modules before it needs them", () => {
  const isLibrary = (path) => depth(path) <= LAYERS.indexOf("src") && !path.endsWith("worker.ts");
  expect(imports.filter(({ from, to, isType }) => isLibrary(from) && to.startsWith("node:") && !isType)).toEqual([]);
});

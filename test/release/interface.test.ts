// The names that release 0.1.0 (commit 678c428) offers, recorded from its build. Later releases may add to them, but
// lose none, so the records are never edited to let a test pass.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as bench from "../../bench/index.js";
import * as library from "../../src/index.js";
import { folderWith, mortise, root } from "../support.js";
import { commandLine, kindOf, lost, recorded, schemaPaths } from "./offers.js";

const ENTRIES = { mortise: library, "mortise/bench": bench };
const exported = recorded("exports.json");
const names = recorded("names.json");

test.each(Object.keys(ENTRIES))("%s exports the released values, each of its kind", (entry) => {
  const kinds = Object.entries(ENTRIES[entry]).map(([name, value]) => [name, kindOf(value)]);
  expect(Object.fromEntries(kinds)).toMatchObject(exported[entry].values);
});

test("a program that names every released type, class and public member compiles against the package", () => {
  const program = Object.entries(exported).flatMap(([entry, { values, types }]) => [
    `import type { ${Object.keys({ ...values, ...types }).join(", ")} } from "${entry}";`,
    ...Object.entries(types).flatMap(([type, members]) =>
      (members.match(/\S+/g) ?? []).map((member) => `export type ${type}_${member} = Pick<${type}, "${member}">;`),
    ),
  ]);
  program.push(`export const pairs = (found: Intersections): Pair[] => [...found];`);
  const folder = folderWith({ "package.json": '{"type": "module"}', "program.ts": program.join("\n") });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules/mortise"), "junction");
  const tsc = [join(root, "node_modules/typescript/bin/tsc"), "--noEmit", "--strict", "--module", "nodenext"];
  const options = { cwd: folder, encoding: "utf8" };
  const { status, stdout } = spawnSync(process.execPath, [...tsc, "--target", "es2023", "program.ts"], options);
  expect(stdout).toBe("");
  expect(status).toBe(0);
});

test("the released entries of the package, examples, suites, couplings and limits keep their names", () => {
  const { bin, exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const offered = {
    bin: Object.keys(bin),
    entries: Object.keys(exports),
    examples: library.listExamples().map(({ name }) => name),
    verify: library.verificationSuites(),
    bench: bench.benchSuites(),
    couplings: library.COUPLING_METHODS,
    limits: Object.keys(library.limits),
  };
  for (const [list, pinned] of Object.entries(names)) expect(lost(pinned, offered[list]), list).toEqual([]);
});

test.each(Object.entries(recorded("commands.json")))(
  "`%s` takes its released arguments and flags",
  (command, pinned) => {
    const offered = commandLine(mortise([...command.split(" ").slice(1), "--help"]).stdout);
    expect(lost(pinned.flags, offered.flags)).toEqual([]);
    expect(offered.arguments.slice(0, pinned.arguments.length)).toEqual(pinned.arguments);
    expect(offered.arguments.slice(pinned.arguments.length).filter((added) => added.startsWith("<"))).toEqual([]);
  },
);

test("a problem file admits every released key, with its types and listed values", () => {
  const pinned = schemaPaths(recorded("problem-keys.json"));
  expect(pinned).toEqual(expect.arrayContaining(["scheme = staggered", "boundaries.*.changes[].river.head: number"]));
  expect(lost(pinned, schemaPaths(library.problemJsonSchema()))).toEqual([]);
});

// The examples that no page of the manual solves. test/manual.test.ts holds the others to the same pins.
import { join } from "node:path";
import { test } from "vitest";
import { initExample, listExamples, solve } from "../../src/index.js";
import { exampleSolvedBy, RUNNABLE, read } from "../pages.js";
import { folderWith } from "../support.js";
import { expectReleasedExample } from "./examples.js";

const inManual = RUNNABLE.flatMap((page) => read(page).split("\n").map(exampleSolvedBy));

test.each(listExamples().flatMap(({ name }) => (inManual.includes(name) ? [] : name)))(
  "the example %s fits the JSON Schema, closes its balance, and keeps its released files, fluxes and heads",
  async (name) => {
    const folder = folderWith();
    initExample(name, folder);
    await solve(join(folder, "problem.yaml"), { output: join(folder, "results") });
    expectReleasedExample(name, folder);
  },
);

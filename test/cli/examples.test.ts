import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { z } from "zod";
import { problemJsonSchema } from "../../src/index.js";
import { folderWith, mortise } from "../support.js";

test("the JSON Schema refuses a misspelt key", () => {
  expect(z.fromJSONSchema(problemJsonSchema()).safeParse({ regions: { rock: { conductivty: 1 } } }).success).toBe(
    false,
  );
});

test("init overwrites nothing, and suggests a name", () => {
  const folder = folderWith({ "mine/problem.yaml": "mine" });
  expect(mortise(["init", "nonmatching-3d", "mine"], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/exists/),
  });
  expect(readFileSync(join(folder, "mine/problem.yaml"), "utf8")).toBe("mine");
  expect(mortise(["init", "nonmatching"], folder).stderr).toMatch(/Did you mean "nonmatching-3d"/);
});

test("wrong usage exits 2", () => {
  for (const args of [[], ["slove"], ["solve"], ["solve", "p.yaml", "--threads", "0"]])
    expect(mortise(args).status).toBe(2);
});

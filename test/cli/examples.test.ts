import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { z } from "zod";
import { problemJsonSchema } from "../../src/index.js";
import { folderWith, mortise, root } from "../support.js";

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

test("every command's help has an example, and wrong usage exits 2", () => {
  for (const file of readdirSync(join(root, "cli/commands"))) {
    const name = file.replace(".ts", "");
    expect(mortise([name, "--help"])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`Example:\n  mortise ${name}`),
    });
  }
  for (const args of [[], ["slove"], ["solve"], ["solve", "p.yaml", "--threads", "0"]])
    expect(mortise(args).status).toBe(2);
});

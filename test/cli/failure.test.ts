import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, root } from "../support.js";

test("the report of a bug names the line of the TypeScript under MORTISE_DEBUG, and has no stack without it", () => {
  // Every thread preloads this, and the command calls it to print its answer.
  const folder = folderWith({ "bug.cjs": 'JSON.stringify = () => { throw new Error("planted"); };' });
  const command = ["--require", "./bug.cjs", join(root, "dist/cli/main.js"), "init", "--json"];
  const run = (debug) =>
    spawnSync(process.execPath, command, {
      cwd: folder,
      encoding: "utf8",
      env: { ...process.env, MORTISE_DEBUG: debug },
    });

  expect(run("")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^Internal error: planted\nPlease report/),
  });
  const [, file, line] = /([^\s(]+\.ts):(\d+)/.exec(run("1").stderr);
  expect(readFileSync(file, "utf8").split("\n")[line - 1]).toContain("JSON.stringify(");
});

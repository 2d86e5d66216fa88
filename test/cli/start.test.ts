import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { mortise, root } from "../support.js";

test("--version prints that of the package", () => {
  const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  for (const flag of ["--version", "-V"]) expect(mortise([flag])).toMatchObject({ status: 0, stdout: `${version}\n` });
});

test("a suite that lies outside the bundle runs, and its unknown name is the user's fault", () => {
  expect(mortise(["verify", "lumping", "--json"]).status).toBe(0);
  expect(mortise(["verify", "lumpin"])).toMatchObject({ status: 2, stderr: expect.stringContaining("lumping") });
});

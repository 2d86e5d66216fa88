// Vitest's global set-up. The tests run `dist/`, so it is built first, unless it and its sources are as the last test
// run left them.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { TestProject } from "vitest/node";

/** A digest of the names, sizes and times of change of these files, and of all files in these folders. */
function fingerprint(root: string, paths: readonly string[]): string {
  const hash = createHash("sha256");
  const add = (path: string): void => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats?.isDirectory()) hash.update(`${path} ${stats?.size} ${stats?.ctimeMs}\n`);
    else for (const name of readdirSync(path)) if (!/^(\.|__pycache__)/.test(name)) add(join(path, name));
  };
  for (const path of paths) add(join(root, path));
  return hash.digest("hex");
}

function buildIfChanged(root: string, wholeMaps: boolean): void {
  const { include }: { include: string[] } = JSON.parse(readFileSync(join(root, "tsconfig.json"), "utf8"));
  // Taken before the build, so that an edit made during it counts as a change.
  const sources = fingerprint(root, [...include, "tsconfig.json", "package.json", "package-lock.json"]);
  const state = (): string => `${sources} ${fingerprint(root, ["dist"])} ${wholeMaps}\n`;
  const stamp = join(root, "dist/.cache/tested");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === state()) return;

  const env = { ...process.env, MORTISE_WHOLE_MAPS: wholeMaps ? "1" : "" };
  const { status, stdout, stderr } = spawnSync("npm run build", { cwd: root, env, shell: true, encoding: "utf8" });
  if (status !== 0) throw new Error(`The build failed, so no test ran.\n${stdout}${stderr}`);
  mkdirSync(dirname(stamp), { recursive: true });
  writeFileSync(stamp, state());
}

export function setup(project: TestProject): void {
  const { root, coverage } = project.vitest.config;
  const build = (): void => buildIfChanged(root, coverage.enabled);
  build();
  project.onTestsRerun(build);
}

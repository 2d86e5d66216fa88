// The entry `mortise/bench`. It is apart from the library because it starts other programs.
import { mkdirSync, readdirSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { InputError } from "../core/errors.js";
import type { RunOptions } from "../core/run-options.js";
import { touching, writeFile } from "../meshes/formats/files.js";
import type { Table } from "../src/results/table.js";
import type { BenchOptions, BenchSuite } from "./suite.js";

export interface BenchReport {
  readonly version: number;
  readonly suite: string;
  readonly scale: BenchOptions["scale"];
  readonly node: string;
  readonly cpu: string | undefined;
  readonly cores: number;
  readonly tables: readonly Table[];
}

/** The names that `bench` takes. */
export function benchSuites(): string[] {
  const files = readdirSync(new URL("suites", import.meta.url)).filter((file) => file.endsWith(".js"));
  return files.map((file) => file.slice(0, -".js".length));
}

/** Runs a suite at a `scale`, and writes `NAME.json`, meshes and plots in the `folder`. `beside` is as in `mortise bench`. */
export async function bench(name: string, options: RunOptions & Partial<BenchOptions> = {}): Promise<BenchReport> {
  const { scale = "normal", folder = "bench-results" } = options;
  if (!benchSuites().includes(name)) {
    throw new InputError({ file: "bench" }, `there is no suite "${name}"`, `Use one of ${benchSuites().join(", ")}`);
  }
  if (options.beside !== undefined && name !== "commands") {
    throw new InputError({ file: "bench", key: "beside" }, `the suite "${name}" does not use it`, "Choose commands");
  }
  touching(folder, { file: folder }, () => mkdirSync(folder, { recursive: true }));
  const { suite }: { suite: BenchSuite } = await import(`./suites/${name}.js`);
  const tables = await suite({ ...options, scale, folder });
  const machine = { node: process.version, cpu: cpus()[0]?.model, cores: cpus().length };
  const report: BenchReport = { version: 1, suite: name, scale, ...machine, tables };
  writeFile(join(folder, `${name}.json`), [`${JSON.stringify(report, null, 2)}\n`]);
  return report;
}

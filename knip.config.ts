import type { KnipConfig } from "knip";

/** A worker finds a job of the pool by its exported name, which no import shows. */
function markJobs(source: string): string {
  return source.replace(/^export const \w+: Job</gm, "/** @public */ $&");
}

export default {
  entry: [
    // The steps of the build and of a test run. The package's own entries are read from package.json.
    "tools/*.ts",
    // Started by their address: threads, the report's page, and the probe that benchmarks preload.
    "cli/start.ts",
    "**/*-worker.ts",
    "src/report/page/main.ts",
    "bench/report-memory.ts",
    // Found by their folder.
    "cli/commands/*.ts",
    "bench/suites/*.ts",
    "src/verify/suites/*.ts",
    "src/features/*/verification/suites/*.ts",
    // The roots of the WebAssembly modules, whose exports are called through an instance.
    "**/{batch,bins,kernels}.as.ts",
  ],
  // Loaded by name, only for their format.
  ignoreDependencies: ["jsfive", "shpjs"],
  project: ["**/*.ts"],
  compilers: { ts: markJobs },
} satisfies KnipConfig;

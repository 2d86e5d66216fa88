import { existsSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { defineConfig, type Plugin } from "vitest/config";

const root: string = import.meta.dirname;
const { include: sourceFolders }: { include: string[] } = JSON.parse(readFileSync(join(root, "tsconfig.json"), "utf8"));

/** Tests name the source but run the build, as users do: worker threads and WebAssembly need compiled files. */
const runCompiled: Plugin = {
  name: "run-compiled",
  enforce: "pre",
  resolveId(source: string, importer: string | undefined): string | null {
    if (!importer || !source.startsWith(".")) return null;
    const compiled = join(root, "dist", relative(root, resolve(dirname(importer), source)));
    return source.endsWith(".js") && existsSync(compiled) ? compiled : null;
  },
};

export default defineConfig({
  plugins: [runCompiled],
  test: {
    maxWorkers: "100%",
    testTimeout: 300_000,
    hookTimeout: 300_000,
    globalSetup: "tools/build-for-tests.ts",
    forceRerunTriggers: sourceFolders.map((folder) => join(root, folder, "**")),
    coverage: {
      provider: "custom",
      customProviderModule: "tools/coverage.ts",
      include: ["dist/**/*.js"],
      // Only a test's own thread is measured, and these run elsewhere or are generated.
      exclude: ["dist/{cli,bench,tools}/**", "dist/src/report/page/**", "**/{*-worker,*.bundle,bytes}.js"],
      reporter: ["text", "html"],
    },
    server: { deps: { external: [/[\\/]dist[\\/]/] } },
    projects: [
      { extends: true, test: { name: "unit", include: ["test/**/*.test.ts"], exclude: ["test/reference/**"] } },
      { extends: true, test: { name: "reference", include: ["test/reference/**/*.test.ts"] } },
    ],
  },
});

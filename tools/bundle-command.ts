// Bundles the command with its dependencies, and keeps the bytecode of one solve. To find, parse and compile hundreds of
// modules would be half of a small run. What is imported on demand is still evaluated only then.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type Plugin } from "esbuild";
import { BUNDLE, BYTECODE, runBundle } from "../cli/bundled.js";
import { tuneEngine } from "../cli/engine.js";

const dist: string = fileURLToPath(new URL("..", import.meta.url));
const outfile: string = fileURLToPath(BUNDLE);

const ownModules: Plugin = {
  name: "own-modules",
  setup({ onLoad }) {
    onLoad({ filter: /\.js$/ }, ({ path }) => {
      if (!path.startsWith(dist)) return undefined;
      const address = JSON.stringify(relative(dirname(outfile), path).replaceAll(sep, "/"));
      const contents = readFileSync(path, "utf8")
        // A module keeps its own address, from which it finds its workers, scripts and folders.
        .replaceAll("import.meta.url", `new URL(${address}, bundleAddress).href`)
        .replace(/\bimport\((?=\w)/g, "importAtRunTime(")
        // As a namespace, zod loses what is not used, such as its messages in fifty languages.
        .replace('import { z } from "zod"', 'import * as z from "zod"');
      return { contents };
    });
  },
};

await build({
  entryPoints: [join(dist, "cli/program.js")],
  outfile,
  bundle: true,
  format: "cjs",
  platform: "node",
  supported: { "dynamic-import": false },
  minifyWhitespace: true, // Names stay, for profiles.
  legalComments: "eof",
  banner: { js: '(function (module, require, importAtRunTime, bundleAddress) { "use strict";' },
  footer: { js: "})" },
  plugins: [ownModules],
  logLevel: "warning",
});
writeFileSync(join(dist, "cli/start.js"), 'import { runBundle } from "./bundled.js";\nawait runBundle();\n');

const output: string = mkdtempSync(join(tmpdir(), "mortise-"));
process.argv.splice(2, Infinity, "solve", join(dist, "../examples/nonmatching-3d/problem.yaml"), "-o", output);
rmSync(BYTECODE, { force: true });
tuneEngine();
writeFileSync(BYTECODE, (await runBundle())());
rmSync(output, { recursive: true });

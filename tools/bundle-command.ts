// Bundles the command with its dependencies. Node takes a millisecond to find and load each of their hundreds of
// modules, which is half of a small run. What is imported on demand stays in chunks of its own.
import { readFileSync, writeFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type Plugin } from "esbuild";

const cli: string = fileURLToPath(new URL("../cli", import.meta.url));
const outdir: string = join(cli, "bundle");

/** A module keeps its own address, from which it finds its workers, scripts and folders. */
const keepAddresses: Plugin = {
  name: "keep-addresses",
  setup({ onLoad }) {
    onLoad({ filter: /\.js$/ }, ({ path }) => {
      const address = JSON.stringify(relative(outdir, path).replaceAll(sep, "/"));
      // As a namespace, zod loses what is not used, such as its messages in fifty languages.
      const source = readFileSync(path, "utf8").replace('import { z } from "zod"', 'import * as z from "zod"');
      return { contents: source.replaceAll("import.meta.url", `new URL(${address}, import.meta.url).href`) };
    });
  },
};

await build({
  entryPoints: [join(cli, "program.js")],
  outdir,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  minifyWhitespace: true, // Names stay, for profiles.
  legalComments: "eof",
  // For the dependencies in CommonJS that ask for Node's own modules.
  banner: { js: 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);' },
  plugins: [keepAddresses],
  logLevel: "warning",
});
writeFileSync(join(cli, "start.js"), 'import "./bundle/program.js";\n');

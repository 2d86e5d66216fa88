// The steps of the build that follow `tsc`.
import { createHash } from "node:crypto";
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root: string = fileURLToPath(new URL("../..", import.meta.url));
const SOURCE_FOLDERS = ["core", "meshes", "geometry", "solvers", "src", "cli", "bench"];
const MODULES = ["geometry/pairs/batch.as.ts", "geometry/search/bins.as.ts", "solvers/linear/wasm/kernels.as.ts"];
const MEMORY_FLAGS = ["--importMemory", "--sharedMemory", "--initialMemory", "1", "--maximumMemory", "65536"];
const FLAGS = ["-O3", "--noAssert", "--runtime", "stub", "--enable", "simd,threads", ...MEMORY_FLAGS];

const files: string[] = SOURCE_FOLDERS.flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true, encoding: "utf8" }).map((file) => join(folder, file)),
).sort();

/** Compiles the AssemblyScript into a module of bytes, which loads synchronously in Node, workers and bundles. */
async function compileKernels(entry: string): Promise<void> {
  const hash = createHash("sha256").update(FLAGS.join(" "));
  for (const file of files)
    if (file.endsWith(".as.ts") && file.startsWith(entry.split("/")[0])) hash.update(readFileSync(join(root, file)));
  const heading = `// Compiled from ${entry}, ${hash.digest("hex")}\n`;
  const target = join(root, "dist", dirname(entry), "bytes.js");
  if (existsSync(target) && readFileSync(target, "utf8").startsWith(heading)) return;
  const { main } = await import("assemblyscript/asc");
  const { error, stderr } = await main([entry, "--baseDir", root, "--outFile", "kernels.wasm", ...FLAGS], {
    writeFile(name: string, bytes: Uint8Array | string): void {
      if (!name.endsWith(".wasm")) return;
      writeFileSync(target, `${heading}export const base64 = "${Buffer.from(bytes).toString("base64")}";\n`);
    },
  });
  if (error) throw new Error(`${error.message}\n${stderr.toString()}`);
}

for (const entry of MODULES) await compileKernels(entry);
for (const file of files)
  if (/\.(py|cpp|hpp)$/.test(file)) cpSync(join(root, file), join(root, "dist", file), { preserveTimestamps: true });
// Each feature adds its keys to the type of a problem's settings, but `tsc` drops the imports that bring those in.
const declarations: string = join(root, "dist/src/features/list.d.ts");
for (const [, file] of readFileSync(join(root, "src/features/list.ts"), "utf8").matchAll(/from "(\S+\/keys\.js)"/g)) {
  const text = readFileSync(declarations, "utf8");
  if (!text.includes(`import "${file}";`)) writeFileSync(declarations, `import "${file}";\n${text}`);
}
chmodSync(join(root, "dist/cli/main.js"), 0o755);

// Removes from `dist/` what no source accounts for: `tsc` leaves the output of a moved or deleted file behind.
import { existsSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

const root: string = fileURLToPath(new URL("../..", import.meta.url));
const dist: string = join(root, "dist");

/** The page's bundle and the JSON Schema have no such source. The later steps of the build write them again. */
function sourceOf(output: string): string {
  if (basename(output) === "bytes.js") return output.replace(/js$/, "d.ts"); // Compiled from AssemblyScript.
  return output.replace(/\.(js|js\.map|d\.ts)$/, ".ts");
}

function prune(folder: string): void {
  for (const entry of readdirSync(join(dist, folder), { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (path === ".cache") continue;
    if (entry.isDirectory()) prune(path);
    else if (!existsSync(join(root, sourceOf(path)))) rmSync(join(dist, path));
  }
  if (readdirSync(join(dist, folder)).length === 0) rmdirSync(join(dist, folder));
}

prune("");

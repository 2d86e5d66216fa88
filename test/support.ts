import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { onTestFinished, test } from "vitest";
import { boxMesh } from "../meshes/meshing/box.js";

export const root = resolve(import.meta.dirname, "..");

/** A folder with these files, removed when the test ends. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "mortise-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Runs the built command. */
export function mortise(args, cwd = root) {
  const options = { cwd, encoding: "utf8", maxBuffer: 1 << 28 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [join(root, "dist/cli/main.js"), ...args], options);
  return { status, stdout, stderr, json: status === 0 && args.includes("--json") ? JSON.parse(stdout) : undefined };
}

/** `test`, skipped if the probe of an optional program fails. Under MORTISE_REQUIRE_PROGRAMS nothing is skipped. */
export function testWith(program, ...args) {
  return test.skipIf(!process.env.MORTISE_REQUIRE_PROGRAMS && spawnSync(program, args).status !== 0);
}

export const python = process.env.MORTISE_PYTHON ?? "/usr/bin/python3";

export function referenceData(...parts) {
  const folder = process.env.MORTISE_REFERENCE_DATA;
  if (!folder || !existsSync(folder)) throw new Error("Set MORTISE_REFERENCE_DATA to the folder of the reference data");
  return resolve(folder, ...parts);
}

/** Seeded uniform numbers in [0, 1). */
export function seeded(seed) {
  let state = seed >>> 0;
  return () => {
    state = (state + 0x9e3779b9) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
}

/** A box mesh whose nodes are moved at random by up to a fifth of a step, those on a wall only along it. */
export function shakenBox(box, seed = 1) {
  const mesh = boxMesh(box);
  const random = seeded(seed);
  mesh.xyz.forEach((value, k) => {
    const margin = 1e-6 * box.size;
    if (value > box.min[k % 3] + margin && value < box.max[k % 3] - margin)
      mesh.xyz[k] += 0.4 * box.size * (random() - 0.5);
  });
  return mesh;
}

/** The keys that lay the unit square or cube, as the region `rock`, in a scheme, with so many cells along an axis. */
export function unitDomain(scheme, dim, cells = 2) {
  const [min, max] = [0, 1].map((value) => Array(dim).fill(value));
  if (["staggered", "tpfa", "mixed"].includes(scheme))
    return { scheme, grid: { min, max, cells: Array(dim).fill(cells), name: "rock" } };
  const meshes = [{ box: { min, max, size: 1 / cells, name: "rock" } }];
  return { scheme, meshes, ...(scheme === "hierarchical" && { refine: 1 }) };
}

/** A field of a result, on the boxes of a grid and on the simplices of every dimension. */
export function cellValues({ boxes, fields }, name) {
  const parts = [boxes?.values[name] ?? [], ...fields.find((field) => field.name === name).values];
  return parts.flatMap((part) => [...part]);
}

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { expect } from "vitest";
import { testInBrowser, withPage } from "../browser.js";
import { folderWith, root } from "../support.js";

const PROGRAM = `
import { boxMesh, intersect, simplexMesh, solve } from "./dist/src/index.js";
const rock = boxMesh({ min: [0, 0, 0], max: [1, 1, 1], size: 0.1, name: "rock" });
const fault = simplexMesh("fault", 2, [0, 0, 0.43, 1, 0, 0.43, 1, 1, 0.43, 0, 1, 0.43], [0, 1, 2, 0, 2, 3]);
const outflow = async (method) => (await solve({
  meshes: [rock, fault],
  regions: { rock: { conductivity: 1 }, fault: { conductivity: 100, cross_section: 0.01 } },
  boundaries: { in: { where: "x == 0", head: 1 }, out: { where: "x == 1", head: 0 } },
  solver: { method },
})).summary.flux.in;
globalThis.answer = (async () => [intersect([rock, fault]).totals()["2d-3d"].area, await outflow("cholesky"), await outflow("amg")])();`;

testInBrowser("the library intersects and solves in a browser", async () => {
  const folder = folderWith();
  const bundle = buildSync({
    stdin: { contents: PROGRAM, resolveDir: root },
    bundle: true,
    format: "esm",
    write: false,
  });
  writeFileSync(
    join(folder, "index.html"),
    `<meta charset="utf-8"><script type="module">${bundle.outputFiles[0].text}</script>`,
  );
  await withPage(pathToFileURL(join(folder, "index.html")).href, async (page, seen) => {
    const answer = await page.evaluate(() => globalThis.answer);
    expect(seen.errors).toEqual([]);
    expect(answer).toEqual([expect.closeTo(1, 12), expect.closeTo(2, 5), expect.closeTo(2, 5)]);
  });
});

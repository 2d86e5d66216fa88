import { expect, test } from "vitest";
import { folderWith, mortise, root } from "../support.js";

test("the overlaps are timed without the peer too, and the note says how to add it", () => {
  const [{ rows, note }] = mortise(["bench", "overlaps", "--scale", "quick", "--json"], folderWith()).json.tables;
  expect(rows.map(([kind, pairs]) => [kind, pairs])).toEqual([
    ["3d-3d", 22_795],
    ["2d-2d", 35_938],
  ]);
  expect(note).toMatch(rows[0].length > 4 ? /MEDCouplingRemapper/ : /MORTISE_MEDCOUPLING_PYTHON/);
});

test("--beside needs a build, and the suite that uses it", () => {
  const folder = folderWith();
  const refusal = (text) => ({ status: 2, stderr: expect.stringContaining(text) });
  expect(mortise(["bench", "commands", "--beside", folder], folder)).toMatchObject(refusal("dist/cli/main.js"));
  expect(mortise(["bench", "mesh", "--beside", root], folder)).toMatchObject(refusal("commands"));
});

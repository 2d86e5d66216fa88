import { expect, test } from "vitest";
import { snapToBoundary } from "../../geometry/snap-to-boundary.js";
import { simplexMesh, simplices } from "../../meshes/mesh.js";
import { boxMesh } from "../../meshes/meshing/box.js";

/** How far a square that spans a box from `low` to `high` is moved, when its file has `written` for `high`. */
function shiftOf(low, high, written) {
  const rock = boxMesh({ min: [low, low, low], max: [high, high, high], size: (high - low) / 2 });
  const corners = [low, low, low, written, low, low, written, written, written, low, written, written];
  const square = simplexMesh("fault", 2, corners, [0, 1, 2, 0, 2, 3]);
  return snapToBoundary(square, simplices(rock, 3), () => true, 0).shift / Math.sqrt(3);
}

test.each([4, 5, 6, 8])("a rim written with %i digits is moved onto the boundary", (digits) => {
  const written = Number((400 / 3).toPrecision(digits));
  expect(shiftOf(0, 400 / 3, written)).toBeCloseTo(400 / 3 - written, 12);
});

test("round numbers stay where they are", () => {
  expect(shiftOf(0, 133.3, 133)).toBe(0);
  expect(shiftOf(500_000, 501_130, 501_100)).toBe(0);
});

import { expect, test } from "vitest";
import { readNetwork } from "../../meshes/formats/networks/network-files.js";
import { totalMeasure } from "../../meshes/measure.js";
import { simplices, topDim } from "../../meshes/mesh.js";
import { meshNetwork } from "../../meshes/meshing/mesh-network.js";
import { qualityOf } from "../meshes/meshing/shapes.js";
import { referenceData } from "../support.js";

// The totals that come with the data, or else those of the shapes that the files describe.
test.each([
  ["networks/porepy_2d_segments.csv", 66, 12.1659069, 0.05],
  ["networks/porepy_2d_polyline.csv", 10, 0.651721, 0.01],
  ["networks/porepy_3d_polygons.csv", 7, 4.95875688, 0.05],
  ["networks/porepy_3d_elliptic.csv", 7, 18128515.9, 100, "ellipses-degrees"],
  ["networks/dfnworks_polygons.dat", 9, 1741.73192, 1],
  ["networks/dfnworks_user_ellipses.dat", 2, 4e4 * Math.SQRT2, 10],
  ["networks/fab_10.fab", 10, 2.60634608, 0.05],
  ["networks/fab_89.fab", 89, 6315706.37, 40],
  ["benchmarks/2d-outcrop/network.csv", 63, 9992.31885, 10],
  ["benchmarks/2d-regular/network.csv", 6, 3.5, 0.1],
  ["benchmarks/2d-complex/network.csv", 10, 3.92175611, 0.1],
  ["benchmarks/2d-hydrocoin/network.csv", 2, Math.hypot(1100, 1100) + Math.hypot(200, 1100), 50],
  ["benchmarks/3d-field/network.csv", 52, 6074075.01, 40],
  ["benchmarks/3d-regular/network.csv", 9, 3 + 3 / 4 + 3 / 16, 0.1],
  ["benchmarks/3d-single/network.csv", 1, 100 * Math.hypot(100, 60), 5],
  ["benchmarks/3d-small-features/network.csv", 8, 4.53226619, 0.1],
])("%s meshes with its length or area", (file, count, total, size, format = undefined) => {
  const mesh = meshNetwork(readNetwork(referenceData(file), { format }), { size });
  expect(mesh.labels).toHaveLength(count);
  expect(totalMeasure(simplices(mesh, topDim(mesh))) / total).toBeCloseTo(1, total < 1 ? 6 : 8);
  expect(qualityOf(mesh).angle).toBeGreaterThan(20);
});

test("PorePy's ellipses start where its own reader puts them", () => {
  const { fractures } = readNetwork(referenceData("networks/porepy_3d_elliptic.csv"), { format: "ellipses-degrees" });
  expect(fractures[1].points.slice(0, 3)).toEqual(
    [2354.807693, 1858.438891, 1727.184059].map((x) => expect.closeTo(x, 5)),
  );
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { areaVector, pointsOf, unit } from "../../../core/vectors.js";
import { readMesh } from "../../../meshes/formats/mesh-files.js";
import { parseNetwork, readNetwork } from "../../../meshes/formats/networks/network-files.js";
import { parseShapefile } from "../../../meshes/formats/networks/shapefile.js";
import { parseHeights } from "../../../meshes/formats/rasters/heights.js";
import { boundsOf } from "../../../meshes/measure.js";
import { describeMesh } from "../../../src/meshes/info.js";
import { fuzz } from "../../fuzz.js";
import { folderWith, root } from "../../support.js";
import { boundaryMeasure, expectMeasures, expectWhole, parse } from "./support.js";

const binary = (name) => join(root, "test/meshes/formats/binaries", name);
const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const matching = (patterns) => patterns.map((pattern) => expect.stringMatching(pattern));
const regionsOf = (mesh) =>
  Object.fromEntries(describeMesh(mesh).regions.map(({ name, measure }) => [name, Number(measure.toFixed(9))]));
const valuesOf = (mesh, name, dim) => [...new Set(mesh.fields.find((field) => field.name === name).values[dim])];

function heard(read) {
  const warnings = [];
  return [read({ onWarning: (text) => warnings.push(text) }), warnings];
}

const AVS = `# A cube with a pyramid on it
9 3 1 3 0
11 0 0 1\n12 1 0 1\n13 1 1 1\n14 0 1 1\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n99 0.5 0.5 4
7 1 hex 11 12 13 14 1 2 3 4
5 2 pyr 99 11 12 13 14
6 3 line 1 2
1 1
imt1, integer
11 0\n12 0\n13 0\n14 0\n1 0\n2 0\n3 0\n4 0\n99 0
2 1 2
porosity, none
pair, m
5 0.125 1 2\n7 0.25 3 4\n6 0.5 5 6
`;

const GOCAD = `GOCAD TSurf 1
HEADER {
name: Main fault
}
GOCAD_ORIGINAL_COORDINATE_SYSTEM
NAME Default
ZPOSITIVE Depth
END_ORIGINAL_COORDINATE_SYSTEM
TFACE
PVRTX 1 0 0 10 0.5\nPVRTX 2 2 0 10 0.5\nPVRTX 5 2 0 13 0.5 CNXYZ
TRGL 1 2 5
TFACE
ATOM 6 1\nATOM 7 5\nVRTX 8 0 0 13
TRGL 6 7 8
END
GOCAD TSurf 1
HEADER {name:top}
VRTX 1 0 0 1\nVRTX 2 1 0 1\nVRTX 3 0 1 1
TRGL 1 2 3
END
`;

test("AVS: materials, cell data by number, and the apex of a pyramid first", () => {
  const mesh = parse(AVS);
  expect(regionsOf(mesh)).toEqual({ region_1: 1, region_2: 1, region_3: 1 });
  expect(boundaryMeasure(mesh, 3)).toBeCloseTo(5 + 2 * Math.hypot(3, 0.5), 12);
  expect([valuesOf(mesh, "porosity", 3), valuesOf(mesh, "pair", 1)]).toEqual([
    [0.25, 0.125],
    [5, 6],
  ]);
  expectMeasures(parse(AVS.replace("99 11 12 13 14", "11 12 13 14 99")), [1, 0, 2]);
  expectMeasures(parse("1\ndata\nstep1\n3 1\n1 0 0 0\n2 2 0 0\n3 0 1 0\n1 0 tri 1 2 3\n0 0\n"), [0, 1, 0]);
  expect(() => parse(AVS.replace("9 3", "9 2"))).toThrow(/mesh:1\d: /);
});

test("GOCAD: objects are regions, and depths turn over", () => {
  const mesh = parse(GOCAD);
  expect(regionsOf(mesh)).toEqual({ "Main fault": 6, top: 0.5 });
  expect([...boundsOf(mesh.xyz)]).toEqual([0, 0, -13, 2, 1, 1]);
  expect(() => parse(GOCAD.slice(0, -4))).toThrow(/ends early/);
});

test.each(["classic.exo", "hdf5.exo.gz"])("Exodus, %s: blocks, side sets and the last step of a variable", (name) => {
  const mesh = readMesh(binary(name));
  expect(regionsOf(mesh)).toEqual({ rock: 1, block_20: 1, bottom: 1, side_set_7: 1 });
  expect(valuesOf(mesh, "porosity", 3)).toEqual([0.25, 0.125]);
  const along = (axis, from) =>
    [...mesh.cells[2].nodes.subarray(from, from + 6)].map((node) => mesh.xyz[3 * node + axis]);
  expect([along(2, 0), along(0, 6)]).toEqual([Array(6).fill(0), Array(6).fill(1)]);
});

const vtu = (
  x,
  data,
) => `<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece NumberOfPoints="4" NumberOfCells="2">
<Points><DataArray type="Float64" NumberOfComponents="3">${x} 0 0 ${x + 1} 0 0 ${x + 1} 1 0 ${x} 1 0</DataArray></Points>
<Cells><DataArray type="Int32" Name="connectivity">0 1 2 0 2 3</DataArray><DataArray type="Int32" Name="offsets">3 6</DataArray>
<DataArray type="UInt8" Name="types">5 5</DataArray></Cells>
<CellData>${Object.entries(data)
  .map(([name, values]) => `<DataArray type="Float64" Name="${name}">${values}</DataArray>`)
  .join("")}</CellData>
</Piece></UnstructuredGrid></VTKFile>`;

test("VTK: GEOS's attribute or a chosen array gives the regions, and an array of the wrong length is dropped", () => {
  const text = vtu(0, { attribute: "0 4", zone: "9 9", k: "0.5 1", short: "1" });
  const [mesh, warnings] = heard((options) => parse(text, "a.vtu", options));
  expect([regionsOf(mesh), mesh.fields.length]).toEqual([{ region_0: 0.5, region_4: 0.5 }, 3]);
  expect(warnings).toEqual(matching([/"short" hold 1 values instead of 2, and are left out/]));
  expect(regionsOf(parse(text, "a.vtu", { regionArray: "zone" }))).toEqual({ region_9: 1 });
  expect(() => parse(text, "a.vtu", { regionArray: "zones" })).toThrow(/Did you mean "zone"/);
  expect(() => parse(text, "a.vtu", { regionArray: "k" })).toThrow(/one whole number/);
  expect(() => parse(AVS, "a.inp", { regionArray: "k" })).toThrow(/only VTK files/);
  const legacy =
    "# vtk DataFile Version 2.0\nt\nASCII\nDATASET POLYDATA\nPOINTS 2 float 0 0 0 1 0 0\nLINES 1 3 2 0 1\n";
  const [, told] = heard((options) => parse(`${legacy}CELL_DATA 1\nFIELD f 1\nk 1 2 float 1 2\n`, "a.vtk", options));
  expect(told).toEqual(matching([/"k" hold 2 values instead of 1/]));
});

test("VTK: the blocks of a multiblock file are regions, and are joined", () => {
  const list = `<VTKFile type="vtkMultiBlockDataSet"><vtkMultiBlockDataSet><Block name="rock">
<DataSet name="rank_0" file="m/a.vtu"/><DataSet name="rank_1" file="m/b.vtu"/></Block><DataSet name="empty"/>
<DataSet name="soil" file="m/c.vtu"/></vtkMultiBlockDataSet></VTKFile>`;
  const folder = folderWith({
    "m.vtm": list,
    "m/a.vtu": vtu(0, { attribute: "1 2" }),
    "m/b.vtu": vtu(1, { attribute: "2 2" }),
    "m/c.vtu": vtu(2, {}),
  });
  const mesh = readMesh(join(folder, "m.vtm"));
  expect([regionsOf(mesh), boundaryMeasure(mesh, 2)]).toEqual([{ region_1: 0.5, region_2: 1.5, rock: 2, soil: 1 }, 8]);
});

const GEOJSON = `{"type": "FeatureCollection", "crs": {"properties": {"name": "EPSG:3067"}}, "features": [
{"type": "Feature", "properties": {"Set": "a", "aperture": 0.5}, "geometry": {"type": "LineString", "coordinates": [[0, 0], [3, 4]]}},
{"type": "Feature", "properties": {"Set": null, "aperture": 0.25}, "geometry": {"type": "MultiLineString", "coordinates": [[[1, 1], [1, 2], [2, 2]]]}}]}`;
const WKT = 'set,WKT,aperture\na,"LINESTRING (0 0, 3 4)",0.5\n,"MULTILINESTRING ((1 1,1 2,2 2))",0.25\n';
const TRACES = [
  [0, 0, 0, 3, 4, 0],
  [1, 1, 0, 1, 2, 0, 2, 2, 0],
];
const shapes = (text, options) =>
  heard((own) => parseNetwork(text, "file", { ...own, ...options }).fractures.map(({ points }) => points));

test.each([GEOJSON, WKT, WKT.replaceAll('"', ""), WKT.replace("0, 3", "0,\n 3")])(
  "trace map %# has its sets and apertures",
  (text) => {
    expect(shapes(text)).toEqual([TRACES, []]);
    expect(parseNetwork(text, "file").fractures.map(({ kind, set, properties }) => [kind, set, properties])).toEqual([
      ["trace", "a", { cross_section: 0.5 }],
      ["trace", undefined, { cross_section: 0.25 }],
    ]);
  },
);

// biome-ignore format: a table
test.each([
  ["LINESTRING M (0 0 7,3 4 7)\nSRID=1;linestring(1 1,1 2,2 2)", {}, TRACES, []],
  ["LINESTRING Z (0 0 7,3 4 7)\nPOINT (1 1)\nLINESTRING EMPTY", {}, [TRACES[0]], [/left out.*line 2, line 3/, /without their heights/]],
  ["POLYGON Z ((0 0 1,1 0 1,0 1 2))", {}, [[0, 0, 1, 1, 0, 1, 0, 1, 2]], []],
  [readFileSync(join(root, "test/cases/tables/t-wkt.csv")), {}, [[0, 0, 0, 10, 5, 0], [3, -4, 0, 3, 8, 0]], []],
  [GEOJSON.replace("3067", "4326"), {}, TRACES, [/longitude and latitude/]],
  ["0\t0\t3\t4\t\n1\t1\t1\t2\t2\t2\n", {}, TRACES, []],
  ["0,0,3,4,NaN,NaN\n1,1,1,2,2,2\n", { format: "fracpaq" }, TRACES, []],
  ["0,0,3,4\n1,1,1,2,2,2\n", { format: "polylines" }, TRACES, []],
  ["-5 -5 10\n-5 -2 -10", {}, [[-5, -5, 10, -5, -2, -10]], []],
  ["5 5 10\n5 2 -10", { format: "wells" }, [[5, 5, 10, 5, 2, -10]], []],
])("network %# has its points", (text, options, points, warnings) => {
  expect(shapes(text, options)).toEqual([points, matching(warnings)]);
});

test.each([
  ["5 5 10\n5 2 -10", /id x y of a trace, or x y z of a well/],
  ["LINESTRING (0,5 1,5, 2,5 3,5)", /decimal points/],
  ["LINESTRING (0 0, 1 1", /brackets/],
  [`${WKT}b,LINSTRING,1`, /file:4: the geometry cannot be read/],
  ['{"fractures": []}', /not GeoJSON/],
])("%j is refused", (text, message) => {
  expect(() => shapes(text)).toThrow(message);
});

test("a shapefile has its parts, heights and attributes", () => {
  const { fractures } = readNetwork(binary("traces.shp"));
  expect(fractures.map(({ set, properties }) => [set, properties.transmissivity])).toEqual([
    ["černá", 1e-6],
    ["černá", 1e-6],
    ["b", 2e-6],
  ]);
  expect(fractures[2].points).toEqual(TRACES[1]);
  expect(readNetwork(binary("traces.shp"), { format: "wells" }).fractures[1]).toMatchObject({
    kind: "well",
    points: [9, 9, 0, 9, 9, -2],
  });
  expect(() => shapes(readFileSync(binary("traces.shp")).subarray(0, -8))).toThrow(/records do not fill it/);
});

test("dfnWorks: both conventions of angles, and a level rectangle that faces down", () => {
  const rectangle = (rest) =>
    `nUserRect: 1\nRadii: 2\nAspect_Ratio: 0.25\nTranslation: {0,0,0}\nAngleOption: 1\n${rest}`;
  const normal = (option, dfnworksAngles) => {
    const [[points], warnings] = shapes(
      rectangle(`Beta: 0\nuserOrientationOption: ${option}\nTrend_Plunge: {90, 30}\nDip_Strike: {30, 90}`),
      { dfnworksAngles },
    );
    return [unit(areaVector(pointsOf(points))), warnings];
  };
  const root3 = Math.sqrt(0.75);
  expect(normal(1, "old")).toEqual([near([0, root3, 0.5]), []]);
  expect(normal(2, "old")).toEqual([near([0.5, 0, root3]), []]);
  expect(normal(2, "current")).toEqual([near([0, -0.5, root3]), []]);
  expect(normal(2)[1]).toEqual(matching([/since 2.9.5/]));
  expect(shapes(rectangle("Beta: 30\nNormal: {0,0,-1}"))[0][0].slice(0, 3)).toEqual(near([1.982, -0.567, 0], 3));
});

const ASC =
  "ncols 4\nnrows 3\nxllcorner 500000\nyllcorner 6000000\ncellsize 10\nNODATA_value -1\n15.5 16.5 17.5 -1\n13.5 14.5 15.5 16.5\n11.5 12.5 13.5 14.5\n";
const POINTS =
  "Easting,Northing,Elevation\n500000,6000000,10\n500040,6000000,14\n500000,6000030,16\n500030,6000030,19\n500010,6000010,-9999\n500011,6000011,\n";

test.each([
  ASC,
  ASC.replace("corner 500000", "center 500005").replace("corner 6000000", "center 6000005"),
  readFileSync(binary("deflate.tif")),
  readFileSync(binary("scaled-points.tif")),
  POINTS,
])("surface %# is the plane that it was sampled from", (content) => {
  const heights = parseHeights(Buffer.from(content), "dem", 2);
  for (const [x, y] of [
    [5, 5],
    [12, 23],
    [33, 9],
  ])
    expect(heights(500_000 + x, 6e6 + y)).toBeCloseTo(10 + x / 10 + y / 5, 9);
  if (content === POINTS) return;
  expect(() => heights(500_036, 6_000_026)).toThrow(/no data at/);
  expect(() => heights(41, 6e6)).toThrow(/outside the raster, whose x runs from 500000 to 500040/);
});

test("a damaged file that another process decodes is an input error", () => {
  expect(() => parseHeights(readFileSync(binary("deflate.tif")).subarray(0, -20), "dem", 2)).toThrow(
    /GeoTIFF file cannot be read/,
  );
  expect(() => parse(Buffer.from("\x89HDF\r\n\x1a\n and no more", "latin1"))).toThrow(/netCDF-4 file cannot be read/);
});

const asMesh = (bytes) => expectWhole(parse(bytes));
const isWhole = ({ fractures }) =>
  expect(fractures.every(({ points }) => points.length % 3 === 0 && points.every(Number.isFinite))).toBe(true);
const asNetwork = (bytes) => isWhole(parseNetwork(bytes, "file"));
const asHeights = (bytes) => expect(Number.isFinite(parseHeights(bytes, "dem", 2)(500_012, 6_000_012))).toBe(true);
const withTable = (bytes) =>
  isWhole(
    parseShapefile(readFileSync(binary("traces.shp")), "file", (ending) => (ending === "dbf" ? bytes : undefined), {}),
  );

// A mutant of the last two starts a process, so they get few.
test.each([
  ["AVS", AVS, asMesh],
  ["GOCAD", GOCAD, asMesh],
  ["Exodus", readFileSync(binary("classic.exo")), asMesh],
  ["GeoJSON", GEOJSON, asNetwork],
  ["WKT", WKT, asNetwork],
  ["FracPaQ", "0\t0\t3\t4\n1\t1\t1\t2\t2\t2\n", asNetwork],
  ["a shapefile", readFileSync(binary("traces.shp")), asNetwork],
  ["its attributes", readFileSync(binary("traces.dbf")), withTable],
  ["an ESRI grid", ASC, asHeights],
  ["points", POINTS, asHeights],
  ["GeoTIFF", readFileSync(binary("deflate.tif")), asHeights, 3],
  ["netCDF-4", gunzipSync(readFileSync(binary("hdf5.exo.gz"))), asMesh, 3],
])("mutants of %s are read whole or refused", (_, sample, read, count = 200) => {
  expect(fuzz(sample, read, { count }).refused).toBeGreaterThan(0);
});

import { expect, test } from "vitest";
import { areaVector, pointsOf, unit } from "../../../core/vectors.js";
import { checkGeometry } from "../../../geometry/validate.js";
import { formatNetwork } from "../../../meshes/formats/networks/csv-writer.js";
import { parseNetwork } from "../../../meshes/formats/networks/network-files.js";
import { boundsOf } from "../../../meshes/measure.js";
import { meshNetwork } from "../../../meshes/meshing/mesh-network.js";
import { fuzz } from "../../fuzz.js";

const SAMPLES = {
  segments: "# FID,START_X,START_Y,END_X,END_Y\n0, 0, 0.5, 1, 0.5\n1.0, 0.25, 0, 0.25, 2\n",
  polylines: "#FID, PT_X, PT_Y\n7,0,0\n7,1,0\n7,1,1\n3,5,5\n3,6,5\n",
  polygons: "# a comment\n0,0,0,2,2,2\n0,0,1,2,2,1,2,0,1,0,2,1\n\n0,0,0,1,0,0,0,1,0.5\n",
  own: `set,kind,aperture,conductivity,x0,y0,z0,x1,y1,z1,x2,y2,z2
faults,polygon,0.01,2,0,0,0,4,0,0,4,4,0,0,4,0
,hole,,,1,1,0,2,1,0,1,2,0
pump,well,,5,1,1,-1,1,1,1
`,
  wells: "well,x,y,z,conductivity\nA,0,0,0,2\nA,0,0,-5,\nA,1,0,-9,\nB,3,3,0,4\nB,3,3,-2,4\n",
  discs: "x,y,z,radius,dip,dip_direction,transmissivity\n1,2,3,2,90,90,1e-6\n0,0,0,1,30,180,1e-7\n",
  dfnPolygons: "nPolygons: 2\n3 {0, 0, 0} {1, 0, 0} {0, 1, 0} \n4 {0,0,1} {2,0,1}\n {2,2,1} {0,2,1}\n",
  dfnEllipses: `nUserEll: 2 // two
Radii: 2 1
Aspect_Ratio: 0.5 1
/* twist,
   then place */
AngleOption: 1
Beta: 90 0
Translation: {1,2,3} [0, 0, 0]
userOrientationOption: 2
Dip_Strike: {0, 0} {60, 90}
aperture
None
1e-3
permeability
1e-12
None
Number_of_Vertices: 12 8
`,
  dfnRectangles: "nUserRect: 1\nRadii: 2\nAspect_Ratio: 0.5\nBeta: 0\nTranslation: {0,0,0}\nNormal: {3,0,0}\n",
  fab: `BEGIN FORMAT
  Format = Ascii
  No_Fractures = 2
END FORMAT
BEGIN PROPERTIES
  Prop1 = (Real*4) "Transmissivity"
  Prop2 = (Real*4) "Aperture"
  Prop3 = (Real*4) "Storativity"
END PROPERTIES
BEGIN SETS
  Set1 = "North East"
  Set2 = "Level"
END SETS
BEGIN FRACTURE
1 3 2 1.0e-6 1.0e-3 1e-8
 1 0 0 0
 2 1 0 0
 3 0 1 0
 0 0 0 1
2 3 1 4e-6 2e-3 0
 1 0 0 0
 2 1 1 0
 3 0 0 1
 0 0 0 0
END FRACTURE
BEGIN TESSFRACTURE
END TESSFRACTURE
`,
};

const read = (text, options) => parseNetwork(text, "file", options).fractures;
const near = (values) => values.map((value) => expect.closeTo(value, 9));
const normalOf = ({ points }) => unit(areaVector(pointsOf(points)));
const areaOf = ({ points }) => Math.hypot(...areaVector(pointsOf(points))) / 2;

test("PorePy's segments and polylines are read under any header, or none", () => {
  const expected = [
    [0, 0.5, 0, 1, 0.5, 0],
    [0.25, 0, 0, 0.25, 2, 0],
  ];
  for (const header of ["# FID,START_X,START_Y,END_X,END_Y\n", "n,a,b,c,d\n", "id;x1;y1;x2;y2\n", ""]) {
    const body = SAMPLES.segments.replace(/.*\n/, "");
    expect(
      read(header + (header.includes(";") ? body.replaceAll(",", ";") : body)).map(({ points }) => points),
    ).toEqual(expected);
  }
  expect(read(SAMPLES.polylines).map(({ kind, points }) => [kind, points.length / 3])).toEqual([
    ["trace", 3],
    ["trace", 2],
  ]);
});

test("PorePy's polygons are put in order if convex, and left so if concave", () => {
  const { fractures, domain } = parseNetwork(SAMPLES.polygons, "file");
  expect(domain).toEqual({ min: [0, 0, 0], max: [2, 2, 2] });
  expect(areaOf(fractures[0])).toBe(4);
  expect(areaOf(read("0,0,0,3,0,0,3,3,0,2,3,0,2,1,0,1,1,0,1,3,0,0,3,0")[0])).toBe(7);
});

test("nine numbers a row need a format, unless they cannot be an ellipse", () => {
  const text = "1,2,3,2,1,0,90,90,4\n";
  expect(() => read(text)).toThrow(/file:1: .*ambiguous.*--format.*polygons or ellipses/);
  expect(read(text, { format: "polygons" })[0].points).toHaveLength(9);
  expect(read(text, { format: "ellipses-degrees" })[0].points).toEqual(near([1, 2, 1, 1, 3, 3, 1, 2, 5, 1, 1, 3]));
  expect(read("0,0,0,1,0,0,0,1,0\n")[0].points).toHaveLength(9);
  expect(() => read("id,x,y,z\n1,0,0,0\n1,1,0,0\n1,1,1,0\n")).toThrow(/ambiguous.*polygons or wells/);
});

test("our CSV carries sets, properties, holes and wells, and survives writing", () => {
  const fractures = read(SAMPLES.own);
  expect(fractures).toMatchObject([
    {
      kind: "polygon",
      set: "faults",
      properties: { cross_section: 0.01, conductivity: 2 },
      holes: [[1, 1, 0, 2, 1, 0, 1, 2, 0]],
    },
    { kind: "well", set: "pump", properties: { conductivity: 5 }, points: [1, 1, -1, 1, 1, 1] },
  ]);
  expect(
    read(SAMPLES.wells).map(({ kind, points, properties }) => [kind, points.length, properties.conductivity]),
  ).toEqual([
    ["well", 9, 2],
    ["well", 6, 4],
  ]);
  const content = (list) =>
    list.map(({ kind, points, holes, set, properties = {} }) => [kind, points, holes, set, properties]);
  for (const sample of Object.values(SAMPLES)) {
    const network = parseNetwork(sample, "file");
    expect(content(read([...formatNetwork(network)].join("")))).toEqual(content(network.fractures));
  }
});

test("discs have their area, dip and transmissivity", () => {
  const [upright, gentle] = read(SAMPLES.discs);
  expect(areaOf(upright)).toBeCloseTo(4 * Math.PI, 12);
  expect(new Set(pointsOf(upright.points).map(([x]) => x))).toEqual(new Set([1]));
  expect(normalOf(gentle)).toEqual(near([0, -0.5, Math.sqrt(0.75)]));
  const { cross_section: aperture, conductivity } = upright.properties;
  expect([(aperture * conductivity) / 1e-6, (9.81e6 * aperture ** 3) / 12 / 1e-6]).toEqual(near([1, 1]));
});

test("dfnWorks' shapes have their sizes, twists, normals and properties", () => {
  expect(read(SAMPLES.dfnPolygons).map(areaOf)).toEqual([0.5, 4]);
  const [ellipse, disc] = read(SAMPLES.dfnEllipses);
  expect([...boundsOf(ellipse.points)]).toEqual(near([0, 0, 3, 2, 4, 3]));
  const ring = pointsOf(ellipse.points);
  const chords = ring.map((point, k) => Math.hypot(...point.map((x, axis) => x - ring.at(k - 1)[axis])));
  expect(Math.min(...chords) / Math.max(...chords)).toBeGreaterThan(0.95);
  expect(normalOf(disc)).toEqual(near([0, -Math.sqrt(0.75), 0.5]));
  expect(areaOf(disc)).toBeCloseTo(2 * Math.SQRT2, 9);
  expect([ellipse.properties.conductivity * 1e6, disc.properties.conductivity]).toEqual(near([9.81, 9.81 / 12]));
  expect([...boundsOf(read(SAMPLES.dfnRectangles)[0].points)]).toEqual([0, -1, -2, 0, 1, 2]);
  expect(areaOf(read("nRectangles: 1\nCoordinates:\n{0,0,0} {2,0,0} {2,0,3} {0,0,3}")[0])).toBe(6);
});

test("FracMan's sets and properties are put in our terms", () => {
  expect(read(SAMPLES.fab)).toMatchObject([
    { set: "Level", properties: { cross_section: 1e-3, conductivity: 1e-3, storativity: expect.closeTo(1e-5, 15) } },
    { set: "North East", properties: { cross_section: 2e-3, conductivity: 2e-3 } },
  ]);
});

test.each([
  ["", /no fracture/],
  ["id,a,b,c,d,aperture\n1,0,0,1,1,0.1\n", /"aperture" can be read only if/],
  ["id,x_mid,y_mid,length,angle\n1,0,0,3,40\n", /does not fit rows of id, x0, y0, x1, y1/],
  ["id,xmin,xmax,ymin,ymax\n1,0,3,0,4\n", /does not fit rows/],
  ["0,0,3,4,0.001\n1.5,0,3,4,0.002\n", /file:2: the first column should hold ids/],
  ["id,x,y,length,angle\n1,0,0,3,40\n2,5,5,2,10\n", /file:2: .*no fracture has two/],
  ["x,y,length,angle\n0,0,3,40\n5,5,2,10\n", /"length" and no id/],
  ["fault,x,y\n1,0,0\n1,3,4\n2,9,0\n2,9,4\n", /"fault" may tell which rows belong together/],
  ["cx,cy,cz,A,B,axis_angle,strike,dip,n\n0,0,0,2,1,0,0,0.5,16\n", /ellipses or ellipses-degrees/],
  ["x0,y0,z0,x1,y1,z1,x2,y2,z2,x3,y3,z3,id\n0,0,0,1,0,0,1,1,0,0,NaN,NaN,1\n", /file:2: "NaN" in column "y3"/],
  ["set,x0,y0,x1,y1\na,0,0,1,1\nTotal,0,0,1,1\n", /file:3: the row is a total/],
  ["set,x0,y0,z0,x1,y1,z1,x2,y2,z2\na,0,0,0,1,0,0,0,1,1\na,0,0,0,1,0,0\n", /file:3: a polygon needs three/],
  ["0,0,0,1,0,0,1,1,0,0,1,0\n0,0,0,1,0,0,1,1\n", /file:2: the row has 8 numbers/],
  ["x0,y0,x1,y1,aperture\n0,0,1,1,-1\n", /file:2: the aperture is -1/],
  ["x0,y0,x1,y1,aperture\n0,0,1,1,1\n0,0,1,1,wide\n", /file:3: "wide"/],
  ["x0,y0,z0,x1,y1,x2,y2\n0,0,1,1,1,0,1\n", /z1/],
  ["x0,y0,x1,y1\n0,0,1,1\n0,0\n", /file:3: .*"x1" is empty/],
  ["# mortise network 2\nx0,y0,x1,y1\n0,0,1,1\n", /version 2 is newer/],
  [SAMPLES.dfnPolygons.replace("2", "3"), /announces 3 polygons but holds 2/],
  [SAMPLES.dfnEllipses.replace("Radii: 2 1", "Radii: 2"), /file:2: "Radii:" has 1 values where 2/],
  [SAMPLES.fab.slice(0, SAMPLES.fab.indexOf("END FRACTURE")), /ends inside FRACTURE/],
  [SAMPLES.fab.replace(" 2 1 1 0\n", ""), /file:22: vertex 2 of 3/],
])("fault %# is named with its place", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test("PorePy's tags are no vertices, nor is its domain line a well under a header of coordinates", () => {
  expect(read("FID,START_X,START_Y,END_X,END_Y\n0,0,0,1,1,7,8\n")[0].points).toEqual([0, 0, 0, 1, 1, 0]);
  expect(read(SAMPLES.polygons.replace("a comment", "x0,y0,z0,x1,y1,z1,x2,y2,z2,...")).map(areaOf)).toEqual(
    read(SAMPLES.polygons).map(areaOf),
  );
});

test("only a well keeps a radius, as that makes segments a well", () => {
  const fractures = read("kind,radius,x0,y0,x1,y1\ntrace,3,0,0,6,0\nwell,0.1,0,0,1,1\n");
  expect(fractures.map(({ properties }) => properties)).toEqual([{ fracture_radius: 3 }, { radius: 0.1 }]);
});

test.each([
  "xa,ya,xb,yb,b\n1,2,4,6,0.001",
  "id,xs,xe,ys,ye\n1,1,4,2,6",
  "from_x,from_y,to_x,to_y\n1,2,4,6",
  "trace,x,y\n1,1,2\n1.0,4,6\n2,0,0\n2,1,1",
  "id,frac_id,x,y\n1,7,1,2\n2,7,4,6\n3,8,0,0\n4,8,1,1",
  "x0,y0,x1,y1,x2,y2\n1,2,4,6,NaN,NaN",
])("%j starts with the segment from (1, 2) to (4, 6)", (text) => {
  expect(read(text)[0].points).toEqual([1, 2, 0, 4, 6, 0]);
});

test("rows padded with NaN, discs from a borehole log and PorePy's .fab are read", () => {
  expect(read("0,0,0,1,0,0,1,1,0,0,1,0\n0,0,0,1,0,0,1,1,0,nan,nan,nan").map(areaOf)).toEqual([1, 0.5]);
  const [disc] = read("well,center_x,center_y,center_z,radius,dip,DipDir\nA,0,0,0,1,30,180");
  expect([disc.kind, normalOf(disc)]).toEqual(["polygon", near([0, -0.5, Math.sqrt(0.75)])]);
  const triangle = (id) => `${id} 3 1\n0.0 0 0 0\n1.0 2 0 0\n2.0 0 3 0\n0 -1 -1 -1\n`;
  expect(read(`BEGIN FRACTURE\n${triangle(0)}${triangle(1)}END FRACTURE`).map(areaOf)).toEqual([3, 3]);
});

test.each([
  ["x0,y0,x1,y1,aperture [mm]\n0,0,1,1,1", [/is in mm, and is not converted to m$/]],
  ["x0,y0,x1,y1,conductivity\nm,m,m,m,(m/d)\n0,0,1,1,1", [/is in m\/d/]],
  ["x0,y0,x1,y1,aperture [m],transmissivity (m²/s),conductivity [m s^-1]\n0,0,1,1,1,1,1", []],
  ["x0,y0,x1,y1,permeability\n0,0,1,1,500", [/far too large/]],
  ["id,x,y\n1,0,0\n1,1,0\n2,5,5\n2,8,9\n1,3,4\n1,4,4", [/an id comes back.*line 6/]],
  ["n,a,b,c,d\n1,0,0,1,1", [/names no coordinates/]],
  ["n,easting,northing\n1,0,0\n1,1,1", []],
  ["0,1,2,3,4\n0,0,0,1,1", [/line 1 is read as data/]],
  [Buffer.from("set,x0,y0,x1,y1\n\xe8ern\xe1,0,0,1,1", "latin1"), [/Windows-1252; if "èerná" is wrong/]],
  ["set,x0,y0,x1,y1\nčerná,0,0,1,1", []],
])("doubt %# is reported, and no other", (text, expected) => {
  const warnings = [];
  read(text, { onWarning: (warning) => warnings.push(warning) });
  expect(warnings).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test("a misspelt or missing aperture is reported", () => {
  const warnings = [];
  read("x0,y0,x1,y1,apperture\n0,0,1,1,1\n", { onWarning: (text) => warnings.push(text) });
  read("x0,y0,x1,y1,aperture\n0,0,1,1,1\n0,0,1,2,\n", { onWarning: (text) => warnings.push(text) });
  expect(warnings).toEqual([
    expect.stringContaining('is it "aperture"?'),
    expect.stringMatching(/without an aperture.*line 3/),
  ]);
});

test.each(Object.keys(SAMPLES))("mutants of %s are meshed or refused", (name) => {
  const meshAll = (bytes) =>
    checkGeometry(meshNetwork(parseNetwork(bytes, "file"), { size: 1, clip: { min: [-9, -9, -9], max: [9, 9, 9] } }));
  const tally = fuzz(SAMPLES[name], meshAll, { count: 150 });
  expect(Math.min(tally.read, tally.refused)).toBeGreaterThan(0);
});

import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { formatNetwork } from "../../../meshes/formats/networks/csv-writer.js";
import { parseNetwork, readNetwork } from "../../../meshes/formats/networks/network-files.js";
import { generateNetwork } from "../../../src/networks/generate.js";
import { readPoints } from "../../../src/results/sample-points.js";
import { solve } from "../../../src/run/solve.js";
import { fuzz } from "../../fuzz.js";
import { folderWith, root } from "../../support.js";

const typed = (name) => join(root, "test/cases/tables", `${name}.csv`);
const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const matching = (patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

/** The points of each fracture in a file of the cases, or in a text, and the warnings. */
function read(source, options) {
  const warnings = [];
  const all = { ...options, onWarning: (text) => warnings.push(text) };
  const { fractures } = source.includes("\n") ? parseNetwork(source, "file", all) : readNetwork(typed(source), all);
  return { fractures, points: fractures.map(({ points }) => points), warnings };
}
const discs = (...rows) => read(`x,y,z,radius,dip,dip_direction\n${rows.join("\n")}`).points;

// biome-ignore format: a table
test.each([
  ["d-_m", read("d-ref").points, []],
  ["d-enz", read("d-ref").points, []],
  ["d-azimuth", read("d-ref").points, [/"Azimuth" is read as the dip direction/]],
  ["d-diam", discs("100,200,-30,5,60,45", "130,210,-35,4,80,130"), []],
  ["d-strike", discs("100,200,-30,10,60,135", "130,210,-35,8,80,220"), [/right-hand rule/]],
  ["d-ft", discs("100,200,-9.144,0.1,60,45", "130,210,-10.668,0.08,80,130"), [/converted to SI: "Z .ft.", "Radius/]],
  ["d-hash", [...read("d-ref").points, ...discs("100,220,-30,10,60,45")], []],
  ["d-mm", discs("100,200,-30,10,60,45"), [/is in mm, and is not converted/]],
  ["w-enz", read("w-ref").points, []],
  ["w-holeid", read("w-ref").points, []],
  ["w-hash", [[100, 200, 0, 102, 201, -50], [130, 210, 0, 130, 210, -40]], []],
  ["w-topbot", [[100, 200, 0, 100, 200, -50], [130, 210, 0, 130, 210, -40]], []],
  ["t-depth", [[0, 0, 0, 10, 5, -30], [3, -4, 0, 3, 8, -20]], [/depth below z = 0/]],
  ["well,x,y,depth\nA,0,0,0\nA,1,0,10", [[0, 0, 0, 1, 0, -10]], [/depth below z = 0/]],
  ["HoleID,X,Y,RL,Depth,Azimuth,Dip\nA,1,2,30,10,90,-30", [[1, 2, 30, 1 + Math.sqrt(75), 2, 25]], []],
  ["well,x,y,z,top,bottom\nA,1,2,30,5,10", [[1, 2, 25, 1, 2, 20]], [/depths below z$/]],
  ["centre_x,centre_y,length,azimuth\n1,2,4,90", [[-1, 2, 0, 3, 2, 0]], []],
  ["start_x,start_y,length,strike\n1,2,4,180", [[1, 2, 0, 1, -2, 0]], []],
  ["x0 [m],y0 [km],x1 [m],y1 [km]\n0,1,0,2,5,3", [[0, 1000, 0, 0, 2000, 0, 5, 3000, 0]], [/converted/]],
  ["x,y,z,radius,dip [rad],dip_dir_rad\n0,0,0,1,1,0", discs(`0,0,0,1,${180 / Math.PI},0`), []],
  ["x,y,z,radius,dip,dip_dir\n0,0,0,1,100,10", discs("0,0,0,1,100,10"), [/:2: 100 .* outside the range/]],
  ["x0,y0,x1,y1,height\n0,0,1,1,5", [[0, 0, 0, 1, 1, 0]], [/"height" may be a height/]],
  ["x0,y0,x1,y1\n0,0,1,-9999", [[0, 0, 0, 1, -9999, 0]], [/no-data.*line 2/]],
  ["x0,y0,x1,y1 # ends\n#0,0,2,2\n0,0,1,1 # a fault, 2 m wide", [[0, 0, 0, 1, 1, 0]], []],
  ["id,x0,y0,x1,y1\n#1,0,0,2,2\n2,0,0,1,1", [[0, 0, 0, 1, 1, 0]], [/read as a comment.*line 2/]],
  ["name,x0,y0,x1,y1,rank\n#1,0,0,2,2\nF2,0,0,1,1,3", [[0, 0, 0, 2, 2, 0], [0, 0, 0, 1, 1, 0]], []],
  ["name,x0,y0,x1,y1\n#F1,0,0,2,2", [[0, 0, 0, 2, 2, 0]], [/part of a name.*line 2/]],
  ["name,x0,y0,x1,y1\nF # 1,0,0,2,2\nF # 2,0,0,1,1", [[0, 0, 0, 2, 2, 0], [0, 0, 0, 1, 1, 0]], []],
])("%j gives what it means", (source, points, warnings) => {
  const found = read(source);
  expect([found.points, found.warnings]).toEqual([points.map((own) => near(own)), matching(warnings)]);
});

test.each([
  ["name,x0,y0,x1,y1\n#1,0,,2,2\nF2,0,0,1,1", /:2: column "y0" is empty/],
  ["d-nodata", /:2: -9999 in column "dip" is a no-data value/],
  ["t-xylenaz", /may be the centre of a trace or its start/],
  ["x,y,z,radius,dip,dip_dir\n0,0,0,1,245,60", /245 in column "dip" is out of range/],
  ["md,inc,azi\n0,0,0\n50,1,0\n40,2,0", /:4: the measured depth 40 is not beyond 50/],
  ["hole,md,inc,azi\nA,10,0,0\nB,10,0,0", /several holes \(A, B\)/],
])("%j is refused", (source, message) => {
  expect(() => read(source)).toThrow(message);
});

test("names keep their hashes, holes their names, and SI converts every stated unit", () => {
  expect(read("name-with-hash").fractures).toMatchObject([{ set: "Fault # 1", properties: { cross_section: 0.001 } }]);
  expect(read("w-hash").fractures.map(({ set }) => set)).toEqual(["#1", "BH2"]);
  expect(read("d-mm", { units: "SI" })).toMatchObject({
    fractures: [{ properties: { cross_section: 5e-4 } }],
    warnings: [],
  });
  const { properties } = read("x0,y0,x1,y1,aperture_um,conductivity (ft/day)\n0,0,1,1,2,86400", { units: "SI" })
    .fractures[0];
  expect([1e6 * properties.cross_section, properties.conductivity]).toEqual(near([2, 0.3048]));
  expect(() => read("x0,y0,x1,y1,aperture [m/s]\n0,0,1,1,1", { units: "SI" })).toThrow(/cannot be converted/);
});

test("a survey follows circular arcs", () => {
  expect(read("w-survey").warnings).toEqual(matching([/starts at \(0, 0, 0\)/]));
  const radius = 1800 / Math.PI; // 10° in 100 m.
  const [across, down] = [radius * (1 - Math.cos(Math.PI / 9)), radius * Math.sin(Math.PI / 9)];
  expect(read("w-survey").points[0].slice(-3)).toEqual(near([across / Math.SQRT2, across / Math.SQRT2, -down]));
  const [quarter] = read(`depth,dip,azimuth\n0,-90,\n${50 * Math.PI},0,90`).points;
  for (let k = 0; k < quarter.length; k += 3) expect(Math.hypot(quarter[k] - 100, quarter[k + 2])).toBeCloseTo(100, 9);
  expect(read("md,inc,azi,tvd\n0,0,0,0\n100,0,0,30.48").warnings[0]).toMatch(/"tvd" changes by 30.48/);
});

test.each([
  ["s-enz", [[1, 2, 3]], []],
  ["s-elev", [[1, 2, 3]], []],
  ["s-depth", [[1, 2, -3]], [/depth below z = 0/]],
  [
    "s-hash",
    [
      [1, 2, 3],
      [4, 5, 6],
    ],
    [],
  ],
])("the points of %s", (name, points, expected) => {
  const warnings = [];
  expect([readPoints(typed(name), { onWarning: (text) => warnings.push(text) }), warnings]).toEqual([
    points,
    matching(expected),
  ]);
});

/** The inflow at four times in a run of two days. */
async function rain(source, time, entry = {}, top = {}) {
  const table = source.includes("\n") ? join(folderWith({ "r.csv": source }), "r.csv") : typed(source);
  const { balance, summary } = await solve({
    meshes: [{ box: { min: [0], max: [1], size: 1 } }],
    regions: { box: { conductivity: 1 } },
    boundaries: { top: { where: "x == 0", inflow: { table, ...entry } }, out: { where: "x == 1", head: 0 } },
    time: { end: 2, step: 0.5, outputs: [0.5, 1, 1.5, 2], ...time },
    ...top,
  });
  return [balance.filter(({ name }) => name === "top").map(({ flux }) => flux), summary.warnings];
}
const DATED = { date: "2024-03-01", unit: "day" };
const RAIN = near([1.5, 2, 1, 0], 6);

test.each([
  ...["r-ref", "r-iso", "r-serial", "r-ymd", "r-ymdcols"].map((name) => [name]),
  ["r-station", { column: "rain" }],
  ["date,rain\n1 March 2024,1\n2 March 2024,2\n3 March 2024,0"],
  ["time [h],rain\n0,1\n24,2\n48,0"],
  ["29/02/2024,0\n01/03/2024,1\n02/03/2024,2\n03/03/2024,0"],
  ["Date;Time;rain\n1.3.2024;0:00;1\n1.3.2024;12:00;1,5\n2.3.2024;0:00;2\n3.3.2024;0:00;0"],
  ["time,rain\n2024-03-01T01:00+01:00,1\n2 Mar 2024 12:00 am,2\n2024/03/02 24:00,0"],
  ["time,rain\n0,1\n0.5,-9999\n0.7,\n1,2\n2,0", { no_data: "skip" }],
])("the rain of %j", async (source, entry) => {
  expect(await rain(source, DATED, entry)).toEqual([RAIN, []]);
});

test("a table of values says what it cannot know", async () => {
  for (const name of ["r-iso", "r-ymdcols"])
    await expect(rain(name)).rejects.toThrow(/has dates, but the run has none/);
  for (const name of ["r-serial", "r-ymd"])
    expect((await rain(name))[1]).toEqual(matching([/miss the run.*If they are dates/]));
  await expect(rain("date,v\n2024-03-01,\n2024-03-02,1", DATED)).rejects.toThrow(/:2: column "v" is empty/);
  await expect(rain("r-nodata")).rejects.toThrow(/:3: -9999 looks like a no-data value/);
  await expect(rain("date,v\n01/03/2024,1\n02/03/2024,1", DATED)).rejects.toThrow(/day or the month may come first/);
  await expect(rain("date,v\n2024-03-01,1\n2024-02-30,1", DATED)).rejects.toThrow(/:3: "2024-02-30" is no date/);
  const millimetres = "day,rain [mm/d]\n0,1000\n1,2000\n2,0";
  expect((await rain(millimetres, DATED))[1]).toEqual(matching([/mm\/d, and is not converted/]));
  expect(await rain(millimetres, DATED, {}, { units: "SI" })).toEqual([RAIN, []]);
});

test("whatever generate writes is read back the same", () => {
  const pieces = fc.constantFrom(
    ..."a 1 2.5 # , ; | ' \" - = % ! // é NA total hole x0 nPolygons: polygon(1".split(" "),
    " ",
    "\t",
    " # ",
  );
  const name = fc
    .array(pieces, { minLength: 1, maxLength: 4 })
    .map((parts) => parts.join(""))
    .filter((text) => text.trim());
  const content = ({ fractures, domain }) => [domain, fractures.map(({ place, ...own }) => own)];
  fc.assert(
    fc.property(name, name, fc.constantFrom(2, 3), fc.integer({ min: 1, max: 3 }), (one, other, dim, count) => {
      const domain = { min: Array(dim).fill(0), max: Array(dim).fill(9) };
      const sets = [
        { name: one, count, radius: 1, aperture: 1e-4, ...(dim === 3 && { vertices: 3 }) },
        { name: other, count: 1, radius: 2 },
      ];
      const { network } = generateNetwork({ domain, sets }, { threads: 1 });
      expect(content(parseNetwork([...formatNetwork(network)].join(""), "file"))).toEqual(content(network));
    }),
    { numRuns: 150, seed: 1 },
  );
});

test.each([
  "MD [ft],Inc,Azi,TVD [m]\n0,0,0,0\n100,10,45,30.3\n200,20,45,59.7\n",
  "HoleID,X,Y,RL,Depth,Azimuth,Dip\n#1,1,2,30,10,90,-30\nB,1,2,30,10,90,-30 # note\n",
  "well,x_m,y_m,top,bottom\nA,1,2,5,10\n",
])("mutants of %j", (sample) => {
  const tally = fuzz(sample, (bytes) => expect(parseNetwork(bytes, "file").fractures.length).toBeGreaterThan(0), {
    count: 150,
  });
  expect(Math.min(tally.read, tally.refused)).toBeGreaterThan(0);
});

test("an accent written in two ways is one name, and names that only look alike are reported", () => {
  const hole = (...names) => read(`well,x,y,z\n${names.map((name, k) => `${name},0,0,${-k}`).join("\n")}`);
  expect(hole("\u00c4sp\u00f6", "A\u0308spo\u0308")).toMatchObject({
    fractures: [{ set: "\u00c4sp\u00f6" }],
    warnings: [],
  });
  expect(hole("BH 1", "BH 1", "bh1", "bh1").warnings).toEqual(matching([/"BH 1" and "bh1" are read as two names/]));
  expect(hole("1.1", "1.1", "11", "11").warnings).toEqual([]);
});

test("a row of totals is no point", () => {
  const folder = folderWith({ "p.csv": "name,x,y\na,1,2\nb,3,4\nTotal,4,6" });
  expect(() => readPoints(join(folder, "p.csv"))).toThrow(/p.csv:4: the row is a total/);
});

test.each(["DEPT,DEVI,HAZI", "MD,INCL,AZIM_GN", "Measured Depth,Drift Angle,Azimuth (Grid)"])(
  "a survey headed %s",
  (header) => {
    const { points, warnings } = read(`${header}\n0,0,90\n${50 * Math.PI},90,90`, { units: "SI" });
    expect(points[0].slice(-3)).toEqual(near([100, 0, -100])); // A quarter of a circle.
    expect(warnings).toEqual(matching([/starts at/]));
  },
);

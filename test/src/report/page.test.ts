import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Triangle, Vector3 } from "three";
import { expect, test } from "vitest";
import { boxMesh, solve, writeView } from "../../../src/index.js";
import { Model } from "../../../src/report/page/model.js";
import { skinShapes } from "../../../src/report/page/shapes.js";
import { cornerValues } from "../../../src/report/page/smooth.js";
import { SceneBuilder } from "../../../src/report/scene.js";
import { visibleCells } from "../../../src/report/visible-cells.js";
import { testInBrowser, withPage } from "../../browser.js";
import { cube, sheet } from "../../geometry/scenes.js";
import { folderWith, mortise } from "../../support.js";

const NAME = '</script><img src=x onerror="throw 1">';

const problem = {
  title: NAME,
  meshes: [cube(5), sheet([0.1, 0.1, 0.3], [0.8, 0, 0.3], [0, 0.8, 0], 4, NAME)],
  regions: { "*": { conductivity: 1, storativity: 1 } },
  boundaries: { [NAME]: { where: "x == 0", head: 1 } },
  initial: { head: 0 },
  time: { end: 0.2, step: 0.1, outputs: [0.1, 0.2] },
  observe: { points: { [NAME]: [0.2, 0.2, 0.8] } },
};

testInBrowser("each control changes the picture, with no error and no request, and names stay text", async () => {
  const output = folderWith();
  await solve(problem, { output });
  await withPage(pathToFileURL(join(output, "report.html")).href, async (page, seen) => {
    await page.waitForSelector("body[data-ready]");
    const picture = () => page.evaluate(() => document.querySelector("canvas").toDataURL());
    const pictures = [await picture()];
    for (const act of [
      () => page.uncheck("#smooth"),
      () => page.fill("#most", "0.5"),
      () => page.check("#arrows"),
      () => page.check("#mark-0"),
      () => page.uncheck("#points"),
      () => page.fill("#fracture-opacity", "60"),
      () => page.fill("#rock-opacity", "70"),
      () => page.selectOption("#field", { label: "velocity" }),
      () => page.fill("#plane", "60"),
      () => page.check("#log"),
      () => page.fill("#time", "0"),
      () => page.uncheck("#regions input >> nth=1"),
    ]) {
      await act();
      pictures.push(await picture());
    }
    expect(new Set(pictures).size).toBe(pictures.length);
    await page.mouse.click(430, 350);
    expect(await page.textContent("#picked")).toMatch(/^rock at .*\nhead: /);
    expect(await page.textContent("h1")).toBe(NAME);
    expect(await page.textContent("#regions")).toContain(NAME);
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
    expect(download.suggestedFilename()).toBe("velocity.png");
    expect(readFileSync(await download.path()).toString("latin1", 1, 4)).toBe("PNG");
    expect(seen).toEqual({ errors: [], requests: [] });
  });
});

test("view shows a stored series with its balance, and --no-report writes no page", async () => {
  const folder = folderWith();
  await solve(problem, { output: join(folder, "out"), report: false });
  expect(() => readFileSync(join(folder, "out/report.html"))).toThrow();
  expect(mortise(["view", "out", "-o", "page.html"], folder).stderr).toBe("");
  const html = readFileSync(join(folder, "page.html"), "utf8");
  const scene = sceneIn(html);
  expect(scene.frames.map(({ time }) => time).slice(-2)).toEqual([0.1, 0.2]);
  expect(html).toContain(">Balance<");
});

const sceneIn = (html) => JSON.parse(/id="scene">(.*?)<\/script>/.exec(html)[1]);
const titlesIn = (html) => [...html.matchAll(/<svg[^>]*>\n<title>(.*?)<\/title>/g)].map(([, title]) => title);

// biome-ignore format: a polygon
const seal = { name: "seal", points: [[0.4, 0, 0], [0.6, 1, 0], [0.6, 1, 1], [0.4, 0, 1]], conductivity: 1e-3, cross_section: 1e-3 };
const sealed = {
  meshes: [
    { box: { min: [0, 0, 0], max: [1, 1, 1], size: 0.34, name: "rock" } },
    { network: { size: 0.5, fractures: [seal] } },
  ],
  regions: { rock: { conductivity: 1 } },
  boundaries: { in: { where: "x == 0", head: 1 }, out: { where: "x == 1", head: 0 } },
  coupling: "cut",
};

test("a run and a view of it show the user's names, the pathlines and the curves of its tables", async () => {
  const output = folderWith();
  const observe = { points: { p: [0.2, 0.5, 0.5] }, sections: { s: { point: [0.3, 0, 0], normal: [1, 0, 0] } } };
  const boundaries = { ...sealed.boundaries, in: { ...sealed.boundaries.in, concentration: { salt: 1 } } };
  const carried = {
    transport: { substances: ["salt"] },
    particles: { release: "in", count: 20 },
    time: { end: 2, step: 1 },
  };
  await solve({ ...sealed, ...carried, boundaries, observe }, { output, threads: 1 });
  writeView(join(output, "view.html"), output);
  const [report, view] = ["report.html", "view.html"].map((name) => readFileSync(join(output, name), "utf8"));
  for (const html of [report, view]) {
    const curves = [
      "Observations: p",
      "Observations: p",
      "Breakthrough of salt: out",
      "Sections: s",
      "Travel times of the water: to out",
    ];
    expect(titlesIn(html).slice(0, 5)).toEqual(curves);
    expect(sceneIn(html).groups).toContain("seal");
    expect(sceneIn(html).paths).toBeTypeOf("string");
  }
  expect(sceneIn(report).marks.map(({ name }) => name)).toEqual(["in", "out", "p"]);
  expect(report).toContain(">head: 1<");
});

test("a refined run shows its error indicator and its levels", async () => {
  const output = folderWith();
  const boundaries = { in: { where: "x == 0 && y < 0.5", head: 1 }, out: { where: "x == 1", head: 0 } };
  const meshes = [{ box: { min: [0, 0], max: [1, 1], size: 0.25, name: "rock" } }];
  await solve({ ...sealed, meshes, boundaries, accuracy: 0.02 }, { output, threads: 1 });
  const html = readFileSync(join(output, "report.html"), "utf8");
  expect(sceneIn(html).fields).toContain("error_indicator");
  expect(titlesIn(html)).toContain("Refinement");
});

test("the skin of a block with cut elements is its surface, and smooth heads are exact and keep their jump", async () => {
  const square = { ...seal, points: seal.points.map(([, y, z]) => [0.45, y, z]) };
  const meshes = [sealed.meshes[0], { network: { size: 0.5, fractures: [square] } }];
  const { mesh } = await solve({ ...sealed, meshes }, { threads: 1 });
  const builder = new SceneBuilder(mesh);
  builder.add(0, mesh);
  const model = new Model(builder.finish());
  const { fields, origin, unit, regions } = model.scene;
  const isShown = regions.map(() => true);
  const { corners, cells } = skinShapes(model, isShown);
  let area = 0;
  for (let shape = 0; shape < cells.length; shape++)
    area += new Triangle(...[0, 3, 6].map((at) => new Vector3().fromArray(corners.data, 9 * shape + at))).getArea();
  expect(area * unit ** 2).toBeCloseTo(6, 5);
  for (const [name, up] of [
    ["head", 0],
    ["pressure_head", 1],
  ]) {
    const values = cornerValues(model, fields.indexOf(name), 0, isShown);
    let worst = 0;
    for (let cell = model.first[3]; cell < model.first[4]; cell++) {
      const places = [...model.nodesOf(cell)].map((node) =>
        origin.map((x, axis) => x + unit * model.xyz[3 * node + axis]),
      );
      const jump = places.reduce((sum, [x]) => sum + x / 4, 0) > 0.45 ? 0.5 : 0; // The seal resists as the rock does.
      for (const [i, [x, , z]] of places.entries())
        worst = Math.max(worst, Math.abs(values[4 * cell + i] - (1 - x / 2 - jump - up * z)));
    }
    expect(worst, name).toBeLessThan(1e-5);
  }
});

test("of a large bulk only the surface and the cells on the planes are embedded", () => {
  const { cells, skin, stops } = visibleCells(cube(44));
  expect(skin.length).toBe(6 * 2 * 44 ** 2);
  expect(stops[0].length).toBeGreaterThanOrEqual(3);
  expect(cells[3].length).toBeLessThan(0.5 * 6 * 44 ** 3);
});

test("a long series is thinned evenly, and keeps its last time", () => {
  const mesh = boxMesh({ min: [0], max: [1], size: 1 });
  const frame = {
    ...mesh,
    fields: [{ name: "f", components: 1, values: mesh.cells.map(({ count }) => new Float64Array(count)) }],
  };
  const builder = new SceneBuilder(frame);
  for (let time = 0; time < 7000; time++) builder.add(time, frame);
  const times = builder.finish().frames.map(({ time }) => time);
  expect(times).toEqual([...Array.from({ length: 3500 }, (_, k) => 2 * k), 6999]);
});

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { readElementData, readMesh } from "../../meshes/formats/mesh-files.js";
import { fieldOnCells } from "../../meshes/formats/msh/element-data.js";
import { centroidOf } from "../../meshes/measure.js";
import { simplices } from "../../meshes/mesh.js";
import { readProblem } from "../../src/run/read-problem.js";
import { solve } from "../../src/run/solve.js";
import { folderWith, referenceData } from "../support.js";

const cases = ["flow123d", "flow123d-2"].flatMap((suite) => {
  const home = referenceData(suite);
  return readdirSync(home)
    .filter((group) => existsSync(join(home, group, "ref_out")))
    .flatMap((group) => readdirSync(join(home, group, "ref_out")).map((deck) => [group, deck, home]))
    .filter(([group, deck]) => existsSync(join(home, group, `${deck}.yaml`)));
});

/** Point data on triangles that each have their own nodes. */
function meansOfCorners(path, name) {
  const corners = new RegExp(`Name="${name}"[^>]*>([^<]*)`)
    .exec(readFileSync(path, "utf8"))[1]
    .trim()
    .split(/\s+/)
    .map(Number);
  const means = Float64Array.from(
    { length: corners.length / 3 },
    (_, k) => (corners[3 * k] + corners[3 * k + 1] + corners[3 * k + 2]) / 3,
  );
  return { name, components: 1, values: [[], [], means] };
}

/** By field and time: the values, with the cells sorted by their centroids. Of a series, the frames that the folder `only` holds. */
function framesOf(path, only, cornerField) {
  const frames = new Map();
  let order = null;
  const add = (mesh, time, { name, components, values }) => {
    const centre = new Float64Array(3);
    order ??= [1, 2, 3]
      .flatMap((dim) =>
        Array.from({ length: mesh.cells[dim].count }, (_, cell) => {
          centroidOf(simplices(mesh, dim), cell, centre);
          return { dim, cell, rank: dim * 1e3 + centre[0] + Math.PI * centre[1] + Math.SQRT2 * centre[2] };
        }),
      )
      .sort((one, other) => one.rank - other.rank);
    if (!frames.has(name)) frames.set(name, new Map());
    const sorted = order.flatMap(({ dim, cell }) => [
      ...values[dim].subarray(components * cell, components * (cell + 1)),
    ]);
    frames.get(name).set(Number(time.toPrecision(6)), sorted);
  };
  if (path.endsWith(".msh")) {
    const mesh = readMesh(path);
    for (const data of readElementData(path)) add(mesh, data.time, fieldOnCells(data, mesh));
  } else {
    for (const [, time, file] of readFileSync(path, "utf8").matchAll(/timestep="([^"]*)".*file="([^"]*)"/g)) {
      if (only && !existsSync(join(only, file))) continue;
      const mesh = readMesh(join(dirname(path), file));
      for (const field of mesh.fields) add(mesh, Number(time), field);
      if (cornerField) add(mesh, Number(time), meansOfCorners(join(dirname(path), file), cornerField));
    }
  }
  return frames;
}

/** By time, region and quantity: the twelve columns. */
function balanceOf(path) {
  const text = readFileSync(path, "utf8");
  const rows = path.endsWith(".yaml")
    ? parse(text).data.map(({ time, region, quantity, data }) => [time, region, quantity, ...data])
    : text
        .trim()
        .split("\n")
        .slice(1)
        .map((line) => line.replaceAll('"', "").split("\t"));
  return new Map(
    rows.map(([time, region, quantity, ...data]) => [
      `${Number(time).toPrecision(6)} ${region} ${quantity}`,
      data.map(Number),
    ]),
  );
}

const largest = (values) => values.reduce((most, value) => Math.max(most, value), -Infinity);

function fieldErrors(expected, found, isStill) {
  // The fields *_diff are errors against a solution that is built into Flow123d, not results of the deck.
  return [...expected]
    .filter(([name]) => !name.endsWith("_diff"))
    .map(([name, frames]) => {
      expect([...(found.get(name)?.keys() ?? [])], name).toEqual([...frames.keys()]);
      const all = [...frames.values()].flat();
      const [most, least] = [largest(all), -largest(all.map((value) => -value))];
      const isState = /pressure_p0|piezo_head_p0|_conc/.test(name);
      const scale = isState ? most - least : Math.max(most, -least);
      const error = largest(
        [...frames].flatMap(([time, values]) =>
          values.map((value, k) => Math.abs(value - found.get(name).get(time)[k])),
        ),
      );
      // A field that is constant but for rounding has no range to compare with.
      const isConstant = scale < 1e-13 || scale < 1e-8 * most;
      return {
        name,
        error: isConstant ? error : error / scale,
        bound: isState && !(isStill && /_p0/.test(name)) ? 1e-5 : 1e-4,
      };
    });
}

/** Fluxes over the largest inflow or outflow, and so on. Those through a closed boundary are the reference solver's noise. */
function balanceErrors(file, expected, found, isClosed) {
  expect([...found.keys()]).toEqual([...expected.keys()]);
  const size = (...columns) => largest([...expected.values()].flatMap((row) => columns.map((k) => Math.abs(row[k]))));
  const columns = {
    flux: [0, size(1, 2)],
    mass: [3, size(3)],
    source: [4, size(5, 6)],
    flux_cumulative: [9, size(3, 9, 10)],
  };
  return Object.entries(columns)
    .filter(([name]) => !(isClosed && name.startsWith("flux")))
    .map(([name, [k, scale]]) => {
      const error = largest([...expected].map(([key, row]) => Math.abs(row[k] - found.get(key)[k])));
      return { name: `${file} ${name}`, error: scale < 1e-13 ? error : error / scale, bound: 1e-4 };
    });
}

function observeErrors(storedFile, file) {
  const [expected, found] = [storedFile, file].map((path) => parse(readFileSync(path, "utf8")));
  const near = (point) => point.map((x) => expect.closeTo(x, 12));
  const points = expected.points.map((point) => ({ ...point, observe_point: near(point.observe_point) }));
  expect(found).toMatchObject({ ...expected, points, data: expected.data.map(() => ({})) });
  return Object.keys(expected.data[0]).map((name) => {
    const [one, other] = [expected, found].map(({ data }) => data.map((entry) => entry[name]).flat(3));
    const error = largest(one.map((value, k) => Math.abs(value - other[k]))) / largest(one.map(Math.abs));
    return { name: `observed ${name}`, error, bound: 1e-8 };
  });
}

test("all decks are there", () => expect(cases.length).toBeGreaterThanOrEqual(42));

test.for(cases.filter(([group]) => !group.includes("_dg_")))(
  "the deck %s/%s gives Flow123d's results",
  async ([group, deck, home]) => {
    const [output, stored] = [folderWith(), join(home, group, "ref_out", deck)];
    await solve(join(home, group, `${deck}.yaml`), { output, report: false, threads: 1 });
    const isStill = group === "30_sorption"; // No water moves, and the stored heads have their solver's noise.
    const errors = readdirSync(stored).flatMap((file) => {
      if (/\.(pvd|msh)$/.test(file))
        return fieldErrors(framesOf(join(stored, file), stored), framesOf(join(output, file), stored), isStill);
      if (file.includes("observe")) return observeErrors(join(stored, file), join(output, file));
      if (!file.includes("balance")) return [];
      return balanceErrors(
        file,
        balanceOf(join(stored, file)),
        balanceOf(join(output, file.replace(".yaml", ".txt"))),
        isStill || deck === "05_2d_dirichlet_source",
      );
    });
    if (process.env.MORTISE_VERBOSE)
      console.log(deck, errors.map(({ name, error }) => `${name} ${error.toExponential(0)}`).join(", "));
    expect(errors.length).toBeGreaterThan(1);
    expect(errors.filter(({ error, bound }) => !(error <= bound))).toEqual([]);
  },
);

test("a deck with DG transport is near its stored result by finite volumes", async () => {
  const [group, output] = [join(referenceData("flow123d-2"), "25_solute_dg_bc"), folderWith()];
  await solve(readProblem(join(group, "02_dirichlet.yaml"), ["transport.method=implicit"]), {
    output,
    report: false,
    threads: 1,
  });
  const found = framesOf(join(output, "transport.pvd")).get("tracer_conc");
  const expected = framesOf(join(group, "ref_out/02_dirichlet/transport.pvd"), undefined, "tracer_conc").get(
    "tracer_conc",
  );
  expect([...found.keys()]).toEqual([...expected.keys()]);
  const all = [...expected.values()].flat();
  const errors = [...expected].map(
    ([time, values]) => Math.hypot(...values.map((value, k) => value - found.get(time)[k])) / Math.sqrt(values.length),
  );
  const error = largest(errors) / (largest(all) + largest(all.map((value) => -value)));
  if (process.env.MORTISE_VERBOSE) console.log("rms", error);
  expect(error).toBeLessThan(0.012);
});

test("DG transport with longitudinal dispersion alone keeps its mass in fractured tetrahedra", async () => {
  const keys = ["TYPE=Solute_AdvectionDiffusion_DG", "input_fields[2]={region: BULK, disp_l: 1}"];
  const overrides = ["transport.method=implicit", ...keys.map((key) => `problem.solute_equation.transport.${key}`)];
  const deck = join(referenceData("flow123d-2"), "02_generic_input/10_include_csv.yaml");
  const { summary } = await solve(readProblem(deck, overrides), { threads: 1 });
  expect(summary.transport.substances.B.imbalance).toBeLessThan(1e-11);
  expect(summary.warnings.join()).toMatch(/disp_t is raised/);
});

import { expect, test } from "vitest";
import { matchRegions } from "../../../src/domain/regions.js";
import { parseYaml } from "../../../src/problem/yaml.js";

test("a key that a map has twice is refused by its line, and merge keys may repeat", () => {
  expect(() => parseYaml("regions:\n  a: 1\n  b: {k: 1}\n  a: 2\n", "p.yaml")).toThrow(/p\.yaml:4.*unique/);
  expect(() => parseYaml("meshes:\n  - box: {size: 1, size: 2}\n", "p.yaml")).toThrow(/p\.yaml:2.*unique/);
  expect(parseYaml("a: &a {x: 1}\nb: &b {y: 2}\nc: {<<: *a, <<: *b}\n", "p.yaml").data.c).toEqual({ x: 1, y: 2 });
});

test("the work to find each region's entry does not grow with the number of entries", () => {
  let reads = 0;
  const names = Array.from({ length: 2000 }, (_, k) => `fracture_${k}`);
  const regions = names.map((name) => ({
    get name() {
      reads++;
      return name;
    },
  }));
  const { origin } = parseYaml(`regions:\n${names.map((name) => `  ${name}: {conductivity: 1}\n`).join("")}`, "p.yaml");
  const places = names.map((name) => origin.at("regions", name));
  expect(places.map(({ line }) => line)).toEqual(names.map((_, k) => k + 2));
  expect(names.flatMap((name, k) => matchRegions(regions, name, places[k]))).toEqual([...names.keys()]);
  expect(reads).toBe(names.length);
});

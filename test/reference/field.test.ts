import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { describeMesh, meshNetwork, parseNetwork, readMesh, readNetwork } from "../../src/index.js";
import { fuzz } from "../fuzz.js";
import { expectWhole, parse } from "../meshes/formats/support.js";
import { referenceData } from "../support.js";

const expected = JSON.parse(readFileSync(referenceData("field", "expected.json"), "utf8"));

test.each(Object.entries(expected))(
  "%s has its measure, and its mutants are read or refused",
  (name, { dim, measure }) => {
    const path = referenceData("field", name);
    const warnings = [];
    const options = { onWarning: (text) => warnings.push(text), size: measure, threads: 1 };
    const mesh = dim === "1" ? meshNetwork(readNetwork(path, options), options) : readMesh(path, options);
    expect([Math.abs(describeMesh(mesh).measure[dim] / measure - 1) < 1e-6, warnings]).toEqual([true, []]);
    const read = (bytes) => (dim === "1" ? parseNetwork(bytes, name) : expectWhole(parse(bytes, name)));
    expect(fuzz(readFileSync(path), read, { count: 40 }).refused).toBeGreaterThan(0);
  },
);

test("a survey ends where its own columns say", () => {
  const [{ points }] = readNetwork(referenceData("field", "survey.csv")).fractures;
  points.slice(-3).forEach((found, axis) => {
    expect(Math.abs(found - [-797.35, 498.84, -2013.3][axis])).toBeLessThan(0.05);
  });
});

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { RADIAL_FLOW, radialProblem, radialSolution } from "../../src/features/trees/verification/radial.js";
import { radialErrors } from "../../src/features/trees/verification/radial-errors.js";
import { solve } from "../../src/run/solve.js";
import { referenceData } from "../support.js";

const caseOf = (name) => JSON.parse(readFileSync(referenceData("analytic/network-radial.json"), "utf8")).cases[name];

test.each(["1A", "1B"])("the series of case %s gives the reference profile", (name) => {
  const { qN, profile } = caseOf(name);
  expect(RADIAL_FLOW).toBeCloseTo(qN, 14);
  for (const [r, head, flux] of profile.rows) {
    expect(radialSolution(name)(r)).toEqual([expect.closeTo(head, 13), expect.closeTo(-flux, 13)]);
  }
});

test.each(["1A", "1B"])("case %s has the errors of exact cell integrals", { timeout: 120_000 }, async (name) => {
  for (const [n, , head, flux] of caseOf(name).tpfa_errors.rows) {
    const { mesh } = await solve({ ...radialProblem(name, n), solver: { tolerance: 1e-12 } });
    const errors = radialErrors(name, n, mesh);
    expect([errors.head / head, errors.flux / flux]).toEqual([1, 1].map((one) => expect.closeTo(one, 1.7)));
  }
});

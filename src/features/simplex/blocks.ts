// Blocks of rock that touch, or lie within each other.

import { concatenate } from "../../../core/arrays.js";
import { listNames } from "../../../core/errors.js";
import type { RunOptions } from "../../../core/run-options.js";
import type { SidePairs } from "../../../geometry/cells/contacts.js";
import { findContacts } from "../../../geometry/cells/contacts.js";
import { findNesting } from "../../../geometry/cells/nesting.js";
import { diameterOf } from "../../../geometry/coupling/couple.js";
import { hasRock } from "../../../geometry/coupling/sheets.js";
import { elementOf } from "../../../meshes/elements.js";
import { regionNamesOf } from "../../domain/interior.js";
import type { MeshInterior } from "../../domain/meshes/mesh-domain.js";
import { withoutElements } from "../../domain/meshes/mesh-domain.js";
import type { RunContext } from "../flow/context.js";

/** The couplings that can work on the polyhedra of a contact. */
const JOINING = ["auto", "cut", "embedded"];

/** 0 for a network without rock. */
function rockDim({ elements }: MeshInterior): number {
  return elements.first[3] < elements.count ? 3 : hasRock(elements) ? 2 : 0;
}

function namesOf(interior: MeshInterior, elements: Uint32Array): string {
  return listNames(regionNamesOf(interior, elements));
}

/** A run that version 1 began goes on as it was. */
function canJoin({ problem }: MeshInterior, context: BlockOptions): boolean {
  return JOINING.includes(problem.settings.coupling) && context.begunWith !== 1;
}

type BlockOptions = RunOptions & Partial<Pick<RunContext, "begunWith">>;

/** The model without the rock that later blocks replace. */
export function withoutReplacedRock(interior: MeshInterior, context: BlockOptions): MeshInterior {
  const dim = rockDim(interior);
  if (dim === 0 || interior.problem.settings.contacts === "none") return interior;
  const { replaced, overlapping } = findNesting(interior.elements, interior.faces, dim);
  if (replaced.length > 0 && canJoin(interior, context)) return withoutElements(interior, replaced);
  if (replaced.length + overlapping.length > 0) {
    const names = namesOf(interior, concatenate([replaced, overlapping]));
    const remedy =
      "A later block replaces what it covers if it ends on faces of the other's cells, and coupling is auto";
    context.onWarning?.(
      `Blocks of ${names} overlap, so that rock counts twice and they pass each other no water. ${remedy}`,
    );
  }
  return interior;
}

/** The outer sides to join. It warns of those that a user may expect to be joined, but are not. */
export function touchingSides(interior: MeshInterior, context: BlockOptions): SidePairs | undefined {
  const { elements, faces, problem } = interior;
  const dim = rockDim(interior);
  if (dim === 0 || problem.settings.contacts === "none") return undefined;
  const { touching, nearly, covered } = findContacts(
    elements,
    faces,
    dim,
    () => diameterOf(elements),
    problem.settings.attach_distance,
  );
  const warn = ({ sides, measure }: SidePairs, fault: string, remedy: string): void => {
    const [names, size] = [
      namesOf(interior, sides.map(elementOf)),
      measure.reduce((sum, part) => sum + part, 0).toPrecision(3),
    ];
    if (sides.length > 0)
      context.onWarning?.(
        `Blocks of ${names} ${fault} over ${dim === 3 ? "an area" : "a length"} of ${size}, and pass no water there: ${remedy}, or give contacts: none`,
      );
  };
  const widest = nearly.gap.reduce((most, gap) => Math.max(most, gap), 0);
  warn(nearly, "nearly touch", `join them with attach_distance: ${(1.1 * widest).toPrecision(2)}`);
  warn(covered, "touch across a conforming fracture", "mesh the fracture apart from both");
  if (canJoin(interior, context)) return touching;
  warn(touching, "touch", "join them with coupling: auto");
  return undefined;
}

// Blocks of rock that touch, or lie within each other.

import { concatenate } from "../../../core/arrays.js";
import { listNames } from "../../../core/errors.js";
import type { RunOptions } from "../../../core/run-options.js";
import type { Blade } from "../../../geometry/cells/carve.js";
import { carve } from "../../../geometry/cells/carve.js";
import type { BlockContacts, SidePairs } from "../../../geometry/cells/contacts.js";
import { findContacts } from "../../../geometry/cells/contacts.js";
import { Blocks } from "../../../geometry/cells/nesting.js";
import { diameterOf } from "../../../geometry/coupling/couple.js";
import { hasRock } from "../../../geometry/coupling/sheets.js";
import { elementOf } from "../../../meshes/elements.js";
import { regionNamesOf } from "../../domain/interior.js";
import type { MeshInterior } from "../../domain/meshes/mesh-domain.js";
import { meshInterior, withoutElements } from "../../domain/meshes/mesh-domain.js";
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

function contactsOf(interior: MeshInterior): BlockContacts {
  const { elements, faces, problem } = interior;
  return findContacts(elements, faces, rockDim(interior), () => diameterOf(elements), problem.settings.attach_distance);
}

/** The model with its elements split where later blocks end, and without the parts that these cover. */
function carved(interior: MeshInterior, blades: readonly Blade[]): MeshInterior | undefined {
  const mesh = carve(interior.elements, blades);
  if (!mesh) return undefined;
  const parts = meshInterior(interior.problem, mesh);
  return withoutElements(parts, new Blocks(parts.elements, parts.faces, rockDim(parts)).covered());
}

/** The model without the rock that later blocks replace. */
export function withoutReplacedRock(interior: MeshInterior, context: BlockOptions): MeshInterior {
  const dim = rockDim(interior);
  if (dim === 0 || interior.problem.settings.contacts === "none") return interior;
  const blocks = new Blocks(interior.elements, interior.faces, dim);
  const { replaced, overlapping } = blocks.nesting();
  if (replaced.length + overlapping.length === 0) return interior;
  if (canJoin(interior, context)) {
    const whole = replaced.length > 0 ? withoutElements(interior, replaced) : undefined;
    if (whole && contactsOf(whole).nearly.sides.length === 0) return whole;
    // The two meshes of a curved contact overlap here and gape there. They are to be joined, not carved.
    const { touching, nearly } = contactsOf(interior);
    const [isJoined, isNear] = [new Set(touching.sides), new Set(nearly.sides)];
    const blades = blocks.blades().filter(({ side }) => !isJoined.has(side));
    const rest = blades.some(({ side }) => isNear.has(side)) ? whole : (carved(interior, blades) ?? whole);
    if (rest) return rest;
  }
  const names = namesOf(interior, concatenate([replaced, overlapping]));
  const remedy = canJoin(interior, context)
    ? "Join a curved contact with attach_distance, or give a nested block fewer and flatter sides"
    : "A later block replaces what it covers with coupling: auto";
  context.onWarning?.(
    `Blocks of ${names} overlap, so that rock counts twice and they pass each other no water. ${remedy}`,
  );
  return interior;
}

/** The outer sides to join. It warns of those that a user may expect to be joined, but are not. */
export function touchingSides(interior: MeshInterior, context: BlockOptions): SidePairs | undefined {
  const dim = rockDim(interior);
  if (dim === 0 || interior.problem.settings.contacts === "none") return undefined;
  const { touching, nearly, covered } = contactsOf(interior);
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

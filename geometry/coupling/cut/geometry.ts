// The cut cells of a scene. They depend on the materials only through the choice, so they last a whole run.

import { indicesWhere } from "../../../core/arrays.js";
import type { Vector } from "../../../core/vectors.js";
import { cross, dot, minus, norm, plusScaled, unit, vector, vectorAt } from "../../../core/vectors.js";
import { elementOf, SIDES, sideCentre } from "../../../meshes/elements.js";
import { nodeCount } from "../../../meshes/mesh.js";
import type { SidePairs } from "../../cells/contacts.js";
import { cutCells } from "../../cells/cut-cells.js";
import { findCandidates, Levels, MIN_SNAP } from "../../cells/cutters.js";
import type { Patches } from "../../cells/patches.js";
import { findPatches, outwardOf, RIM } from "../../cells/patches.js";
import type { CutCells } from "../../cells/polyhedra.js";
import { Locator } from "../../locate.js";
import { type Crossings, END } from "../crossings.js";
import { Barycentric, sizeOf, triangleNormal } from "../element-geometry.js";
import { onLower } from "../points.js";
import { warn } from "../report.js";
import type { Scene } from "../scene.js";
import { setOf } from "../sheets.js";
import type { Choice } from "./choice.js";

export interface CutGeometry {
  readonly choice: Choice;
  readonly patches: Patches;
  readonly levels: Levels;
  readonly cells: CutCells;
  /** A strip as narrow as this is neither a gap nor a fracture. */
  readonly slack: number;
}

/** Nodes may leave the plane of a network of segments by this share of its size. */
const FLATNESS = 1e-6;
const NO_PAIRS: SidePairs = { sides: new Uint32Array(0), measure: new Float64Array(0), gap: new Float64Array(0) };

/** The dimension of the fractures that can cut, and the normal of the plane that segments cut within. */
export function cuttingSpace({ elements, sheets }: Scene): { dim: number; across: Float64Array } {
  const { first, sets } = elements;
  if (sheets.isPlanar) return { dim: 1, across: triangleNormal(elements, first[2], vector()) };
  if (first[2] < elements.count) return { dim: 2, across: vector() };
  const { xyz, nodes } = sets[1];
  const offsets = Array.from(nodes, (node) => minus(vectorAt(xyz, node), vectorAt(xyz, nodes[0])));
  const longest = (list: Vector[]): Vector => list.reduce((best, one) => (norm(one) > norm(best) ? one : best));
  const far = longest(offsets);
  const normal = unit(longest(offsets.map((offset) => cross(far, offset))));
  const isPlanar = offsets.every((offset) => Math.abs(dot(offset, normal)) <= FLATNESS * norm(far));
  return { dim: isPlanar ? 1 : 0, across: Float64Array.from(normal) };
}

/** Where a patch is curved, its cut is closed up to the rims that end on another fracture or on the rock's boundary. */
function markRims(scene: Scene, patches: Patches, crossings: Crossings, { contacts, dim }: Choice): void {
  const { elements, faces, reach } = scene;
  const { patchOf, isPlanar, isRough, rims, members } = patches;
  const meet = (side: number, other: number): void => {
    if (!(patchOf[elementOf(side)] >= 0 && patchOf[other] >= 0) || rims[side] === RIM.none) return;
    rims[side] = RIM.onFracture;
    if (!isPlanar[patchOf[other]]) isRough[patchOf[elementOf(side)]] = 1;
  };
  const { points, kinds } = crossings;
  for (let p = 0; p < points.count; p++) {
    if (kinds.data[p] !== END) continue;
    const corner = points.weights.data.subarray(onLower(p), onLower(p) + dim + 1).indexOf(0);
    if (corner >= 0) meet(SIDES * points.lower.data[p] + corner, points.higher.data[p]);
  }
  const sides = Array.from(members).flatMap((e) => Array.from({ length: dim + 1 }, (_, i) => SIDES * e + i));
  const { start, items } = faces.sidesOn;
  for (const side of sides) {
    const face = faces.ofSide[side];
    for (let k = start[face]; k < start[face + 1]; k++) if (items[k] !== side) meet(side, elementOf(items[k]));
  }
  const free = sides.filter((side) => rims[side] === RIM.free && isRough[patchOf[elementOf(side)]]);
  if (free.length === 0 || elements.sets[dim + 1].count === 0) return;
  // A rim is on the boundary if a step beyond it leaves the rock, of which the elements around the fractures suffice.
  const isNear = new Uint8Array(nodeCount(elements.mesh));
  for (const host of contacts.host)
    for (let i = 0; i <= elements.dim[host]; i++) isNear[elements.nodes[SIDES * host + i]] = 1;
  const rock = elements.first[dim + 1];
  const near = indicesWhere(elements.sets[dim + 1].count, (k) =>
    elements.nodes.subarray(SIDES * (rock + k), SIDES * (rock + k) + dim + 2).some((node) => isNear[node]),
  );
  const locator = new Locator(
    setOf(
      elements,
      dim + 1,
      near.map((k) => rock + k),
    ),
  );
  const [barycentric, centre] = [new Barycentric(elements), vector()];
  for (const side of free) {
    sideCentre(elements, side, centre);
    const step = Math.max(10 * reach, 1e-3 * sizeOf(elements, elementOf(side)));
    const beyond = plusScaled(vectorAt(centre, 0), step, outwardOf(barycentric, side));
    if (locator.nearest(...beyond, step / 100) < 0) rims[side] = RIM.onBoundary;
  }
}

/** None if nothing cuts, and no blocks are joined. */
export function cutGeometry(
  scene: Scene,
  crossings: Crossings,
  choice: Choice,
  across: Float64Array,
): CutGeometry | undefined {
  const { elements, faces, sheets, options } = scene;
  const { contacts, dim, cutsRock, cutsSheet } = choice;
  const touching = options.touching ?? NO_PAIRS;
  if (contacts.host.length + touching.gap.length === 0) return undefined;
  const isCutter = new Uint8Array(sheets.count);
  let [smallest, largest] = [Infinity, 0];
  contacts.host.forEach((host, k) => {
    isCutter[sheets.of[contacts.cutter[k]]] = 1;
    smallest = Math.min(smallest, sizeOf(elements, host));
    largest = Math.max(largest, sizeOf(elements, host));
  });
  const members = indicesWhere(
    elements.first[dim + 1],
    (e) => e >= elements.first[dim] && isCutter[sheets.of[e]] === 1,
  );
  const reach = Math.max(scene.reach, MIN_SNAP * Math.min(smallest, largest));
  const patches = findPatches(elements, faces, members, across, reach, 2 * largest);
  if (patches.isPlanar.includes(0)) markRims(scene, patches, crossings, choice);
  const levels = new Levels(elements, patches, contacts, reach);
  const slack = 2 * reach;
  const cutting = { elements, patches, sheetOf: sheets.of, cutsRock, cutsSheet, slack };
  const { cells, crowded } = cutCells(
    cutting,
    faces,
    findCandidates(elements, patches, contacts, levels),
    touching,
    options,
  );
  warn(
    scene,
    crowded,
    (names) =>
      `${crowded.length} elements of ${names} hold too many fractures for all to cut them, and water passes the smallest: refine there`,
  );
  return { choice, patches, levels, cells, slack };
}

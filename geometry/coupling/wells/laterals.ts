// A well that ends inside the bore of another is open to it, although their axes do not meet.
import { List } from "../../../core/arrays.js";
import { between, distance, dot, minus, vectorAt } from "../../../core/vectors.js";
import { cornerOf, elementOf, SIDES, sideNode } from "../../../meshes/elements.js";
import { buildBih, searchBih } from "../../search/bih.js";
import { boxesOf } from "../../search/boxes.js";
import { freeSides } from "../crossings.js";
import { transmissivity } from "../resistance.js";
import type { RowWriter } from "../rows.js";
import { MAX_STIFFNESS, type Scene } from "../scene.js";
import { setOf } from "../sheets.js";

/** The point of a segment that is nearest to a tip. */
interface Foot {
  readonly trunk: number;
  readonly along: number;
  readonly gap: number;
}

export function writeLateralRows(scene: Scene, wells: Uint32Array, writer: RowWriter): void {
  const { elements, sheets, medium, reach } = scene;
  const { xyz } = elements.mesh;
  // A cross-section of 1 is the default, and tells nothing of the bore.
  const trunks = wells.filter((well) => medium.radius[well] > 0 || medium.crossSection[well] !== 1);
  if (trunks.length === 0) return;
  const widest = trunks.reduce((radius, well) => Math.max(radius, medium.radiusOf(well)), 0);
  const tree = buildBih(boxesOf(setOf(elements, 1, trunks)));
  const found = new List(Uint32Array);
  const isWell = new Set(wells);
  for (const side of freeSides(scene, 1)) {
    const lateral = elementOf(side);
    if (!isWell.has(lateral)) continue;
    const tip = vectorAt(xyz, sideNode(elements, side, 0));
    searchBih(tree, Float64Array.of(...tip.map((x) => x - widest), ...tip.map((x) => x + widest)), found);
    const feet = new Map<number, Foot>(); // The nearest, by sheet.
    for (const trunk of Array.from(found.view(), (k) => trunks[k])) {
      if (medium.holes && medium.holes[trunk] === medium.holes[lateral]) continue;
      const [a, b] = [0, 1].map((i) => vectorAt(xyz, elements.nodes[SIDES * trunk + i]));
      const along = Math.max(0, Math.min(1, dot(minus(tip, a), minus(b, a)) / elements.measure[trunk] ** 2));
      const gap = distance(tip, between(a, b, along));
      const sheet = sheets.of[trunk];
      if (sheet !== sheets.of[lateral] && gap <= (feet.get(sheet)?.gap ?? medium.radiusOf(trunk)))
        feet.set(sheet, { trunk, along, gap });
    }
    for (const { trunk, along, gap } of feet.values()) {
      if (gap <= reach) continue; // It is a junction already.
      const inTrunk = Math.max(along * (1 - along), 1 / MAX_STIFFNESS) * elements.measure[trunk];
      const inLateral = Math.max(gap, elements.measure[lateral] / MAX_STIFFNESS);
      writer.addLinear(lateral, Float64Array.of(cornerOf(side), 1 - cornerOf(side)), 0, 1);
      writer.addLinear(trunk, Float64Array.of(1 - along, along), 0, -1);
      writer.endRow(1 / (inTrunk / transmissivity(scene, trunk) + inLateral / transmissivity(scene, lateral)));
    }
  }
}

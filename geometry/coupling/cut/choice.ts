// Which sheets cut which elements.

import { groupBy, List } from "../../../core/arrays.js";
import { crossInto, dot3, vector } from "../../../core/vectors.js";
import { elementCentre, SIDES } from "../../../meshes/elements.js";
import { pairKey } from "../../cells/cover.js";
import type { Contacts } from "../../cells/cutters.js";
import type { Contrast } from "../contrast.js";
import { CROSS, type Crossings, END, OVERLAP } from "../crossings.js";
import { edgeOf, normalWithin, sizeOf, triangleNormal } from "../element-geometry.js";
import type { Points } from "../points.js";
import { onHigher } from "../points.js";
import { transmissivity } from "../resistance.js";
import type { Scene } from "../scene.js";

/** `auto` cuts the rock at a sheet whose resistance is at least this share of that across an element. */
const BARRIER = 0.02;
/** Crossing water dilutes a fracture from a share of 1e-2, and the rock's gradient may be 1e4 times the fracture's. */
const CROSSED = 1e-6;
/** Sheets lie close beside each other if this share of one is in elements that hold the other, within 25° of it. */
const SHARED = 0.2;
const PARALLEL = Math.cos((25 * Math.PI) / 180);
/**
 * From this mean number of crossings a network percolates (Berkowitz, 1995: 2.3 to 3.6). Its water then passes from
 * fracture to fracture where they cross, not through the rock between them, and cutting would only add unknowns.
 */
const DENSE = 2.3;
/** Conductivities within this share of each other are equal, and neither fracture cuts the other. */
const EQUAL = 1e-6;

/** An element of a tighter fracture, and the side of it that another ends on. */
interface Ending {
  readonly wall: number;
  readonly side: number;
}

export interface Choice {
  /** The dimension of the elements that cut. */
  readonly dim: number;
  /** As in `Cutting`. */
  readonly cutsRock: Uint8Array;
  readonly cutsSheet: ReadonlySet<number>;
  /** The pairs of `cutsSheet` in which the cutter only ends on the host, and another goes on from its other side. */
  readonly halves: ReadonlySet<number>;
  /** The pairs of `cutsSheet` that are conduits, between which the head is continuous. */
  readonly joins: ReadonlySet<number>;
  /** By element: the tighter fractures that it ends on. */
  readonly endsOn: ReadonlyMap<number, readonly Ending[]>;
  readonly contacts: Contacts;
}

/** By sheet: 1 if it lies close beside another that is a barrier or, in a sparse network, any other. */
function closeSheets(
  scene: Scene,
  points: Points,
  crossings: Crossings,
  contrast: Contrast,
  isBarrier: Uint8Array,
): Uint8Array {
  const { elements, sheets } = scene;
  const isClose = new Uint8Array(sheets.count);
  const crossed = new Set<number>();
  for (let p = 0; p < crossings.points.count; p++) {
    const [a, b] = [sheets.of[crossings.points.lower.data[p]], sheets.of[crossings.points.higher.data[p]]];
    if (!isBarrier[a] && !isBarrier[b]) crossed.add(Math.min(a, b) * sheets.count + Math.max(a, b));
  }
  const conduits = contrast.area.filter((area, sheet) => area > 0 && !isBarrier[sheet]).length;
  const isDense = 2 * crossed.size > DENSE * conduits;
  if (conduits === 0 || (isDense && !isBarrier.includes(1))) return isClose;
  const { start, items } = groupBy(points.higher.view(), elements.count);
  const beside = new Map<number, number>();
  const [own, other] = [vector(), vector()];
  for (let host = 0; host < elements.count; host++) {
    // By sheet in this element: one of its elements, and its measure here.
    const present: { sheet: number; element: number; measure: number }[] = [];
    for (let k = start[host]; start[host + 1] - start[host] > 1 && k < start[host + 1]; k++) {
      const element = points.lower.data[items[k]];
      const entry = present.find(({ sheet }) => sheet === sheets.of[element]);
      if (entry) entry.measure += points.measure.data[items[k]];
      else present.push({ sheet: sheets.of[element], element, measure: points.measure.data[items[k]] });
    }
    for (const one of present) {
      for (const second of present) {
        if (one === second || isBarrier[one.sheet] || (isDense && !isBarrier[second.sheet])) continue;
        const cosine = dot3(
          normalWithin(elements, one.element, host, own),
          normalWithin(elements, second.element, host, other),
        );
        const key = one.sheet * sheets.count + second.sheet;
        if (Math.abs(cosine) > PARALLEL) beside.set(key, (beside.get(key) ?? 0) + one.measure);
      }
    }
  }
  for (const [key, measure] of beside) {
    const [one, second] = [Math.floor(key / sheets.count), key % sheets.count];
    if (measure > SHARED * Math.min(contrast.area[one], contrast.area[second])) isClose[one] = isClose[second] = 1;
  }
  return isClose;
}

/** The side of `host`'s plane or line that an element lies on, by its centroid. */
function sideOf({ elements }: Scene, host: number, element: number, across: Float64Array): number {
  const [normal, own, other] = [vector(), vector(), vector()];
  if (elements.dim[host] === 2) triangleNormal(elements, host, normal);
  else crossInto(across, edgeOf(elements, host, 1, normal), normal);
  elementCentre(elements, host, own);
  elementCentre(elements, element, other);
  return Math.sign(
    dot3(
      normal,
      other.map((x, axis) => x - own[axis]),
    ),
  );
}

/** Which fractures cut: those whose two sides matter, all, or only those that lie on contacts, as these always do. */
export type CutRule = "where sides matter" | "all" | "on contacts";

/** Tells whether a point with rock on one side only has another block on the other. */
export function contactTest({ elements, options }: Scene, points: Points): (point: number) => boolean {
  const joined = new Set(options.touching?.sides);
  return (p) => {
    if (points.sides.data[p] === 2 || joined.size === 0) return false;
    const host = points.higher.data[p];
    const weights = points.weights.data.subarray(onHigher(p), onHigher(p) + elements.dim[host] + 1);
    return joined.has(SIDES * host + weights.indexOf(Math.min(...weights)));
  };
}

/** `across` is the normal of a planar model. */
export function chooseCuts(
  scene: Scene,
  points: Points,
  crossings: Crossings,
  contrast: Contrast,
  { dim, across, rule }: { dim: number; across: Float64Array; rule: CutRule },
): Choice {
  const { elements, sheets, medium } = scene;
  const isBarrier = Uint8Array.from(contrast.blockage, (blockage) => +(blockage > BARRIER));
  const cutsAll = rule === "all";
  const isChosen = new Uint8Array(sheets.count).fill(+cutsAll);
  if (rule === "where sides matter")
    isChosen.set(
      closeSheets(scene, points, crossings, contrast, isBarrier).map((isClose, sheet) => isClose | isBarrier[sheet]),
    );
  for (let p = 0; rule === "where sides matter" && scene.options.followsWater && p < points.count; p++)
    if (contrast.crossingShare(points.lower.data[p]) > CROSSED) isChosen[sheets.of[points.lower.data[p]]] = 1;
  const isOnContact = contactTest(scene, points);
  for (let p = 0; p < points.count; p++) if (isOnContact(p)) isChosen[sheets.of[points.lower.data[p]]] = 1;
  const cutsRock = new Uint8Array(sheets.count);
  const [hosts, cutters] = [new List(Uint32Array), new List(Uint32Array)];
  for (let p = 0; p < points.count; p++) {
    const lower = points.lower.data[p];
    const sheet = sheets.of[lower];
    if (!isChosen[sheet] || elements.dim[lower] !== dim || medium.radius[lower] > 0) continue;
    if (points.sides.data[p] === 1 && !isOnContact(p)) continue;
    cutsRock[sheet] = 1;
    hosts.push(points.higher.data[p]);
    cutters.push(lower);
  }

  // Of two fractures that cross, the one that conducts less across itself cuts the other. Barriers cut each other, or an
  // element of one would take water from both sides of the other.
  const areBarriers = (one: number, other: number): boolean =>
    rule !== "on contacts" && [one, other].every((e) => elements.dim[e] === dim && isBarrier[sheets.of[e]] === 1);
  const areConduits = (one: number, other: number): boolean =>
    rule !== "on contacts" &&
    scene.options.joinConduits !== undefined &&
    [one, other].every((e) => elements.dim[e] === dim && !isBarrier[sheets.of[e]] && !(medium.radius[e] > 0)) &&
    !contrast.cuts(one, other) &&
    !contrast.cuts(other, one);
  const hinders = (wall: number, host: number): boolean => {
    if (rule === "on contacts" || elements.dim[wall] !== dim || medium.radius[host] > 0 || medium.radius[wall] > 0)
      return false;
    if (areBarriers(wall, host)) return true;
    const along = transmissivity(scene, host);
    if (!(contrast.across(wall) * medium.crossSection[host] < along * (1 - EQUAL))) return false;
    if (isBarrier[sheets.of[wall]] === 1 || contrast.cuts(wall, host)) return true;
    // Networks are often given by transmissivities, with apertures of 1. Those must not add a resistance between conduits.
    return cutsAll && contrast.crossingResistance(wall, host) * along < BARRIER * sizeOf(elements, host);
  };
  const [cutsSheet, halves, joins] = [new Set<number>(), new Set<number>(), new Set<number>()];
  const [ending, endsOn] = [new Map<number, number[]>(), new Map<number, Ending[]>()];
  const add = (wall: number, host: number, pairs: Set<number>): void => {
    pairs.add(pairKey({ cutsRock }, sheets.of[host], sheets.of[wall]));
    hosts.push(host);
    cutters.push(wall);
  };
  for (let p = 0; p < crossings.points.count; p++) {
    const [a, b, kind] = [crossings.points.lower.data[p], crossings.points.higher.data[p], crossings.kinds.data[p]];
    if (kind !== OVERLAP && areConduits(a, b)) {
      add(a, b, joins);
      if (kind === CROSS) add(b, a, joins);
      continue;
    }
    if (kind === CROSS && hinders(a, b)) add(a, b, cutsSheet);
    if (kind === CROSS && hinders(b, a)) add(b, a, cutsSheet);
    if (kind === END && hinders(a, b)) ending.set(b, [...(ending.get(b) ?? []), a]);
    if (kind === END && hinders(b, a))
      endsOn.set(a, [...(endsOn.get(a) ?? []), { wall: b, side: sideOf(scene, b, a, across) }]);
  }
  for (const [host, walls] of ending) {
    const sides = walls.map((wall) => sideOf(scene, host, wall, across));
    const isCrossed = sides.includes(1) && sides.includes(-1);
    for (const wall of walls) if (isCrossed || areBarriers(wall, host)) add(wall, host, halves);
  }
  for (const pair of halves) if (cutsSheet.has(pair)) halves.delete(pair);
  for (const pair of [...cutsSheet, ...halves]) {
    joins.delete(pair);
    joins.delete(pairKey({ cutsRock }, pair % sheets.count, Math.floor(pair / sheets.count)));
  }
  const contacts = { host: hosts.view(), cutter: cutters.view() };
  return { dim, cutsRock, cutsSheet: new Set([...cutsSheet, ...halves, ...joins]), halves, joins, endsOn, contacts };
}

// Where the head may jump: across the sheets that were chosen for it, and along the fractures that a barrier crosses.

import { indicesWhere } from "../../../core/arrays.js";
import { UnionFind } from "../../../core/union-find.js";
import { dot3, vector } from "../../../core/vectors.js";
import { elementCentre, elementOf } from "../../../meshes/elements.js";
import { faceUnder } from "../../../meshes/faces.js";
import type { Contrast } from "../contrast.js";
import { CROSS, type Crossings, END } from "../crossings.js";
import { pointAt } from "../element-geometry.js";
import { onHigher, type Points } from "../points.js";
import type { Scene } from "../scene.js";
import type { Cuts } from "./cut.js";
import { findCuts } from "./cuts.js";
import { findSeams, type Seam } from "./seams.js";
import { upFrom, Walls } from "./walls.js";

export class BarrierGeometry {
  readonly walls: Walls;
  readonly cuts: Cuts;
  readonly seams: readonly Seam[];
  /** By sheet: whether it has a jump, or is a conforming barrier. */
  private readonly holdsBack: Uint8Array;
  /** See `markCrossed`. */
  private readonly crossed: Set<number>;
  /** By element: whether a wall passes through it. */
  private readonly isTouched: Uint8Array;

  /** `jumps` marks the sheets that part the elements they lie in. */
  constructor(
    private readonly scene: Scene,
    points: Points,
    crossings: Crossings,
    readonly contrast: Contrast,
    readonly jumps: Uint8Array,
    kept?: Cuts,
  ) {
    const { elements, faces, sheets } = scene;
    const { dim, first } = elements;
    this.isTouched = new Uint8Array(elements.count);
    const hostOf = new Int32Array(sheets.count).fill(-1);
    for (let e = 0; e < first[2]; e++) {
      const face = faceUnder(elements, faces, e);
      if (face >= 0) hostOf[sheets.of[e]] = elementOf(faces.sidesOn.items[faces.sidesOn.start[face]]);
    }
    for (let p = 0; p < points.count; p++) {
      const sheet = sheets.of[points.lower.data[p]];
      hostOf[sheet] = points.higher.data[p];
      if (jumps[sheet] === 1) this.isTouched[hostOf[sheet]] = 1;
    }
    const isConformingBarrier = (sheet: number): boolean => contrast.area[sheet] === 0 && contrast.needsJump(sheet);
    this.holdsBack = jumps.map((jump, sheet) => (jump === 1 || isConformingBarrier(sheet) ? 1 : 0));
    this.seams = this.holdsBack.includes(1) ? findSeams(scene, crossings) : [];
    this.crossed = this.markCrossed(crossings);
    const isWall = this.holdsBack.slice();
    for (const pair of this.crossed) isWall[Math.floor(pair / sheets.count)] = 1;
    const members = indicesWhere(first[3], (e) => isWall[sheets.of[e]] === 1);
    this.walls = new Walls(scene, members, (segment) => hostOf[sheets.of[segment]]);
    const needsCut = (wall: number, element: number): boolean =>
      (dim[element] === dim[wall] || jumps[sheets.of[wall]] === 1) && this.parts(wall, element);
    this.cuts = kept ?? findCuts(scene, this.walls, this.isTouched, needsCut);
  }

  /** Whether the head in an element's sheet or rock jumps at a wall. */
  private parts(wall: number, element: number): boolean {
    const { elements, sheets } = this.scene;
    const { dim } = elements;
    if (dim[element] === dim[wall] + 1) return this.holdsBack[sheets.of[wall]] === 1;
    return (
      dim[element] === dim[wall] &&
      this.crossed.has(sheets.of[wall] * sheets.count + sheets.of[element]) &&
      this.contrast.cuts(wall, element)
    );
  }

  /** Whether it also resists more than a whole element, so that a well draws from one side only. */
  shields(wall: number, element: number): boolean {
    const { elements, sheets } = this.scene;
    const isTight = elements.dim[wall] === elements.dim[element] || this.contrast.blockage[sheets.of[wall]] > 1;
    return isTight && this.parts(wall, element);
  }

  /**
   * Whether a barrier lies between a fracture element and another that it meets. Each belongs to the side of
   * its centroid, so water that passed between them would get round the barrier.
   */
  readonly isHidden = (lower: number, host: number): boolean => {
    if (this.isTouched[lower] === 0 && this.isTouched[host] === 0) return false;
    const { elements, sheets } = this.scene;
    const { dim } = elements;
    return (
      this.walls.between(
        lower,
        host,
        (wall) => dim[wall] === dim[lower] && sheets.of[wall] !== sheets.of[host] && this.contrast.cuts(wall, lower),
      ).length > 0
    );
  };

  /** Marks the elements that a barrier meets. Returns its sheet × sheets + theirs for those that it crosses. */
  private markCrossed(crossings: Crossings): Set<number> {
    const { points, kinds } = crossings;
    const { sheets } = this.scene;
    const pairs = new Set(this.crossedAtSeams(crossings));
    const mark = (wall: number, element: number, kind: number): void => {
      if (!this.contrast.cuts(wall, element)) return;
      this.isTouched[element] = 1;
      if (kind === CROSS) pairs.add(sheets.of[wall] * sheets.count + sheets.of[element]);
    };
    for (let p = 0; p < points.count; p++) {
      mark(points.lower.data[p], points.higher.data[p], kinds.data[p]);
      mark(points.higher.data[p], points.lower.data[p], kinds.data[p]);
    }
    return pairs;
  }

  /** The same pairs where joined pieces of a barrier end on a fracture from both sides. */
  private crossedAtSeams({ points, kinds }: Crossings): number[] {
    if (this.seams.length === 0) return [];
    const { elements, sheets } = this.scene;
    const wholes = new UnionFind(sheets.count);
    for (const [one, other] of this.seams) if (this.holdsBack[one] && this.holdsBack[other]) wholes.join(one, other);
    const ends = new Map<number, { pairs: Set<number>; isAbove: Set<boolean> }>();
    const [centre, foot] = [vector(), vector()];
    for (let p = 0; p < points.count; p++) {
      const [wall, element] = [points.lower.data[p], points.higher.data[p]];
      if (kinds.data[p] !== END || !this.contrast.cuts(wall, element)) continue;
      elementCentre(elements, wall, centre);
      pointAt(elements, element, points.weights.data, onHigher(p), foot);
      for (let axis = 0; axis < 3; axis++) centre[axis] -= foot[axis];
      const key = wholes.find(sheets.of[wall]) * sheets.count + sheets.of[element];
      const end = ends.get(key) ?? { pairs: new Set<number>(), isAbove: new Set<boolean>() };
      end.pairs.add(sheets.of[wall] * sheets.count + sheets.of[element]);
      end.isAbove.add(dot3(centre, upFrom(elements, element, foot)) > 0);
      ends.set(key, end);
    }
    return [...ends.values()].flatMap(({ pairs, isAbove }) => (pairs.size > 1 && isAbove.size > 1 ? [...pairs] : []));
  }
}

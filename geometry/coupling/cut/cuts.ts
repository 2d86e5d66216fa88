// Cut cells, as the rest of a coupling sees them.

import { indicesWhere } from "../../../core/arrays.js";
import { SIDES } from "../../../meshes/elements.js";
import { pairKey } from "../../cells/cover.js";
import { findPatches } from "../../cells/patches.js";
import type { CutCells } from "../../cells/polyhedra.js";
import { Surface } from "../../cells/surface.js";
import type { Contrast } from "../contrast.js";
import { CROSS, type Crossings, END, OVERLAP } from "../crossings.js";
import { sizeOf } from "../element-geometry.js";
import { warnOfBypasses } from "../leaks.js";
import type { Points } from "../points.js";
import { warn } from "../report.js";
import { transmissivity } from "../resistance.js";
import type { RowWriter } from "../rows.js";
import type { Junctions, Partition, Scene } from "../scene.js";
import type { CutRule } from "./choice.js";
import { chooseCuts, contactTest } from "./choice.js";
import type { CutGeometry } from "./geometry.js";
import { cutGeometry, cuttingSpace } from "./geometry.js";
import { splitPoints } from "./sides.js";
import { WallRows } from "./walls.js";

/** A well does not draw through a sheet that resists more than a whole element does. */
const SHIELD = 1;
/** Folds that the rock's mesh does not follow are worth a warning from this share of a sheet. */
const MAX_UNRESOLVED = 0.15;

export class Cuts implements Partition {
  readonly cutSides: Uint32Array;
  readonly points: Points;
  readonly cut: CutGeometry | undefined;
  private readonly walls: WallRows | undefined;
  /** By sheet: its measure with rock on both sides. */
  private readonly inner: Float64Array;
  private shields: Surface | undefined | null = null;

  constructor(
    private readonly scene: Scene,
    points: Points,
    private readonly crossings: Crossings,
    private readonly contrast: Contrast,
    rule: CutRule,
  ) {
    const { like } = scene.options;
    const space = cuttingSpace(scene);
    const cut = like
      ? (like.kept as CutGeometry | undefined)
      : cutGeometry(scene, crossings, chooseCuts(scene, points, crossings, contrast, { ...space, rule }), space.across);
    this.cut = cut;
    this.walls = cut && new WallRows(scene, cut, contrast);
    for (let w = 0; cut && 2 * w < cut.cells.walls.sides.length; w++) {
      const { face, walls } = cut.cells;
      if (this.walls?.isJoined(w)) face[walls.sides[2 * w + 1]] = face[walls.sides[2 * w]];
    }
    const parted = cut?.cells.walls.sides.filter((_, k) => !this.walls?.isJoined(k >> 1));
    this.cutSides = parted?.map((side) => SIDES * scene.elements.count + side) ?? new Uint32Array(0);
    this.inner = new Float64Array(scene.sheets.count);
    const isOnContact = contactTest(scene, points);
    const isInner = (p: number): boolean => points.sides.data[p] === 2 || isOnContact(p);
    for (let p = 0; cut && p < points.count; p++)
      if (isInner(p))
        this.inner[scene.sheets.of[points.lower.data[p]]] += (points.measure.data[p] * points.sides.data[p]) / 2;
    const isEmbedded = (p: number): boolean => !this.hasJump(points.lower.data[p]) || !isInner(p);
    this.points = cut ? splitPoints(scene, cut, points, isEmbedded) : points;
    this.warnOfLeaks = () => this.warn(points);
  }

  get cells(): CutCells | undefined {
    return this.cut?.cells;
  }

  get kept(): unknown {
    return this.cut;
  }

  readonly label = "cut";
  readonly warnOfLeaks: () => void;

  write(writer: RowWriter): void {
    this.walls?.write(this.inner, writer);
  }

  join(writer: RowWriter): Junctions | undefined {
    const { scene, cut, walls } = this;
    if (!cut || !walls || cut.choice.joins.size === 0) return undefined;
    const { points, kinds, directions } = this.crossings;
    const pairs = indicesWhere(cut.cells.walls.sides.length / 2, (w) => walls.isJoined(w));
    const chosen = indicesWhere(points.count, (p) =>
      this.joins(points.lower.data[p], points.higher.data[p], kinds.data[p]),
    );
    return scene.options.joinConduits?.(
      scene,
      cut.cells,
      pairs,
      { points, directions: directions.view(), chosen },
      writer,
    );
  }

  /** Whether the rows of two elements that meet are those of `join`. */
  private joins(a: number, b: number, kind: number): boolean {
    const { cut, scene } = this;
    return kind !== OVERLAP && !!cut?.choice.joins.has(pairKey(cut.choice, scene.sheets.of[b], scene.sheets.of[a]));
  }

  hasJump(element: number): boolean {
    return this.walls !== undefined && this.walls.covered[this.scene.sheets.of[element]] > 0;
  }

  /** `points` holds no piece that a barrier hides. */
  isHidden(): boolean {
    return false;
  }

  /** Where one fracture cuts the other, its walls join the two. */
  junctionResistance(a: number, b: number, kind: number): number {
    const { contrast, cut, scene } = this;
    const [one, other] = [scene.sheets.of[a], scene.sheets.of[b]];
    if (this.joins(a, b, kind)) return Infinity;
    if (cut && kind === CROSS) {
      const { cutsSheet } = cut.choice;
      if (cutsSheet.has(pairKey(cut.choice, one, other)) || cutsSheet.has(pairKey(cut.choice, other, one)))
        return Infinity;
    }
    // Two fractures that end on a barrier from its two sides meet only through it.
    for (const { wall, side } of cut?.choice.endsOn.get(a) ?? [])
      if (cut?.choice.endsOn.get(b)?.some((end) => end.wall === wall && end.side === -side))
        return contrast.crossingResistance(wall, a);
    if (kind !== END) return 0;
    if (cut?.choice.halves.has(pairKey(cut.choice, other, one))) return Infinity;
    // Half of a barrier lies between its middle and a fracture that ends on it.
    const endsOnBarrier =
      contrast.needsJump(other) && contrast.across(b) * scene.medium.crossSection[a] < transmissivity(scene, a);
    return endsOnBarrier ? contrast.crossingResistance(b, a) / 2 : 0;
  }

  /** A sub-cell lies on one side, so no element is behind a barrier as a whole. */
  shieldsAlong(from: Float64Array, to: Float64Array | number, host: number): readonly number[] {
    const { elements, sheets } = this.scene;
    if (typeof to === "number") return [];
    if (this.shields === null) this.shields = this.findShields();
    const accepts = (wall: number): boolean => {
      if (elements.dim[wall] < elements.dim[host]) return this.contrast.blockage[sheets.of[wall]] > SHIELD;
      const { cut } = this;
      const isCut = cut?.choice.cutsSheet.has(pairKey(cut.choice, sheets.of[host], sheets.of[wall])) ?? false;
      return (
        isCut &&
        !this.joins(wall, host, CROSS) &&
        this.contrast.crossingResistance(wall, host) * transmissivity(this.scene, host) >
          SHIELD * sizeOf(elements, host)
      );
    };
    return this.shields?.crossings(from, to, accepts) ?? [];
  }

  /** The sheets that cut, and the conforming barriers. */
  private findShields(): Surface | undefined {
    const { elements, faces, sheets, reach } = this.scene;
    const { dim, across } = cuttingSpace(this.scene);
    const isShield = (e: number): boolean =>
      elements.dim[e] === dim &&
      ((this.cut?.patches.patchOf[e] ?? -1) >= 0 || this.contrast.blockage[sheets.of[e]] > SHIELD);
    const members = indicesWhere(elements.first[3], isShield);
    return members.length > 0
      ? new Surface(elements, findPatches(elements, faces, members, across, reach, 0))
      : undefined;
  }

  shieldedSides(): ReadonlySet<number> {
    return new Set();
  }

  private warn(points: Points): void {
    const { scene, walls, cut, inner } = this;
    const { elements, sheets } = scene;
    warnOfBypasses(scene, this.contrast, points, cut?.choice.cutsRock);
    if (!cut || !walls) return;
    warn(
      scene,
      walls.stacked,
      (names) =>
        `${names} lies within attach_distance of a much tighter fracture, which then seals both its sides: lower attach_distance from ${scene.reach.toPrecision(2)} to keep them apart`,
    );
    const isUnresolved = (e: number): boolean =>
      cut.choice.cutsRock[sheets.of[e]] === 1 &&
      walls.covered[sheets.of[e]] < (1 - MAX_UNRESOLVED) * inner[sheets.of[e]];
    const unresolved = indicesWhere(
      elements.first[cut.choice.dim + 1],
      (e) => isUnresolved(e) && this.contrast.needsJump(sheets.of[e]),
    );
    warn(
      scene,
      unresolved,
      (names) =>
        `The rock's mesh follows only part of the barrier ${names}, whose folds are finer or which lies on a conforming fracture. A folded one keeps its whole resistance, but the heads within its folds need a finer mesh`,
    );
  }
}

// The jump of the head across barriers, as the rest of a coupling sees it. The head jumps on the faces nearest to a
// barrier, which form a staircase along it.

import { elementOf } from "../../../meshes/elements.js";
import type { Contrast } from "../contrast.js";
import { CROSS, type Crossings, END } from "../crossings.js";
import type { Points } from "../points.js";
import type { RowWriter } from "../rows.js";
import type { Partition, Scene } from "../scene.js";
import { BarrierGeometry } from "./barriers.js";
import { writeBridgeRows } from "./bridges.js";
import { writeJumpRows } from "./chains.js";
import type { Cuts } from "./cut.js";
import { warnOfLeaks } from "./leaks.js";
import { measureStaircases, type Staircases } from "./staircase.js";

export class Jumps implements Partition {
  readonly label = "jump";
  /** By sheet: 1 if it is chosen for a jump. */
  readonly ofSheet: Uint8Array;
  readonly cuts: Cuts;
  private readonly geometry: BarrierGeometry;
  private readonly staircases: Staircases;

  constructor(
    private readonly scene: Scene,
    readonly points: Points,
    crossings: Crossings,
    private readonly contrast: Contrast,
    where: Where,
  ) {
    const kept = scene.options.like?.kept as Jumps["kept"] | undefined;
    this.ofSheet = kept?.ofSheet ?? chooseSheets(where, contrast);
    this.geometry = new BarrierGeometry(scene, points, crossings, contrast, this.ofSheet, kept?.cuts);
    this.cuts = this.geometry.cuts;
    this.staircases = measureStaircases(scene, this.geometry, points);
  }

  get cutSides(): Uint32Array {
    return this.cuts.sides;
  }

  get kept(): Pick<Jumps, "ofSheet" | "cuts"> {
    return { ofSheet: this.ofSheet, cuts: this.cuts };
  }

  write(writer: RowWriter): void {
    writeJumpRows(this.scene, this.geometry, this.staircases, this.points, writer);
    writeBridgeRows(this.scene, this.geometry, writer);
  }

  warnOfLeaks(): void {
    warnOfLeaks(this.scene, this.geometry, this.points);
  }

  hasJump(element: number): boolean {
    const sheet = this.scene.sheets.of[element];
    return this.ofSheet[sheet] === 1 && this.staircases.isSparse[sheet] === 0;
  }

  isHidden(lower: number, host: number): boolean {
    return this.geometry.isHidden(lower, host);
  }

  junctionResistance(a: number, b: number, kind: number): number {
    const { contrast } = this;
    // Half of the barrier lies between its middle and a branch of the other fracture. A crossing has two in parallel.
    if (kind === CROSS && contrast.cuts(a, b)) return contrast.crossingResistance(a, b) / 4;
    if (kind === CROSS && contrast.cuts(b, a)) return contrast.crossingResistance(b, a) / 4;
    const endsOnBarrier = kind === END && contrast.needsJump(this.scene.sheets.of[b]) && contrast.cuts(b, a);
    return endsOnBarrier ? contrast.crossingResistance(b, a) / 2 : 0;
  }

  shieldsAlong(from: Float64Array, to: Float64Array | number, host: number): readonly number[] {
    const { geometry } = this;
    if (geometry.walls.members.length === 0) return NO_SHIELDS;
    return geometry.walls.beyond(from, to, (wall) => geometry.shields(wall, host)).map(({ at }) => at);
  }

  shieldedSides(): ReadonlySet<number> {
    const shielded = this.cuts.list.filter(({ from, hits }) =>
      hits.some(({ wall }) => this.geometry.shields(wall, elementOf(from))),
    );
    return new Set(shielded.flatMap(({ from, to }) => [from, to]));
  }
}

const NO_SHIELDS: readonly number[] = [];

/** Across which sheets the head jumps. A barrier is a sheet that resists the flow across it noticeably. */
type Where = "nowhere" | "barriers" | "everywhere";

function chooseSheets(where: Where, contrast: Contrast): Uint8Array {
  const isChosen = (sheet: number): boolean =>
    where === "everywhere" || (where === "barriers" && contrast.needsJump(sheet));
  return Uint8Array.from(contrast.area, (area, sheet) => (area > 0 && isChosen(sheet) ? 1 : 0));
}

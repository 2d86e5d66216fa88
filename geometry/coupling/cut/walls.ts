// The rows of cut cells. Each wall exchanges σ A (its trace − the fracture's mean head over it) with the fracture.
//
//      wall ──c── fracture ──c── wall
//
// Where the fracture's own mesh cannot follow the head, a resistance r stands between the middle and its function. The
// star then becomes a triangle, which keeps the resistance 2/c across the fracture exact.

import { crossInto, normalise, vector } from "../../../core/vectors.js";
import { SIDES } from "../../../meshes/elements.js";
import { pairKey } from "../../cells/cover.js";
import type { Contrast } from "../contrast.js";
import { sizeOf, triangleNormal } from "../element-geometry.js";
import { kinkResistance } from "../junctions.js";
import { coarseResistance, conductanceAlong, transmissivity } from "../resistance.js";
import type { RowWriter } from "../rows.js";
import type { Scene } from "../scene.js";
import type { CutGeometry } from "./geometry.js";
import { SideCheck } from "./sides.js";

/** No wall is stiffer than this many times its element. The error is that of heads over 1e-9 of the element. */
const MAX_WALL_STIFFNESS = 1e9;

/** The pieces of one sheet on a pair of walls. */
interface Layer {
  readonly sheet: number;
  readonly pieces: number[];
  measure: number;
  /** Of one wall, and between the middle and the fracture's function; both per measure. */
  resistance: number;
  unresolved: number;
}

export class WallRows {
  /** The elements of sheets that lie on top of each other and differ much in their resistance. */
  readonly stacked: number[] = [];
  /** By sheet: its measure between walls in the rock. */
  readonly covered: Float64Array;
  private readonly check: SideCheck;
  /** Where σ is not given, it goes with the square of the cross-section beside each wall. */
  private readonly ratios: Float64Array | undefined;
  private readonly normal = vector();
  private readonly line = vector();

  constructor(
    private readonly scene: Scene,
    private readonly geometry: CutGeometry,
    private readonly contrast: Contrast,
  ) {
    const { walls, sideMeasure } = geometry.cells;
    this.check = new SideCheck(geometry);
    this.ratios = scene.sheets.isPlanar ? scene.options.sectionRatios?.(geometry.cells) : undefined;
    this.covered = new Float64Array(scene.sheets.count);
    for (let w = 0; w + 1 < walls.start.length; w++) {
      const [side, first] = [walls.sides[2 * w], walls.element[walls.start[w]]];
      if (scene.elements.dim[this.hostOf(side)] === scene.elements.dim[first]) continue;
      const layers = this.layersOf(w);
      for (const { sheet, measure } of layers) this.covered[sheet] += Math.min(sideMeasure[side], measure);
    }
  }

  /** Whether only conduits part another at this pair of walls, which then share their trace and have no rows. */
  isJoined(w: number): boolean {
    const { cells, choice } = this.geometry;
    const { sides, start, element } = cells.walls;
    const { sheets } = this.scene;
    const host = sheets.of[this.hostOf(sides[2 * w])];
    return element.subarray(start[w], start[w + 1]).every((e) => choice.joins.has(pairKey(choice, host, sheets.of[e])));
  }

  private hostOf(side: number): number {
    const { element, cell, owner } = this.geometry.cells;
    return element[cell[owner[side]]];
  }

  private layersOf(w: number): Layer[] {
    const { walls } = this.geometry.cells;
    const layers: Layer[] = [];
    for (let piece = walls.start[w]; piece < walls.start[w + 1]; piece++) {
      const sheet = this.scene.sheets.of[walls.element[piece]];
      let layer = layers.find((one) => one.sheet === sheet);
      if (!layer) {
        layer = { sheet, pieces: [], measure: 0, resistance: 0, unresolved: 0 };
        layers.push(layer);
      }
      layer.pieces.push(piece);
      layer.measure += walls.measure[piece];
    }
    return layers;
  }

  /** `area` is each sheet's true measure in the rock, which the facets of a curved one are scaled to. */
  write(area: Float64Array, writer: RowWriter): void {
    const { patches, cells, slack } = this.geometry;
    const { walls, sideMeasure } = cells;
    const { elements } = this.scene;
    for (let w = 0; w + 1 < walls.start.length; w++) {
      if (this.isJoined(w)) continue;
      const sides = [walls.sides[2 * w], walls.sides[2 * w + 1]];
      const [host, whole] = [this.hostOf(sides[0]), sideMeasure[sides[0]]];
      const layers = this.layersOf(w);
      for (const layer of layers) this.measureLayer(layer, sides, whole);
      const total = layers.reduce((sum, { measure }) => sum + measure, 0);
      // Sheets that overlap are in series, and those side by side in parallel.
      const isStack = total > whole * (1 + (10 * slack) / sizeOf(elements, host));
      const series = layers.reduce((sum, { measure, resistance }) => sum + (measure / whole) * resistance, 0);
      for (const layer of layers) {
        const first = walls.element[layer.pieces[0]];
        const isCurved = !patches.isPlanar[patches.patchOf[first]] && elements.dim[host] > elements.dim[first];
        const measure =
          layer.measure *
          (isCurved ? area[layer.sheet] / this.covered[layer.sheet] / Math.max(1, total / whole) : whole / total);
        if (isStack && layer.measure > whole / 2 && series > 10 * layer.resistance) this.stacked.push(first);
        this.writeLayer(layer, sides, measure, isStack ? series : layer.resistance, writer);
      }
    }
  }

  private measureLayer(layer: Layer, sides: readonly number[], whole: number): void {
    const { scene, contrast, normal } = this;
    const { elements, medium, sheets } = scene;
    const { cells, choice } = this.geometry;
    const { walls } = cells;
    const host = this.hostOf(sides[0]);
    for (let axis = 0; axis < 3; axis++) normal[axis] = cells.gradient[3 * sides[0] + axis];
    const rock = conductanceAlong(scene, host, normalise(normal));
    const size = sizeOf(elements, host);
    let [conductance, unresolved] = [0, 0];
    for (const piece of layer.pieces) {
      const [cutter, share] = [walls.element[piece], walls.measure[piece] / layer.measure];
      if (elements.dim[host] > elements.dim[cutter]) {
        conductance += share * medium.exchangeOf(cutter, host);
        // A fracture that conducts better than a layer of rock as thick as its elements has a smooth head of its own.
        const weakness = Math.max(0, 1 - transmissivity(scene, cutter) / (rock * sizeOf(elements, cutter)));
        if (weakness > 0) unresolved += share * weakness * coarseResistance(scene, cutter, whole, rock);
      } else {
        conductance += (2 * share) / contrast.crossingResistance(cutter, host);
        unresolved += share * this.kinkResistance(cutter, host, walls.weights, SIDES * piece);
      }
    }
    const isHalf =
      elements.dim[host] === choice.dim && choice.halves.has(pairKey(choice, sheets.of[host], layer.sheet));
    layer.resistance = Math.max(1 / conductance, size / (MAX_WALL_STIFFNESS * rock));
    layer.unresolved = unresolved;
    layer.measure = Math.min(whole, layer.measure) * (isHalf ? 0.5 : 1);
  }

  /** Of the fracture that cuts another: it is not cut itself, and so misses the kink along their line. */
  private kinkResistance(cutter: number, host: number, weights: Float64Array, at: number): number {
    const { scene, line } = this;
    if (scene.elements.dim[host] === 2)
      normalise(crossInto(triangleNormal(scene.elements, host, line), this.normal, line));
    return kinkResistance(scene, cutter, line, weights, at);
  }

  private writeLayer(
    { pieces, unresolved }: Layer,
    sides: readonly number[],
    measure: number,
    resistance: number,
    writer: RowWriter,
  ): void {
    const { cells } = this.geometry;
    const { walls } = cells;
    const first = SIDES * this.scene.elements.count;
    let agreeing = 0;
    const kept = pieces.filter((piece) => {
      const agrees = sides.every((side) =>
        this.check.agree(
          walls.element[piece],
          walls.weights,
          SIDES * piece,
          this.hostOf(side),
          cells.sideCentre,
          SIDES * side,
        ),
      );
      if (agrees) agreeing += walls.measure[piece];
      return agrees;
    });
    if (!(resistance < Infinity)) return;
    const isOwn = Number.isNaN(this.scene.medium.exchange[walls.element[pieces[0]]]);
    // `resistance` is for the first side's element. On a face of the mesh the second side lies in another.
    const { crossSection } = this.scene.medium;
    const ratioOf = (side: number): number =>
      ((this.ratios?.[cells.cell[cells.owner[side]]] ?? 1) * crossSection[this.hostOf(side)]) /
      crossSection[this.hostOf(sides[0])];
    const arms = sides.map((side) => resistance / (isOwn ? ratioOf(side) ** 2 : 1));
    const star = arms[0] * arms[1] + unresolved * (arms[0] + arms[1]);
    for (let k = 0; agreeing > 0 && k < 2; k++) {
      for (const piece of kept)
        writer.addLinear(walls.element[piece], walls.weights, SIDES * piece, walls.measure[piece] / agreeing);
      writer.addSide(first + sides[k], -1);
      writer.endRow((measure * arms[1 - k]) / star);
    }
    if (agreeing > 0 && unresolved === 0) return;
    writer.addSide(first + sides[0], 1);
    writer.addSide(first + sides[1], -1);
    writer.endRow(agreeing > 0 ? (measure * unresolved) / star : measure / (arms[0] + arms[1]));
  }
}

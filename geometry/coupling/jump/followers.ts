// A barrier that hardly conducts along itself only follows the heads on its two sides. Rows at the cut faces would
// leave most traces of a fine mesh to that weak conduction, and fit the rest with wild swings. So each trace gets one
// row instead, to the nearest cut face.

import { List } from "../../../core/arrays.js";
import { dot3, vector } from "../../../core/vectors.js";
import { elementOf, SIDES, sideCentre } from "../../../meshes/elements.js";
import { type Bih, buildBih, searchBih } from "../../search/bih.js";
import { normalWithin, sizeOf } from "../element-geometry.js";
import type { Points } from "../points.js";
import { conductanceAlong, transmissivity } from "../resistance.js";
import type { RowWriter } from "../rows.js";
import type { Scene } from "../scene.js";
import type { BarrierGeometry } from "./barriers.js";
import type { Cut } from "./cut.js";
import type { Staircases } from "./staircase.js";

/** An element follows if it conducts less than this share of a rock element, and is at most this many times as large. */
const WEAK = 0.1;
const COARSEST = 2;
/** The distances, in rock elements, within which a face is looked for. */
const RADII = [0.6, 1.5, 4];

/** A wall in the chain of a cut face. Its head is share × head(cut.from) + (1 − share) × head(cut.to). */
export interface ChainNode {
  readonly cut: Cut;
  readonly wall: number;
  readonly share: number;
  readonly resistance: number;
}

export class Followers {
  /** By element: the measure that lies in the rock, or 0 if it does not follow; and an element of that rock. */
  private readonly area: Float64Array;
  private readonly host: Uint32Array;
  private readonly found = new List(Uint32Array);
  private readonly box = new Float64Array(6);
  private readonly centre = vector();
  private readonly normal = vector();

  constructor(
    private readonly scene: Scene,
    private readonly barriers: BarrierGeometry,
    private readonly staircases: Staircases,
    points: Points,
  ) {
    const { elements, sheets } = scene;
    this.area = new Float64Array(elements.first[3]);
    this.host = new Uint32Array(elements.first[3]);
    for (let p = 0; p < points.count; p++) {
      const lower = points.lower.data[p];
      if (points.sides.data[p] === 1 || barriers.jumps[sheets.of[lower]] === 0) continue;
      this.area[lower] += points.measure.data[p];
      this.host[lower] = points.higher.data[p];
    }
    for (let e = 0; e < this.area.length; e++) if (this.area[e] > 0 && !this.follows(e)) this.area[e] = 0;
  }

  has(element: number): boolean {
    return this.area[element] > 0;
  }

  writeRows(chainNodes: readonly ChainNode[], writer: RowWriter): void {
    if (!this.area.some(Boolean)) return;
    const { elements, faces, sheets, options } = this.scene;
    const { start, items } = faces.sidesOn;
    const boxes = new Float64Array(6 * chainNodes.length);
    chainNodes.forEach(({ cut }, k) => {
      sideCentre(elements, cut.from, this.centre);
      for (const at of [6 * k, 6 * k + 3]) boxes.set(this.centre, at);
    });
    const tree = buildBih(boxes);
    const isCut = new Set(this.barriers.cuts.sides);
    // A head that is prescribed on the rim must not reach the rock.
    const isPrescribed = new Set(
      options.boundarySides?.flatMap((sides) => [...sides.filter((side) => this.has(elementOf(side)))]),
    );
    for (let side = 0; side < SIDES * this.area.length; side++) {
      const [element, face] = [elementOf(side), faces.ofSide[side]];
      if (face < 0 || !this.has(element) || isPrescribed.has(side)) continue;
      const sides = isCut.has(side) ? [side] : [];
      for (let k = start[face]; k < start[face + 1] && !isCut.has(side); k++) {
        const other = elementOf(items[k]);
        if (this.has(other) && sheets.of[other] === sheets.of[element] && !isCut.has(items[k])) sides.push(items[k]);
      }
      const node = sides[0] === side && this.nearest(side, chainNodes, boxes, tree);
      if (!node || node.resistance === Infinity) continue;
      const area = sides.reduce((sum, one) => sum + this.area[elementOf(one)], 0);
      for (const one of sides) writer.addSide(one, this.area[elementOf(one)] / area);
      writer.addSide(node.cut.from, -node.share);
      writer.addSide(node.cut.to, node.share - 1);
      writer.endRow(area / (elements.dim[element] + 1) / node.resistance);
    }
  }

  private follows(element: number): boolean {
    const { scene, staircases } = this;
    const { elements, sheets, medium } = scene;
    if (staircases.isSparse[sheets.of[element]] === 1) return false;
    if (staircases.borrows[sheets.of[element]] === 1) return true;
    const host = this.host[element];
    const size = sizeOf(elements, host);
    const rock = conductanceAlong(scene, host, normalWithin(elements, element, host, this.normal));
    const limit = size * Math.min(medium.exchangeOf(element, host) * size, WEAK * rock);
    return sizeOf(elements, element) <= COARSEST * size && transmissivity(scene, element) < limit;
  }

  /**
   * The chain that a side of a barrier takes its head from: among the cut faces of that barrier, the nearest to the side,
   * with distance measured mostly in the barrier's plane. Faces behind another barrier are a last resort.
   */
  private nearest(
    side: number,
    chainNodes: readonly ChainNode[],
    boxes: Float64Array,
    tree: Bih,
  ): ChainNode | undefined {
    const { scene, centre, normal, box, found } = this;
    const { wholeOf } = this.staircases;
    const { isHidden } = this.barriers;
    const element = elementOf(side);
    const whole = wholeOf[scene.sheets.of[element]];
    const size = sizeOf(scene.elements, this.host[element]);
    sideCentre(scene.elements, side, centre);
    normalWithin(scene.elements, element, this.host[element], normal);
    const hidden: number[] = [];
    for (const radius of RADII) {
      for (let axis = 0; axis < 3; axis++) {
        box[axis] = centre[axis] - radius * size;
        box[axis + 3] = centre[axis] + radius * size;
      }
      searchBih(tree, box, found);
      for (;;) {
        let [best, min] = [-1, Infinity];
        for (let k = 0; k < found.length; k++) {
          const node = found.data[k];
          if (wholeOf[scene.sheets.of[chainNodes[node].wall]] !== whole || hidden.includes(node)) continue;
          for (let axis = 0; axis < 3; axis++) offset[axis] = boxes[6 * node + axis] - centre[axis];
          const distance = dot3(offset, offset) - 0.9 * dot3(offset, normal) ** 2;
          if (distance < min) [best, min] = [node, distance];
        }
        if (best < 0) break;
        const { from, to } = chainNodes[best].cut;
        if (!isHidden(element, elementOf(from)) && !isHidden(element, elementOf(to))) return chainNodes[best];
        hidden.push(best);
      }
    }
    return hidden.length > 0 ? chainNodes[hidden[0]] : undefined; // With one row, a trace carries no water across.
  }
}

const offset = vector(); // Scratch of nearest.

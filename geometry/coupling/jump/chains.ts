// A head that differs across a fracture. Each cut face is a chain of resistances, two for every wall that cuts it.
// One row joins the chain's ends, and one for each wall joins the fracture to its place in the chain.

import { vector } from "../../../core/vectors.js";
import { elementOf, SIDES, sideCentre } from "../../../meshes/elements.js";
import { Barycentric, sizeOf } from "../element-geometry.js";
import type { Points } from "../points.js";
import { coarseResistance, conductanceAlong } from "../resistance.js";
import type { RowWriter } from "../rows.js";
import { MAX_STIFFNESS, type Scene } from "../scene.js";
import type { BarrierGeometry } from "./barriers.js";
import type { Cut } from "./cut.js";
import { type ChainNode, Followers } from "./followers.js";
import { crossingNormal, partsHost, type Staircases } from "./staircase.js";

/** The share of 1/σ that the offset of a face may move from one side to the other. */
const MAX_SHIFT = 0.9;
/** Stands for the resistance of σ = 0, and keeps the sums finite. No row is written above `OPEN`. */
const SEALED = 1e100;
const OPEN = 1e50;

/** The resistances of one wall on one face, before and behind its middle. */
interface Link {
  readonly before: number;
  readonly behind: number;
}

export function writeJumpRows(
  scene: Scene,
  barriers: BarrierGeometry,
  staircases: Staircases,
  points: Points,
  writer: RowWriter,
): void {
  if (barriers.cuts.list.length === 0) return;
  const { elements } = scene;
  const { areas } = staircases;
  const followers = new Followers(scene, barriers, staircases, points);
  const chainNodes: ChainNode[] = [];
  const barycentric = new Barycentric(elements);
  let hit = 0;
  for (const cut of barriers.cuts.list) {
    const { from, to, hits } = cut;
    const links = hits.map(({ wall }, k) => linkOf(scene, barriers, wall, cut, areas[hit + k]));
    const total = sumOf(links, 0);
    if (total < OPEN) {
      writer.addSide(from, 1);
      writer.addSide(to, -1);
      writer.endRow(1 / total);
    }
    hits.forEach(({ wall }, k) => {
      const area = areas[hit++];
      if (!partsHost(elements, wall, cut)) return;
      const before = sumOf(links.slice(0, k), links[k].before);
      const behind = sumOf(links.slice(k + 1), links[k].behind);
      const walls = (before * behind) / total;
      chainNodes.push({ cut, wall, share: behind / total, resistance: walls > OPEN ? Infinity : walls * area });
      if (followers.has(wall)) return;
      const lower = footOf(scene, barriers, barycentric, from, wall);
      const rock = conductanceAlong(scene, elementOf(from), crossingNormal(elements, wall, cut, normal));
      const resistance = walls + coarseResistance(scene, lower, area, rock) / area;
      if (resistance > OPEN || barriers.isHidden(lower, elementOf(from)) || barriers.isHidden(lower, elementOf(to)))
        return;
      writer.addLinear(lower, foot, 0, 1);
      writer.addSide(from, -behind / total);
      writer.addSide(to, -before / total);
      writer.endRow(1 / resistance);
    });
  }
  followers.writeRows(chainNodes, writer);
}

function sumOf(links: readonly Link[], start: number): number {
  return links.reduce((sum, { before, behind }) => sum + before + behind, start);
}

const normal = vector(); // Scratch of the functions below.
const centre = vector();
const foot = new Float64Array(SIDES);

function linkOf(scene: Scene, { contrast }: BarrierGeometry, wall: number, cut: Cut, area: number): Link {
  const { elements, medium } = scene;
  const { from, to } = cut;
  if (!partsHost(elements, wall, cut)) {
    const half = Math.min(contrast.crossingResistance(wall, elementOf(from)), SEALED) / (2 * area);
    return { before: half, behind: half };
  }
  crossingNormal(elements, wall, cut, normal);
  const [near, far] = [from, to].map((side) => conductanceAlong(scene, elementOf(side), normal));
  const [before, behind] = [from, to].map((side) => Math.min(1 / medium.exchangeOf(wall, elementOf(side)), SEALED));
  // Where the face lies beyond the fracture, the rock before it is too thick and that behind it too thin.
  sideCentre(elements, from, centre);
  const origin = 3 * elements.nodes[SIDES * wall];
  const offset = normal.reduce((sum, part, axis) => sum + part * (centre[axis] - elements.mesh.xyz[origin + axis]), 0);
  const beyond = Math.max(-MAX_SHIFT * behind * far, Math.min(offset, MAX_SHIFT * before * near));
  const min = sizeOf(elements, elementOf(from)) / MAX_STIFFNESS;
  return {
    before: Math.max(before - beyond / near, min / near) / area,
    behind: Math.max(behind + beyond / far, min / far) / area,
  };
}

/** The element of the wall's sheet under the centre of a side. Leaves the point's coordinates in `foot`. */
function footOf(
  { elements, sheets }: Scene,
  { walls }: BarrierGeometry,
  barycentric: Barycentric,
  side: number,
  wall: number,
): number {
  sideCentre(elements, side, centre);
  const radius = barycentric.load(wall).weigh(centre, 0, foot) + 1e-3 * sizeOf(elements, wall);
  if (foot.every((weight) => weight >= 0)) return wall;
  const lower = walls.under(centre, radius, (other) => sheets.of[other] === sheets.of[wall], wall);
  barycentric.load(lower).weigh(centre, 0, foot);
  // Beyond the fracture's rim the foot stays near the element, or a small element would get large factors.
  const outside = -Math.min(foot[0], foot[1], foot[2]);
  const mean = 1 / (elements.dim[lower] + 1);
  if (outside > 1) for (let i = 0; i <= elements.dim[lower]; i++) foot[i] = mean + (foot[i] - mean) / outside;
  return lower;
}

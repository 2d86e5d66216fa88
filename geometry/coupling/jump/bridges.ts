// A staircase is rough, and so holds back the flow along a barrier: its teeth are dead ends, and its notches take rock
// away. A bridge over each notch, between the two faces that form it, conducts as that rock did.

import { crossInto, dot3, normalise, vector } from "../../../core/vectors.js";
import { cornerOf, type Elements, elementOf, SIDES, sideCentre } from "../../../meshes/elements.js";
import { sizeOf } from "../element-geometry.js";
import { conductanceAlong } from "../resistance.js";
import type { RowWriter } from "../rows.js";
import type { Scene } from "../scene.js";
import type { BarrierGeometry } from "./barriers.js";
import type { Cut } from "./cut.js";
import { crossingNormal, partsHost } from "./staircase.js";

/** By the rock's dimension: the factor that gives a sealed barrier along the flow no effect, on average over meshes. */
const BRIDGE = [0, 0, 0.7, 0.85];
/** Notches shallower than this share of an element are left alone. */
const SHALLOW = 0.01;

/** A node or an edge of a cut face, and that face's side on the shore into which it points. */
interface Notch {
  readonly nodes: readonly number[];
  readonly side: number;
  readonly depth: number;
  readonly normal: Float64Array;
}

export function writeBridgeRows(scene: Scene, { cuts, walls }: BarrierGeometry, writer: RowWriter): void {
  const { elements, sheets } = scene;
  const waiting = new Map<number, Notch[]>(); // By first node and sheet.
  for (const cut of cuts.list) {
    const [{ wall }] = cut.hits;
    if (cut.hits.length > 1 || !partsHost(elements, wall, cut)) continue;
    for (const notch of notchesOf(elements, wall, cut)) {
      const key = notch.nodes[0] * sheets.count + sheets.of[wall];
      const earlier = waiting.get(key) ?? [];
      const partner = earlier.findIndex(
        ({ nodes, side }) =>
          nodes[1] === notch.nodes[1] &&
          walls.between(elementOf(side), elementOf(notch.side), (other) => partsHost(elements, other, cut)).length ===
            0,
      );
      if (partner < 0) waiting.set(key, [...earlier, notch]);
      else writeBridge(scene, notch, earlier.splice(partner, 1)[0].side, writer);
    }
  }
}

function notchesOf(elements: Elements, wall: number, cut: Cut): Notch[] {
  const { mesh, nodes, dim } = elements;
  const element = elementOf(cut.from);
  const normal = crossingNormal(elements, wall, cut, vector());
  const offset = (node: number): number =>
    normal.reduce(
      (sum, part, axis) => sum + part * (mesh.xyz[3 * node + axis] - mesh.xyz[3 * nodes[SIDES * wall] + axis]),
      0,
    );
  const corners = [...nodes.subarray(SIDES * element, SIDES * element + dim[element] + 1)].toSpliced(
    cornerOf(cut.from),
    1,
  );
  corners.sort((one, other) => one - other);
  return corners.flatMap((_, skip) => {
    const ridge = corners.toSpliced(skip, 1);
    const depth = ridge.reduce((sum, node) => sum + offset(node), 0) / ridge.length;
    if (Math.abs(depth) < SHALLOW * sizeOf(elements, element)) return [];
    return { nodes: ridge, side: depth > 0 ? cut.to : cut.from, depth: Math.abs(depth), normal };
  });
}

const [here, span, edge] = [vector(), vector(), vector()]; // Scratch of writeBridge.

function writeBridge(scene: Scene, { nodes, side, depth, normal }: Notch, other: number, writer: RowWriter): void {
  const { elements } = scene;
  const { xyz } = elements.mesh;
  sideCentre(elements, side, here);
  sideCentre(elements, other, span);
  for (let axis = 0; axis < 3; axis++) span[axis] -= here[axis];
  const square = dot3(span, span);
  const rise = dot3(span, normal);
  for (let axis = 0; axis < 3; axis++) {
    span[axis] -= rise * normal[axis];
    edge[axis] = xyz[3 * nodes[nodes.length - 1] + axis] - xyz[3 * nodes[0] + axis];
  }
  // The measure of the strip between both centres, as seen along the normal.
  const strip = nodes.length === 1 ? Math.sqrt(dot3(span, span)) : Math.abs(dot3(crossInto(edge, span, edge), normal));
  normalise(span);
  const rock = Math.min(
    conductanceAlong(scene, elementOf(side), span),
    conductanceAlong(scene, elementOf(other), span),
  );
  const weight = (BRIDGE[nodes.length + 1] * rock * depth * strip) / square;
  if (!(weight > 0)) return;
  writer.addSide(side, 1);
  writer.addSide(other, -1);
  writer.endRow(weight);
}

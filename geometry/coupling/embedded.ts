// A head that is continuous across the fracture. Rows compare the linear functions of fracture and rock where they meet.
// Their weights include the resistance that the elements do not resolve, so a large σ does not over-constrain (lock)
// the two meshes. A tetrahedron has a row for each fracture in it, and a triangle one for each Gauss point.

import { groupBy } from "../../core/arrays.js";
import { vector } from "../../core/vectors.js";
import { cellAt } from "../cells/polyhedra.js";
import { normalWithin, Span } from "./element-geometry.js";
import { onHigher, type Points } from "./points.js";
import { coarseResistance, conductanceAlong, kinkDepth } from "./resistance.js";
import type { RowWriter } from "./rows.js";
import { type Barriers, type CouplingRule, MAX_STIFFNESS, type Scene } from "./scene.js";

/** A row takes no more pieces than this, so that a fine fracture mesh does not make it long. */
const MAX_PIECES = 12;

export const embeddedRule: CouplingRule = {
  label: "embedded",
  partition: "none",
  hasShunts: true,
  degree: (dim) => (dim === 1 ? 2 : 1),
  write: writeEmbeddedRows,
};

function writeEmbeddedRows(scene: Scene, points: Points, barriers: Barriers, writer: RowWriter): void {
  const { elements, sheets } = scene;
  const { lower, higher } = points;
  const hosts = Int32Array.from(higher.view());
  for (let p = 0; p < points.count; p++) {
    // A fracture on the outer boundary has rock on one side only, so there is nothing to jump between.
    const isJump = barriers.hasJump(lower.data[p]) && points.sides.data[p] !== 1;
    if (isJump || barriers.isHidden(lower.data[p], higher.data[p])) hosts[p] = -1;
    else hosts[p] = cellAt(writer.cut, higher.data[p], points.weights.data, onHigher(p));
  }
  const cellCount = writer.cut?.element.length ?? elements.count;
  const { start, items } = groupBy(hosts, cellCount);
  const patch = new Uint32Array(MAX_PIECES);
  for (let host = 0; host < cellCount; host++) {
    const max = elements.dim[writer.cut?.element[host] ?? host] === 2 ? 1 : MAX_PIECES;
    const end = start[host + 1];
    for (let from = start[host]; from < end; from++) {
      if (hosts[items[from]] < 0) continue;
      const sheet = sheets.of[lower.data[items[from]]];
      let count = 0;
      for (let k = from; k < end && count < max; k++) {
        if (hosts[items[k]] < 0 || sheets.of[lower.data[items[k]]] !== sheet) continue;
        patch[count++] = items[k];
        hosts[items[k]] = -1;
      }
      writeRow(scene, points, patch, count, writer);
    }
  }
}

const conductances = new Float64Array(MAX_PIECES); // Scratch of writeRow.
const normal = vector();
const span = new Span();

function writeRow(scene: Scene, points: Points, patch: Uint32Array, count: number, writer: RowWriter): void {
  const { elements, medium } = scene;
  let area = 0;
  for (let k = 0; k < count; k++) area += points.measure.data[patch[k]];
  let [total, wallArea, kink] = [0, 0, 0];
  for (let k = 0; k < count; k++) {
    const p = patch[k];
    const lower = points.lower.data[p];
    const host = points.higher.data[p];
    span.measure(elements, host, normalWithin(elements, lower, host, normal), points.weights.data, onHigher(p));
    const rock = conductanceAlong(scene, host, normal);
    const walls = 1 / (points.sides.data[p] * medium.exchangeOf(lower, host));
    const depth = kinkDepth(span, elements.dim[host]);
    const resistance = walls + depth / rock + coarseResistance(scene, lower, area, rock);
    conductances[k] = points.measure.data[p] / Math.max(resistance, span.width / (MAX_STIFFNESS * rock));
    total += conductances[k];
    wallArea += points.measure.data[p] * points.sides.data[p];
    kink += (points.measure.data[p] * rock) / Math.max(depth, span.width / MAX_STIFFNESS);
  }
  writer.embedded.row.push(total > 0 ? writer.count : -1);
  writer.embedded.area.push(wallArea);
  writer.embedded.kink.push(kink);
  if (!(total > 0)) return;
  for (let k = 0; k < count; k++) writer.addGap(points, patch[k], conductances[k] / total);
  writer.endRow(total);
}

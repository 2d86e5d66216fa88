// What follows from the flows of a grid's links.

import type { MixingNode } from "../mixing-node.js";
import type { GridCircuit } from "./circuit.js";
import { linksThrough, wallTriangles } from "./circuit.js";
import { measureAcross } from "./layout.js";

/** The flows, with the water of each bypass led through the two walls of its fracture, where it really goes. */
function throughWalls(circuit: GridCircuit, flows: Float64Array): Float64Array {
  const led = circuit.wallLinks.length > 0 ? flows.slice() : flows;
  for (const [bypass, low, high] of wallTriangles(circuit)) {
    led[low] += flows[bypass];
    led[high] += flows[bypass];
  }
  return led;
}

/** The Darcy velocity at the centres, three entries a cell. */
export function gridVelocities(circuit: GridCircuit, linkFlows: Float64Array): Float64Array {
  const { layout, medium } = circuit;
  const flows = throughWalls(circuit, linkFlows);
  const velocity = new Float64Array(3 * layout.cellCount);
  for (let axis = 0; axis < layout.grid.dim; axis++) {
    const linkAt = linksThrough(circuit, axis);
    const ofRock = measureAcross(layout, 0, axis);
    for (let c = 0; c < layout.cellCount; c++) {
      const low = linkAt[2 * c] < 0 ? 0 : flows[linkAt[2 * c]];
      const high = linkAt[2 * c + 1] < 0 ? 0 : flows[linkAt[2 * c + 1]];
      velocity[3 * c + axis] = (low + high) / (2 * (c < layout.rockCount ? ofRock : 1) * medium.crossSection[c]);
    }
  }
  return velocity;
}

/** By cell: the flow into the next compartment, or for the last compartment that from the one before. */
export function perfusionFlows({ layout, firstAlong, firstBypass }: GridCircuit, flows: Float64Array): Float64Array {
  const { grid, rockCount } = layout;
  const byCell = new Float64Array(rockCount);
  byCell.set(flows.subarray(firstAlong[grid.dim], firstBypass));
  return byCell.copyWithin(rockCount - grid.count, rockCount - 2 * grid.count, rockCount - grid.count);
}

/** Lists the flow as mixing nodes: each link between two cells, and the points where fractures meet. */
export function visitGridMixingNodes(circuit: GridCircuit, linkFlows: Float64Array, node: MixingNode): void {
  const { from, to, firstBypass } = circuit;
  const { rockCount, cellCount, joints } = circuit.layout;
  const flows = throughWalls(circuit, linkFlows);
  const meeting = Array.from(joints.junctions, (): number[] => []);
  for (let l = 0; l < firstBypass; l++) {
    const last = Math.max(from[l], to[l]);
    if (last >= cellCount) {
      meeting[last - cellCount].push(l);
      continue;
    }
    node.add(from[l], flows[l]);
    node.add(to[l], -flows[l]);
    node.close(from[l] < rockCount !== to[l] < rockCount);
  }
  for (const links of meeting) {
    for (const l of links) node.add(Math.min(from[l], to[l]), from[l] < to[l] ? flows[l] : -flows[l]);
    node.close(false);
  }
}

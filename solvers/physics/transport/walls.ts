// The walls of fractures on simplices and cut cells, as matrix diffusion sees them.

import { elementOfCell, measureOfSide } from "../../schemes/simplex/cells.js";
import type { Topology } from "../../schemes/simplex/model.js";
import type { Wall } from "./dispersion.js";
import type { Embedded } from "./embedding.js";

/** Solute soon passes a thin host, so a deeper cell behind it gets layers too. `volume` and `crossSection` go by cell. */
export function findWalls(
  topology: Topology,
  embedded: readonly Embedded[],
  crossSection: Float64Array,
  volume: Float64Array,
): Wall[] {
  const { elements, cells, traces, arms } = topology;
  const isRock = (cell: number): boolean =>
    elements.dim[elementOfCell(cells, cell)] === elements.dim[elements.count - 1];
  const areaOf = (side: number): number => measureOfSide(topology, side) * crossSection[cells.ofSide[side]];
  const wallOn = (side: number, front: number): Wall => ({
    front,
    trace: traces.ofSide[side],
    host: cells.ofSide[side],
    area: areaOf(side),
    distance: 0,
  });
  const walls: Wall[] = [];
  const onTrace = new Map<number, Wall>();
  const addSide = (side: number, front: number, trace = traces.ofSide[side], share = 1): void => {
    if (side >= 0 && isRock(cells.ofSide[side]))
      onTrace.set(trace, { ...wallOn(side, front), trace, area: share * areaOf(side) });
  };
  for (let c = 0; c < cells.count; c++)
    for (let k = arms.start[c]; k < arms.start[c + 1]; k++) addSide(arms.side[k], c);
  for (const { lower, higher, measure, distance, wall, kind, trace, share } of embedded) {
    if (kind) continue;
    if (wall !== undefined) addSide(wall, lower, trace, share);
    else if (isRock(higher))
      walls.push({ front: lower, host: higher, area: 2 * measure * crossSection[higher], distance, isInside: true });
  }
  const exposed = new Float64Array(cells.count);
  for (const { host, area } of onTrace.values()) exposed[host] += area;
  const lastSide = traces.side.slice();
  for (let side = 0; side < traces.ofSide.length; side++)
    if (traces.ofSide[side] >= 0) lastSide[traces.ofSide[side]] = side;
  for (let c = 0; c < cells.count; c++) {
    if (exposed[c] === 0) continue;
    const behind: Wall[] = [];
    for (let side = cells.firstSide[c], end = side + cells.sideCount[c]; side < end; side++) {
      const t = traces.ofSide[side];
      const other = traces.side[t] + lastSide[t] - side;
      const next = cells.ofSide[other];
      const isDeep = volume[next] / Math.max(exposed[next], areaOf(other)) > volume[c] / exposed[c];
      if (other !== side && exposed[next] === 0 && isDeep) behind.push(wallOn(other, c));
    }
    const share = Math.min(1, exposed[c] / behind.reduce((sum, { area }) => sum + area, 0));
    for (const wall of behind) walls.push({ ...wall, area: share * wall.area, isBehind: true });
  }
  return [...onTrace.values(), ...walls].filter(({ area }) => area > 0);
}

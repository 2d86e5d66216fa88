// When the solute of a particle arrives, and how much of it: later than its water by sorption and by diffusion into the
// rock beside the fractures, and less by decay.

import type { Random } from "../../../meshes/meshing/stochastic/distributions.js";
import { boundedDelay, endlessDelay } from "../../../solvers/physics/particles/delays.js";
import type { Settings } from "../../problem/settings.js";
import type { Flow } from "../flow/flow.js";
import { type RockWithoutMesh, rockWithoutMesh } from "../transport/matrix.js";
import { SoluteHistory } from "../transport/solutes.js";
import type { Walls } from "./places.js";

/** Rock of finite depth goes in classes by log τ. A path sees each class as one slab with its β and its mean delay. */
const MAX_CLASSES = 8;
const MIN_CLASS_WIDTH = 0.7;

export interface Retention {
  /** What its columns of `particles.csv` end in. */
  readonly suffix: string;
  /**
   * By cell: the retardation, and the rate at which β of rock without end grows. Two more follow for each
   * class of rock of finite depth: the rates for its β and for its mean delay.
   */
  readonly integrands: readonly Float64Array[];
  readonly halfLife: number | undefined;
}

/** A key of `regions` that holds solute back in a way that a particle's arrival does not know. */
export function unknownRetention({ regions }: Settings): string | undefined {
  return Object.values(regions)
    .flatMap(Object.keys)
    .find((key) => /^(freundlich|langmuir|immobile)_/.test(key));
}

/** Sets the rates of rock without end in `endless`, and returns those of the classes of finite depth. */
function withoutMesh(
  { domain, data }: Flow,
  porosity: Float64Array,
  { wall, depth, rocks }: RockWithoutMesh,
  substance: number,
  endless: Float64Array,
): Float64Array[] {
  const { diffusivity, capacity } = rocks[substance];
  const logTau = depth.map((reach, i) => Math.log((reach ** 2 * capacity[i]) / diffusivity[i]));
  const known = logTau.filter(Number.isFinite).sort();
  const width = Math.max(MIN_CLASS_WIDTH, (known[known.length - 1] - known[0]) / (MAX_CLASSES - 1));
  const classes = new Map<number, Float64Array[]>();
  wall.forEach((cell, i) => {
    const surface = (2 * domain.cells.measures[cell]) / (data.cellData.volume[cell] * porosity[cell]);
    const rate = surface * Math.sqrt(diffusivity[i] * capacity[i]);
    if (!Number.isFinite(logTau[i])) {
      endless[cell] = rate;
      return;
    }
    const own = Math.round((logTau[i] - known[0]) / width);
    const pair = classes.get(own) ?? [0, 1].map(() => new Float64Array(endless.length));
    classes.set(own, pair);
    [pair[0][cell], pair[1][cell]] = [rate, surface * capacity[i] * depth[i]];
  });
  return [...classes.values()].flat();
}

/** One for each substance that sorbs, diffuses or decays. Without `transport` there is one, which has no name. */
export function retentionsOf(flow: Flow, porosity: Float64Array, walls: Walls): Retention[] {
  const { domain, run } = flow;
  const { transport, particles } = domain.problem.settings;
  const histories = (transport?.substances ?? [""]).map((name) => new SoluteHistory(domain, name));
  const behind = rockWithoutMesh(flow, histories);
  return histories.flatMap((history, k) => {
    const { name, diffuses } = history;
    const halfLife = particles?.half_life ?? transport?.decay?.find(({ parent }) => parent === name)?.half_life;
    const sorbed = history.sorption(porosity, run.start);
    if (!sorbed && !diffuses && !behind && !halfLife) return [];
    const retardation = porosity.map((share, cell) => 1 + (sorbed?.[cell] ?? 0) / share);
    const [diffusion] = history.diffusionAt(run.start);
    const endless = walls.surface.map((surface, cell) => {
      const rock = surface > 0 && diffuses ? walls.hostOf(cell) : -1;
      return rock < 0 ? 0 : surface * porosity[rock] * Math.sqrt(diffusion[rock] * retardation[rock]);
    });
    const bounded = behind ? withoutMesh(flow, porosity, behind, k, endless) : [];
    return [{ suffix: name && `_${name}`, integrands: [retardation, endless, ...bounded], halfLife }];
  });
}

/** The columns of a retention, from the integrals of its integrands by particle. */
export function arrivalColumns(
  { suffix, halfLife }: Retention,
  [retarded, endless, ...classes]: readonly Float64Array[],
  random: Random,
): Record<string, Float64Array> {
  const arrival = retarded.map((time, k) => {
    let delay = endlessDelay(endless[k], random);
    for (let at = 0; at < classes.length; at += 2) delay += boundedDelay(classes[at][k], classes[at + 1][k], random);
    return time + delay;
  });
  return {
    [`arrival${suffix}`]: arrival,
    ...(halfLife && { [`surviving${suffix}`]: arrival.map((time) => 2 ** (-time / halfLife)) }),
  };
}

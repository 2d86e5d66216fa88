// When the solute of a particle arrives: later than its water by sorption, and by diffusion into the rock beside the
// fractures. For rock without end that delay exceeds τ with the probability erf(β / (2 √τ)) (Neretnieks, 1980), where
// β = Σ κ F over the path, F is the resistance, and κ = θ √(D R) belongs to the rock. So it is β² / (2 Z²) for a normal Z.

import type { Random } from "../../../meshes/meshing/stochastic/distributions.js";
import { gaussian } from "../../../meshes/meshing/stochastic/distributions.js";
import type { Domain } from "../../domain/domain.js";
import type { Settings } from "../../problem/settings.js";
import { SoluteHistory } from "../transport/solutes.js";
import type { Walls } from "./places.js";

export interface Retention {
  /** The column of `particles.csv`. */
  readonly column: string;
  /** By cell: the retardation, and the rate at which β grows. */
  readonly integrands: readonly [Float64Array, Float64Array];
}

/** A key of `regions` that holds solute back in a way that a particle's arrival does not know. */
export function unknownRetention({ regions }: Settings): string | undefined {
  return Object.values(regions)
    .flatMap(Object.keys)
    .find((key) => /^(freundlich|langmuir|immobile|matrix)_/.test(key));
}

/** One for each substance that sorbs or diffuses. Without `transport` there is one substance, which has no name. */
export function retentionsOf(domain: Domain, porosity: Float64Array, walls: Walls, time: number): Retention[] {
  return (domain.problem.settings.transport?.substances ?? [""]).flatMap((name) => {
    const history = new SoluteHistory(domain, name);
    const sorbed = history.sorption(porosity, time);
    if (!sorbed && !history.diffuses) return [];
    const retardation = porosity.map((share, cell) => 1 + (sorbed?.[cell] ?? 0) / share);
    const [diffusion] = history.diffusionAt(time);
    const uptake = walls.surface.map((surface, cell) => {
      const rock = surface > 0 && history.diffuses ? walls.hostOf(cell) : -1;
      return rock < 0 ? 0 : surface * porosity[rock] * Math.sqrt(diffusion[rock] * retardation[rock]);
    });
    return [{ column: name ? `arrival_${name}` : "arrival", integrands: [retardation, uptake] as const }];
  });
}

/** By particle, from the two integrals of a retention. */
export function arrivalTimes(retarded: Float64Array, beta: Float64Array, random: Random): Float64Array {
  return retarded.map((time, k) => time + (beta[k] / gaussian(random)) ** 2 / 2);
}

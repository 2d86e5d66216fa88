// Balancing domain decomposition by constraints (Šístek, Březina and Sousedík 2015; numbers are its equations).
import { shared } from "../../../core/arrays.js";
import { InputError } from "../../../core/errors.js";
import { checkLimit } from "../../../core/limits.js";
import { runJob } from "../../../core/pool.js";
import type { RunOptions } from "../../../core/run-options.js";
import { cholesky } from "../cholesky/cholesky.js";
import type { Operator } from "../solver.js";
import { assembleMatrix, type System } from "../system.js";
import { type Condensed, condenseJob, type Interior } from "./condense.js";
import { constraintJob } from "./constraints.js";
import { type Division, divide } from "./division.js";
import { invert, membersOf } from "./incidence.js";
import { type Interface, interfaceOf, ragged, sizeOf } from "./interface.js";
import { coarseSpace, coarseSystem, neumannJob } from "./neumann.js";
import { assemble, interfaceOperators } from "./operators.js";
import { packedLength } from "./packed.js";
import { type BddcSettings, completeSettings, type Weights } from "./settings.js";

/** A system reduced to the interface of its subdomains. */
export interface Decomposition {
  readonly face: Interface;
  readonly interiors: readonly Interior[];
  readonly matrix: Operator;
  readonly preconditioner: Operator;
  readonly description: Record<string, number | string>;
  dispose(): void;
}

const SUBDOMAINS = { file: "solver", key: "subdomains" } as const;
/** Three dense matrices of this size and a sparse factor fill a WebAssembly memory. */
const LARGEST_INTERFACE = 10_000;
/** Each is kept twice, which makes 24 GB. */
const MAX_SCHUR_ENTRIES = 1_500_000_000;

export function decompose(system: System, given: BddcSettings, options: RunOptions): Decomposition {
  const { subdomains, weights, adaptive, threshold, corners } = completeSettings(given, system);
  const division = divide(system, subdomains);
  if (division.count < subdomains)
    options.onWarning?.(`The system is too small for ${subdomains} subdomains and gets ${division.count}`);
  const face = interfaceOf(division);
  const condensed = allocate(face, adaptive);
  const { size, blocks, penalty, layout } = system;
  const input = { system: { size, blocks, penalty }, division, condensed };
  const interiors = runJob(condenseJob, input, division.count, options, "factorise");

  const sums =
    weights === "deluxe" ? ragged(face.globCount, (glob) => packedLength(sizeOf(face.globs, glob))) : undefined;
  const bases = runJob(
    constraintJob,
    { condensed, layout, corners, threshold, sums },
    face.globCount,
    options,
    "constrain",
  );
  const weighting = sums ? { sums } : { shares: sharesOf(weights, system, division, condensed) };
  const space = coarseSpace(face, bases);
  runJob(neumannJob, { condensed, space }, division.count, options, "factorise");
  const coarse = cholesky(assembleMatrix(coarseSystem(space)), options);
  const faces = bases.filter((_, glob) => sizeOf(face.sides, glob) === 2).length;
  return {
    face,
    interiors,
    ...interfaceOperators(space, condensed.schur, weighting, coarse, options),
    description: {
      subdomains: division.count,
      weights,
      constraints: `${adaptive ? "adaptive" : "averages"}${corners ? " and corners" : ""}`,
      interface: face.globs.items.length,
      faces,
      edges: face.globCount - faces,
      coarse: coarse.size,
    },
    dispose: () => coarse.dispose(),
  };
}

function allocate(face: Interface, adaptive: boolean): Condensed {
  const sizes = Array.from({ length: face.subdomainCount }, (_, s) => sizeOf(face.places, s));
  const largest = sizes.reduce((max, size) => Math.max(max, size));
  const entries = sizes.reduce((sum, size) => sum + packedLength(size), 0);
  const remedy = "Use more subdomains, or another solver";
  checkLimit(SUBDOMAINS, "unknowns on the interface of one subdomain", largest, LARGEST_INTERFACE, remedy);
  checkLimit(SUBDOMAINS, "entries of Schur complements", entries, MAX_SCHUR_ENTRIES, remedy);
  const { sides } = face;
  const globAt = invert({ start: sides.start, items: sides.items.map((_, side) => side) }, sides.items.length).items;
  return {
    face,
    schur: ragged(face.subdomainCount, (s) => packedLength(sizes[s])),
    diagonal: shared(Float64Array, face.places.items.length),
    pieces: shared(Float64Array, face.places.items.length),
    compliance: adaptive ? ragged(globAt.length, (side) => packedLength(sizeOf(face.globs, globAt[side]))) : undefined,
  };
}

/** The diagonal weights (85), (86) and (87), as a broken vector. */
function sharesOf(weights: Weights, system: System, division: Division, { face, diagonal }: Condensed): Float64Array {
  const shares = shared(Float64Array, diagonal.length).fill(1);
  if (weights === "stiffness") shares.set(diagonal);
  if (weights === "rho") shares.set(coefficientsAt(system, division, face));
  const totals = new Float64Array(face.globs.items.length);
  assemble(face, shares, totals);
  for (let k = 0; k < shares.length; k++) shares[k] /= totals[face.places.items[k]];
  return shares;
}

/** A broken vector: the largest coefficient among the subdomain's blocks at each unknown. */
function coefficientsAt({ size, blocks, coefficients }: System, division: Division, face: Interface): Float64Array {
  if (!coefficients) {
    throw new InputError({ file: "solver", key: "weights" }, "this model has no ρ weights", "Use deluxe or stiffness");
  }
  const [ofBlock, largest, broken] = [
    coefficients(),
    new Float64Array(size),
    new Float64Array(face.places.items.length),
  ];
  for (let s = 0; s < division.count; s++) {
    for (const unknown of membersOf(division.unknownsIn, s)) largest[unknown] = Number.MIN_VALUE;
    for (const b of membersOf(division.blocksIn, s)) {
      for (let k = blocks.start[b]; k < blocks.start[b + 1]; k++) {
        if (blocks.unknowns[k] >= 0) largest[blocks.unknowns[k]] = Math.max(largest[blocks.unknowns[k]], ofBlock[b]);
      }
    }
    for (let k = face.places.start[s]; k < face.places.start[s + 1]; k++)
      broken[k] = largest[face.globs.items[face.places.items[k]]];
  }
  return broken;
}

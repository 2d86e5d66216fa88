// What each rank reads: its subdomain's matrix, in a numbering that gives every rank a range of unknowns.
import { type Groups, groupBy } from "../../../core/arrays.js";
import type { SparseMatrix } from "../../../core/sparse.js";
import { type Division, divide, localSystems } from "../bddc/division.js";
import { membersOf } from "../bddc/incidence.js";
import { blockDiagonal, visitDiagonals } from "../diagonal.js";
import { assembleMatrix, type System } from "../system.js";

const PART_VERSION = 1;
/** A penalty row or a block is a stiff coupling if it is this many times stiffer than the blocks beside it. */
const STIFF_CONTRAST = 30;

export interface Parts {
  readonly count: number;
  /** By rank: the unknowns that it owns, in PETSc's order. */
  readonly owned: Groups;
  /** How many unknowns are stiffly coupled. */
  readonly coupled: number;
  /** The content of a rank's file: arrays, each after its length. */
  content(rank: number): Uint8Array[];
}

/** `isSoftened` adds what multigrid needs: the coupled unknowns, and the matrix with a softer penalty. */
export function divideAmongRanks(system: System, ranks: number, isSoftened: boolean): Parts {
  const division = divide(system, ranks);
  const owned = groupBy(ownersOf(division, system.size), division.count);
  const numberOf = new Uint32Array(system.size);
  for (let k = 0; k < system.size; k++) numberOf[owned.items[k]] = k;
  const stiffness = relativeStiffness(system);
  const isCoupled = isSoftened ? coupledUnknowns(system, stiffness) : new Uint8Array(system.size);
  const coupled = isCoupled.reduce((sum, one) => sum + one, 0);
  const local = localSystems(system, division);
  const softened = coupled > 0 ? localSystems(soften(system, stiffness), division) : undefined;
  const arraysOf = ({ start, columns, values }: SparseMatrix): (Uint32Array | Float64Array)[] => [
    start,
    columns,
    values,
  ];
  const content = (rank: number): Uint8Array[] => {
    const [own, unknowns] = [membersOf(owned, rank), membersOf(division.unknownsIn, rank)];
    return [
      Uint32Array.of(PART_VERSION, system.size, own.length),
      unknowns.map((unknown) => numberOf[unknown]),
      own.filter((unknown) => isCoupled[unknown]).map((unknown) => numberOf[unknown]),
      ...arraysOf(assembleMatrix(local(rank, unknowns))),
      ...(softened ? arraysOf(assembleMatrix(softened(rank, unknowns))) : [0, 1, 2].map(() => new Uint32Array(0))),
    ].flatMap((array) => [bytesOf(Uint32Array.of(array.length)), bytesOf(array)]);
  };
  return { count: division.count, owned, coupled, content };
}

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** The interface is dealt out among its sharers. */
function ownersOf({ sharers }: Division, size: number): Uint32Array {
  const { start, items } = sharers;
  return Uint32Array.from({ length: size }, (_, u) => items[start[u] + (u % (start[u + 1] - start[u]))] ?? 0);
}

/** Those in stiff rows of the penalty, and those of the blocks that tie a conforming fracture to the rock. */
function coupledUnknowns(system: System, stiffness: Float64Array): Uint8Array {
  const isCoupled = new Uint8Array(system.size);
  const { rows } = system.penalty;
  for (let r = 0; r < rows.rowCount; r++) {
    if (stiffness[r] > STIFF_CONTRAST)
      for (let k = rows.start[r]; k < rows.start[r + 1]; k++) isCoupled[rows.columns[k]] = 1;
  }
  const min = new Float64Array(system.size).fill(Infinity);
  const isStiff = new Uint8Array(system.blocks.count);
  visitDiagonals(system, (_, unknown, entry) => {
    min[unknown] = Math.min(min[unknown], entry);
  });
  visitDiagonals(system, (block, unknown, entry) => {
    if (entry > STIFF_CONTRAST * min[unknown]) isStiff[block] = 1;
  });
  visitDiagonals(system, (block, unknown) => {
    isCoupled[unknown] |= isStiff[block];
  });
  return isCoupled;
}

/** By penalty row: w J D⁻¹ Jᵀ, where D is the diagonal of the blocks. */
function relativeStiffness(system: System): Float64Array {
  const diagonal = blockDiagonal(system);
  const { rows, weights } = system.penalty;
  return weights.map((weight, r) => {
    let compliance = 0;
    for (let k = rows.start[r]; k < rows.start[r + 1]; k++) {
      if (diagonal[rows.columns[k]] > 0) compliance += rows.values[k] ** 2 / diagonal[rows.columns[k]];
    }
    return weight * compliance;
  });
}

/** Makes the stiff rows as stiff as the blocks under them, since they would defeat a point smoother. */
function soften(system: System, stiffness: Float64Array): System {
  const { rows, weights } = system.penalty;
  const softer = weights.map((weight, r) => (stiffness[r] > STIFF_CONTRAST ? weight / stiffness[r] : weight));
  return { ...system, penalty: { rows, weights: softer } };
}

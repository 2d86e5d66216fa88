// What every scheme is given, besides its geometry and conductivities.

/** By cell. All but `volume` are per volume. */
export interface CellData {
  /** The cell's measure times its cross-section. */
  readonly volume: Float64Array;
  readonly source: Float64Array;
  readonly storativity: Float64Array;
  readonly leakance: Float64Array;
  /** The head that leakage pulls towards; where it is NaN, `leakagePressureHead` holds. */
  readonly leakageHead: Float64Array;
  readonly leakagePressureHead: Float64Array;
}

export function leakageHeadAt({ leakageHead, leakagePressureHead }: CellData, cell: number, elevation: number): number {
  return Number.isNaN(leakageHead[cell]) ? leakagePressureHead[cell] + elevation : leakageHead[cell];
}

/** How the condition on a side depends on the solution. */
export const SIDE_KINDS = { linear: 0, seepage: 1, river: 2, free_drainage: 3 } as const;

/** The outer sides that have a condition. Side k receives inflow[k] − coefficient[k] × its head, as a volume per time. */
export interface BoundarySides {
  /** The scheme's own number of each side. */
  readonly sides: Uint32Array;
  readonly kind: Uint8Array;
  /** NaN where the head is not prescribed. */
  readonly head: Float64Array;
  /** Under free drainage: that of the saturated soil. */
  readonly inflow: Float64Array;
  readonly coefficient: Float64Array;
  /** The head at which a seepage face or a river switches. */
  readonly limit: Float64Array;
  /** 1 for the ends of segments whose walls pass the water. These need not be outer sides. */
  readonly isOnWall?: Uint8Array;
}

/** The data at one time. A part that has not changed since the last step is the same object. */
export interface FlowData {
  readonly cellData: CellData;
  readonly boundary: BoundarySides;
}

/** Volumes per time, in the accepted state. */
export interface Rates {
  /** By side of the boundaries: into the model. */
  readonly inflow: Float64Array;
  /** By cell: what sources and leakage add, and what goes into storage. */
  readonly source: Float64Array;
  readonly storing: Float64Array;
}

/** Equal steps differ in their last digits; the matrix is to be the same for them all. */
export function matrixRate(rate: number): number {
  return Number(rate.toPrecision(10));
}

/** The middle of the finite values; NaN if there is none. */
export function middleOf(heads: Iterable<number>): number {
  let [least, most] = [Infinity, -Infinity];
  for (const head of heads) {
    if (!Number.isFinite(head)) continue;
    least = Math.min(least, head);
    most = Math.max(most, head);
  }
  return (least + most) / 2;
}

/** A head amid those that the boundaries impose, or NaN. A solve that starts from it loses no digits to the datum. */
export function levelOf({ head, limit, inflow, coefficient }: BoundarySides, further: Iterable<number> = []): number {
  const outside = inflow.map((rate, k) => rate / coefficient[k]);
  return [[...head, ...further], outside, limit].map(middleOf).find(Number.isFinite) ?? NaN;
}

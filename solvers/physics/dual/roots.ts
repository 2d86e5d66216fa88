// Feddes' reduction of root uptake in soil that is too wet or too dry.

/** Falling pressure heads: uptake starts below the first, is full from the second to the third, ends at the last. */
export type Stress = readonly number[];

/** The share of the potential uptake. */
export function uptakeShare(stress: Stress, pressureHead: number): number {
  const wet = (stress[0] - pressureHead) / (stress[0] - stress[1]);
  const dry = (pressureHead - stress[3]) / (stress[2] - stress[3]);
  return Math.max(0, Math.min(1, wet, dry));
}

/** Its derivative by the head. */
export function uptakeSlope(stress: Stress, pressureHead: number): number {
  if (pressureHead >= stress[0] || pressureHead < stress[3]) return 0;
  if (pressureHead > stress[1]) return -1 / (stress[0] - stress[1]);
  return pressureHead < stress[2] ? 1 / (stress[2] - stress[3]) : 0;
}

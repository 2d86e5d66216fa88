/**
 * Diffusion on stretched simplices overshoots a little at sharp fronts. This cuts the concentrations to their bounds
 * and takes the mass that it adds from the elements that changed in the step, or else from all.
 */
export function keepWithin(
  [least, most]: readonly [number, number],
  concentration: Float64Array,
  before: Float64Array,
  volume: Float64Array,
): void {
  let added = 0;
  for (let e = 0; e < volume.length; e++) {
    const cut = Math.min(most, Math.max(least, concentration[e]));
    added += volume[e] * (cut - concentration[e]);
    concentration[e] = cut;
  }
  const direction = Math.sign(added);
  const room = (e: number): number => (direction > 0 ? concentration[e] - least : most - concentration[e]);
  const nearFront = (e: number): number => Math.min(room(e), Math.abs(concentration[e] - before[e]));
  const anywhere = (e: number): number => Math.min(room(e), Math.abs(concentration[e]) + Math.abs(before[e]));
  for (const leeway of [nearFront, anywhere]) {
    if (direction * added <= 0) return;
    let available = 0;
    for (let e = 0; e < volume.length; e++) available += volume[e] * leeway(e);
    const share = Math.min(1, Math.abs(added) / available);
    for (let e = 0; e < volume.length; e++) concentration[e] -= direction * share * leeway(e);
    added = share < 1 ? 0 : added - direction * available;
  }
}

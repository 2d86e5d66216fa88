// Crank–Nicolson turns the sign of each mode that is quicker than the step, and hardly shrinks it. This spots that.

/** The share of the rates' square that must go against both neighbours in time. A smooth change of sign stays far below. */
const OPPOSED = 0.1;

/**
 * Whether the rates at which the cells store water zigzag over three times in a row. The products are weighted so that
 * the modes are orthogonal. Rates that add up to less than `negligible` in size do not count.
 */
export function swings(
  capacity: Float64Array,
  [earlier, now, later]: readonly Float64Array[],
  negligible: number,
): boolean {
  let [along, squares, size] = [0, 0, 0];
  for (let c = 0; c < capacity.length; c++) {
    if (capacity[c] === 0) continue;
    along += (now[c] * (earlier[c] + later[c])) / capacity[c];
    squares += (earlier[c] ** 2 + now[c] ** 2 + later[c] ** 2) / (3 * capacity[c]);
    size += Math.abs(now[c]);
  }
  return size > negligible && along < -OPPOSED * squares;
}

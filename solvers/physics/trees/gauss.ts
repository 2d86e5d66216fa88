/** Points in (0, 1), and weights that add up to 1. */
export interface Rule {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

/** The Gauss–Legendre rule of n points, by Newton's method on the Legendre polynomial. */
export function gaussRule(n: number): Rule {
  const [points, weights] = [new Float64Array(n), new Float64Array(n)];
  for (let k = 0; k < n; k++) {
    let x = Math.cos((Math.PI * (k + 0.75)) / (n + 0.5));
    let slope = 1;
    for (let step = 0; step < 8; step++) {
      let [before, value] = [1, x];
      for (let j = 2; j <= n; j++) [before, value] = [value, ((2 * j - 1) * x * value - (j - 1) * before) / j];
      slope = (n * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    points[k] = (1 - x) / 2;
    weights[k] = 1 / ((1 - x * x) * slope * slope);
  }
  return { points, weights };
}

// Local Fourier analysis of the two-grid cycle for Darcy flow on square cells (the paper's appendix A).
//
// There the symbols are 12 × 12: two fluxes and a head, on four harmonics. A Vanka sweep makes the errors of the fluxes
// those that belong to the errors of the heads, so eight eigenvalues are zero and the others are those of the 4 × 4 symbol
// on the heads. That is a diagonal matrix (smoothing) times the identity less a matrix of rank one (coarse correction).

type Complex = readonly [number, number];

const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];

/** What one lexicographic sweep multiplies a mode by. */
function smootherSymbol(x: number, y: number): Complex {
  const [re, im] = [Math.cos(x) + Math.cos(y), Math.sin(x) + Math.sin(y)];
  const size = (4 - re) ** 2 + im ** 2;
  return times([re, im], [(4 - re) / size, -im / size]);
}

/** Of the head's Schur complement, which is the five-point Laplacian. */
function operatorSymbol(x: number, y: number): number {
  return 4 * (Math.sin(x / 2) ** 2 + Math.sin(y / 2) ** 2);
}

/** The limit of ‖Mᵏ‖^(1/k), by squaring a 4 × 4 matrix again and again. */
function spectralRadius(matrix: readonly Complex[]): number {
  let [power, logarithm] = [matrix, 0];
  for (let k = 0; k < 40; k++) {
    const size = Math.hypot(...power.flat());
    if (size === 0) return 0;
    logarithm += Math.log(size) / 2 ** k;
    const unit = power.map(([re, im]): Complex => [re / size, im / size]);
    power = unit.map((_, entry): Complex => {
      const terms = [0, 1, 2, 3].map((m) => times(unit[(entry & 12) + m], unit[4 * m + (entry & 3)]));
      return terms.reduce(([a, b], [c, d]) => [a + c, b + d]);
    });
  }
  return Math.exp(logarithm);
}

function twoGridRadius(x: number, y: number, steps: number): number {
  const harmonics = [0, 1, 2, 3].map((k) => [x + Math.PI * (k & 1), y + Math.PI * (k >> 1)]);
  const transfer = harmonics.map(([u, v]) => Math.cos(u / 2) * Math.cos(v / 2));
  const coarse = operatorSymbol(2 * x, 2 * y) / 4;
  const matrix = harmonics.flatMap(([u, v], row) => {
    let smoothing: Complex = [1, 0];
    for (let step = 0; step < steps; step++) smoothing = times(smoothing, smootherSymbol(u, v));
    return harmonics.map(([p, q], column) => {
      const correction = (transfer[row] * transfer[column] * operatorSymbol(p, q)) / coarse;
      return times(smoothing, [(row === column ? 1 : 0) - correction, 0]);
    });
  });
  return spectralRadius(matrix);
}

export interface FourierFactors {
  /** The least that the steps damp a mode that the coarse grid cannot hold. */
  readonly smoothing: number;
  /** The predicted reduction of the error by one two-grid cycle. */
  readonly twoGrid: number;
}

/** `steps` counts the smoothing steps before and after the correction. The low frequencies are sampled on a grid. */
export function fourierFactors(steps: number, samples = 32): FourierFactors {
  let [smoothing, twoGrid] = [0, 0];
  for (let i = 0; i <= samples; i++) {
    for (let j = 0; 2 * j <= samples; j++) {
      const [x, y] = [Math.PI * (i / samples - 0.5), (Math.PI * j) / samples]; // Opposite frequencies are conjugate.
      if (x === 0 && y === 0) continue;
      twoGrid = Math.max(twoGrid, twoGridRadius(x, y, steps));
      for (const k of [1, 2, 3]) {
        smoothing = Math.max(
          smoothing,
          Math.hypot(...smootherSymbol(x + Math.PI * (k & 1), y + Math.PI * (k >> 1))) ** steps,
        );
      }
    }
  }
  return { smoothing, twoGrid };
}

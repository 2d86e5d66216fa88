// The exact solution of thesis section 3.4 (Březina and Burda): the square (−1, 1)² with a fracture on y = 0.
// The water that leaves through the tips is a pair of point sinks, so each cosine mode follows on its own.

/** One half of the square. */
export interface HalfSquare {
  readonly conductivity: number;
  /** σ towards the fracture. */
  readonly exchange: number;
  /** On its outer edge, y = ±1. */
  readonly head: number;
}

export interface SingleFracture {
  /** The fracture's conductivity times its aperture. */
  readonly transmissivity: number;
  readonly tipHead: number;
  readonly above: HalfSquare;
  /** The same as `above` by default, which is the conductive case. */
  readonly below?: HalfSquare;
}

export interface SingleFractureSolution {
  /** Out through each tip. */
  readonly tipFlux: number;
  /** In through y = 1 and y = −1. */
  readonly inflowAbove: number;
  readonly inflowBelow: number;
  fractureHead(x: number): number;
  /** On the fracture, y = 0 gives the head just above it and y = −0 that just below. */
  rockHead(x: number, y: number): number;
}

const TERMS = 20000;

/** The conductance of a half square, without its wall, to the mode cos nπx. */
function stiffness({ conductivity }: HalfSquare, n: number): number {
  return n === 0 ? conductivity : (conductivity * n * Math.PI) / Math.tanh(n * Math.PI);
}

function withWall(half: HalfSquare, n: number): number {
  return 1 / (1 / half.exchange + 1 / stiffness(half, n));
}

/** The Fourier series of Březina and Burda for the head in a square with one fracture. */
export function singleFractureSolution(problem: SingleFracture): SingleFractureSolution {
  const { transmissivity, tipHead, above, below = above } = problem;
  const rock = (n: number): number => withWall(above, n) + withWall(below, n);
  const alone = (n: number): number => transmissivity * (n * Math.PI) ** 2;
  // Mode n of the fracture's head is −2 (−1)ⁿ response[n] times the tip flux.
  const response = Float64Array.from({ length: TERMS }, (_, n) => 1 / (alone(n) + rock(n)));
  /** The head that a unit tip flux draws down. The series of the fracture alone is summed in closed form. */
  const drawdown = (x: number): number => {
    let sum = 0;
    for (let n = TERMS - 1; n > 0; n--) sum += (response[n] - 1 / alone(n)) * Math.cos(n * Math.PI * (x + 1));
    return response[0] + 2 * sum + (3 * x * x - 1) / (6 * transmissivity);
  };
  const atRest = (withWall(above, 0) * above.head + withWall(below, 0) * below.head) / rock(0);
  const tipFlux = (atRest - tipHead) / drawdown(1);
  const inflow = (half: HalfSquare): number => 2 * withWall(half, 0) * (half.head - atRest + tipFlux * response[0]);
  return {
    tipFlux,
    inflowAbove: inflow(above),
    inflowBelow: inflow(below),
    fractureHead: (x) => atRest - tipFlux * drawdown(x),
    rockHead(x, y) {
      const half = y > 0 || Object.is(y, 0) ? above : below;
      const depth = Math.abs(y);
      let sum = 0;
      for (let n = 1; n < TERMS && n * Math.PI * depth < 36; n++) {
        const decay =
          (Math.exp(-n * Math.PI * depth) * Math.expm1(-2 * n * Math.PI * (1 - depth))) / Math.expm1(-2 * n * Math.PI);
        sum += (response[n] * decay * Math.cos(n * Math.PI * (x + 1))) / (1 + stiffness(half, n) / half.exchange);
      }
      return half.head - (inflow(half) * (1 - depth)) / (2 * half.conductivity) - 2 * tipFlux * sum;
    },
  };
}

// Case 1 of Hodneland, Hu and Nordbotten: one terminal at the centre of a unit square, and a ring of sources.
// All coefficients are 1, and the root's head is 0. The solution is that of the paper's appendix.
import type { ProblemInput } from "../../schema.js";

const [R1, R2, R3] = [0.2, 0.3, 0.4];
const RADIAL_CASES = { "1A": 0.1, "1B": 0.2 } as const;
export type RadialCase = keyof typeof RADIAL_CASES;

/** From the root to the terminal (7.6). */
export const RADIAL_FLOW = -2 * Math.PI * ((R3 ** 4 - R2 ** 4) / 12 - (R2 * R3 * (R3 ** 2 - R2 ** 2)) / 6);

export function radialProblem(name: RadialCase, n: number): ProblemInput {
  const source = ({ x, y }: { x: number; y: number }): number => {
    const r = Math.sqrt(x * x + y * y);
    return Math.max(0, r - R2) * Math.max(0, R3 - r);
  };
  return {
    model: "network",
    grid: { min: [-0.5, -0.5], max: [0.5, 0.5], cells: [n, n], name: "tissue" },
    regions: { tissue: { conductivity: 1, source } },
    trees: {
      nodes: [
        { id: 0, x: 0, y: 0, z: 1, head: 0 },
        { id: 1, x: 0, y: 0 },
      ],
      edges: [{ from: 0, to: 1, conductance: 1 }],
      transfer: { peak: 1, r0: RADIAL_CASES[name], r1: R1 },
    },
  };
}

export type Radial = (r: number) => [head: number, slope: number];

/** The power series of J_ν(κr), or with the sign +1 of I_ν(κr), up to a constant factor. */
function bessel(order: number, kappa: number, sign: number): Radial {
  return (r) => {
    let [term, value, slope] = [r ** order, 0, 0];
    for (let k = 0; k < 12; k++) {
      value += term;
      slope += r > 0 ? (term * (order + 2 * k)) / r : 0;
      term *= (sign * (kappa * r) ** 2) / (4 * (k + 1) * (k + 1 + order));
    }
    return [value, slope];
  };
}

/** The head over the terminal's within r1, up to a factor. As ν is no integer, J_ν and J_−ν span what J_ν and Y_ν do. */
function withinSupport(r0: number): Radial {
  const core = bessel(0, 1, 1);
  if (r0 === R1) return core;
  const kappa = r0 / Math.sqrt(R1 * R1 - r0 * r0);
  const [first, second] = [1, -1].map((sign) => bessel(sign * kappa * R1, kappa, -1));
  const [[p, dp], [f, df], [g, dg]] = [core, first, second].map((part) => part(r0));
  const [a, b] = [p * dg - dp * g, f * dp - df * p].map((product) => product / (f * dg - df * g));
  return (r) => {
    if (r <= r0) return core(r);
    const [one, other] = [first(r), second(r)];
    return [a * one[0] + b * other[0], a * one[1] + b * other[1]];
  };
}

export function radialSolution(name: RadialCase): Radial {
  const inner = withinSupport(RADIAL_CASES[name]);
  const strength = -RADIAL_FLOW / (2 * Math.PI);
  const factor = strength / R1 / inner(R1)[1];
  const atR1 = -RADIAL_FLOW + factor * inner(R1)[0];
  const c4 = R3 ** 4 / 12 - (R2 * R3 ** 3) / 6;
  const ring = (r: number): number => c4 * Math.log(r) + r ** 4 / 16 - ((R2 + R3) * r ** 3) / 9 + (R2 * R3 * r * r) / 4;
  return (radius) => {
    const r = Math.min(radius, R3);
    if (r <= R1) return [-RADIAL_FLOW + factor * inner(r)[0], factor * inner(r)[1]];
    if (r <= R2) return [atR1 + strength * Math.log(r / R1), strength / r];
    const slope = c4 / r + r ** 3 / 4 - ((R2 + R3) * r * r) / 3 + (R2 * R3 * r) / 2;
    return [atR1 + strength * Math.log(R2 / R1) + ring(r) - ring(R2), slope];
  };
}

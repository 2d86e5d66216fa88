// Sorption at equilibrium: what a place holds is divided between its water and its solid.

/** The mass sorbed per mass of solid is k c, k c^β, or k β c / (1 + β c). */
export interface Isotherm {
  readonly kind: "linear" | "freundlich" | "langmuir";
  readonly coefficient: number;
  /** β */
  readonly shape: number;
}

export function sorbedAt({ kind, coefficient, shape }: Isotherm, c: number): number {
  if (c <= 0) return 0;
  if (kind === "linear") return coefficient * c;
  return kind === "freundlich" ? coefficient * c ** shape : (coefficient * shape * c) / (1 + shape * c);
}

const MAX_ITERATIONS = 100;

/** Newton's method in log c, where the total is convex: from above it cannot overshoot, whatever the exponent. */
function solveFreundlich(water: number, sorbing: number, exponent: number, total: number): number {
  if (exponent === 0) return Math.max(0, total - sorbing) / water;
  let c = Math.min(total / water, (total / sorbing) ** (1 / exponent));
  for (let k = 0; k < MAX_ITERATIONS && c > 0; k++) {
    const sorbed = sorbing * c ** exponent;
    const change = (water * c + sorbed - total) / (water * c + exponent * sorbed);
    if (!(change > Number.EPSILON)) break;
    c *= Math.exp(-change);
  }
  return c;
}

/** The c with `water` × c + `solid` × sorbed(c) = `total`; 0 if there is nothing to divide. */
export function dissolvedAt(
  { kind, coefficient, shape }: Isotherm,
  water: number,
  solid: number,
  total: number,
): number {
  if (total <= 0) return 0;
  const sorbing = solid * coefficient;
  if (kind === "linear" || sorbing === 0) return total / (water + sorbing);
  if (kind === "freundlich") return solveFreundlich(water, sorbing, shape, total);
  // The positive root of water β c² + b c − total, in the form that does not cancel.
  const b = water + shape * (sorbing - total);
  const root = Math.sqrt(b * b + 4 * water * shape * total);
  return b > 0 ? (2 * total) / (b + root) : (root - b) / (2 * water * shape);
}

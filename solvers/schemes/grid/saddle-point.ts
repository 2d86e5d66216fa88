// The system [M G; Gᵀ 0] of fluxes and heads, with the block preconditioners of Hodneland, Hu and Nordbotten,
// section 5. Unknowns are scaled so that the lumped M and the heads' mass matrix are identities. The flux block is then
// I + GGᵀ, and its inverse is I − G (I + GᵀG)⁻¹ Gᵀ: one scalar problem, which multigrid solves.

import type { RunOptions } from "../../../core/run-options.js";
import { dot, norm } from "../../../core/sparse.js";
import { flexibleGmres } from "../../linear/fgmres.js";
import { minimalResidual } from "../../linear/minres.js";
import type { Operator, Solver } from "../../linear/solver.js";
import type { Equations } from "../balanced-solve.js";
import { type Imbalance, shareLost } from "../balanced-solve.js";
import type { FluxMass } from "./flux-mass.js";
import { type Circuit, circuitMatrix } from "./resistors.js";
import type { GridSolverSettings } from "./settings.js";
import { type BlockForm, twoPointSolver } from "./settings.js";

const MAX_ITERATIONS = 500;
/** Woodbury's identity magnifies the inner error by the condition number, and MINRES needs a fixed preconditioner. */
const INNER_TOLERANCE = 1e-13;
/** The heads' mass matrix over the least eigenvalue of the two-point matrix. It sets the inf-sup constant, in any units. */
const MASS_OVER_EIGENVALUE = 0.1;

/** By point and by link. `balance` writes how far the flows are from conserving water at each unknown point. */
export interface SaddleState {
  readonly heads: Float64Array;
  readonly flows: Float64Array;
  balance(residual: Float64Array): Imbalance;
}

/** A vector holds the scaled fluxes, and then the scaled heads. */
class Blocks {
  readonly size: number;
  private readonly links: number;
  private readonly points: Float64Array;

  constructor(
    private readonly circuit: Circuit,
    private readonly mass: FluxMass,
    /** The square root of the heads' mass matrix. */
    readonly root: Float64Array,
  ) {
    this.links = circuit.from.length;
    this.size = this.links + circuit.size;
    this.points = new Float64Array(circuit.pointCount);
  }

  fluxes(x: Float64Array): Float64Array {
    return x.subarray(0, this.links);
  }

  heads(x: Float64Array): Float64Array {
    return x.subarray(this.links);
  }

  /** u += factor × G p */
  addGradient(factor: number, p: Float64Array, u: Float64Array): void {
    const { points, root, circuit } = this;
    const { scale } = this.mass;
    points.fill(0, p.length);
    for (let i = 0; i < p.length; i++) points[i] = (factor * p[i]) / root[i];
    for (let l = 0; l < this.links; l++) u[l] += scale[l] * (points[circuit.to[l]] - points[circuit.from[l]]);
  }

  /** p = Gᵀ u */
  inflow(u: Float64Array, p: Float64Array): void {
    const { points, root, circuit } = this;
    const { scale } = this.mass;
    points.fill(0);
    for (let l = 0; l < this.links; l++) {
      points[circuit.to[l]] += scale[l] * u[l];
      points[circuit.from[l]] -= scale[l] * u[l];
    }
    for (let i = 0; i < p.length; i++) p[i] = points[i] / root[i];
  }

  apply(x: Float64Array, y: Float64Array): void {
    this.mass.multiply(this.fluxes(x), this.fluxes(y));
    this.addGradient(1, this.heads(x), this.fluxes(y));
    this.inflow(this.fluxes(x), this.heads(y));
  }

  /** Also writes the heads and flows that x stands for. The prescribed ones stay. */
  residual(x: Float64Array, { heads, flows, balance }: SaddleState, out: Float64Array): Imbalance {
    const { circuit, mass, root, links } = this;
    for (let i = 0; i < root.length; i++) heads[i] = x[links + i] / root[i];
    mass.multiply(x, out);
    for (let l = 0; l < links; l++) {
      out[l] = mass.scale[l] * (heads[circuit.from[l]] - heads[circuit.to[l]]) - mass.offset[l] - out[l];
      if (mass.scale[l] > 0) flows[l] = mass.scale[l] * x[l];
    }
    const imbalance = balance(this.heads(out));
    imbalance.local = shareLost({ lost: norm(this.heads(out)), gross: imbalance.gross });
    for (let i = 0; i < root.length; i++) out[links + i] /= -root[i];
    return imbalance;
  }
}

/** The triangular forms have −I in their second block, which puts the spectrum on one side of zero. */
function blockPreconditioner(
  blocks: Blocks,
  form: BlockForm,
  inner: Solver,
  onInner: (iterations: number) => void,
): Operator {
  const { root } = blocks;
  const [load, y] = [0, 1].map(() => new Float64Array(root.length));
  const apply = (r: Float64Array, z: Float64Array): void => {
    const [g, p] = [blocks.heads(r), blocks.heads(z)];
    blocks.inflow(blocks.fluxes(r), load);
    for (let i = 0; i < load.length; i++) load[i] = root[i] * (form === "block-upper" ? load[i] - g[i] : load[i]);
    onInner(inner.solve(load, y.fill(0), INNER_TOLERANCE).iterations);
    for (let i = 0; i < y.length; i++) y[i] *= root[i];
    z.set(blocks.fluxes(r));
    blocks.addGradient(-1, y, blocks.fluxes(z));
    for (let i = 0; i < p.length; i++)
      p[i] = form === "block-diagonal" ? g[i] : form === "block-upper" ? -g[i] : y[i] - g[i];
  };
  return { size: blocks.size, apply };
}

/** Cells weigh alike, and all tree nodes together as much as all cells. One inverse iteration gives the scale. */
function headMass({ size, border }: Circuit, solver: Solver): Float64Array {
  const cellCount = size - border;
  const weights = new Float64Array(size).fill(1).fill(cellCount / (size - cellCount), cellCount);
  const mode = new Float64Array(size);
  try {
    solver.solve(weights, mode, 1e-3);
  } finally {
    solver.dispose();
  }
  const eigenvalue =
    dot(mode, weights) /
    dot(
      mode,
      mode.map((value, i) => value * weights[i]),
    );
  return weights.map((weight) => MASS_OVER_EIGENVALUE * eigenvalue * weight);
}

/** `anchors` make the two-point matrix definite. The solver's unknowns are those of `equations`. */
export function setUpSaddlePoint(
  circuit: Circuit,
  anchors: Float64Array,
  mass: FluxMass,
  form: BlockForm,
  settings: GridSolverSettings,
  options: RunOptions,
): { solver: Solver; size: number; equations(state: SaddleState): Equations } {
  const innerSolver = (shift: Float64Array): Solver =>
    twoPointSolver(
      circuit,
      circuitMatrix(circuit, shift),
      { ...settings, max_iterations: undefined },
      { ...options, onResidual: undefined, onProgress: undefined },
    );
  const weights = headMass(circuit, innerSolver(anchors));
  const blocks = new Blocks(circuit, mass, weights.map(Math.sqrt));
  const inner = innerSolver(weights);
  let [solves, steps] = [0, 0];
  const preconditioner = blockPreconditioner(blocks, form, inner, (iterations) => {
    solves++;
    steps += iterations;
  });
  const krylov = form === "block-diagonal" && !settings.krylov ? "minres" : "fgmres";
  const iterate = krylov === "minres" ? minimalResidual(blocks, preconditioner) : flexibleGmres(blocks, preconditioner);
  const maxIterations = settings.max_iterations ?? MAX_ITERATIONS;
  return {
    size: blocks.size,
    equations: (state) => ({ residual: (x, out) => blocks.residual(x, state, out) }),
    solver: {
      method: form,
      solve: (b, x, tolerance = settings.tolerance) => iterate(b, x, { tolerance, maxIterations }),
      describe: () => ({ krylov, inner_method: inner.method, inner_iterations: Math.round(steps / (solves || 1)) }),
      dispose: () => inner.dispose(),
    },
  };
}

// Richards' equation in two domains (thesis 5.6): the transfer between them and root uptake, both lumped at the sides.

import type { SparseMatrix } from "../../../core/sparse.js";
import type { MixingNode } from "../../schemes/mixing-node.js";
import type { TraceSolver } from "../../schemes/simplex/trace-solver.js";
import type { SoilData } from "../richards/stepper.js";
import { RichardsStepper } from "../richards/stepper.js";
import { type Stress, uptakeShare, uptakeSlope } from "./roots.js";
import { MATRIX, PREFERENTIAL, type Twins } from "./twins.js";

/** The arrays are by cell of the mesh, and per volume of both domains together. */
export interface DualData extends SoilData {
  /** α_ws = τ / r_ws of [8]. */
  readonly transferCoefficient: Float64Array;
  readonly potentialUptake: Float64Array;
  readonly stress: readonly (Stress | undefined)[];
}

/** Heads that differ by less than this share count as equal. */
const SAME_HEAD = 1e-9;

function addEntry({ start, columns, values }: SparseMatrix, row: number, column: number, value: number): void {
  if (row < 0 || column < 0) return;
  for (let k = start[row]; k < start[row + 1]; k++) if (columns[k] === column) values[k] += value;
}

export class DualStepper extends RichardsStepper<DualData> {
  /** Whether sequential coupling has kept water out of a saturated domain. */
  readonly notes = { hasWithheld: false };
  /** By pair of `twins.facing`: α_w of [7] times the side's volume, and its derivative by the higher head. */
  private readonly conductance: Float64Array;
  private readonly conductanceSlope: Float64Array;
  /** By pair: the transfer of a sequential step. */
  private readonly lagged: Float64Array;
  /** By side: what roots take, and its derivative by the head. */
  private readonly uptake: Float64Array;
  private readonly uptakeSlope: Float64Array;

  constructor(
    data: DualData,
    solver: TraceSolver,
    shares: Float64Array,
    readonly twins: Twins,
    readonly isFull: boolean,
  ) {
    super(data, solver, shares);
    const pairs = twins.facing[MATRIX].length;
    this.conductance = new Float64Array(pairs);
    this.conductanceSlope = new Float64Array(pairs);
    this.lagged = new Float64Array(isFull ? 0 : pairs);
    this.uptake = new Float64Array(twins.cells.ofSide.length);
    this.uptakeSlope = new Float64Array(twins.cells.ofSide.length);
  }

  /** Sequential coupling takes the transfer from the last heads, [10], and none into a domain with no room for it. */
  override begin(data: DualData, rate: number): void {
    super.begin(data, rate);
    if (this.isFull) return;
    const { capacity } = this.soil;
    this.updateInterface();
    for (let pair = 0; pair < this.lagged.length; pair++) {
      const drop = this.drop(pair);
      const target = this.twins.facing[drop > 0 ? MATRIX : PREFERENTIAL][pair];
      const hasRoom = capacity[target] > 0 || data.cellData.storativity[this.copyOf(target)] > 0;
      this.lagged[pair] = hasRoom ? this.conductance[pair] * drop : 0;
      if (!hasRoom && this.isApart(pair)) this.notes.hasWithheld = true;
    }
  }

  override linearise(): void {
    super.linearise();
    const { lagged, forcing, twins } = this;
    const { ofSide } = twins.traces;
    if (this.isFull) {
      this.updateInterface();
      this.step.data.model.coupling.weights.set(this.conductance);
    }
    for (let pair = 0; pair < lagged.length; pair++) {
      forcing.load[ofSide[twins.facing[MATRIX][pair]]] += lagged[pair];
      forcing.load[ofSide[twins.facing[PREFERENTIAL][pair]]] -= lagged[pair];
    }
    this.lineariseUptake();
  }

  /** What a side receives corrects its flux, as in `LumpedStorage`. */
  override recover(): void {
    super.recover();
    const { lagged, uptake, twins } = this;
    const { outflow } = this.flow;
    for (let side = 0; side < uptake.length; side++) outflow[side] -= uptake[side];
    for (let pair = 0; pair < lagged.length; pair++) {
      outflow[twins.facing[MATRIX][pair]] += lagged[pair];
      outflow[twins.facing[PREFERENTIAL][pair]] -= lagged[pair];
    }
  }

  override extrapolate(): void {
    super.extrapolate();
    const { uptake, uptakeSlope, change } = this;
    for (let side = 0; side < uptake.length; side++) {
      if (!(uptakeSlope[side] > 0)) continue;
      const more = uptakeSlope[side] * change[this.twins.traces.ofSide[side]];
      uptake[side] += more;
      this.flow.outflow[side] -= more;
      this.storage.source[this.copyOf(side)] -= more;
    }
  }

  override completeJacobian(jacobian: SparseMatrix, unknownOf: Int32Array): void {
    const { facing, traces } = this.twins;
    for (let pair = 0; this.isFull && pair < this.conductance.length; pair++) {
      const matrix = unknownOf[traces.ofSide[facing[MATRIX][pair]]];
      const preferential = unknownOf[traces.ofSide[facing[PREFERENTIAL][pair]]];
      const drop = this.drop(pair);
      const higher = drop >= 0 ? preferential : matrix;
      addEntry(jacobian, preferential, higher, this.conductanceSlope[pair] * drop);
      addEntry(jacobian, matrix, higher, -this.conductanceSlope[pair] * drop);
    }
    for (let side = 0; side < this.uptake.length; side++) {
      if (!(this.uptakeSlope[side] < 0)) continue; // The others are in Picard's matrix.
      const unknown = unknownOf[traces.ofSide[side]];
      addEntry(jacobian, unknown, unknown, this.uptakeSlope[side]);
    }
  }

  /** With full coupling the transfers are rows of the coupling, and listed with those. */
  override visitMixingNodes(node: MixingNode): void {
    super.visitMixingNodes(node);
    this.lagged.forEach((transfer, pair) => {
      node.add(this.copyOf(this.twins.facing[PREFERENTIAL][pair]), transfer);
      node.add(this.copyOf(this.twins.facing[MATRIX][pair]), -transfer);
      node.close(true);
    });
  }

  /** The lagged transfer that the step has turned round, which is how a sequential step starts to oscillate. */
  overshoot(): number {
    let sum = 0;
    for (let pair = 0; pair < this.lagged.length; pair++) {
      const now = this.conductance[pair] * this.drop(pair);
      if (now * this.lagged[pair] < 0 && this.isApart(pair))
        sum += Math.min(Math.abs(now), Math.abs(this.lagged[pair]));
    }
    return sum;
  }

  /** By copy, as volumes per time: what the matrix receives from the preferential domain, and what roots take. */
  measure(transfer: Float64Array, uptake: Float64Array): void {
    const sides = this.twins.facing[MATRIX];
    const byPair = this.isFull ? this.flow.exchange : this.lagged;
    transfer.fill(0);
    uptake.fill(0);
    for (let pair = 0; pair < sides.length; pair++) transfer[this.copyOf(sides[pair])] += byPair[pair];
    for (let side = 0; side < this.uptake.length; side++) uptake[this.copyOf(side)] += this.uptake[side];
  }

  private copyOf(side: number): number {
    return this.twins.cells.ofSide[side];
  }

  /** h_f − h_m */
  private drop(pair: number): number {
    const { facing, traces } = this.twins;
    return this.heads[traces.ofSide[facing[PREFERENTIAL][pair]]] - this.heads[traces.ofSide[facing[MATRIX][pair]]];
  }

  private isApart(pair: number): boolean {
    const trace = this.twins.traces.ofSide[this.twins.facing[MATRIX][pair]];
    const scale = Math.abs(this.heads[trace]) + Math.abs(this.step.data.elevation()[trace]);
    return Math.abs(this.drop(pair)) > SAME_HEAD * scale;
  }

  /** The volume of soil, both domains together, that lumping gives a side of a copy. */
  private volumeAt(side: number): number {
    const copy = this.copyOf(side);
    return (this.soil.shares[side] * this.step.data.cellData.volume[copy]) / this.twins.share[copy];
  }

  /** [11]: the interface has the lesser of the two relative conductivities at the higher head. */
  private updateInterface(): void {
    const { facing, traces, original } = this.twins;
    const { soils, elevation, transferCoefficient } = this.step.data;
    const { conductivity, slope, spacing } = this.soil;
    for (let pair = 0; pair < this.conductance.length; pair++) {
      const higher = this.drop(pair) >= 0 ? PREFERENTIAL : MATRIX;
      const side = facing[higher][pair];
      const trace = traces.ofSide[side];
      const other = soils[this.copyOf(facing[1 - higher][pair])]?.evaluate(
        this.heads[trace] - elevation()[trace],
        spacing[trace],
      );
      const isOther = other !== undefined && other.conductivity < conductivity[side];
      const saturated = transferCoefficient[original[this.copyOf(side)]] * this.volumeAt(facing[MATRIX][pair]);
      this.conductance[pair] = saturated * (isOther ? other.conductivity : conductivity[side]);
      this.conductanceSlope[pair] = saturated * (isOther ? other.slope : slope[side]);
    }
  }

  private lineariseUptake(): void {
    const { potentialUptake, stress, elevation } = this.step.data;
    const { copies, cells, traces } = this.twins;
    this.uptake.fill(0);
    this.uptakeSlope.fill(0);
    for (let e = 0; e < potentialUptake.length; e++) {
      if (potentialUptake[e] === 0) continue;
      const [copy, limits] = [copies[MATRIX][e], stress[e]];

      for (let side = cells.firstSide[copy], end = side + cells.sideCount[copy]; side < end; side++) {
        const trace = traces.ofSide[side];
        const potential = potentialUptake[e] * this.volumeAt(side);
        const pressureHead = this.heads[trace] - elevation()[trace];
        this.uptake[side] = limits ? potential * uptakeShare(limits, pressureHead) : potential;
        this.uptakeSlope[side] = limits ? potential * uptakeSlope(limits, pressureHead) : 0;
        this.forcing.load[trace] -= this.uptake[side];
        this.forcing.traceReaction[trace] += Math.max(0, this.uptakeSlope[side]);
        this.storage.source[copy] -= this.uptake[side];
      }
    }
  }
}

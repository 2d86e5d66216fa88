// The mass matrix of the fluxes. Between opposite faces with resistance r, a cell adds r [1/3 1/6; 1/6 1/3] in the
// Raviart–Thomas space, and r [1/2 0; 0 1/2] when lumped. So the matrix is tridiagonal along the lines of the grid.
// Compartments are part of the model and are never refined: the flow between them is a two-point one in every scheme.
import { List, range } from "../../../core/arrays.js";
import type { GridCircuit } from "./circuit.js";
import { linksThrough, resistanceAlong } from "./circuit.js";

/** For the scaled fluxes q / √c, in which the lumped matrix is the identity; for an exchange, that is qˢ √volume. */
export class FluxMass {
  /** √c by link. */
  readonly scale: Float64Array;
  /** By link: what the prescribed flow through the opposite face of its cell adds to its equation. */
  readonly offset: Float64Array;
  private readonly scratch: Float64Array;
  private readonly diagonal: Float64Array;
  private readonly pivots: Float64Array;
  /** The entries off the diagonal. Along each grid line they are in order. */
  private readonly low = new List(Uint32Array);
  private readonly high = new List(Uint32Array);
  private readonly values = new List(Float64Array);
  /** By side of the boundaries: the link through the opposite face of its cell or −1, and r / 6. */
  private readonly opposite: Int32Array;
  private readonly sixths: Float64Array;

  constructor(
    private readonly circuit: GridCircuit,
    isLumped: boolean,
  ) {
    const { grid, sides } = circuit.layout;
    this.scale = circuit.conductance.map(Math.sqrt);
    this.offset = new Float64Array(this.scale.length);
    this.scratch = new Float64Array(this.scale.length);
    this.diagonal = new Float64Array(this.scale.length).fill(1);
    this.opposite = new Int32Array(sides.length).fill(-1);
    this.sixths = new Float64Array(sides.length);
    if (!isLumped) for (let axis = 0; axis < grid.dim; axis++) this.addAxis(axis);
    this.pivots = this.diagonal.slice();
    const [low, high, values] = [this.low.data, this.high.data, this.values.data];
    for (let k = 0; k < this.values.length; k++) this.pivots[high[k]] -= values[k] ** 2 / this.pivots[low[k]];
  }

  private addAxis(axis: number): void {
    const { scale, diagonal, circuit } = this;
    const { layout, medium, firstSide } = circuit;
    const resistance = resistanceAlong(layout, medium, axis);
    const linkAt = linksThrough(circuit, axis);
    const addFace = (link: number, opposite: number, sixth: number): void => {
      if (link >= 0) diagonal[link] -= sixth * scale[link] ** 2;
      if (link < firstSide) return;
      this.opposite[link - firstSide] = opposite;
      this.sixths[link - firstSide] = sixth;
    };
    const addCell = (cell: number): void => {
      const low = linkAt[2 * cell];
      const high = linkAt[2 * cell + 1];
      const sixth = resistance(cell) / 6;
      addFace(low, high, sixth);
      addFace(high, low, sixth);
      if (low < 0 || high < 0) return;
      this.low.push(low);
      this.high.push(high);
      this.values.push(sixth * scale[low] * scale[high]);
    };
    const { rockCount, edges } = layout;
    for (let cell = 0; cell < rockCount; cell++) addCell(cell);
    for (const f of range(edges.count).sort((a, b) => edges.along[a] - edges.along[b])) addCell(rockCount + f);
  }

  /** Takes the prescribed flows from `flows`, in which the others are zero. */
  prescribe(flows: Float64Array): void {
    this.offset.fill(0);
    this.opposite.forEach((link, k) => {
      if (link >= 0) this.offset[link] += this.sixths[k] * this.scale[link] * flows[this.circuit.firstSide + k];
    });
  }

  /** How much more the head falls along the link of side k than the lumped matrix would have it. */
  extraDrop(k: number, flows: Float64Array): number {
    const opposite = this.opposite[k] < 0 ? 0 : flows[this.opposite[k]];
    return this.sixths[k] * (opposite - flows[this.circuit.firstSide + k]);
  }

  /** Adds the flows that these heads drive, and with `withPrescribed` those that the prescribed flows induce. */
  addFlows(heads: Float64Array, flows: Float64Array, withPrescribed: boolean): void {
    const { scale, offset, scratch } = this;
    const { from, to } = this.circuit;
    for (let l = 0; l < from.length; l++)
      scratch[l] = scale[l] * (heads[from[l]] - heads[to[l]]) - (withPrescribed ? offset[l] : 0);
    this.divide(scratch);
    for (let l = 0; l < from.length; l++) flows[l] += scale[l] * scratch[l];
  }

  /** y = M x */
  multiply(x: Float64Array, y: Float64Array): void {
    const { diagonal } = this;
    const [low, high, values] = [this.low.data, this.high.data, this.values.data];
    for (let l = 0; l < diagonal.length; l++) y[l] = diagonal[l] * x[l];
    for (let k = 0; k < this.values.length; k++) {
      y[low[k]] += values[k] * x[high[k]];
      y[high[k]] += values[k] * x[low[k]];
    }
  }

  /** Replaces x by M⁻¹ x. */
  private divide(x: Float64Array): void {
    const { pivots } = this;
    const [low, high, values] = [this.low.data, this.high.data, this.values.data];
    for (let k = 0; k < this.values.length; k++) x[high[k]] -= (values[k] * x[low[k]]) / pivots[low[k]];
    for (let l = 0; l < pivots.length; l++) x[l] /= pivots[l];
    for (let k = this.values.length - 1; k >= 0; k--) x[low[k]] -= (values[k] * x[high[k]]) / pivots[low[k]];
  }
}

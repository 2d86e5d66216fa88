// Matrix diffusion below the mesh. A slab of rock of depth L behind a wall answers a change at the wall with its modes,
// which reach L/ξ deep, ξ = π/2, 3π/2, … Each acts as a layer of its own, with the conductance 2θD/L and the capacity
// 2θRL/ξ² (Haggerty and Gorelick 1995). Graded groups of modes stand for all: ξ = π sinh(βu)/β at u = 1/2, 3/2, …
//
//      wall ──┬── the mesh's own conductance ──┬── host cell
//             ├── conductance ── capacity ─────┤
//             └── conductance ── capacity ─────┘
//
// In a mesh the host cell is the deepest layer, and holds all the mass. The others only tell how much of that still
// lies near the wall, so they change neither a steady state nor what the rock stores. With no host they hold the mass.

import { isSameArray } from "../../../core/arrays.js";
import type { SparseMatrix } from "../../../core/sparse.js";

/** β. Each layer is e^β times thinner than the last. The uptake of a half space is then right to 0.1 %. */
const GRADING = 0.8;
const MAX_LAYERS = 16;
/** The thinnest layer is this share of the depth that one step reaches. */
const THINNEST = 0.25;

export const modeOf = (layer: number): number => (Math.PI * Math.sinh(GRADING * (layer + 0.5))) / GRADING;
export const weightOf = (layer: number): number => Math.cosh(GRADING * (layer + 0.5));

/** The conductance of the deepest layer over θD/L. */
export const DEEPEST_CONDUCTANCE = 2 * weightOf(0);

/** The capacity of all other layers over θRL. */
export const HOSTED_CAPACITY = Array.from(
  { length: 4 * MAX_LAYERS - 1 },
  (_, j) => (2 * weightOf(j + 1)) / modeOf(j + 1) ** 2,
).reduce((sum, part) => sum + part);

/** How many layers a slab needs that is so many times deeper than one step reaches. */
export function layerCount(depthOverReach: number): number {
  let count = 1;
  while (count < MAX_LAYERS && modeOf(count - 1) * THINNEST < depthOverReach) count++;
  return count;
}

/** Stacks of layers, each behind one piece of wall. */
export interface Stacks {
  /** The wall: a cell, or the trace t as −1 − t. */
  readonly wall: Int32Array;
  /** The host cell. Absent if there is no mesh of the rock. */
  readonly host?: Uint32Array;
  readonly area: Float64Array;
  readonly depth: Float64Array;
  /** A steady conductance that the mesh lacks, over area × θD. */
  readonly lacking?: Float64Array;
  /** A factor on the capacity of the deepest layer before the host. It changes neither early times nor late ones. */
  readonly lingering?: number;
  /** The layers of each stack, without the host. */
  readonly count: number;
}

/** By stack, for one substance: θD and θR of the rock, and the resistance of the wall per area. */
export interface Rock {
  readonly diffusivity: Float64Array;
  readonly capacity: Float64Array;
  readonly resistance?: Float64Array;
}

/** The layers of one substance. Within a step they are eliminated, so the system gets no larger. */
export class Layers {
  /** `mass` goes by stack and then by layer. `seen` is the range of all concentrations so far. */
  readonly state: { readonly mass: Float64Array; readonly seen: Float64Array };
  /** By stack: it takes `conductance` × (the wall's concentration − the host's) − `release`. */
  readonly conductance: Float64Array;
  readonly release: Float64Array;
  /** By layer: the conductance over θD/L, and the capacity over θRL. */
  private readonly conductances: Float64Array;
  private readonly capacities: Float64Array;
  private linked:
    | { readonly own: SparseMatrix; readonly conductance: Float64Array; readonly matrix: SparseMatrix }
    | undefined;

  constructor(
    readonly stacks: Stacks,
    private readonly traceCount: number,
  ) {
    const { wall, host, count } = stacks;
    this.state = { mass: new Float64Array(wall.length * count), seen: Float64Array.of(Infinity, -Infinity) };
    this.conductance = new Float64Array(wall.length);
    this.release = new Float64Array(wall.length);
    const first = host ? 1 : 0;
    this.conductances = Float64Array.from({ length: count }, (_, j) => 2 * weightOf(first + j));
    this.capacities = this.conductances.map((conductance, j) => conductance / modeOf(first + j) ** 2);
    // The last layer holds what all thinner ones would.
    for (let j = first + count; j < 4 * MAX_LAYERS; j++)
      this.capacities[count - 1] += (2 * weightOf(j)) / modeOf(j) ** 2;
    this.capacities[0] *= stacks.lingering ?? 1;
    if (host) return;
    const whole = this.capacities.reduce((sum, part) => sum + part);
    for (let j = 0; j < count; j++) this.capacities[j] /= whole;
  }

  /** Raises all layers of each stack by one concentration. */
  fill({ capacity }: Rock, concentrationOf: (stack: number) => number): void {
    const { area, depth, count } = this.stacks;
    for (let i = 0; i < area.length; i++) {
      const whole = area[i] * depth[i] * capacity[i] * concentrationOf(i);
      for (let j = 0; j < count; j++) this.state.mass[count * i + j] += whole * this.capacities[j];
    }
  }

  /** Begins a step in which each layer's mass grows by `duration` × its inflow. */
  condense(rock: Rock, duration: number): void {
    const { conductance, release, conductances, capacities } = this;
    const { area, depth, count } = this.stacks;
    for (let i = 0; i < area.length; i++) {
      const [passing, holding] = [(area[i] * rock.diffusivity[i]) / depth[i], area[i] * depth[i] * rock.capacity[i]];
      const lag = lagOf(passing, holding, duration);
      let [sum, released] = [0, 0];
      for (let j = 0; j < count; j++) {
        const rate = (passing * conductances[j]) / (capacities[j] + lag * conductances[j]);
        sum += rate * capacities[j];
        released += (rate * this.state.mass[count * i + j]) / holding;
      }
      const share = sum > 0 ? 1 / (1 + ((rock.resistance?.[i] ?? 0) * sum) / area[i]) : 0;
      conductance[i] = share * sum;
      release[i] = share * released;
    }
  }

  /** The matrix of diffusion with the links from walls to hosts. It stays the same object while they stay. */
  link(own: SparseMatrix, { diffusivity, resistance }: Rock): SparseMatrix {
    const { host, area, lacking } = this.stacks;
    const { conductance, linked } = this;
    if (!host) return own;
    if (linked?.own === own && isSameArray(linked.conductance, conductance)) return linked.matrix;
    const { start, columns } = own;
    const values = own.values.slice();
    const add = (row: number, column: number, value: number): void => {
      values[start[row] + columns.subarray(start[row], start[row + 1]).indexOf(column)] += value;
    };
    for (let i = 0; i < area.length; i++) {
      if (conductance[i] === 0) continue;
      const steady = area[i] / (1 / ((lacking?.[i] ?? 0) * diffusivity[i]) + (resistance?.[i] ?? 0));
      const [wall, cell, value] = [this.wallOf(i), this.traceCount + host[i], conductance[i] + steady];
      add(wall, wall, value);
      add(wall, cell, -value);
      add(cell, wall, -value);
      add(cell, cell, value);
    }
    this.linked = { own, conductance: conductance.slice(), matrix: { ...own, values } };
    return this.linked.matrix;
  }

  /** Adds to what the traces and cells receive, and to what the cells lose per concentration. */
  load(supply: Float64Array, loss: Float64Array): void {
    const { wall, host } = this.stacks;
    for (let i = 0; i < wall.length; i++) {
      if (this.conductance[i] === 0) continue;
      supply[this.wallOf(i)] += this.release[i];
      if (host) supply[this.traceCount + host[i]] -= this.release[i];
      else loss[wall[i]] += this.conductance[i];
    }
  }

  /** Ends the step that `condense` began. `values` are those of the traces and cells. */
  update(rock: Rock, duration: number, values: Float64Array): void {
    const { conductance, release, conductances, capacities, state } = this;
    const { host, area, depth, count } = this.stacks;
    for (let i = 0; i < area.length; i++) {
      if (conductance[i] === 0) continue;
      const [passing, holding] = [(area[i] * rock.diffusivity[i]) / depth[i], area[i] * depth[i] * rock.capacity[i]];
      const lag = lagOf(passing, holding, duration);
      const drop = values[this.wallOf(i)] - (host ? values[this.traceCount + host[i]] : 0);
      const behind = drop - ((rock.resistance?.[i] ?? 0) * (conductance[i] * drop - release[i])) / area[i];
      for (let j = 0, at = count * i; j < count; j++, at++) {
        const rate = (passing * conductances[j]) / (capacities[j] + lag * conductances[j]);
        state.mass[at] += duration * rate * (capacities[j] * behind - state.mass[at] / holding);
      }
    }
  }

  /** The layers give back what the cells once held, so a step's bounds must include those of all before. */
  widen([least, most]: readonly [number, number], { capacity }: Rock): [number, number] {
    const { seen, mass } = this.state;
    const { host, area, depth, count } = this.stacks;
    seen.set([Math.min(seen[0], least), Math.max(seen[1], most)]);
    for (let i = 0; !host && i < area.length; i++) {
      for (let j = 0; j < count; j++) {
        const value = mass[count * i + j] / (area[i] * depth[i] * capacity[i] * this.capacities[j]);
        seen[0] = Math.min(seen[0], Math.max(value, Math.min(0, least)));
        seen[1] = Math.max(seen[1], value);
      }
    }
    return [seen[0], seen[1]];
  }

  /** Adds `byLayer` to the cells whose layers hold mass of their own. Returns `byCell`. */
  addToWalls(byLayer: Float64Array, byCell: Float64Array): Float64Array {
    const { wall, host, count } = this.stacks;
    for (let at = 0; !host && at < byLayer.length; at++) byCell[wall[Math.floor(at / count)]] += byLayer[at];
    return byCell;
  }

  private wallOf(stack: number): number {
    const wall = this.stacks.wall[stack];
    return wall < 0 ? -1 - wall : this.traceCount + wall;
  }
}

/** D Δt / R L². Single precision hides the last digits in which equal steps differ, so that the matrix stays. */
function lagOf(passing: number, holding: number, duration: number): number {
  return (Math.fround(duration) * passing) / holding;
}

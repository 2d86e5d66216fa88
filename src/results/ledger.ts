// The balance of water or of a substance, by boundary and region, through time.

import type { Domain } from "../domain/domain.js";
import type { BalanceRow } from "./frame.js";

/** Further accounts, for what the nodes of pipes receive from outside the model. */
export interface NodeAccounts {
  readonly accounts: readonly Pick<BalanceRow, "name" | "kind">[];
  /** By node: its index in `accounts`, or −1. */
  readonly ofNode: Int32Array;
}

/** The boundaries, the regions that have cells, and those of the nodes. A cell counts for the first of its regions. */
export interface Accounts {
  readonly names: readonly string[];
  readonly kinds: readonly BalanceRow["kind"][];
  readonly boundaryCount: number;
  readonly firstOfNodes: number;
  /** By side of the boundaries. */
  readonly ofSide: Uint32Array;
  readonly ofCell: Uint32Array;
  readonly ofNode: Int32Array;
}

export function accountsOf({ boundaries, sides, cells, regions, grid }: Domain, nodes?: NodeAccounts): Accounts {
  const { labels, regions: all } = regions.labelled;
  const isInUse = new Uint8Array(labels.length).fill(1, 0, grid?.labels.length ?? 0); // A coarse grid may miss a region.
  for (let c = 0; c < cells.count; c++) isInUse[cells.labels[c]] = 1;
  const inUse = labels.flatMap(([first], label) => (isInUse[label] ? [first] : [])).sort((a, b) => a - b);
  const regionNames = [...new Set(inUse.map((region) => all[region].name))];
  const index = new Map(regionNames.map((name, k) => [name, boundaries.length + k]));
  const ofLabel = Uint32Array.from(labels, (_, label) => index.get(regions.nameOf(label)) ?? 0);
  const ofSide = new Uint32Array(sides.count);
  for (const [k, { first, end }] of boundaries.entries()) ofSide.fill(k, first, end);
  const ofCell = new Uint32Array(cells.count);
  for (let c = 0; c < cells.count; c++) ofCell[c] = ofLabel[cells.labels[c]];
  const firstOfNodes = boundaries.length + regionNames.length;
  const accounts = [
    ...boundaries.map(({ name }) => ({ name, kind: "boundary" as const })),
    ...regionNames.map((name) => ({ name, kind: "region" as const })),
    ...(nodes?.accounts ?? []),
  ];
  return {
    names: accounts.map(({ name }) => name),
    kinds: accounts.map(({ kind }) => kind),
    boundaryCount: boundaries.length,
    firstOfNodes,
    ofSide,
    ofCell,
    ofNode: nodes?.ofNode.map((account) => (account < 0 ? -1 : firstOfNodes + account)) ?? new Int32Array(0),
  };
}

/** With less than this share of the store in motion, the rounding of the store is no imbalance. */
const STILL = 1e-5;

export class Ledger {
  /** The arrays are by account. `altered` is the change of the store that came from changing data, not from a flux. */
  readonly state;

  constructor(readonly accounts: Accounts) {
    const byAccount = (): Float64Array => new Float64Array(accounts.names.length);
    this.state = {
      inward: byAccount(),
      outward: byAccount(),
      cumulative: byAccount(),
      initial: byAccount(),
      altered: byAccount(),
      received: 0,
    };
  }

  sumByRegion(ofOne: (cell: number) => number): Float64Array {
    const { ofCell, names } = this.accounts;
    const sums = new Float64Array(names.length);
    for (let c = 0; c < ofCell.length; c++) sums[ofCell[c]] += ofOne(c);
    return sums;
  }

  /** Sets the present rates: the inflow of each boundary side, the source of each cell, and the inflow of each node. */
  setRates(inflow: Float64Array, source: Float64Array, nodes: Float64Array = new Float64Array(0)): void {
    const { inward, outward } = this.state;
    const enter = (rates: Float64Array, accountOf: Uint32Array | Int32Array): void => {
      for (let k = 0; k < rates.length; k++)
        if (rates[k] !== 0) (rates[k] > 0 ? inward : outward)[accountOf[k]] += rates[k];
    };
    inward.fill(0);
    outward.fill(0);
    enter(inflow, this.accounts.ofSide);
    enter(source, this.accounts.ofCell);
    enter(nodes, this.accounts.ofNode);
  }

  /** Lets the present rates hold for a time. `released` is the rate at which stores give. */
  book(duration: number, released = 0): void {
    const { state } = this;
    state.received += duration * released;
    for (let k = 0; k < state.inward.length; k++) {
      state.cumulative[k] += duration * (state.inward[k] + state.outward[k]);
      state.received += duration * state.inward[k];
    }
  }

  /** What is gained or lost since the start, over all that was received. `stored` is by account. Less than `rest` is rounding. */
  imbalance(stored: Float64Array, rest = 0): number {
    const { cumulative, initial, altered, received } = this.state;
    const error = stored.reduce((sum, now, k) => sum + (now - initial[k] - altered[k]) - cumulative[k], 0);
    const scale = Math.max(received, rest, STILL * stored.reduce((sum, now) => sum + Math.abs(now), 0));
    return scale === 0 ? 0 : Math.abs(error) / scale;
  }

  /** Without `stored`, the rows of a steady state. `further` are more columns, by account. The nodes' rows go first. */
  rows(stored?: Float64Array, further: Readonly<Record<string, Float64Array>> = {}): BalanceRow[] {
    const { inward, outward, cumulative, initial, altered } = this.state;
    const { names, kinds, firstOfNodes } = this.accounts;
    const rows = names.map((name, k) => ({
      name,
      kind: kinds[k],
      flux: inward[k] + outward[k],
      columns: {
        flux_in: inward[k],
        flux_out: outward[k],
        ...(stored && {
          cumulative: cumulative[k],
          stored: stored[k],
          stored_change: stored[k] - initial[k] - altered[k],
        }),
        ...Object.fromEntries(Object.entries(further).map(([column, values]) => [column, values[k]])),
      },
    }));
    return [...rows.slice(firstOfNodes), ...rows.slice(0, firstOfNodes)];
  }
}

// A wall of a cut cell may lie on several cells of its fracture. With one trace for all, solute would pass from one of
// those to the next by crossing half an aperture, and so run along the fracture at once. Each piece of the wall
// therefore has a trace of its own, with its share of the wall's links into the rock.

import type { Topology } from "../../schemes/simplex/model.js";
import type { Embedded } from "./embedding.js";

/** A piece is left out if it is less than this share both of its wall and of its fracture's cell. */
const MIN_SHARE = 0.02;

export interface WallTraces {
  /** The pieces, those on walls with their `trace` and `share`. */
  readonly embedded: readonly Embedded[];
  /** By trace: a cell beside it. The further traces follow those of the flow. */
  readonly cellOfTrace: Uint32Array;
}

export function wallTraces({ cells, traces }: Topology, all: readonly Embedded[]): WallTraces {
  const isOnWall = ({ wall, kind }: Embedded): boolean => wall !== undefined && !kind;
  const embedded = all.filter((piece) => !isOnWall(piece));
  const byWall = new Map<number, Map<number, Embedded>>();
  const ofCell = new Float64Array(cells.count);
  for (const piece of all.filter(isOnWall)) {
    const own = byWall.get(piece.wall as number) ?? new Map<number, Embedded>();
    byWall.set(piece.wall as number, own);
    own.set(piece.lower, { ...piece, measure: piece.measure + (own.get(piece.lower)?.measure ?? 0) });
    ofCell[piece.lower] += piece.measure / 2;
  }
  const cellOfTrace = Array.from(traces.side, (side) => cells.ofSide[side]);
  const sumOf = (pieces: readonly Embedded[]): number => pieces.reduce((sum, { measure }) => sum + measure, 0);
  for (const [wall, own] of byWall) {
    const whole = sumOf([...own.values()]);
    const large = [...own.values()].filter(
      ({ lower, measure }) => measure >= MIN_SHARE * Math.min(whole, ofCell[lower]),
    );
    const kept = large.length > 0 ? large : [...own.values()];
    const covered = sumOf(kept);
    kept.forEach((piece, k) => {
      const trace = k === 0 ? traces.ofSide[wall] : cellOfTrace.push(piece.higher) - 1;
      const share = piece.measure / covered || 1 / kept.length;
      embedded.push({ ...piece, trace, share, measure: share * whole });
    });
  }
  return { embedded, cellOfTrace: Uint32Array.from(cellOfTrace) };
}

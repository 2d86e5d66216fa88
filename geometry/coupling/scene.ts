// What a coupling is, what it is made from, and what a method has to provide.

import type { SparseMatrix } from "../../core/sparse.js";
import type { Elements } from "../../meshes/elements.js";
import type { Faces } from "../../meshes/faces.js";
import type { SidePairs } from "../cells/contacts.js";
import type { CutCells } from "../cells/polyhedra.js";
import type { SearchOptions } from "../intersect-sets.js";
import type { Degree, Points } from "./points.js";
import type { RowWriter } from "./rows.js";
import type { Sheets } from "./sheets.js";
import type { CoupledSource } from "./wells/near-field.js";

/**
 * The form Σ w (R − T)ᵀ(R − T), which is symmetric, conservative and zero on constants.
 * A column is a side of an element (see `Elements`), so each row also tells which elements exchange water.
 */
export interface Coupling {
  /** R − T: the head in the fracture minus that in the rock. Every row sums to zero. */
  readonly rows: SparseMatrix;
  readonly weights: Float64Array;
  /** Sides that get a trace of their own because the head jumps there. Their exchange passes through the side. */
  readonly cutSides: Uint32Array;
  /** The method used, by the name of the region. */
  readonly methods: Readonly<Record<string, string>>;
  /**
   * By segment and triangle: a conductance in parallel with α, that between the element's head and its traces. It stands
   * for the water of the element's own sources that goes straight into the rock.
   */
  readonly shunts?: Float64Array;
  readonly attachDistance?: number;
  readonly wells?: readonly CoupledSource[];
  /** If elements are cut into sub-cells. The sides of those follow the elements' among the columns. */
  readonly cells?: CutCells;
  /** Where the head jumps, in the terms of the `Partition` that found it. */
  readonly kept?: unknown;
  readonly junctions?: Junctions;
  readonly embedded?: EmbeddedRows;
}

/** The rows of embedded fractures: the measure of the walls in each, and the weight that the kink alone would give it. */
export interface EmbeddedRows {
  /** −1 where the walls are shut. */
  readonly row: Int32Array;
  readonly area: Float64Array;
  readonly kink: Float64Array;
}

/** Where conduits that are cut meet: the chosen points of `Crossings`. */
export interface Meetings {
  readonly points: Points;
  readonly directions: Float64Array;
  readonly chosen: Uint32Array;
}

/** The rows that join conduits which are cut where they cross. Their water passes through the sides along the cut. */
export interface Junctions {
  readonly firstRow: number;
  /** Two a row, for R and T: a side on the trace that the row reads, or −1 if it reads an element that is not cut. */
  readonly sides: Int32Array;
  /** By row: that of its piece of the crossing. */
  readonly measure: Float64Array;
}

/** What the couplings need to know of the materials. Arrays are by element. */
export interface Medium {
  /** By element: a number that the intervals of one hole share, or NaN. Those never join each other. */
  readonly holes?: Float64Array;
  /** 1 for the segments of drains. */
  readonly isDrain?: Uint8Array;
  readonly crossSection: Float64Array;
  /** σ where the user gives it, else NaN. */
  readonly exchange: Float64Array;
  /** By segment: the radius where the user gives it, else NaN; and the skin factor. */
  readonly radius: Float64Array;
  readonly skin: Float64Array;
  /** Per length, the resistance of a well's wall. */
  wallResistance(well: number): number;
  /** A well's radius, given or not. */
  radiusOf(well: number): number;
  /** σ of one side between an element and one of a higher dimension. */
  exchangeOf(lower: number, higher: number): number;
  /** uᵀKv */
  conductivity(element: number, u: Float64Array, v: Float64Array): number;
  normalConductivity(element: number): number;
}

export interface CouplingOptions extends SearchOptions {
  /** Tips, channels and fractures on the boundary are attached to what lies within this distance. */
  readonly attachDistance?: number;
  /** Lists of the outer sides that have a boundary condition. */
  readonly boundarySides?: readonly Uint32Array[];
  /** Those among them whose head is prescribed. */
  readonly headSides?: readonly Uint32Array[];
  /** Whether the elements must stay whole, so that `auto` lets the head jump on a staircase of their faces. */
  readonly keepsElements?: boolean;
  /** Whether the water is to be followed, so that `auto` also cuts at the fractures that it may cross. */
  readonly followsWater?: boolean;
  /** If given, conduits are cut where they meet, and this writes their rows. `pairs` are the walls of those cuts. */
  joinConduits?(scene: Scene, cells: CutCells, pairs: Uint32Array, meetings: Meetings, writer: RowWriter): Junctions;
  /** Outer sides of the rock that are to be joined. */
  readonly touching?: SidePairs;
  /** Whether blocks of triangles that touch stay apart, where they would else be joined as fractures are. */
  readonly isolatesBlocks?: boolean;
  /** By cell: its cross-section over that of its element. In a plane model the rock's may jump at a fracture. */
  readonly sectionRatios?: (cut: CutCells) => Float64Array;
  /** An earlier coupling of the same elements, whose jumps are kept. */
  readonly like?: Coupling;
}

/** What all parts of a coupling work on. */
export interface Scene {
  readonly elements: Elements;
  readonly faces: Faces;
  readonly sheets: Sheets;
  readonly medium: Medium;
  /** The distance within which things are attached. */
  readonly reach: number;
  /** The name of the method, and its rule. */
  readonly method: string;
  readonly rule: CouplingRule;
  readonly options: CouplingOptions;
}

/**
 * A method of coupling a fracture to the elements that it lies in. Wells, junctions and jumps of the head are the same
 * for all methods, and `coupleElements` adds their rows.
 */
export interface CouplingRule {
  /** What the summary calls the coupling of a fracture with a continuous head, if not by the method's name. */
  readonly label?: string;
  /** How it lets the head jump across fractures. */
  readonly partition: "none" | "staircase" | "cut where sides matter" | "cut";
  /** Whether the coupling comes with `Coupling.shunts`. */
  readonly hasShunts: boolean;
  /** The degree that the quadrature integrates exactly, on fracture elements of this dimension. */
  degree(dim: number): Degree;
  /** Writes the rows of a continuous head. `points` is the quadrature on the overlaps of fractures and rock. */
  write(scene: Scene, points: Points, barriers: Barriers, writer: RowWriter): void;
}

/** The parting of a mesh by its fractures: into cut cells, or along a staircase of its faces. */
export interface Partition extends Barriers {
  /** What the summary calls the coupling of a fracture with a jump. */
  readonly label: string;
  /** The quadrature that the rule is to write its rows on. */
  readonly points: Points;
  /** As in `Coupling`. */
  readonly cutSides: Uint32Array;
  readonly cells?: CutCells;
  readonly kept: unknown;
  write(writer: RowWriter): void;
  join?(writer: RowWriter): Junctions | undefined;
  warnOfLeaks(): void;
}

/** What rules, wells and junctions know of the fractures that hold the flow back. */
export interface Barriers {
  /** Whether the head jumps across a fracture element, which then has its rows from the jump. */
  hasJump(element: number): boolean;
  /** Whether a barrier lies between a fracture element and another that it meets, so that no row may join them. */
  isHidden(lower: number, host: number): boolean;
  /** What a barrier adds to the resistance of a junction of elements a and b. `kind` is that of `Crossings`. */
  junctionResistance(a: number, b: number, kind: number): number;
  /**
   * Where the path from a point in `host` to another point, or to an element, passes barriers that a well does not draw
   * through. Ascending, from 0 at the start to 1 at the end.
   */
  shieldsAlong(from: Float64Array, to: Float64Array | number, host: number): readonly number[];
  /** The sides on which the head jumps across such barriers. */
  shieldedSides(): ReadonlySet<number>;
}

/**
 * No row is stiffer than this many times the elements that it joins. That shifts heads by at most their change over
 * 1/MAX_STIFFNESS of an element, and keeps the matrix well conditioned.
 */
export const MAX_STIFFNESS = 1000;

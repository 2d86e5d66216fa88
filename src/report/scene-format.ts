// What a page embeds. Arrays are deflated and in base 64.

/** The cells of one dimension. */
interface PackedCells {
  /** Uint32: dim + 1 a cell. */
  readonly nodes: string;
  /** Uint32: indices of `Scene.regions`. */
  readonly regions: string;
}

export interface PackedFrame {
  readonly time: number;
  /** Float32, by field: a value a cell, by rising dimension. */
  readonly values: readonly string[];
  /** Int8, by the name of a vector field: three entries a cell, of a direction of length 127. */
  readonly directions: Readonly<Record<string, string>>;
}

export interface Scene {
  /** Float32: relative to `origin`, over `unit`, so that map coordinates fit. */
  readonly xyz: string;
  readonly origin: readonly number[];
  readonly unit: number;
  /** Of the whole model, in the same coordinates: xmin, ymin, zmin, xmax, ymax, zmax. */
  readonly bounds: readonly number[];
  readonly cells: readonly PackedCells[];
  /** Uint32: the sides of tetrahedra that bound a region, as 4 × cell + the opposite node. */
  readonly skin: string;
  /** By axis: where the plane can cut. Absent if all tetrahedra are embedded, and it can cut anywhere. */
  readonly stops?: readonly (readonly number[])[];
  readonly regions: readonly string[];
  /** By region: the name that the user gave to it or to its set, or else its own. */
  readonly groups: readonly string[];
  /** By region: whether it is hidden at first. */
  readonly hidden: readonly boolean[];
  readonly fields: readonly string[];
  /** The index of the field that is shown first; −1 for the regions. */
  readonly firstField: number;
  readonly frames: readonly PackedFrame[];
  /** Boundaries, and then observation points. Their places are Float32, as those of the nodes. */
  readonly marks: readonly { readonly name: string; readonly kind: "wall" | "line" | "point"; readonly xyz: string }[];
  /** Float32: the two ends of each segment of the pathlines. */
  readonly paths?: string;
}

/** A netCDF variable. Of one that grows with time, only the last step is kept. */
export interface Variable {
  readonly shape: readonly number[];
  /** Characters are their codes. */
  readonly values: Float64Array;
  /** The attribute `elem_type`. */
  readonly elementType?: string;
}

export type Variables = ReadonlyMap<string, Variable>;

/** The variables that a mesh is made from. Values at nodes, which may be most of a file, are not among them. */
export const WANTED =
  /^(coord[xyz]?|connect\d+|(eb|ss)_(prop1|names)|(elem|side)_ss\d+|name_elem_var|vals_elem_var\d+eb\d+)$/;

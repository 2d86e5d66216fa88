/** Columns with one structure, stored as a dense block by rows. A supernode wider than `PANEL_WIDTH` is several panels. */
export interface Panels {
  /** Panel p has the columns first[p] up to first[p + 1]. */
  readonly first: Uint32Array;
  /** Its rowCount[p] rows stand from rows[rowStart[p]] on, ascending, its own columns first. */
  readonly rowStart: Uint32Array;
  readonly rowCount: Uint32Array;
  readonly rows: Uint32Array;
  readonly valueStart: Uint32Array;
}

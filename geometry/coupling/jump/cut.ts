// A wall is an element of a barrier. It cuts a face if it lies between the centroids of the two elements on that face.

/** A wall on the path between two centroids. */
export interface Hit {
  readonly wall: number;
  /** From 0 at the first centroid to 1 at the second. */
  readonly at: number;
}

export interface Cut {
  /** The sides on the face, before and behind the walls. */
  readonly from: number;
  readonly to: number;
  readonly hits: readonly Hit[];
  /** From the first element to the second. */
  readonly path: Float64Array;
}

export interface Cuts {
  readonly list: readonly Cut[];
  readonly sides: Uint32Array;
  /** Walls that should cut a face on which a conforming fracture lies. Such a face stays open. */
  readonly unheeded: readonly number[];
}

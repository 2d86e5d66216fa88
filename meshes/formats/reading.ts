import type { Place } from "../../core/errors.js";

/** What a reader is told about a file, and what it finds out beside the mesh. */
export class Reading {
  /** Such as "MSH 4.1, binary". */
  format = "";
  /** Nodes that the file does not list: the centres of solids that could not be split on their corners. */
  addedNodes = 0;
  /** What changes the geometry, and so concerns every user of the mesh. */
  readonly warnings: string[] = [];
  /** Data that a mesh has no place for. */
  readonly leftOut = new Set<string>();

  /** The cell data that the user chose to number the regions, and whether a reader has taken them. */
  regionArray: { readonly name: string; isTaken: boolean } | undefined;

  constructor(
    readonly file: string,
    /** Reads a file that this one names. */
    readonly open?: (name: string, place: Place) => { readonly file: string; readonly bytes: Uint8Array },
  ) {}
}

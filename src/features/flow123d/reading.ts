import type { Mesh } from "../../../meshes/mesh.js";
import type { KeyPath, Origin } from "../../problem/origin.js";
import type { DeckClock } from "./times.js";

/** Where in a deck a field is being read. */
export interface Reading {
  readonly origin: Origin;
  readonly mesh: Mesh;
  readonly clock: DeckClock;
  readonly keyPath: KeyPath;
  readonly isOnBoundary: boolean;
}

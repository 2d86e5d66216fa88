/** A place where cells pass water to each other. A scheme lists its flow as mixing nodes, which is all that advection needs. */
export interface MixingNode {
  /** A cell gives this volume per time here; a negative one it takes. The parts of one cell follow each other. */
  add(cell: number, flux: number, side?: number): void;
  /** Ends the node. `isExchange` tells that it joins a fracture or a well to the rock, or two domains. */
  close(isExchange: boolean): void;
}

import { UnionFind } from "../../core/union-find.js";

/** Receives the paths of water. */
export interface Connections {
  /** Water passes between two members. */
  join(one: number, other: number): void;
  /** A prescribed head, a Robin condition, leakage or storage determines a member's head. */
  anchor(member: number): void;
}

/** By member: −1 if it has a path to an anchor, else the first member of its part, whose head nothing determines. */
export function floatingParts(count: number, connect: (connections: Connections) => void): Int32Array {
  const parts = new UnionFind(count + 1); // Its member 0 stands for all anchors.
  connect({ join: (one, other) => parts.join(one + 1, other + 1), anchor: (member) => parts.join(0, member + 1) });
  const floating = new Int32Array(count);
  for (let member = 0; member < count; member++) floating[member] = parts.find(member + 1) - 1;
  return floating;
}

/** By cell and by node of the pipes, as `floatingParts` gives them. */
export interface Floating {
  readonly cells: Int32Array;
  readonly nodes: Int32Array;
  /** Whether a cell has a source or an inflow. Only a scheme that can leave a part without any at rest says so. */
  readonly isDriven?: (cell: number) => boolean;
}

import { SHAPES, type Shape } from "../cells/shapes.js";

export interface ElementType {
  readonly shape: Shape;
  readonly nodes: number;
}

/** Gmsh's types of points, segments, triangles and tetrahedra of first order. */
export const SIMPLEX_TYPES = [15, 1, 2, 4] as const;

/** The number of nodes of each type, complete and incomplete, up to fifth order and for simplices up to tenth. */
// biome-ignore format: a row a shape
const NODES_OF_TYPE = {
  point: { 15: 1 },
  segment: { 1: 2, 8: 3, 26: 4, 27: 5, 28: 6, 62: 7, 63: 8, 64: 9, 65: 10, 66: 11 },
  triangle: { 2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21, 42: 28, 43: 36, 44: 45, 45: 55, 46: 66 },
  quadrilateral: { 3: 4, 10: 9, 16: 8, 36: 16, 37: 25, 38: 36, 39: 12, 40: 16, 41: 20 },
  tetrahedron: { 4: 4, 11: 10, 29: 20, 30: 35, 31: 56, 32: 22, 33: 28, 137: 16, 71: 84, 72: 120, 73: 165, 74: 220, 75: 286 },
  hexahedron: { 5: 8, 12: 27, 17: 20, 92: 64, 93: 125, 94: 216, 99: 32, 100: 44, 101: 56 },
  prism: { 6: 6, 13: 18, 18: 15, 90: 40, 91: 75, 106: 126, 111: 24, 112: 33, 113: 42 },
  pyramid: { 7: 5, 14: 14, 19: 13, 118: 30, 119: 55, 120: 91, 125: 21, 126: 29, 127: 37 },
};

export const MAX_NODES = 286;

/** Whether Gmsh has an element of this shape with so many nodes. */
export function isGmshElement(shape: Shape, nodes: number): boolean {
  for (const type of ELEMENT_TYPES.values()) if (type.shape === shape && type.nodes === nodes) return true;
  return false;
}

export const ELEMENT_TYPES: ReadonlyMap<number, ElementType> = new Map(
  Object.entries(NODES_OF_TYPE).flatMap(([name, types]) =>
    Object.entries(types).map(([type, nodes]): [number, ElementType] => [
      Number(type),
      { shape: SHAPES[name as keyof typeof SHAPES], nodes },
    ]),
  ),
);

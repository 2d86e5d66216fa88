// Any two simplices in any position.
//
// A common point is Σ αᵢ aᵢ = Σ βⱼ bⱼ with α, β ≥ 0 and Σ α = Σ β = 1. The corners of the intersection are the basic
// solutions: the smallest affine dependences among the vertices that are positive on A and negative on B. In a span
// of r dimensions each shows in some set of r + 2 vertices, whose coefficients are determinants of r + 1 input points.
// In space those are Plücker products of two edges, or distances from a face. No constructed point is ever tested.
import type { Simplices } from "../../meshes/mesh.js";
import { pluckerProduct, projectedArea } from "../predicates.js";
import { type CircuitTable, circuitTable } from "./circuit-tables.js";
import { CORNER_STRIDE, Contact, fullSupport, MAX_CORNERS, ON_B, orderRing } from "./contact.js";

// Scratch of one call: the vertices, and each basis's determinant, computed when first asked for.
const points = new Float64Array(3 * CORNER_STRIDE);
const determinants = new Float64Array(256);
const stamps = new Float64Array(256);
const coefficients = new Float64Array(5);
const ring = new Uint8Array(MAX_CORNERS);
const unordered = new Contact();
let stamp = 0;
let rank = 3;
let axis = 0;

/** Intersects two closed simplices of non-zero measure exactly, and tells whether they meet. A may be a point. */
export function meet(setA: Simplices, a: number, setB: Simplices, b: number, out: Contact): boolean {
  load(setA, a, 0);
  load(setB, b, ON_B);
  out.count = 0;
  out.dim = -1;
  const table = findSpan(setA.dim, setB.dim);
  if (isWalledOff(table)) return false;
  collectCorners(table, out);
  out.dim = Math.min(out.count - 1, 2);
  if (out.count < 4) return out.count > 0;
  if (setA.dim === 3 && setB.dim === 3 && out.carrier() === 255) out.dim = 3;
  else orderPolygon(out);
  return true;
}

function load({ dim, xyz, nodes }: Simplices, simplex: number, first: number): void {
  for (let i = 0; i <= dim; i++) {
    const node = 3 * nodes[simplex * (dim + 1) + i];
    for (let k = 0; k < 3; k++) points[3 * (first + i) + k] = xyz[node + k];
  }
}

function lowestBit(mask: number): number {
  return 31 - Math.clz32(mask & -mask);
}

function evaluate(basis: number): void {
  const second = basis & (basis - 1);
  const third = second & (second - 1);
  const p = 3 * lowestBit(basis);
  const q = 3 * lowestBit(second);
  stamps[basis] = stamp;
  if (rank === 1) determinants[basis] = points[q + axis] - points[p + axis];
  else if (rank === 2) determinants[basis] = projectedArea(points, p, q, 3 * lowestBit(third), axis);
  else determinants[basis] = pluckerProduct(points, p, q, 3 * lowestBit(third), 3 * lowestBit(third & (third - 1)));
}

/** Finds how many dimensions the vertices span and, below three, coordinates that tell all points of the span apart. */
function findSpan(dimA: number, dimB: number): CircuitTable {
  const min = Math.max(dimA, dimB);
  for (rank = min < 3 && isLevel(fullSupport(dimA, dimB)) ? 2 : 3; rank >= min; rank--) {
    const table = circuitTable(dimA, dimB, rank);
    for (axis = 2; axis >= (rank === 3 ? 2 : 0); axis--) {
      stamp++;
      if (min === 3) return table;
      for (let k = 0; k < table.bases.length; k++) {
        evaluate(table.bases[k]);
        if (determinants[table.bases[k]] !== 0) return table;
      }
    }
  }
  throw new Error("A simplex of zero measure reached the intersection");
}

function isLevel(vertices: number): boolean {
  for (let v = 1; v < CORNER_STRIDE; v++) if (vertices & (1 << v) && points[3 * v + 2] !== points[2]) return false;
  return true;
}

function isWalledOff({ walls: { basis, sign }, wallStart }: CircuitTable): boolean {
  for (let w = 0; w + 1 < wallStart.length; w++) {
    let sides = 0;
    for (let k = wallStart[w]; k < wallStart[w + 1] && sides < 3; k++) {
      if (stamps[basis[k]] !== stamp) evaluate(basis[k]);
      const term = sign[k] * determinants[basis[k]];
      sides |= term > 0 ? 1 : term < 0 ? 2 : 3;
    }
    if (sides < 3) return true;
  }
  return false;
}

function collectCorners({ circuits: { vertex, basis, sign } }: CircuitTable, out: Contact): void {
  const size = rank + 2;
  for (let first = 0; first < vertex.length; first += size) {
    let signs = 0;
    let support = 0;
    for (let k = first; k < first + size && signs < 3; k++) {
      if (stamps[basis[k]] !== stamp) evaluate(basis[k]);
      const term = sign[k] * determinants[basis[k]];
      coefficients[k - first] = Math.abs(term);
      if (term === 0) continue;
      signs |= term > 0 ? 1 : 2;
      support |= 1 << vertex[k];
    }
    if (signs === 1 || signs === 2) addCorner(out, support, vertex, first, size);
  }
}

function addCorner(out: Contact, support: number, vertex: Uint8Array, first: number, size: number): void {
  for (let c = 0; c < out.count; c++) if (out.supports[c] === support) return;
  let sumA = 0;
  let sumB = 0;
  for (let k = 0; k < size; k++) {
    if (vertex[first + k] < ON_B) sumA += coefficients[k];
    else sumB += coefficients[k];
  }
  const at = out.count * CORNER_STRIDE;
  for (let k = 0; k < CORNER_STRIDE; k++) out.weights[at + k] = 0;
  for (let k = 0; k < size; k++) {
    out.weights[at + vertex[first + k]] = coefficients[k] / (vertex[first + k] < ON_B ? sumA : sumB);
  }
  out.supports[out.count++] = support;
}

function orderPolygon(contact: Contact): void {
  unordered.weights.set(contact.weights);
  unordered.supports.set(contact.supports);
  for (let c = 0; c < contact.count; c++) ring[c] = c;
  orderRing(unordered.supports, ring, contact.count);
  for (let c = 0; c < contact.count; c++) {
    contact.supports[c] = unordered.supports[ring[c]];
    for (let k = 0; k < CORNER_STRIDE; k++) {
      contact.weights[c * CORNER_STRIDE + k] = unordered.weights[ring[c] * CORNER_STRIDE + k];
    }
  }
}

// A rim that was meant to lie on the boundary of the rock misses it by the rounding of its file.
import { List, toShared } from "../core/arrays.js";
import { areaVector, distance, dot, minus, plusScaled, unit, type Vector, vectorAt } from "../core/vectors.js";
import { boundsOf } from "../meshes/measure.js";
import { type Mesh, nodeCount, type Simplices } from "../meshes/mesh.js";
import { squaredDistance } from "../meshes/meshing/refined.js";
import { numberFaces } from "../meshes/topology.js";
import { extentOf } from "./clip-to-bulk.js";
import { Locator } from "./locate.js";
import { searchBih } from "./search/bih.js";

/** Numbers with fewer significant digits are round by intent, and those with more are exact. */
const DIGITS = [4, 5, 6, 7, 8, 9];
/** Below six digits the last one must be within this share of the mesh's size: map coordinates are often that round. */
const [FEW_DIGITS, FINE] = [6, 2e-3];
/** A node moves by at most this share of its shortest edge. */
const MAX_SHIFT = 0.25;

/** By axis: how far rounding to single precision, or to the digits that they all have, may have moved coordinates. */
function roundingOf(xyz: Float64Array): number[] {
  const isSingle = xyz.every((x) => Math.fround(x) === x);
  const digits = [DIGITS[0] - 1, ...DIGITS].find((count) => xyz.every((x) => Number(x.toPrecision(count)) === x));
  const bounds = boundsOf(xyz);
  const size = distance(vectorAt(bounds, 0), vectorAt(bounds, 1));
  return [0, 1, 2].map((axis) => {
    const largest = xyz.reduce((most, x, k) => (k % 3 === axis ? Math.max(most, Math.abs(x)) : most), 0);
    const binary = isSingle ? 2 ** (Math.floor(Math.log2(largest)) - 23) : 0;
    const decimal = digits && DIGITS.includes(digits) ? 10 ** (Math.floor(Math.log10(largest)) + 1 - digits) : 0;
    const isIntended = digits !== undefined && digits < FEW_DIGITS && decimal > FINE * size;
    return 0.501 * Math.max(binary, isIntended ? 0 : decimal);
  });
}

/** The sides of a bulk that no second cell shares. */
export function outerSidesOf(bulk: Simplices): Simplices {
  const { count, numberOf } = numberFaces(bulk);
  const uses = new Uint8Array(count);
  for (const face of numberOf) uses[face]++;
  const nodes = new List(Uint32Array);
  numberOf.forEach((face, side) => {
    const first = side - (side % (bulk.dim + 1));
    for (let k = first; k <= first + bulk.dim && uses[face] === 1; k++) if (k !== side) nodes.push(bulk.nodes[k]);
  });
  return { dim: bulk.dim - 1, count: nodes.length / bulk.dim, xyz: bulk.xyz, nodes: nodes.toShared() };
}

/** Planes of the boundary near a point, each as a point and a unit normal. */
type PlanesNear = (point: Vector, reach: number) => (readonly [Vector, Vector])[];

function boundaryPlanes(bulk: Simplices): PlanesNear {
  const extent = extentOf(bulk);
  const axes = [0, 1, 2].map((axis) =>
    vectorAt(
      [0, 1, 2].map((k) => Number(k === axis)),
      0,
    ),
  );
  if (extent.isFilled) {
    const walls = [extent.min, extent.max].flatMap((corner) =>
      axes.map((axis) => [vectorAt(corner, 0), axis] as const),
    );
    return () => walls;
  }
  const level = axes.filter((_, axis) => extent.min[axis] === extent.max[axis]);
  const locator = new Locator(outerSidesOf(bulk));
  const { dim, nodes, xyz } = locator.set;
  const found = new List(Uint32Array);
  return (point, reach) => {
    if (locator.nearest(...point, reach) < 0) return [];
    searchBih(locator.tree, Float64Array.of(...point.map((x) => x - reach), ...point.map((x) => x + reach)), found);
    return Array.from(found.view(), (side) => {
      const corners = Array.from(nodes.subarray((dim + 1) * side, (dim + 1) * (side + 1)), (node) =>
        vectorAt(xyz, node),
      );
      return [corners[0], unit(areaVector([...corners, ...level.map((axis) => plusScaled(corners[0], 1, axis))]))];
    });
  };
}

/**
 * Moves the chosen nodes onto the boundary if they lie within `reach` of it, or within the rounding of the mesh's
 * numbers. Returns the longest move too.
 */
export function snapToBoundary(
  mesh: Mesh,
  bulk: Simplices,
  isSubject: (node: number) => boolean,
  reach: number,
): { mesh: Mesh; shift: number } {
  const slack = roundingOf(mesh.xyz).map((rounding) => Math.max(rounding, reach));
  const shortest = new Float64Array(nodeCount(mesh)).fill(Infinity);
  for (const dim of [1, 2]) {
    mesh.cells[dim].nodes.forEach((a, k, nodes) => {
      const b = nodes[(k + 1) % (dim + 1) === 0 ? k - dim : k + 1];
      for (const end of [a, b]) shortest[end] = Math.min(shortest[end], Math.sqrt(squaredDistance(mesh.xyz, a, b)));
    });
  }
  const planesNear = boundaryPlanes(bulk);
  const xyz = mesh.xyz.slice();
  let shift = 0;
  for (let node = 0; node < shortest.length; node++) {
    if (!isSubject(node) || shortest[node] === Infinity) continue;
    const given = vectorAt(xyz, node);
    let point = given;
    for (const [origin, normal] of planesNear(given, Math.hypot(...slack))) {
      const allowed = Math.hypot(...normal.map((part, axis) => part * slack[axis]));
      if (!(Math.abs(dot(normal, minus(given, origin))) <= Math.min(allowed, MAX_SHIFT * shortest[node]))) continue;
      const foot = plusScaled(point, dot(normal, minus(origin, point)), normal);
      point = vectorAt(
        foot.map((x, axis) => (Math.abs(normal[axis]) === 1 ? origin[axis] : x)),
        0,
      );
    }
    xyz.set(point, 3 * node);
    shift = Math.max(shift, Math.hypot(...minus(point, given)));
  }
  return { mesh: shift > 0 ? { ...mesh, xyz: toShared(xyz) } : mesh, shift };
}

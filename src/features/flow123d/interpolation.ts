// Values for the elements of a deck from the cells of another mesh.
import { intersectSets } from "../../../geometry/intersect-sets.js";
import { centroidOf } from "../../../meshes/measure.js";
import { type Mesh, type Simplices, simplices } from "../../../meshes/mesh.js";
import { holderSearch } from "./holders.js";

/** The cells of the source that make up the value of one element. A weight that is lacking to 1 lies outside it. */
export type Stencil = readonly { readonly dim: number; readonly cell: number; readonly weight: number }[];

/** The permutations of (a, …, a, 1 − d·a), each with this weight. */
function orbit(dim: number, a: number, weight: number): number[][] {
  const corners = Array.from({ length: dim + 1 }, (_, i) => i);
  return corners.map((far) => [weight, ...corners.map((i) => (i === far ? 1 - dim * a : a))]);
}

const NEAR_EDGE = 0.04550370412564965;
const EDGES = [0b0011, 0b0101, 0b0110, 0b1001, 0b1010, 0b1100];

/** By dimension: rules of degree 4 or more, by Gauss, Dunavant and Walkington. A point is its weight, then its barycentric coordinates. */
export const QUADRATURE: readonly (readonly number[][])[] = [
  [[1, 1]],
  [[4 / 9, 0.5, 0.5], ...orbit(1, 0.5 - Math.sqrt(0.15), 5 / 18)],
  [...orbit(2, 0.445948490915965, 0.223381589678011), ...orbit(2, 0.091576213509771, 0.109951743655322)],
  [
    ...orbit(3, 0.3108859192633006, 0.11268792571801585),
    ...orbit(3, 0.09273525031089122, 0.07349304311636196),
    ...EDGES.map((edge) => [
      0.042546020777081466,
      ...[0, 1, 2, 3].map((i) => (edge & (1 << i) ? NEAR_EDGE : 0.5 - NEAR_EDGE)),
    ]),
  ],
];

/** `P0_gauss`: a quadrature of the mean over the source's cells that hold each point. */
export function byQuadrature(
  source: Mesh,
  counts: (dim: number, cell: number) => boolean,
): (set: Simplices, simplex: number) => Stencil {
  const searches = [1, 2, 3].map((dim) => holderSearch(simplices(source, dim)));
  return ({ dim, xyz, nodes }, simplex) =>
    QUADRATURE[dim].flatMap(([weight, ...barycentric]) => {
      const point = [0, 1, 2].map((k) =>
        barycentric.reduce((sum, share, i) => sum + share * xyz[3 * nodes[(dim + 1) * simplex + i] + k], 0),
      );
      const holders = searches
        .flatMap((search, k) => search(point).map(({ simplex: cell }) => ({ dim: k + 1, cell })))
        .filter((holder) => counts(holder.dim, holder.cell));
      return holders.map((holder) => ({ ...holder, weight: weight / holders.length }));
    });
}

/** `P0_intersection`: the mean of the source's tetrahedra, weighted by the measures of their intersections. */
export function byIntersection(source: Mesh, set: Simplices): (simplex: number) => Stencil {
  const tetrahedra = simplices(source, 3);
  const pieces = set.dim > 0 ? intersectSets(set, tetrahedra, { threads: 1 }) : undefined;
  const holdersOf = holderSearch(tetrahedra);
  const centre = new Float64Array(3);
  return (simplex) => {
    let parts: { cell: number; weight: number }[] = [];
    for (let p = pieces?.start[simplex] ?? 0; pieces && p < pieces.start[simplex + 1]; p++)
      if (pieces.dim[p] === set.dim) parts.push({ cell: pieces.b[p], weight: pieces.share[p] * pieces.measure[p] });
    if (!parts.some(({ weight }) => weight > 0)) {
      // A point, or a side on the surface of the source and a rounding error outside it.
      centroidOf(set, simplex, centre);
      parts = holdersOf([...centre]).map(({ simplex: cell }) => ({ cell, weight: 1 }));
    }
    const whole = parts.reduce((sum, { weight }) => sum + weight, 0);
    return parts.map(({ cell, weight }) => ({ dim: 3, cell, weight: weight / whole }));
  };
}

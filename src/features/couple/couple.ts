// The geometry of a coupling, for somebody else's solver.

import { gather, indicesWhere, shared } from "../../../core/arrays.js";
import { InputError, requireChoice } from "../../../core/errors.js";
import type { RunOptions } from "../../../core/run-options.js";
import { SparseBuilder, type SparseMatrix } from "../../../core/sparse.js";
import { dot3, vector } from "../../../core/vectors.js";
import { coupleElements, findWells, sceneOf } from "../../../geometry/coupling/couple.js";
import { pointAt } from "../../../geometry/coupling/element-geometry.js";
import { COUPLING_METHODS, type CouplingMethod } from "../../../geometry/coupling/methods.js";
import { findOverlaps } from "../../../geometry/coupling/overlaps.js";
import { onHigher, onLower, type Points } from "../../../geometry/coupling/points.js";
import { evaluation, type Spaces, weightedProduct } from "../../../geometry/coupling/quadrature.js";
import { RowWriter } from "../../../geometry/coupling/rows.js";
import type { Coupling, Medium, Scene } from "../../../geometry/coupling/scene.js";
import { thesisMethod, writeThesisRows } from "../../../geometry/coupling/thesis-methods.js";
import { findScreens } from "../../../geometry/coupling/wells.js";
import { SEARCHES, type Search } from "../../../geometry/search/searches.js";
import { checkGeometry } from "../../../geometry/validate.js";
import { type Elements, numberElements, SIDES } from "../../../meshes/elements.js";
import { findFaces } from "../../../meshes/faces.js";
import { readMesh } from "../../../meshes/formats/mesh-files.js";
import { type MergedMesh, mergeMeshes } from "../../../meshes/merge.js";
import { isBoundaryRegion, type Mesh } from "../../../meshes/mesh.js";
import { numberTraces, type Traces } from "../../../solvers/schemes/simplex/traces.js";
import type { InterfaceQuadrature } from "./interfaces.js";
import { contactQuadrature, crossingQuadrature } from "./interfaces.js";

export interface CoupleOptions extends RunOptions {
  /** `mortar-p0` by default. */
  readonly method?: CouplingMethod;
  /** σ of each side. By default ½, so that the weights of the thesis's methods are measures. */
  readonly exchange?: number;
  /** Of all elements, for the weights of `embedded`, `jump` and `auto`; 1 by default. */
  readonly conductivity?: number;
  /** Of wells, for the same methods. Without it wells get no rows. */
  readonly radius?: number;
  /** Tips and channels are attached to what lies this near, as by the key `attach_distance`. */
  readonly attachDistance?: number;
  /** How the elements that meet are found. */
  readonly search?: Search;
}

/** The cells that are coupled: by rising dimension, then in the order of the meshes and of their files. */
export interface CoupledCells {
  readonly dim: Uint8Array;
  /** Each one's index in `mesh.cells[dim]`. */
  readonly index: Uint32Array;
  /** Four entries a cell: the trace on the side opposite each node, filled up with −1. */
  readonly traces: Int32Array;
}

/** Points that integrate products of linear functions exactly where a cell lies in one of a higher dimension. */
export interface Quadrature {
  readonly weights: Float64Array;
  readonly xyz: Float64Array;
  readonly lower: QuadratureSide;
  readonly higher: QuadratureSide;
}

/** `p1` and `p0` take a function on the nodes or the cells to its values at the points. */
export interface QuadratureSide extends Spaces<SparseMatrix> {
  readonly cells: Uint32Array;
  /** Four entries a point. */
  readonly barycentric: Float64Array;
}

export interface MeshCoupling {
  readonly method: CouplingMethod;
  /** The meshes side by side, which numbers the nodes. */
  readonly mesh: MergedMesh;
  readonly cells: CoupledCells;
  /** The form is (R − T)ᵀ diag(weights) (R − T). A column of R and T is a trace: the mean over a side of a cell. */
  readonly R: SparseMatrix;
  readonly T: SparseMatrix;
  readonly weights: Float64Array;
  readonly quadrature: Quadrature;
  /** Where blocks of rock touch, and where fractures cross or end on each other. */
  readonly contacts: InterfaceQuadrature;
  readonly crossings: InterfaceQuadrature;
  /** `mass.p0.p1` holds the integrals of each lower cell's constant times each node's function on the higher cells. */
  readonly mass: Spaces<Spaces<SparseMatrix>>;
}

/** Couples meshes, given as files or in memory. Regions whose names start with a dot are left out. */
export function couple(meshes: readonly (string | Mesh)[], options: CoupleOptions = {}): MeshCoupling {
  const { method = "mortar-p0" } = options;
  checkOptions(meshes, method, options);
  const mesh = mergeMeshes(meshes.map((one) => checkGeometry(typeof one === "string" ? readMesh(one, options) : one)));
  const isKept = mesh.labels.map((label) => label.some((region) => !isBoundaryRegion(mesh.regions[region])));
  const kept = mesh.cells.map(({ count, labels }, dim) =>
    indicesWhere(dim === 0 ? 0 : count, (cell) => isKept[labels[cell]]),
  );
  const elements = numberElements(mesh, kept);
  if (elements.count === 0)
    throw new InputError(
      { file: mesh.source },
      "there are no cells to couple",
      "Give meshes with regions whose names start with no dot",
    );
  const scene = sceneOf(elements, findFaces(elements), uniformMedium(elements, options), {
    ...options,
    method,
    keepsElements: true,
  });
  const coupling = rowsOf(scene, method);
  const traces = numberTraces(elements, scene.faces, coupling.cutSides);
  const order = Uint32Array.from(kept.flatMap((list, dim) => [...gather(elements.ofCell[dim], list)]));
  const cells = {
    dim: gather(elements.dim, order),
    index: gather(elements.cell, order),
    traces: gather(traces.ofSide, order, SIDES),
  };
  const cellOf = new Uint32Array(order.length);
  for (let cell = 0; cell < order.length; cell++) cellOf[order[cell]] = cell;
  const quadrature = quadratureOf(scene, cellOf);
  const [contacts, crossings] = [contactQuadrature(scene, cellOf), crossingQuadrature(scene, cellOf)];
  if (quadrature.weights.length + contacts.weights.length === 0)
    options.onWarning?.(`${mesh.source}: no cell lies in one of a higher dimension without matching it`);
  const { lower, higher, weights } = quadrature;
  const [p1, p0] = [lower.p1, lower.p0].map((rows) => ({
    p1: weightedProduct(rows, weights, higher.p1),
    p0: weightedProduct(rows, weights, higher.p0),
  }));
  return {
    method,
    mesh,
    cells,
    ...splitRows(elements, traces, coupling.rows),
    weights: coupling.weights,
    quadrature,
    contacts,
    crossings,
    mass: { p1, p0 },
  };
}

function checkOptions(meshes: readonly unknown[], method: string, options: CoupleOptions): void {
  const file = "couple";
  if (meshes.length === 0) throw new InputError({ file }, "there is no mesh", "Give at least one");
  requireChoice({ file, key: "method" }, method, COUPLING_METHODS);
  requireChoice({ file, key: "search" }, options.search ?? "auto", SEARCHES);
  if (method === "cut") {
    const fault = "cut adds sub-cells, which the files of couple have no place for";
    throw new InputError({ file, key: "method" }, fault, "Use jump, which keeps the elements whole");
  }
  for (const key of ["exchange", "conductivity", "radius", "attachDistance"] as const) {
    const value = options[key];
    if (value === undefined) continue;
    if (!(value > 0 && value < Infinity))
      throw new InputError({ file, key }, `${value} does not fit here`, "Give a number above 0");
    if (thesisMethod(method) && (key === "conductivity" || key === "radius")) {
      throw new InputError(
        { file, key },
        `${method} does not use it`,
        "Leave it out, or choose embedded, jump or auto",
      );
    }
  }
}

function uniformMedium(
  { count, first }: Elements,
  { exchange = 0.5, conductivity = 1, radius }: CoupleOptions,
): Medium {
  return {
    crossSection: new Float64Array(count).fill(1),
    exchange: new Float64Array(count).fill(exchange),
    radius: new Float64Array(first[2]).fill(NaN),
    radiusOf: () => radius ?? 1,
    wallResistance: () => (radius === undefined ? Infinity : 0),
    skin: new Float64Array(first[2]),
    exchangeOf: () => exchange,
    conductivity: (_, u, v) => conductivity * dot3(u, v),
    normalConductivity: () => conductivity,
  };
}

/** The thesis's methods give their own rows only. The others give all that `solve` would use. */
function rowsOf(scene: Scene, method: CouplingMethod): Pick<Coupling, "rows" | "weights" | "cutSides"> {
  const thesis = thesisMethod(method);
  if (!thesis) return coupleElements(scene);
  const points = findOverlaps(scene, () => thesis.degree);
  points.sides.data.fill(2);
  const writer = new RowWriter(scene.elements);
  writeThesisRows(scene, points, thesis, writer);
  return { ...writer.finish(), cutSides: new Uint32Array(0) };
}

/** R is a row's part on its lowest dimension or, if it has only one, on its first element. */
function splitRows(
  { dim }: Elements,
  traces: Traces,
  { rowCount, start, columns, values }: SparseMatrix,
): Pick<MeshCoupling, "R" | "T"> {
  const [R, T] = [new SparseBuilder(traces.count), new SparseBuilder(traces.count)];
  for (let r = 0; r < rowCount; r++) {
    const [first, last] = [columns[start[r]] >> 2, columns[start[r + 1] - 1] >> 2];
    for (let k = start[r]; k < start[r + 1]; k++) {
      const isLower = dim[first] < dim[last] ? dim[columns[k] >> 2] === dim[first] : columns[k] >> 2 === first;
      (isLower ? R : T).add(traces.ofSide[columns[k]], isLower ? values[k] : -values[k]);
    }
    R.endRow();
    T.endRow();
  }
  return { R: R.finish(), T: T.finish() };
}

function quadratureOf(scene: Scene, cellOf: Uint32Array): Quadrature {
  const { elements } = scene;
  const points: Points = findOverlaps(scene, () => 2);
  const screens = findScreens(scene, findWells(scene, points), 2);
  for (let p = 0; p < screens.count; p++) points.copy(screens, p, 1);
  const [xyz, point] = [shared(Float64Array, 3 * points.count), vector()];
  for (let p = 0; p < points.count; p++) {
    pointAt(elements, points.lower.data[p], points.weights.data, onLower(p), point);
    xyz.set(point, 3 * p);
  }
  const side = (on: "lower" | "higher", at: (point: number) => number): QuadratureSide => ({
    ...evaluation(elements, cellOf, points, on),
    cells: gather(cellOf, points[on].view()),
    barycentric: gather(
      points.weights.data,
      points[on].view().map((_, p) => at(p) / SIDES),
      SIDES,
    ),
  });
  return { weights: points.measure.copy(), xyz, lower: side("lower", onLower), higher: side("higher", onHigher) };
}

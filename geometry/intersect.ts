import { InputError, requireChoice } from "../core/errors.js";
import { type RunOptions, Stopwatch } from "../core/run-options.js";
import { type MergedMesh, mergeMeshes, partOf } from "../meshes/merge.js";
import { DIMS, type Mesh } from "../meshes/mesh.js";
import { pairingOf } from "./intersect-sets.js";
import { Intersections, KINDS, type Kind } from "./intersections.js";
import { Layer, partsOf } from "./layers.js";
import { Pieces } from "./pieces.js";
import type { Bih } from "./search/bih.js";
import { planBoxSearch, runBoxSearch } from "./search/box-search.js";
import { type FrontPage, joinVisits, searchByFront } from "./search/front.js";
import { canAdvance, type FrontBulk, prepareFrontBulk } from "./search/front-bulk.js";
import type { Page, Pairing } from "./search/page.js";
import { SEARCHES, type Search } from "./search/searches.js";
import { searchThroughBulk } from "./search/through-bulk.js";
import { checkGeometry } from "./validate.js";

export { SEARCHES, type Search };

export interface IntersectOptions extends RunOptions {
  /** By default all six. */
  readonly kinds?: readonly Kind[];
  /** All give the same pairs. `auto` uses a grid of bins where element sizes allow it, and else the BIH. */
  readonly search?: Search;
}

const NO_NODES = new Float64Array(0);

/** A tree over the first mesh's layer of one dimension. */
export interface BulkTree {
  readonly dim: number;
  readonly tree: Bih;
}

/** All pairs of elements that meet, within each mesh and between them. */
export function intersect(meshes: Mesh | readonly Mesh[], options: IntersectOptions = {}): Intersections {
  return intersectWith([meshes].flat(), options);
}

export function intersectWith(meshes: readonly Mesh[], options: IntersectOptions, bulkTree?: BulkTree): Intersections {
  const { kinds: named = KINDS, search = "auto" } = options;
  const kinds = named.map((kind) => kind.split("-").sort().join("-"));
  if (meshes.length === 0) throw new InputError({ file: "intersect" }, "there is no mesh", "Give at least one");
  for (const kind of kinds) requireChoice({ file: "intersect", key: "kinds" }, kind, KINDS);
  requireChoice({ file: "intersect", key: "search" }, search, SEARCHES);
  const searcher = new Searcher(meshes.map(checkGeometry), options, bulkTree);
  const pieces = new Map<Kind, Pieces>();
  for (const kind of KINDS.filter((known) => kinds.includes(known))) {
    const found = searcher.find(Number(kind[0]), Number(kind[3]));
    if (found) pieces.set(kind, found);
  }
  return new Intersections(searcher.merged, searcher.layers, pieces, searcher.clock.seconds);
}

/** Chooses the search for each kind, and keeps what several kinds share. */
class Searcher {
  readonly merged: MergedMesh;
  readonly layers: Layer[];
  readonly clock = new Stopwatch(["setUp", "pairs"] as const);
  /** Where a front is used: the bulk that it advances through. */
  private readonly bulk: Layer | undefined;
  private frontBulk: FrontBulk | undefined;
  private readonly fronts: FrontPage[][] = [];

  constructor(
    meshes: readonly Mesh[],
    private readonly options: IntersectOptions,
    private readonly bulkTree: BulkTree | undefined,
  ) {
    // Where each dimension comes from one mesh, its nodes are used in place.
    const sources = DIMS.map((dim) => meshes.filter(({ cells }) => dim > 0 && cells[dim].count > 0));
    const isApart = sources.every((source) => source.length < 2);
    this.merged = mergeMeshes(meshes.map((mesh) => ({ ...mesh, fields: [], xyz: isApart ? NO_NODES : mesh.xyz })));
    this.layers = DIMS.map((dim) => new Layer(this.merged, dim, isApart ? sources[dim][0]?.xyz : undefined));
    const top = this.layers.findLast((layer) => layer.set.count > 0);
    const lower = this.layers.slice(1, top?.dim).map((layer) => layer.set);
    this.bulk = options.search?.endsWith("front") && top && canAdvance(top.set, lower) ? top : undefined;
  }

  /** Nothing if the meshes have no elements of these dimensions. */
  find(dimA: number, dimB: number): Pieces | undefined {
    const [setA, setB] = [this.layers[dimA].set, this.layers[dimB].set];
    if (setA.count === 0 || setB.count === 0) return undefined;
    return this.clock.time("pairs", () => new Pieces(setA, setB, this.search(dimA, dimB)));
  }

  private search(dimA: number, dimB: number): Page[] {
    const { bulk, clock, merged, options } = this;
    if (dimA === 3 && merged.parts.filter((part) => part.cells[3].count > 0).length < 2) return [];
    if (bulk && dimB === bulk.dim && dimA < dimB) return this.front(dimA, bulk);
    const pairing = clock.time("setUp", () => this.pairing(dimA, dimB));
    if (bulk && dimB < bulk.dim) {
      const visits = [dimA, dimB].map((dim) => joinVisits(this.front(dim, bulk)));
      return searchThroughBulk(pairing, visits, bulk.set.count, options);
    }
    return runBoxSearch(
      clock.time("setUp", () => planBoxSearch(pairing, options.search !== "bih", options, this.treeOver(dimB))),
      options,
    );
  }

  private pairing(dimA: number, dimB: number): Pairing {
    const parts = dimA === dimB ? partsOf(this.layers[dimA], this.merged) : undefined;
    const [a, b] = [this.layers[dimA], this.layers[dimB]];
    return pairingOf(a.set, b.set, {
      skipsNeighbours: this.meshOf(a) === this.meshOf(b) || this.merged.xyz.length > 0,
      parts,
    });
  }

  private meshOf({ dim }: Layer): number {
    return partOf(this.merged, dim, 0);
  }

  private treeOver(dim: number): Bih | undefined {
    const { bulkTree } = this;
    return bulkTree?.dim === dim && bulkTree.tree.items.length === this.layers[dim].set.count
      ? bulkTree.tree
      : undefined;
  }

  private front(dim: number, bulk: Layer): FrontPage[] {
    const scansAll = this.options.search === "full-front";
    this.frontBulk ??= this.clock.time("setUp", () => prepareFrontBulk(bulk.set, scansAll));
    this.fronts[dim] ??= searchByFront(this.pairing(dim, bulk.dim), this.frontBulk, this.options);
    return this.fronts[dim];
  }
}

// Turns the cells of a file, of whatever shape, into a mesh of simplices.
import { type ArrayType, concatenate, List, type NumberArray, shared, toShared } from "../../../core/arrays.js";
import { InputError, type Place } from "../../../core/errors.js";
import { checkLimit, limits } from "../../../core/limits.js";
import { MeshBuilder } from "../../builder.js";
import { type CellField, type Cells, DIMS, type Dim, type Mesh } from "../../mesh.js";
import type { Reading } from "../reading.js";
import type { Shape } from "./shapes.js";
import { Splitter } from "./splitter.js";

export const COARSEN = "Use a coarser mesh";

const MAX_GROUPS = 5_000_000;

/** The index of the first coordinate that cannot be used, or −1. */
export function firstStray(xyz: Float64Array): number {
  for (let k = 0; k < xyz.length; k++) if (!(Math.abs(xyz[k]) <= limits.coordinate)) return k;
  return -1;
}

function resized<T extends NumberArray>(array: T, length: number): T {
  if (length === array.length) return array;
  const other = shared(array.constructor as ArrayType<T>, length);
  other.set(array.subarray(0, length));
  return other;
}

class CellStore {
  count = 0;
  nodes = shared(Uint32Array, 0);
  tags = shared(Float64Array, 0);
  labels = shared(Uint32Array, 0);

  constructor(private readonly corners: number) {}

  resize(capacity: number): Cells {
    this.nodes = resized(this.nodes, capacity * this.corners);
    this.tags = resized(this.tags, capacity);
    this.labels = resized(this.labels, capacity);
    return { count: this.count, nodes: this.nodes, tags: this.tags, labels: this.labels };
  }
}

/** Every simplex carries the tag and the label of the cell that it is part of. */
export class Assembly {
  /** Of this builder only the regions and labels are used. */
  readonly groups: MeshBuilder;
  /** Cells of which only the corners are taken. */
  curvedCells = 0;
  xyz: Float64Array = shared(Float64Array, 0);
  private readonly stores = DIMS.map((dim) => new CellStore(dim + 1));
  private expected = 0;
  private splitter = new Splitter(this.xyz);
  private readonly centres = new List(Float64Array);
  private readonly tangled: number[] = [];
  private readonly simplex = new Uint32Array(4);
  private readonly labelOfGroup = DIMS.map(() => new Map<number, number>());

  constructor(private readonly reading: Reading) {
    this.groups = new MeshBuilder(reading.file);
  }

  get nodeCount(): number {
    return this.xyz.length / 3;
  }

  /** Nodes come before the cells that use them. */
  addNodes(xyz: Float64Array): void {
    this.xyz = this.xyz.length === 0 ? toShared(xyz) : concatenate([this.xyz, this.centres.view(), xyz]);
    this.centres.length = 0;
    this.splitter = new Splitter(this.xyz);
  }

  /** Announces cells, so that the last and largest block of them is written in place and never copied. */
  expect(count: number, place: Place = { file: this.reading.file }): void {
    this.expected = this.simplexCount() + count;
    checkLimit(place, "elements", this.expected, limits.elements, COARSEN);
  }

  /** The label of cells that lie in just the numbered group; 0 is no group, unless it gets a name. */
  groupLabel(dim: Dim, id: number, name?: string): number {
    let label = this.labelOfGroup[dim].get(id);
    if (label === undefined) {
      checkLimit({ file: this.reading.file }, "groups", this.labelOfGroup[dim].size, MAX_GROUPS, "Join some");
      label = this.groups.label([this.groups.region(dim, id, name)]);
      this.labelOfGroup[dim].set(id, label);
    }
    return label;
  }

  addSimplex(dim: number, nodes: Uint32Array, tag: number, label: number): void {
    const store = this.stores[dim];
    if (store.count === store.tags.length) this.grow(store);
    const cell = store.count++;
    const all = store.nodes;
    for (let i = 0, at = cell * (dim + 1); i <= dim; i++) all[at + i] = nodes[i];
    store.tags[cell] = tag;
    store.labels[cell] = label;
  }

  /** Adds the cell on the first `count` nodes. */
  add(shape: Shape, nodes: Uint32Array, count: number, tag: number, label: number): void {
    const { dim, corners, faces } = shape;
    if (corners > 0 && count > corners) this.curvedCells++;
    if (corners === dim + 1) {
      this.addSimplex(dim, nodes, tag, label);
    } else if (faces) {
      this.splitter.triangles.length = 0;
      if (corners === 0) this.splitter.addFace(nodes, count);
      for (const face of faces) this.splitter.addFace(nodes, face.length, face);
      this.addSplit(dim, nodes[0], tag, label);
    } else {
      this.addChain(dim, nodes, count, tag, label);
    }
  }

  addPolyhedron(faces: readonly Uint32Array[], tag: number, label: number): void {
    this.splitter.triangles.length = 0;
    for (const face of faces) this.splitter.addFace(face, face.length);
    this.splitter.orientFaces();
    this.addSplit(3, faces[0][0], tag, label);
  }

  /** Each run of dim + 1 nodes is a simplex. Strips turn by repeating a node, and every other triangle is reversed. */
  private addChain(dim: number, nodes: Uint32Array, count: number, tag: number, label: number): void {
    const { simplex } = this;
    for (let first = 0; first + dim < count; first++) {
      for (let i = 0; i <= dim; i++) simplex[dim === 2 && first % 2 === 1 ? 2 - i : i] = nodes[first + i];
      const repeats =
        dim > 0 && (simplex[0] === simplex[1] || simplex[0] === simplex[dim] || simplex[dim - 1] === simplex[dim]);
      if (!repeats) this.addSimplex(dim, simplex, tag, label);
    }
  }

  private addSplit(dim: Dim, anyNode: number, tag: number, label: number): void {
    const { simplex, splitter } = this;
    const { data, length } = splitter.triangles;
    const before = this.stores[dim].count;
    const apex = dim === 3 && length > 0 ? this.placeApex(tag) : -1;
    const turn = dim === 3 && !splitter.isInverted;
    for (let at = 0; at < length; at += 3) {
      if (data[at] === apex || data[at + 1] === apex || data[at + 2] === apex) continue;
      simplex[0] = data[at];
      simplex[1] = data[turn ? at + 2 : at + 1];
      simplex[2] = data[turn ? at + 1 : at + 2];
      simplex[3] = apex;
      this.addSimplex(dim, simplex, tag, label);
    }
    // A cell that has collapsed stays, to be reported as one of zero measure.
    if (this.stores[dim].count === before) this.addSimplex(dim, simplex.fill(anyNode), tag, label);
  }

  private placeApex(tag: number): number {
    const { splitter, centres } = this;
    const node = splitter.chooseApex();
    if (splitter.minShare(node) < -1e-12) this.tangled.push(tag);
    if (node >= 0) return node;
    for (const value of splitter.apex) centres.push(value);
    this.reading.addedNodes++;
    return this.nodeCount + centres.length / 3 - 1;
  }

  private simplexCount(): number {
    return this.stores.reduce((sum, store) => sum + store.count, 0);
  }

  private grow(store: CellStore): void {
    const total = this.simplexCount();
    checkLimit({ file: this.reading.file }, "elements", total + 1, limits.elements, COARSEN);
    const extra = this.expected > total ? Math.max(this.expected - total, store.count >> 2) : Math.max(store.count, 64);
    store.resize(store.count + Math.min(extra, limits.elements - total));
  }

  /** `nameNode` gives the file's own name for a node, and where it stands. */
  finish(nameNode?: (node: number) => { readonly tag: number; readonly place: Place }): Mesh {
    const { reading, curvedCells, tangled } = this;
    if (this.centres.length > 0) this.addNodes(new Float64Array(0));
    const cells = this.stores.map((store) => store.resize(store.count));
    const stray = firstStray(this.xyz);
    if (stray >= 0) {
      const node = Math.floor(stray / 3);
      const { tag, place } = nameNode?.(node) ?? { tag: node + 1, place: { file: reading.file } };
      const users = cells.map(({ nodes, tags }, dim) => tags[Math.floor(nodes.indexOf(node) / (dim + 1))]);
      const user = users.findLast((found) => found !== undefined);
      const fault = `node ${tag}${user === undefined ? "" : ` of element ${user}`} has the coordinate ${this.xyz[stray]}`;
      throw new InputError(place, fault, `Give it a finite one below ${limits.coordinate}`);
    }
    if (curvedCells > 0) {
      reading.warnings.push(`${curvedCells} cells are of second or higher order; only their corners are used`);
    }
    if (tangled.length > 0) {
      const which = `${tangled.length} cells, the first of them element ${tangled[0]},`;
      reading.warnings.push(`${which} are twisted or far from convex, so their tetrahedra overlap; mesh them again`);
    }
    return { ...this.groups.finish(), xyz: this.xyz, cells };
  }
}

/** Cell data for a mesh from a table with a row for some of its tags; `rowOf` gives −1 for the others. */
export function fieldByTag(
  mesh: Mesh,
  {
    name,
    components,
    values,
  }: { readonly name: string; readonly components: number; readonly values: ArrayLike<number> },
  rowOf: (tag: number) => number,
): CellField {
  const byDim = mesh.cells.map(({ count, tags }) => {
    checkLimit({ file: mesh.source }, `bytes of "${name}"`, 8 * count * components, limits.bytes, COARSEN);
    const chosen = shared(Float64Array, count * components);
    for (let cell = 0, at = 0; cell < count; cell++) {
      const row = rowOf(tags[cell]);
      for (let k = 0; k < components; k++) chosen[at++] = row < 0 ? Number.NaN : values[row * components + k];
    }
    return chosen;
  });
  return { name, components, values: byDim };
}

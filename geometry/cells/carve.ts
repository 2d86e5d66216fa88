// Splits the elements of a block along the outer sides of later blocks, so that each part is covered or free as a whole.
// An edge is split in all cells that have it, so the block stays conforming, with its fractures and boundary labels.

import { indicesWhere, List, range } from "../../core/arrays.js";
import type { Vector } from "../../core/vectors.js";
import { between, cross, distance, dot, minus, unit, vectorAt } from "../../core/vectors.js";
import type { Elements } from "../../meshes/elements.js";
import { cornerOf, elementOf, SIDES, sideNode } from "../../meshes/elements.js";
import type { Mesh } from "../../meshes/mesh.js";
import { DIMS } from "../../meshes/mesh.js";
import type { Children } from "../../meshes/meshing/refined.js";
import { withChildren } from "../../meshes/meshing/refined.js";
import { diameterOf } from "../coupling/couple.js";
import { Barycentric } from "../coupling/element-geometry.js";
import type { Polytope } from "./polytope.js";
import { Metric, simplexOf, split } from "./polytope.js";
import { sideNormal } from "./sub-faces.js";

/** A node this near to a side's plane lies on it, as a share of the heights of both elements, and of the model. */
const ON_PLANE = 1e-3;
const OF_MODEL = 1e-7;
/** A side that has less than this share of its measure in a part only touches it. */
const GRAZING = 1e-7;
/** Sides that cut an element into more parts than this, on average, are too fine and curved for it. */
const MAX_PARTS = 40;

/** An outer side of a later block, and the elements of earlier ones that it may pass through. */
export interface Blade {
  readonly side: number;
  readonly hosts: readonly number[];
}

interface Part {
  readonly nodes: number[];
  /** The parts of the same cell of the mesh, with this one. */
  readonly family: Part[];
}

class Carver {
  readonly xyz = new List(Float64Array);
  /** By dimension, and by cell that has a node of a host. */
  readonly families = DIMS.map(() => new Map<number, Part[]>());
  added = 0;
  private readonly atNode = new Map<number, Set<Part>>();
  private readonly barycentric: Barycentric;
  private readonly metric: Metric;

  constructor(
    private readonly elements: Elements,
    hosts: ReadonlySet<number>,
    private readonly reach: number,
  ) {
    const { mesh, nodes, dim } = elements;
    [this.barycentric, this.metric] = [new Barycentric(elements), new Metric(elements)];
    for (const x of mesh.xyz) this.xyz.push(x);
    const isNear = new Uint8Array(mesh.xyz.length / 3);
    for (const e of hosts) for (let i = 0; i <= dim[e]; i++) isNear[nodes[SIDES * e + i]] = 1;
    mesh.cells.forEach((cells, d) => {
      for (let cell = 0; cell < cells.count; cell++) {
        const own = cells.nodes.subarray((d + 1) * cell, (d + 1) * (cell + 1));
        if (own.some((node) => isNear[node])) this.families[d].set(cell, this.add([...own], []));
      }
    });
  }

  private add(nodes: number[], family: Part[]): Part[] {
    const part = { nodes, family };
    for (const node of nodes) this.atNode.set(node, (this.atNode.get(node) ?? new Set()).add(part));
    family.push(part);
    return family;
  }

  private point(node: number): Vector {
    return vectorAt(this.xyz.data, node);
  }

  private splitEdge(a: number, b: number, share: number): void {
    const parts = [...(this.atNode.get(a) ?? [])].filter(({ nodes }) => nodes.includes(b));
    const middle = this.xyz.length / 3;
    for (const x of between(this.point(a), this.point(b), share)) this.xyz.push(x);
    for (const part of parts) {
      this.add(part.nodes.with(part.nodes.indexOf(a), middle), part.family);
      part.nodes[part.nodes.indexOf(b)] = middle;
      this.atNode.get(b)?.delete(part);
      this.atNode.get(middle)?.add(part);
    }
    this.added += parts.length;
  }

  private leastHeight(e: number): number {
    this.barycentric.load(e);
    return Math.min(...Array.from(range(this.elements.dim[e] + 1), (i) => this.barycentric.height(i)));
  }

  /** Whether a side passes through a part: it is clipped by the plane of each of the part's own sides. */
  private meets(side: number, { nodes }: Part): boolean {
    const { elements, metric } = this;
    const [e, dim] = [elementOf(side), nodes.length - 1];
    const corners = Array.from(range(dim + 1), (i) => this.point(elements.nodes[SIDES * e + i]));
    const whole = simplexOf(dim, cornerOf(side));
    let inside: Polytope | undefined = whole;
    for (let i = 0; inside && i <= dim; i++) {
      const [apex, origin, second, third] = nodes.map((_, k) => this.point(nodes[(i + k) % (dim + 1)]));
      const [edge, up] = [minus(second, origin), minus(apex, origin)];
      const normal = cross(edge, third ? minus(third, origin) : cross(edge, up));
      const values = [0, 1, 2, 3].map((k) => (k > dim ? 0 : dot(normal, up) * dot(normal, minus(corners[k], origin))));
      inside = split(inside, values, 0)[1];
    }
    const centre = new Float64Array(SIDES);
    return !!inside && metric.load(e).measure(inside, centre) > GRAZING * metric.measure(whole, centre);
  }

  cut({ side, hosts }: Blade): void {
    const { elements } = this;
    const [x, y, z] = sideNormal(this.barycentric.load(elementOf(side)), cornerOf(side));
    const [normal, origin] = [unit([x, y, z]), this.point(sideNode(elements, side, 0))];
    const heights = [elementOf(side), ...hosts].map((e) => this.leastHeight(e));
    const tolerance = Math.min(this.reach, ON_PLANE * heights.reduce((least, height) => Math.min(least, height)));
    const levelOf = (node: number): number => dot(normal, minus(this.point(node), origin));
    const crossed = new Map<string, { a: number; b: number; share: number; length: number }>();
    for (const part of hosts.flatMap((e) => this.families[elements.dim[e]].get(elements.cell[e]) ?? [])) {
      const below = part.nodes.filter((node) => levelOf(node) < -tolerance);
      const above = part.nodes.filter((node) => levelOf(node) > tolerance);
      if (below.length === 0 || above.length === 0 || !this.meets(side, part)) continue;
      for (const a of below) {
        for (const b of above) {
          const share = levelOf(a) / (levelOf(a) - levelOf(b));
          crossed.set(`${a} ${b}`, { a, b, share, length: distance(this.point(a), this.point(b)) });
        }
      }
    }
    // As in bisection, the longest edge first leaves the best shapes.
    for (const { a, b, share } of [...crossed.values()].sort((p, q) => q.length - p.length))
      this.splitEdge(a, b, share);
  }
}

/** The blades in the order of their planes, since each plane that is finished at once leaves fewer parts. */
function byPlane(elements: Elements, blades: readonly Blade[]): Blade[] {
  const barycentric = new Barycentric(elements);
  const planes = new Map<string, Blade[]>();
  for (const blade of blades) {
    const normal = sideNormal(barycentric.load(elementOf(blade.side)), cornerOf(blade.side));
    const key = Array.from(normal, (x) => Math.round(1e3 * x)).join();
    if (!planes.get(key)?.push(blade)) planes.set(key, [blade]);
  }
  return [...planes.values()].flat();
}

/**
 * The mesh with the hosts split; their parts keep their tags, regions and data. There is none if the parts would be too many.
 */
export function carve(elements: Elements, blades: readonly Blade[]): Mesh | undefined {
  const hosts = new Set(blades.flatMap((blade) => blade.hosts));
  const carver = new Carver(elements, hosts, OF_MODEL * diameterOf(elements));
  for (const blade of byPlane(elements, blades)) {
    carver.cut(blade);
    if (carver.added > MAX_PARTS * hosts.size) return undefined;
  }
  const children = elements.mesh.cells.map(({ count, nodes }, dim): Children => {
    const families = carver.families[dim];
    if (families.size === 0) return { nodes, parent: indicesWhere(count, () => true) };
    const [corners, parent] = [new List(Uint32Array), new List(Uint32Array)];
    for (let cell = 0; cell < count; cell++) {
      for (const part of families.get(cell) ?? [{ nodes: nodes.subarray((dim + 1) * cell, (dim + 1) * (cell + 1)) }]) {
        for (const node of part.nodes) corners.push(node);
        parent.push(cell);
      }
    }
    return { nodes: corners.toShared(), parent: parent.view() };
  });
  return withChildren(elements.mesh, carver.xyz.toShared(), children);
}

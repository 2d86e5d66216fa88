// The advancing front of thesis section 4.2. The elements of a component mesh are taken in breadth-first order, and each
// starts its walk through the bulk from the elements that hold a node of an earlier one. A thread takes a stretch of that order.
import { concatenate, groupBy, List, shared } from "../../core/arrays.js";
import { type Job, runJob } from "../../core/pool.js";
import type { RunOptions } from "../../core/run-options.js";
import type { Simplices } from "../../meshes/mesh.js";
import { threadsFor } from "./box-search.js";
import { boxesMeet } from "./boxes.js";
import type { FrontBulk } from "./front-bulk.js";
import type { Page, Pairing } from "./page.js";
import { Walk } from "./walk.js";

/** Where the elements of a component mesh were found. */
export interface Visits {
  /** Visit k is that of element[k] to the bulk element host[k]. Mesh neighbours count too. */
  readonly element: Uint32Array;
  readonly host: Uint32Array;
  /** The elements that may reach out of the bulk. */
  readonly exposed: Uint32Array;
}

export type FrontPage = Page & Visits;

interface FrontSearch {
  readonly pairing: Pairing;
  readonly bulk: FrontBulk;
  readonly order: Uint32Array;
}

const CHUNK = 2048;

export const frontJob: Job<FrontSearch, FrontPage> = {
  module: import.meta.url,
  name: "frontJob",
  prepare(search) {
    const front = new Front(search);
    return (chunk) => front.advance(CHUNK * chunk, Math.min(search.order.length, CHUNK * (chunk + 1)));
  },
};

/** The pairing and the bulk must be ones that `canAdvance` accepts. */
export function searchByFront(pairing: Pairing, bulk: FrontBulk, options: RunOptions): FrontPage[] {
  const order = breadthFirst(pairing.setA);
  const threads = threadsFor(pairing, options);
  return runJob(
    frontJob,
    { pairing, bulk, order },
    Math.ceil(order.length / CHUNK),
    { ...options, threads },
    "intersect",
  );
}

export function joinVisits(pages: readonly FrontPage[]): Visits {
  const joined = (key: keyof Visits): Uint32Array => concatenate(pages.map((page) => page[key]));
  return { element: joined("element"), host: joined("host"), exposed: joined("exposed") };
}

/** Simplices are neighbours here if they share a node. */
function breadthFirst({ dim, count, xyz, nodes }: Simplices): Uint32Array {
  const { start, items } = groupBy(nodes, xyz.length / 3);
  const order = shared(Uint32Array, count);
  const isListed = new Uint8Array(count);
  const isSpent = new Uint8Array(start.length);
  for (let done = 0, listed = 0, unlisted = 0; done < count; done++) {
    if (done === listed) {
      while (isListed[unlisted]) unlisted++;
      isListed[unlisted] = 1;
      order[listed++] = unlisted;
    }
    for (let i = 0; i <= dim; i++) {
      const node = nodes[(dim + 1) * order[done] + i];
      if (isSpent[node]) continue;
      isSpent[node] = 1;
      for (let k = start[node]; k < start[node + 1]; k++) {
        const s = (items[k] / (dim + 1)) | 0;
        if (!isListed[s]) order[listed++] = s;
        isListed[s] = 1;
      }
    }
  }
  return order;
}

class Front {
  private readonly walk: Walk;
  /** By node: 1 + the place in the order of the last element that had it, and which of its vertices it was. */
  private readonly lastAt: Uint32Array;
  private readonly vertexAt: Uint8Array;
  /** By place in the chunk: where the element's hosts begin in the walk's list. */
  private readonly firstHost = new Uint32Array(CHUNK + 1);
  private readonly ray = { dim: 1, count: 1, xyz: shared(Float64Array, 6), nodes: shared(Uint32Array, 2).fill(1, 1) };
  private readonly rayWalk: Walk;

  constructor(private readonly search: FrontSearch) {
    const { pairing, bulk } = search;
    this.walk = new Walk(pairing, bulk);
    this.rayWalk = new Walk({ ...pairing, setA: this.ray, skipsNeighbours: false }, bulk);
    this.lastAt = new Uint32Array(pairing.setA.xyz.length / 3);
    this.vertexAt = new Uint8Array(this.lastAt.length);
  }

  /** Covers the elements from place `from` up to `to` of the order. A thread's stretches ascend. */
  advance(from: number, to: number): FrontPage {
    const { walk, lastAt, vertexAt, firstHost } = this;
    const { dim, nodes } = this.search.pairing.setA;
    const [element, exposed] = [new List(Uint32Array), new List(Uint32Array)];
    for (let place = from; place < to; place++) {
      const a = this.search.order[place];
      const first = (dim + 1) * a;
      let known = 0;
      while (known <= dim && lastAt[nodes[first + known]] <= from) known++;
      if (known > dim) this.start(nodes[first]);
      else {
        const node = nodes[first + known];
        const earlier = lastAt[node] - 1 - from;
        this.startFrom(walk, firstHost[earlier], firstHost[earlier + 1], vertexAt[node]);
      }
      if (!walk.cover(a)) exposed.push(a);
      firstHost[place - from + 1] = walk.hosts.length;
      while (element.length < walk.hosts.length) element.push(a);
      for (let i = 0; i <= dim; i++) {
        lastAt[nodes[first + i]] = place + 1;
        vertexAt[nodes[first + i]] = i;
      }
    }
    this.rayWalk.finishPage();
    return { element: element.copy(), host: walk.hosts.copy(), exposed: exposed.copy(), ...walk.finishPage() };
  }

  /** Queues those of an earlier walk's hosts that hold one of its simplex's vertices. */
  private startFrom({ hosts, heldVertices }: Walk, from: number, to: number, vertex: number): void {
    for (let k = from; k < to; k++) if (heldVertices.data[k] & (1 << vertex)) this.walk.enqueue(hosts.data[k]);
  }

  /** Queues all elements that hold a node: by a scan, or by a walk along a ray from the nearest wall of the bulk's box. */
  private start(node: number): void {
    const { bounds, boxes } = this.search.bulk;
    const ends = this.ray.xyz;
    for (let k = 0; k < 6; k++) ends[k] = this.search.pairing.setA.xyz[3 * node + (k % 3)];
    if (boxes) {
      for (let at = 0; at < boxes.length; at += 6)
        if (boxes[at] <= ends[0] && boxesMeet(boxes, at, ends)) this.walk.enqueue(at / 6);
      return;
    }
    let [nearest, least] = [0, Infinity];
    for (let wall = 0; wall < 6; wall++) {
      const distance = wall < 3 ? ends[wall] - bounds[wall] : bounds[wall] - ends[wall];
      if (distance < least && bounds[wall] !== bounds[(wall + 3) % 6]) [nearest, least] = [wall, distance];
    }
    if (least < 0) return;
    ends[3 + (nearest % 3)] = 2 * bounds[nearest] - bounds[(nearest + 3) % 6];
    const before = this.rayWalk.hosts.length;
    this.rayWalk.cover(0);
    this.startFrom(this.rayWalk, before, this.rayWalk.hosts.length, 0);
  }
}

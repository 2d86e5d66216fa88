// The embedded scene, unpacked.
import { unzlibSync } from "fflate";
import type { Scene } from "../scene-format.js";

export function unpack(text: string): ArrayBuffer {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = letters.charCodeAt(k);
  return unzlibSync(bytes).slice().buffer;
}

/** Cells are numbered through all dimensions. */
export class Model {
  readonly xyz: Float32Array;
  readonly nodes: Uint32Array[];
  /** The cells of dimension d run from first[d] up to first[d + 1]. */
  readonly first = [0];
  readonly regionOf: Uint32Array;
  readonly skin: Uint32Array;
  private readonly unpacked = new Map<string, Float32Array>();

  constructor(readonly scene: Scene) {
    this.xyz = new Float32Array(unpack(scene.xyz));
    this.skin = new Uint32Array(unpack(scene.skin));
    this.nodes = scene.cells.map(({ nodes }) => new Uint32Array(unpack(nodes)));
    for (const [dim, nodes] of this.nodes.entries()) this.first.push(this.first[dim] + nodes.length / (dim + 1));
    this.regionOf = new Uint32Array(this.first[4]);
    for (const [dim, { regions }] of scene.cells.entries())
      this.regionOf.set(new Uint32Array(unpack(regions)), this.first[dim]);
  }

  values(field: number, frame: number): Float32Array {
    const text = this.scene.frames[frame].values[field];
    const values = this.unpacked.get(text) ?? new Float32Array(unpack(text));
    this.unpacked.set(text, values);
    return values;
  }

  /** Three entries a cell, if the scene has the directions of this field. */
  vectors(name: string, frame: number): Float32Array | undefined {
    const text = this.scene.frames[frame].directions[name];
    if (text === undefined) return undefined;
    const lengths = this.values(this.scene.fields.indexOf(name), frame);
    return new Float32Array(new Int8Array(unpack(text))).map((part, k) => (part / 127) * lengths[Math.floor(k / 3)]);
  }

  nodesOf(cell: number): Uint32Array {
    const dim = this.first.findLastIndex((first) => first <= cell);
    return this.nodes[dim].subarray((dim + 1) * (cell - this.first[dim]), (dim + 1) * (cell - this.first[dim] + 1));
  }

  /** The axis that a planar model is normal to, or −1. */
  get flatAxis(): number {
    const { bounds } = this.scene;
    return [2, 1, 0].find((axis) => bounds[axis + 3] - bounds[axis] < 1e-9) ?? -1;
  }

  /** Whether all lies on one line along an axis. */
  get isColumn(): boolean {
    const { bounds } = this.scene;
    return [0, 1, 2].filter((axis) => bounds[axis + 3] - bounds[axis] < 1e-9).length === 2;
  }

  /** A coordinate as the user knows it. */
  coordinate(value: number, axis: number): number {
    const { origin, unit } = this.scene;
    const step = 10 ** Math.floor(Math.log10(unit) - 3);
    return Number((Math.round((origin[axis] + unit * value) / step) * step).toPrecision(12));
  }
}

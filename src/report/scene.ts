import { gather, type NumberArray } from "../../core/arrays.js";
import { splitBoxes } from "../../meshes/formats/cells/boxes.js";
import { deflate } from "../../meshes/formats/compression.js";
import { boundsOf } from "../../meshes/measure.js";
import { DIMS, type Mesh, nodeCount } from "../../meshes/mesh.js";
import { withSubCells } from "../results/sub-cells.js";
import type { Marks } from "./marks.js";
import { groupsOf, withCompartmentsApart } from "./regions.js";
import type { PackedFrame, Scene } from "./scene-format.js";
import { coarsened, type VisibleCells, visibleCells } from "./visible-cells.js";

/** A series with more values than this keeps only every second time, then every fourth, and always the last. */
const MAX_VALUES = 6_000_000;

const MAX_PATH_SEGMENTS = 200_000;
/** The vectors whose directions the page uses: for arrows, and for smooth heads. */
const DIRECTED = ["velocity", "head_gradient"];

/** What is drawn over the cells. */
export interface Overlays {
  readonly marks?: readonly Marks[];
  readonly paths?: Mesh;
}

function pack(array: NumberArray | Int8Array): string {
  return Buffer.from(deflate(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), 1)).toString("base64");
}

function asSimplices(mesh: Mesh): Mesh {
  return mesh.boxes ? splitBoxes({ ...mesh, boxes: coarsened(mesh.boxes) }) : withSubCells(mesh);
}

function firstField(fields: readonly string[], preferred = "concentration"): number {
  const telling = [preferred, "water_content", "head"].find((name) => fields.includes(name));
  return fields.includes("piece") ? -1 : fields.indexOf(telling ?? fields[0]);
}

/** Collects what a page shows of one mesh at any number of times. */
export class SceneBuilder {
  /** What the picture leaves out, in words. */
  readonly omissions = new Set<string>();
  private readonly mesh: Mesh;
  private readonly visible: VisibleCells;
  private readonly hidden: boolean[];
  private readonly fields: string[];
  private readonly cellCount: number;
  private frames: PackedFrame[] = [];
  private skipped: { time: number; mesh: Mesh } | undefined;
  private added = 0;
  private stride = 1;

  constructor(first: Mesh) {
    const { mesh, hidden } = withCompartmentsApart(asSimplices(first));
    this.hidden = hidden;
    this.mesh = { ...mesh, fields: [] };
    this.visible = visibleCells(mesh, first);
    this.fields = mesh.fields
      .filter(({ name, components }) => components <= 3 && name !== "region")
      .map(({ name }) => name);
    this.cellCount = this.visible.cells.reduce((sum, cells) => sum + cells.length, 0);
    if (first.boxes && coarsened(first.boxes) !== first.boxes) this.omissions.add("The grid is shown coarsened.");
    if (this.visible.stops) this.omissions.add("The mesh is large, so the plane cuts at fixed places.");
    if (this.visible.isThinned) this.omissions.add("Only a sample of the cells is shown.");
  }

  add(time: number, mesh: Mesh): void {
    this.skipped = this.added++ % this.stride === 0 ? undefined : { time, mesh };
    if (this.skipped) return;
    this.frames.push(this.packFrame(time, mesh));
    if (this.frames.length <= 4 || this.frames.length * this.fields.length * (this.cellCount + 1000) <= MAX_VALUES)
      return;
    if (this.frames.length % 2 === 0) this.skipped = { time, mesh };
    this.frames = this.frames.filter((_, k) => k % 2 === 0);
    this.stride *= 2;
    this.omissions.add("Some output times are left out.");
  }

  finish(preferred?: string, { marks = [], paths }: Overlays = {}): Scene {
    const { mesh, visible, fields, skipped } = this;
    const used: number[] = [];
    const numberOf = new Int32Array(nodeCount(mesh)).fill(-1);
    const cells = DIMS.map((dim) => {
      const nodes = gather(mesh.cells[dim].nodes, visible.cells[dim], dim + 1);
      for (let k = 0; k < nodes.length; k++) {
        if (numberOf[nodes[k]] < 0) numberOf[nodes[k]] = used.push(nodes[k]) - 1;
        nodes[k] = numberOf[nodes[k]];
      }
      const regions = gather(mesh.cells[dim].labels, visible.cells[dim]).map((label) => mesh.labels[label][0]);
      return { nodes: pack(nodes), regions: pack(regions) };
    });
    const xyz = gather(mesh.xyz, used, 3);
    const bounds = used.length > 0 ? boundsOf(xyz) : new Float64Array(6);
    const origin = [0, 1, 2].map((axis) => (bounds[axis] + bounds[axis + 3]) / 2);
    const unit = Math.hypot(...origin.map((middle, axis) => middle - bounds[axis])) || 1;
    const local = (value: number, k: number): number => (value - origin[k % 3]) / unit;
    const packPlaces = (places: Float64Array): string => pack(new Float32Array(places.map(local)));
    const ends = paths?.cells[1].nodes.subarray(0, 2 * MAX_PATH_SEGMENTS);
    if (paths && paths.cells[1].count > MAX_PATH_SEGMENTS) this.omissions.add("Only the first pathlines are shown.");
    return {
      xyz: packPlaces(xyz),
      marks: marks.map(({ name, kind, xyz: places }) => ({ name, kind, xyz: packPlaces(places) })),
      paths: paths && ends && packPlaces(gather(paths.xyz, ends, 3)),
      origin,
      unit,
      bounds: [...bounds].map(local),
      cells,
      skin: pack(visible.skin),
      stops: visible.stops?.map((stops, axis) => stops.map((stop) => local(stop, axis))),
      regions: mesh.regions.map(({ name }) => name),
      groups: groupsOf(mesh),
      hidden: this.hidden,
      fields,
      firstField: firstField(fields, preferred),
      frames: skipped ? [...this.frames, this.packFrame(skipped.time, skipped.mesh)] : this.frames,
    };
  }

  /** A vector is shown by its length. */
  private packFrame(time: number, frame: Mesh): PackedFrame {
    const mesh = asSimplices(frame);
    const directions: Record<string, string> = {};
    const values = this.fields.map((name) => {
      const field = mesh.fields.find((candidate) => candidate.name === name);
      const shown = new Float32Array(this.cellCount).fill(NaN);
      const direction =
        field?.components === 3 && DIRECTED.includes(name) ? new Int8Array(3 * this.cellCount) : undefined;
      let at = 0;
      for (const dim of field ? DIMS : []) {
        const { components, values: all } = field as Mesh["fields"][number];
        for (const cell of this.visible.cells[dim]) {
          let square = 0;
          for (let k = 0; k < components; k++) square += all[dim][components * cell + k] ** 2;
          for (let k = 0; direction && k < 3; k++)
            direction[3 * at + k] = Math.round((127 * all[dim][3 * cell + k]) / Math.sqrt(square));
          shown[at++] = components === 1 ? all[dim][cell] : Math.sqrt(square);
        }
      }
      if (direction) directions[name] = pack(direction);
      return pack(shown);
    });
    return { time, values, directions };
  }
}

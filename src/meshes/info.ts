// What `mortise info` tells about a mesh.

import { Sum } from "../../core/arrays.js";
import { InputError } from "../../core/errors.js";
import { mostlyOutside } from "../../geometry/loose-parts.js";
import { splitBoxes } from "../../meshes/formats/cells/boxes.js";
import { type ReadOptions, readMeshFile } from "../../meshes/formats/mesh-files.js";
import { boundsOf, measureAt } from "../../meshes/measure.js";
import { type CellField, type Mesh, nodeCount, type Region, simplices, topDim } from "../../meshes/mesh.js";
import { type Quality, qualityOf } from "../../meshes/quality.js";
import type { BlockInfo } from "./blocks.js";
import { describeBlocks } from "./blocks.js";
import { type Defects, findDefects } from "./defects.js";

/** With the keys "1", "2" and "3". */
type ByDim<T> = Readonly<Record<string, T>>;

export interface MeshInfo {
  /** Of the file, such as "MSH 4.1, binary". */
  readonly format?: string;
  readonly nodes: number;
  /** Simplices; one that lies in two regions counts once. */
  readonly elements: ByDim<number>;
  /** Length, area and volume. */
  readonly measure: ByDim<number>;
  /** In the order of the cell data `region` in a VTU file. */
  readonly regions: readonly (Region & { readonly elements: number; readonly measure: number })[];
  readonly bounds: { readonly min: readonly number[]; readonly max: readonly number[] } | null;
  /** `min` and `max` run over all components, and are null if there is no value. */
  readonly fields: readonly { name: string; components: number; min: number | null; max: number | null }[];
  /** For the dimensions that have elements. */
  readonly quality: ByDim<Omit<Quality, "worst"> & { readonly worstTag?: number }>;
  readonly defects: Defects;
  /** The fractures and wells that lie mostly outside the mesh's rock, with the share that does. */
  readonly outside: readonly { readonly name: string; readonly share: number }[];
  readonly blocks?: BlockInfo;
}

function byDim<T>(value: (dim: number) => T, dims = [1, 2, 3]): ByDim<T> {
  return Object.fromEntries(dims.map((dim) => [dim, value(dim)]));
}

function measures(mesh: Mesh): Pick<MeshInfo, "measure" | "regions"> {
  const ofLabel = mesh.labels.map(() => ({ count: 0, sum: new Sum() }));
  const totals = mesh.cells.map(({ count, nodes, labels }, dim) => {
    const total = new Sum();
    for (let cell = 0; cell < count; cell++) {
      const measure = measureAt(mesh.xyz, nodes, cell * (dim + 1), dim);
      total.add(measure);
      ofLabel[labels[cell]].count++;
      ofLabel[labels[cell]].sum.add(measure);
    }
    return total.value;
  });
  const regions = mesh.regions.map(({ name, dim, id }) => ({ name, dim, id, elements: 0, measure: 0 }));
  mesh.labels.forEach((label, k) => {
    for (const region of label) {
      regions[region].elements += ofLabel[k].count;
      regions[region].measure += ofLabel[k].sum.value;
    }
  });
  return { measure: byDim((dim) => totals[dim]), regions };
}

function describeField({ name, components, values }: CellField): MeshInfo["fields"][number] {
  let [min, max] = [Infinity, -Infinity];
  for (const part of values) {
    for (let k = 0; k < part.length; k++) {
      if (part[k] < min) min = part[k];
      if (part[k] > max) max = part[k];
    }
  }
  return min <= max ? { name, components, min, max } : { name, components, min: null, max: null };
}

/** A mesh that `solve` would refuse is still described. */
function blocksIfAny(mesh: Mesh): BlockInfo | undefined {
  try {
    return describeBlocks(mesh);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Counts, regions, quality and defects of a mesh in memory. */
export function describeMesh(given: Mesh): MeshInfo {
  const mesh = splitBoxes(given);
  const bounds = [...boundsOf(mesh.xyz)];
  const defects = findDefects(mesh);
  const isSound = defects.zeroMeasure === 0 && bounds.every(Number.isFinite);
  const quality = (dim: number): MeshInfo["quality"][string] => {
    const { worst, ...figures } = qualityOf(simplices(mesh, dim));
    return worst === undefined ? figures : { ...figures, worstTag: mesh.cells[dim].tags[worst] };
  };
  return {
    nodes: nodeCount(mesh),
    elements: byDim((dim) => mesh.cells[dim].count),
    ...measures(mesh),
    bounds: mesh.xyz.length === 0 ? null : { min: bounds.slice(0, 3), max: bounds.slice(3) },
    fields: mesh.fields.map(describeField),
    quality: byDim(
      quality,
      [1, 2, 3].filter((dim) => mesh.cells[dim].count > 0),
    ),
    defects,
    outside: isSound && topDim(mesh) >= 2 ? mostlyOutside(mesh, simplices(mesh, topDim(mesh))) : [],
    blocks: isSound && defects.duplicateElements === 0 ? blocksIfAny(mesh) : undefined,
  };
}

/** The same for a file, with its format and the seconds of reading it. `nodes` counts those that the file lists. */
export function meshInfo(path: string, options: ReadOptions = {}): MeshInfo & { seconds: { read: number } } {
  const start = performance.now();
  const { mesh, reading } = readMeshFile(path, options);
  const seconds = { read: (performance.now() - start) / 1000 };
  return { format: reading.format, ...describeMesh(mesh), nodes: nodeCount(mesh) - reading.addedNodes, seconds };
}

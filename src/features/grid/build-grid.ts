// The `grid` of a problem, checked.

import { List, shared } from "../../../core/arrays.js";
import { InputError, type Place } from "../../../core/errors.js";
import { checkLimit, limits } from "../../../core/limits.js";
import { checkMemory } from "../../../core/memory.js";
import type { RunOptions } from "../../../core/run-options.js";
import { centreAlong, type Grid, type Lattice, placeCount } from "../../../meshes/grid.js";
import { compileFormula } from "../../problem/formula.js";
import type { Origin } from "../../problem/origin.js";
import type { Problem } from "../../problem/problem.js";
import { GridImage, nameLabels } from "./image.js";
import type { GridEntry } from "./keys.js";

interface Extent {
  readonly min: readonly number[];
  readonly max: readonly number[];
  readonly cells: readonly number[];
}

/** Under half of the 640 that a steady run on bricks takes. */
const MIN_BYTES_A_CELL = 250;

function checkExtent({ min, max, cells }: Extent, compartments: number, place: Place): void {
  if (max.length !== min.length || cells.length !== min.length) {
    throw new InputError(place, "min, max and cells differ in length", "Give each two, three or four entries");
  }
  if (!min.every((low, axis) => low < max[axis])) {
    throw new InputError(place, "the grid is empty", "Put max above min on every axis");
  }
  const count = cells.reduce((product, n) => product * n, compartments);
  checkLimit(place, "cells", count, limits.elements, "Choose fewer cells");
  checkMemory(place, `${count} cells`, MIN_BYTES_A_CELL * count, "Choose fewer cells");
  min.forEach((low, axis) => {
    const reach = Math.max(Math.abs(low), Math.abs(max[axis]));
    const step = (max[axis] - low) / cells[axis];
    if (reach > limits.coordinate || step < Math.max(1e-13 * reach, 1 / limits.coordinate)) {
      throw new InputError(place, `double precision cannot resolve axis ${axis + 1}`, "Move or rescale the grid");
    }
  });
}

function latticeOf({ min, max, cells }: Extent): Lattice {
  return {
    dim: min.length === 2 ? 2 : 3,
    shape: [0, 1, 2].map((axis) => cells[axis] ?? 1),
    min: [0, 1, 2].map((axis) => min[axis] ?? -0.5),
    max: [0, 1, 2].map((axis) => max[axis] ?? 0.5),
    step: [0, 1, 2].map((axis) => (axis < min.length ? (max[axis] - min[axis]) / cells[axis] : 1)),
  };
}

function extentOf(entry: GridEntry, image: GridImage | undefined, place: Place): Extent {
  const { min = image?.min, max = image?.max } = entry;
  const cells =
    entry.cells ??
    image?.step.map((step, a) => Math.max(1, Math.round((max?.[a] ?? 0) / step - (min?.[a] ?? 0) / step)));
  if (!min || !max || !cells) {
    throw new InputError(
      place,
      `${min ? (max ? "cells" : "max") : "min"} is missing`,
      "Give min, max and cells, or an image",
    );
  }
  if (min.length === 4 && entry.compartments !== undefined) {
    throw new InputError(place, "it has both a fourth axis and compartments", "Keep one of them");
  }
  checkExtent({ min, max, cells }, entry.compartments ?? 1, place);
  if (image && image.min.length !== Math.min(3, min.length)) {
    throw new InputError(place, `the image has ${image.min.length} dimensions`, "Give min, max and cells as many");
  }
  return { min, max, cells };
}

type Selection = Pick<Grid, "count" | "places" | "cellAt" | "cellLabels" | "regions" | "labels">;

function selectCells(lattice: Lattice, entry: GridEntry, image: GridImage | undefined, origin: Origin): Selection {
  const mask =
    entry.mask === undefined ? undefined : compileFormula(entry.mask, ["x", "y", "z"], origin.at("grid", "mask"));
  const cellAt = shared(Int32Array, placeCount(lattice));
  const [places, values] = [new List(Uint32Array), new List(Int32Array)];
  const centre = { x: 0, y: 0, z: 0 };
  for (let place = 0; place < cellAt.length; place++) {
    if (image || mask) {
      centre.x = centreAlong(lattice, place, 0);
      centre.y = centreAlong(lattice, place, 1);
      centre.z = centreAlong(lattice, place, 2);
    }
    const value = image ? image.labelAt(centre.x, centre.y, centre.z) : 1;
    const isActive = value !== 0 && (!mask || Boolean(mask.evaluate(centre)));
    cellAt[place] = isActive ? places.length : -1;
    if (!isActive) continue;
    places.push(place);
    values.push(value);
  }
  if (places.length === 0) {
    throw new InputError(origin.at("grid"), "no cell takes part", "Check the mask, and that the grid covers the image");
  }
  const found = [...new Set(values.view())].sort((a, b) => a - b);
  const nameOf = nameLabels(entry, found, origin.at("grid", "labels"));
  // A region keeps its entry in `regions` when a coarse grid misses all its voxels.
  const names = [
    ...new Set([...nameOf, ...Object.entries(entry.labels ?? {}).flatMap(([key, name]) => (key === "0" ? [] : name))]),
  ];
  const regionOf = new Map(found.map((value, k) => [value, names.indexOf(nameOf[k])]));
  return {
    count: places.length,
    places: places.toShared(),
    cellAt,
    cellLabels: new Uint32Array(values.view().map((value) => regionOf.get(value) as number).buffer),
    regions: names.map((name, k) => ({ name, dim: lattice.dim, id: k + 1 })),
    labels: names.map((_, k) => [k]),
  };
}

export function buildGrid({ settings, origin }: Problem, { onWarning }: RunOptions): Grid {
  const { grid: entry, scheme = "tpfa" } = settings;
  const place = origin.at("grid");
  if (!entry) {
    throw new InputError(
      place,
      `the scheme ${scheme} needs a grid`,
      "Add grid: {min: [0, 0], max: [1, 1], cells: [32, 32]}",
    );
  }
  const stray = (["labels", "scale"] as const).find((key) => entry[key] !== undefined && entry.image === undefined);
  if (stray) throw new InputError(origin.at("grid", stray), "it belongs to an image", "Give grid.image, or remove it");
  const image = entry.image === undefined ? undefined : new GridImage(entry.image, entry.scale ?? 1, origin);
  if (image?.isOblique) onWarning?.("The image is turned against the axes: each cell takes the label at its centre");
  const extent = extentOf(entry, image, place);
  const lattice = latticeOf(extent);
  const compartments = extent.cells[3] ?? entry.compartments ?? 1;
  const depth = extent.min.length === 4 ? (extent.max[3] - extent.min[3]) / compartments : 1;
  return { ...lattice, ...selectCells(lattice, entry, image, origin), compartments, depth };
}

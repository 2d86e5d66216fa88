// A label image as the source of a grid's extent and regions.
import { InputError, listNames, type Place } from "../../../core/errors.js";
import { readBytes } from "../../../meshes/formats/files.js";
import { type LabelImage, parseNifti } from "../../../meshes/formats/nifti.js";
import type { Origin } from "../../problem/origin.js";
import type { GridEntry } from "./keys.js";

const AXES = [0, 1, 2];
/**
 * A point within this of the face between two voxels goes to the lower. A grid from 0 with the image's shape then gets
 * every voxel, though the image has the first one's centre there. It allows for sizes in single precision.
 */
const TIE = 1e-4;

export class GridImage {
  /** The box around the voxels. A single slice lies in the plane. */
  readonly min: readonly number[];
  readonly max: readonly number[];
  /** A voxel's length along each axis of the box. */
  readonly step: readonly number[];
  /** Whether the voxels are turned against the axes, so that cells cannot be voxels. */
  readonly isOblique: boolean;
  private readonly image: LabelImage;
  private readonly origin: readonly number[];
  private readonly inverse: readonly number[];

  constructor(source: string | LabelImage, scale: number, origin: Origin) {
    const place = origin.at("grid", "image");
    const path = typeof source === "string" ? origin.resolve(source) : "";
    this.image = typeof source === "string" ? parseNifti(readBytes(path, place), path) : source;
    const { shape, affine, labels } = this.image;
    if (labels.length !== shape[0] * shape[1] * shape[2])
      throw new InputError(place, "the labels do not fill the image's shape", "Give one for each voxel");
    const rows = affine.map((row) => row.map((entry) => scale * entry));
    const isSlice = shape[2] === 1 && rows[2][0] === 0 && rows[2][1] === 0;
    if (isSlice) rows[2] = [0, 0, 1, 0];
    const end = (row: readonly number[], pick: typeof Math.min): number =>
      AXES.reduce((sum, a) => sum + pick(-0.5 * row[a], (shape[a] - 0.5) * row[a]), row[3]);
    const used = rows.slice(0, isSlice ? 2 : 3);
    this.min = used.map((row) => end(row, Math.min));
    this.max = used.map((row) => end(row, Math.max));
    this.step = used.map((row) => Math.hypot(row[0], row[1], row[2]));
    this.isOblique = used.some(
      (row, r) => AXES.filter((a) => Math.abs(row[a]) * shape[a] > 0.01 * this.step[r]).length > 1,
    );
    this.origin = rows.map((row) => row[3]);
    this.inverse = invert(rows, place);
  }

  /** The label of the voxel that holds a point; 0 outside the image. */
  labelAt(x: number, y: number, z: number): number {
    const { inverse, origin, image } = this;
    let voxel = 0;
    for (let a = 2; a >= 0; a--) {
      const along = inverse[3 * a] * (x - origin[0]) + inverse[3 * a + 1] * (y - origin[1]);
      const index = Math.floor(along + inverse[3 * a + 2] * (z - origin[2]) + 0.5 - TIE);
      if (!(index >= 0 && index < image.shape[a])) return 0;
      voxel = voxel * image.shape[a] + index;
    }
    return image.labels[voxel];
  }
}

function invert(rows: readonly (readonly number[])[], place: Place): number[] {
  const cofactor = (r: number, c: number): number =>
    rows[(r + 1) % 3][(c + 1) % 3] * rows[(r + 2) % 3][(c + 2) % 3] -
    rows[(r + 1) % 3][(c + 2) % 3] * rows[(r + 2) % 3][(c + 1) % 3];
  const determinant = AXES.reduce((sum, c) => sum + rows[0][c] * cofactor(0, c), 0);
  const inverse = AXES.flatMap((r) => AXES.map((c) => cofactor(c, r) / determinant));
  if (inverse.every(Number.isFinite)) return inverse;
  throw new InputError(place, "the image's voxels have no volume", "Set the voxel sizes in its header");
}

/** The region of each of the labels that the grid's cells have. A lone label takes the grid's own name. */
export function nameLabels({ name, labels }: GridEntry, found: readonly number[], place: Place): string[] {
  if (!labels) return found.map((label) => (found.length === 1 ? name : `${name}_${label}`));
  const unnamed = found.filter((label) => !Object.hasOwn(labels, label));
  if (unnamed.length === 0) return found.map((label) => labels[label]);
  throw new InputError(
    place,
    `the image also has the labels ${listNames(unnamed.map(String))}`,
    "Name each one's region",
  );
}

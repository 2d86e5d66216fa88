// A made-up organ in millimetres: a folded ellipsoid with two cavities, whose outer layer is a tissue of its own.
import type { LabelImage } from "../../../../meshes/formats/nifti.js";

export type Point = readonly [x: number, y: number, z: number];
export const TISSUES = { 1: "inner", 2: "outer" } as const;

const SEMI_AXES: Point = [62, 78, 52];
/** Over the radius: the greatest height of the folds, and the thickness of the outer layer. */
const FOLDS = 0.07;
const LAYER = 0.2;
const WAVES = 12;
const WAVE_NUMBER = 11;
/** The sides of a voxel, over their geometric mean. */
const VOXEL: Point = [1.02, 1, 1 / 1.02];
const HALF_BOX: readonly number[] = SEMI_AXES.map((axis) => axis * (1 + FOLDS));

export class OrganShape {
  /** A wave vector and a phase each. */
  private readonly waves = new Float64Array(4 * WAVES);

  constructor(random: () => number) {
    for (let k = 0; k < WAVES; k++) {
      const [height, turn] = [2 * random() - 1, 2 * Math.PI * random()];
      const across = Math.sqrt(1 - height * height);
      const direction = [across * Math.cos(turn), across * Math.sin(turn), height];
      this.waves.set([...direction.map((part) => WAVE_NUMBER * part), 2 * Math.PI * random()], 4 * k);
    }
  }

  /** A key of `TISSUES`, or 0 outside. */
  labelAt(x: number, y: number, z: number): number {
    const [u, v, w] = [x / SEMI_AXES[0], y / SEMI_AXES[1], z / SEMI_AXES[2]];
    const radius = Math.sqrt(u * u + v * v + w * w);
    if (radius > 1 + FOLDS) return 0;
    if (radius < 1 - LAYER - FOLDS)
      return ((Math.abs(u) - 0.2) / 0.1) ** 2 + (v / 0.4) ** 2 + (w / 0.16) ** 2 < 1 ? 0 : 1;
    const { waves } = this;
    let sum = 0;
    for (let k = 0; k < waves.length; k += 4)
      sum += Math.sin((waves[k] * u + waves[k + 1] * v + waves[k + 2] * w) / radius + waves[k + 3]);
    const depth = 1 + FOLDS * Math.tanh(sum / Math.sqrt(WAVES)) - radius;
    return depth < 0 ? 0 : depth < LAYER ? 2 : 1;
  }

  /** Evenly scattered points inside, and the volume that their share of the tries gives. */
  scatter(count: number, random: () => number): { points: Point[]; volume: number } {
    const points: Point[] = [];
    let tries = 0;
    for (; points.length < count; tries++) {
      const [x, y, z] = HALF_BOX.map((half) => half * (2 * random() - 1));
      if (this.labelAt(x, y, z) !== 0) points.push([x, y, z]);
    }
    return { points, volume: (HALF_BOX.reduce((box, half) => 2 * half * box, 1) * count) / tries };
  }

  /** `size` is the side of a cube with a voxel's volume. */
  image(size: number): LabelImage & { readonly labels: Uint8Array } {
    const step = VOXEL.map((side) => Math.fround(side * size)); // NIfTI holds single precision.
    const shape = HALF_BOX.map((half, axis) => Math.ceil((2 * half) / step[axis]));
    const first = shape.map((n, axis) => Math.fround(((1 - n) * step[axis]) / 2));
    const labels = new Uint8Array(shape[0] * shape[1] * shape[2]);
    for (let k = 0, at = 0; k < shape[2]; k++) {
      for (let j = 0; j < shape[1]; j++) {
        for (let i = 0; i < shape[0]; i++)
          labels[at++] = this.labelAt(first[0] + i * step[0], first[1] + j * step[1], first[2] + k * step[2]);
      }
    }
    return { shape, affine: step.map((side, axis) => [0, 0, 0, first[axis]].with(axis, side)), labels };
  }
}

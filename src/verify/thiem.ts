// A well through a confined layer. The walls carry Thiem's head, so his rate is exact for the square.
import type { ProblemInput } from "../features/schema.js";

export interface ThiemCase {
  readonly size: number;
  /** Where the well stands. */
  readonly x: number;
  readonly y: number;
  /** Of a level fracture. */
  readonly transmissivity?: number;
  /** The conductivity along x over that along y. */
  readonly anisotropy?: number;
}

const [HALF_WIDTH, THICKNESS, CONDUCTIVITY, RADIUS] = [100, 20, 1e-6, 0.1];

/** The well's head is 0. `rate` is what flows into it. */
export function thiem({ size, x, y, transmissivity, anisotropy = 1 }: ThiemCase): {
  problem: ProblemInput;
  rate: number;
} {
  const stretch = Math.sqrt(anisotropy);
  const radius = (RADIUS * (Math.sqrt(stretch) + 1 / Math.sqrt(stretch))) / 2;
  const head = `log(sqrt((x - ${x})^2 / ${stretch} + (y - ${y})^2 * ${stretch}) / ${radius})`;
  const level = [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
  ].map(([u, v]) => [u * HALF_WIDTH, v * HALF_WIDTH, 0.37 * THICKNESS]);
  const problem: ProblemInput = {
    meshes: [
      { box: { min: [-HALF_WIDTH, -HALF_WIDTH, 0], max: [HALF_WIDTH, HALF_WIDTH, THICKNESS], size, name: "rock" } },
      {
        network: {
          wells: [
            [
              [x, y, 0],
              [x, y, THICKNESS],
            ],
          ],
          fractures: transmissivity ? [level] : [],
          size: 0.8 * size,
        },
      },
    ],
    regions: {
      rock: { conductivity: [CONDUCTIVITY * stretch, CONDUCTIVITY / stretch, CONDUCTIVITY] },
      well_1: { conductivity: 1e3, radius: RADIUS },
      ...(transmissivity && { fracture_1: { conductivity: transmissivity / 1e-3, cross_section: 1e-3 } }),
    },
    boundaries: {
      walls: { where: `max(abs(x), abs(y)) > ${HALF_WIDTH} - 1e-6`, head },
      well: { where: `z > ${THICKNESS} - 1e-6`, dims: [1], head: 0 },
    },
  };
  return { problem, rate: 2 * Math.PI * (CONDUCTIVITY * THICKNESS + (transmissivity ?? 0)) };
}

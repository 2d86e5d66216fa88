// The radial heads of a well and of its disc, for a unit of water per length and in units of 1 / (2π k).

/** The head at the distance ρ from the centre of an even disc of sources. From its rim on, it is the well's: −ln ρ. */
export function discHead(distance: number, outer: number): number {
  return distance >= outer ? -Math.log(distance) : (1 - (distance / outer) ** 2) / 2 - Math.log(outer);
}

/** The turn from one point to the next of a sunflower's spiral, which covers a disc evenly. */
export const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** A disc is described on so many circles, at even steps of ln ρ, and in so many directions. */
export const RINGS = 16;
export const SPOKES = 24;

/** What boundaries, barriers and other rock make of a disc. */
export interface Profile {
  /** The radii of the disc, and of the circle from which the rings count. */
  readonly outer: number;
  readonly inner: number;
  /** The disc's conductance over that of an even one: ½ on a closed wall. */
  readonly fill: number;
  /** By ring, from its inner radius to the rim: the resistance that an even disc of this `fill` would not have. */
  readonly excess: Float64Array;
  /** By direction: how far the well's water gets. Infinite if it gets to the rim. */
  readonly reach: Float64Array;
  /** x and y of the well's mirror image in a prescribed head that is too near for the elements; else empty. */
  readonly image: ArrayLike<number>;
}

/** The mean over a disc of its own head and its image's. */
export function meanDiscHead({ outer, image }: Profile): number {
  return 0.25 - Math.log(outer) - (image.length > 0 ? discHead(Math.hypot(image[0], image[1]), outer) : 0);
}

export function excessAt({ outer, inner, excess }: Profile, distance: number): number {
  const place = (RINGS * Math.log(Math.max(distance, inner) / inner)) / Math.log(outer / inner);
  const ring = Math.floor(place);
  return ring >= RINGS ? 0 : (ring + 1 - place) * excess[ring] + (place - ring) * (excess[ring + 1] ?? 0);
}

/** Whether no barrier or tight rock hides a point from the well. */
export function isReached({ reach }: Profile, x: number, y: number): boolean {
  const before = Math.floor((SPOKES * Math.atan2(y, x)) / (2 * Math.PI)) + SPOKES;
  const [near, far] = [reach[before % SPOKES], reach[(before + 1) % SPOKES]];
  // Between two spokes that end, the end is taken as straight: 1 / ρ is about linear in the angle.
  const share = (SPOKES * Math.atan2(y, x)) / (2 * Math.PI) + SPOKES - before;
  return Math.hypot(x, y) * ((1 - share) / near + share / far) <= 1;
}

/** A simplex by the x and y of its corners, which t and anything else may follow. */
export type Corners = readonly (readonly number[])[];

/** A part is halved until it is this much smaller than its distance from the well, or than the disc. */
const FINENESS = 0.7;
const GAUSS = 0.5 / Math.sqrt(3);

/**
 * Visits quadrature points on a point, segment or triangle for the head or the flux of a disc. The weights add up to 1.
 * All entries of the corners are interpolated.
 */
export function integrate(corners: Corners, outer: number, visit: (point: number[], weight: number) => void): void {
  const mix = (a: readonly number[], b: readonly number[], t: number): number[] => a.map((x, i) => x + t * (b[i] - x));
  const split = (part: Corners, weight: number): void => {
    let [from, to, longest, nearest] = [0, 0, 0, Infinity];
    for (let i = 0; i < part.length; i++) {
      const j = (i + 1) % part.length;
      const length = Math.sqrt((part[i][0] - part[j][0]) ** 2 + (part[i][1] - part[j][1]) ** 2);
      if (length > longest) [from, to, longest] = [i, j, length];
      nearest = Math.min(nearest, Math.sqrt(part[i][0] ** 2 + part[i][1] ** 2));
    }
    if (longest > FINENESS * Math.max(outer, nearest)) {
      const middle = mix(part[from], part[to], 0.5);
      split(part.with(from, middle), weight / 2);
      split(part.with(to, middle), weight / 2);
    } else if (part.length === 3) {
      for (let i = 0; i < 3; i++)
        visit(mix(part[i], mix(part[(i + 1) % 3], part[(i + 2) % 3], 0.5), 1 / 3), weight / 3);
    } else for (const t of [0.5 - GAUSS, 0.5 + GAUSS]) visit(mix(part[0], part[part.length - 1], t), weight / 2);
  };
  split(corners, 1);
}

/** The corners as the well sees them, with the sign 1, and as its image does, with −1. */
export function viewsOf(corners: Corners, { image }: Profile): [Corners, number][] {
  if (image.length === 0) return [[corners, 1]];
  return [
    [corners, 1],
    [corners.map(([x, y, ...rest]) => [x - image[0], y - image[1], ...rest]), -1],
  ];
}

/** The mean on a point, segment or triangle of the head of a disc and its image. */
export function meanHeadOn(corners: Corners, disc: Profile): number {
  let mean = 0;
  for (const [seen, sign] of viewsOf(corners, disc)) {
    integrate(seen, disc.outer, ([x, y], weight) => {
      mean += sign * weight * discHead(Math.sqrt(x * x + y * y), disc.outer);
    });
  }
  return mean;
}

/** That mean on each side of a simplex. */
export function discTraces(corners: Corners, disc: Profile): number[] {
  return corners.map((_, i) => meanHeadOn(corners.toSpliced(i, 1), disc));
}

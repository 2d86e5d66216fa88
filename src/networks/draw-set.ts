// Draws the fractures of one set.
import { InputError, type Place } from "../../core/errors.js";
import { areaVector, distance, norm, plusScaled, type Vector } from "../../core/vectors.js";
import { clipToBox } from "../../meshes/meshing/fractures/clip.js";
import { discVertices, poleOf, sineAndCosine } from "../../meshes/meshing/fractures/disc.js";
import { outlineOf } from "../../meshes/meshing/fractures/first-outline.js";
import { type Extent, type Fracture, plateConductivity } from "../../meshes/meshing/network.js";
import { fisher, logNormal, powerLaw, type Random, vonMises } from "../../meshes/meshing/stochastic/distributions.js";
import { type FractureSet, MAX_FRACTURES, type Spec } from "./spec.js";

const VERTICES = 12;
/** How many draws in a row may be of no use. */
const MAX_MISSES = 100_000;

export interface Drawn {
  readonly fracture: Fracture;
  /** Its area or length inside the domain, divided by the domain's volume or area. */
  readonly intensity: number;
}

function drawRadius(random: Random, { radius }: FractureSet, place: Place): number {
  if (typeof radius === "number") return radius;
  if ("power_law" in radius)
    return powerLaw(random, radius.power_law.exponent, radius.power_law.min, radius.power_law.max);
  const { median, sigma, min = 0, max = Infinity } = radius.log_normal;
  for (let misses = 0; misses < MAX_MISSES / 10; misses++) {
    const drawn = logNormal(random, median, sigma);
    if (drawn >= min && drawn <= max) return drawn;
  }
  throw new InputError(
    place,
    "hardly any radius lies between min and max",
    "Widen the range, or move the median into it",
  );
}

function drawPolygon(
  random: Random,
  { orientation, vertices = VERTICES }: FractureSet,
  centre: Vector,
  radius: number,
): number[] {
  const { dip = 0, strike = 0, dip_direction = strike + 90, kappa } = orientation ?? { kappa: 0 };
  const mean = poleOf(dip, dip_direction);
  const normal = kappa === undefined ? mean : fisher(random, mean, kappa);
  return discVertices(centre, normal, radius, vertices, 2 * Math.PI * random());
}

function drawTrace(random: Random, { orientation }: FractureSet, centre: Vector, radius: number): number[] {
  const { strike = 0, kappa } = orientation ?? { kappa: 0 };
  const [east, north] = sineAndCosine(strike + (kappa === undefined ? 0 : (vonMises(random, kappa) * 180) / Math.PI));
  return [-radius, radius].flatMap((reach) => plusScaled(centre, reach, [east, north, 0]));
}

/** factor × base^exponent, with a log-normal scatter. */
function drawLaw(scatter: Random, law: FractureSet["transmissivity"], base: number): number | undefined {
  if (typeof law !== "object") return law;
  const median = law.factor * base ** law.exponent;
  return law.sigma ? logNormal(scatter, median, law.sigma) : median;
}

function drawProperties(
  scatter: Random,
  set: FractureSet,
  radius: number,
  fluidity: number,
  place: Place,
): Record<string, number> {
  const transmissivity = drawLaw(scatter, set.transmissivity, radius);
  const followsIt = typeof set.aperture === "object" && set.aperture.of === "transmissivity";
  const cubic = transmissivity && Math.cbrt(transmissivity / plateConductivity(1, fluidity));
  const aperture = drawLaw(scatter, set.aperture, followsIt ? (transmissivity as number) : radius) ?? cubic;
  if (aperture === undefined) return { fracture_radius: radius };
  const conductivity = transmissivity === undefined ? plateConductivity(aperture, fluidity) : transmissivity / aperture;
  if (conductivity > 0 && conductivity < Infinity)
    return { cross_section: aperture, conductivity, fracture_radius: radius };
  const fault = `the aperture of a fracture would be ${aperture}${transmissivity === undefined ? "" : `, and its transmissivity ${transmissivity}`}`;
  throw new InputError(place, fault, "Check its factor and exponent");
}

/** The scatter of properties has a stream of its own, so that it moves no fracture. */
export interface Streams {
  readonly random: Random;
  readonly scatter: Random;
}

function drawFracture(
  { random, scatter }: Streams,
  { domain, margin, fluidity }: Spec,
  set: FractureSet,
  place: Place,
): Fracture {
  const [x, y, z = 0] = domain.min.map((low, axis) => low - margin + random() * (domain.max[axis] - low + 2 * margin));
  const radius = drawRadius(random, set, place);
  const properties = drawProperties(scatter, set, radius, fluidity, place);
  const [kind, draw] = domain.min.length === 3 ? (["polygon", drawPolygon] as const) : (["trace", drawTrace] as const);
  return { kind, points: draw(random, set, [x, y, z], radius), set: set.name, properties };
}

/** Of a segment or a convex polygon, whose outline lists its points in order. */
function intensityOf(fracture: Fracture, domain: Extent, place: Place): number {
  const { points, normal } = clipToBox(outlineOf(fracture, place), domain);
  if (points.length === 0) return 0;
  const measure = normal ? norm(areaVector(points)) / 2 : distance(points[0], points[1]);
  return domain.min.reduce((share, low, axis) => share / (domain.max[axis] - low), measure);
}

/** Fractures that reach into the domain: as many as asked, or as come nearest to the intensity asked. */
export function drawSet(
  streams: Streams,
  spec: Spec,
  set: FractureSet,
  place: Place,
  onProgress: (fraction: number) => void,
): Drawn[] {
  const { count = Infinity, p32, p21 } = set;
  const target = p32 ?? p21 ?? Infinity;
  const drawn: Drawn[] = [];
  for (let total = 0, misses = 0; drawn.length < count; ) {
    const fracture = drawFracture(streams, spec, set, place);
    const intensity = intensityOf(fracture, spec.domain, place);
    if (intensity === 0) {
      if (++misses < MAX_MISSES) continue;
      throw new InputError(
        place,
        "hardly any fracture reaches into the domain",
        "Reduce the margin, or enlarge the radius",
      );
    }
    if (total + intensity / 2 > target && drawn.length > 0) break;
    drawn.push({ fracture, intensity });
    total += intensity;
    misses = 0;
    if (drawn.length % 4096 > 0) continue;
    const fraction = Math.max(total / target, drawn.length / count);
    if (drawn.length > fraction * MAX_FRACTURES) {
      const fault = `this intensity takes about ${Math.round(drawn.length / fraction)} fractures, over the limit of ${MAX_FRACTURES}`;
      throw new InputError(place, fault, "Lower it, or raise the smallest radius");
    }
    onProgress(fraction);
  }
  return drawn;
}

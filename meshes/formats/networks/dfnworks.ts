// dfnWorks' polygons, and its ellipses and rectangles by centre or by coordinates.
import { InputError, type Place } from "../../../core/errors.js";
import { coordinatesOf, norm, plusScaled, rotated, unit, type Vector, vectorAt } from "../../../core/vectors.js";
import { sineAndCosine } from "../../meshing/fractures/disc.js";
import { type Fracture, type Network, plateConductivity } from "../../meshing/network.js";
import { parseDecimal } from "../text.js";
import { MAX_ELLIPSE_VERTICES, type NetworkFileOptions } from "./options.js";
import { propertyName, withConductivity } from "./properties.js";

/** Words that are values, not keywords. */
const VALUE_WORDS = /^(none|nan|degrees?|radians?)$/i;
const PROPERTIES = ["aperture", "transmissivity", "permeability"];

interface Word {
  readonly text: string;
  readonly line: number;
}

export function isDfnWorks(text: string): boolean {
  return /\b(nPolygons|nUserEll|nUserRect|nRectangles|nEllipses)\s*:/i.test(text);
}

/** The words that follow each keyword, up to the next. */
class Blocks {
  private readonly blocks = new Map<string, { line: number; words: Word[] }>();

  constructor(
    content: string,
    readonly file: string,
    readonly options: NetworkFileOptions,
  ) {
    const plain = content.replace(/\/\*[\s\S]*?(\*\/|$)|(\/\/|#).*/g, (comment) => comment.replace(/[^\n]/g, ""));
    let words: Word[] = [];
    plain.split("\n").forEach((row, k) => {
      for (const text of row.match(/[^\s{}[\](),:]+/g) ?? []) {
        if (!/^[a-z]/i.test(text) || VALUE_WORDS.test(text)) words.push({ text, line: k + 1 });
        else {
          words = [];
          if (!this.has(text)) this.blocks.set(text.toLowerCase(), { line: k + 1, words });
        }
      }
    });
  }

  has(key: string): boolean {
    return this.blocks.has(key.toLowerCase());
  }

  place(key: string): Place {
    return { file: this.file, line: this.blocks.get(key.toLowerCase())?.line };
  }

  /** A block's words, which must be `count` if that is given. */
  words(key: string, count?: number): Word[] {
    const words = this.blocks.get(key.toLowerCase())?.words;
    if (!words) throw new InputError({ file: this.file }, `the block "${key}:" is missing`, "Add it");
    if (count === undefined || words.length === count) return words;
    const fault = `"${key}:" has ${words.length} values where ${count} are needed`;
    throw new InputError(this.place(key), fault, "Give one entry for each fracture");
  }

  number(word: Word): number {
    const value = parseDecimal(word.text);
    if (Number.isFinite(value)) return value;
    const fault = `"${word.text.slice(0, 40)}" is not a finite number`;
    throw new InputError({ file: this.file, line: word.line }, fault, "Write a number");
  }

  numbers(key: string, count?: number): number[] {
    return this.words(key, count).map((word) => this.number(word));
  }

  /** A block's numbers, which must all pass a test. */
  checked(key: string, count: number, accepts: (value: number) => boolean, remedy: string): number[] {
    const values = this.numbers(key, count);
    const bad = values.find((value) => !accepts(value));
    if (bad === undefined) return values;
    throw new InputError(this.place(key), `${bad} does not fit "${key}:"`, remedy);
  }

  count(key: string): number {
    return this.checked(key, 1, (value) => Number.isInteger(value) && value >= 0, "Give a whole number")[0];
  }
}

type Shape = Pick<Fracture, "points" | "place">;

function polygons(blocks: Blocks): Shape[] {
  const words = blocks.words("nPolygons");
  const numbers = blocks.numbers("nPolygons");
  const shapes: Shape[] = [];
  for (let at = 1; at < words.length; at += 1 + 3 * numbers[at]) {
    const place = { file: blocks.file, line: words[at].line };
    const points = numbers.slice(at + 1, at + 1 + 3 * numbers[at]);
    if (!(Number.isInteger(numbers[at]) && numbers[at] >= 3 && points.length === 3 * numbers[at])) {
      const fault = `polygon ${shapes.length + 1} does not have the ${numbers[at]} vertices that it announces`;
      throw new InputError(place, fault, "Give a count of at least 3, and then as many {x, y, z}");
    }
    shapes.push({ points, place });
  }
  if (shapes.length === numbers[0]) return shapes;
  const fault = `the file announces ${numbers[0] ?? "no"} polygons but holds ${shapes.length}`;
  throw new InputError(blocks.place("nPolygons"), fault, "Correct the count, or copy the file again");
}

function byCoordinates(blocks: Blocks, count: number, vertices: number): Shape[] {
  if (vertices < 3) throw new InputError(blocks.place("nNodes"), "an ellipse has too few vertices", "Give at least 3");
  const numbers = blocks.numbers("Coordinates", 3 * vertices * count);
  const words = blocks.words("Coordinates");
  return Array.from({ length: count }, (_, k) => ({
    points: numbers.slice(3 * vertices * k, 3 * vertices * (k + 1)),
    place: { file: blocks.file, line: words[3 * vertices * k].line },
  }));
}

function normals(blocks: Blocks, count: number): Vector[] {
  const key = "userOrientationOption";
  const [option] = blocks.has(key)
    ? blocks.checked(key, 1, (value) => [0, 1, 2].includes(value), "Give 0, 1 or 2")
    : [0];
  const values = blocks.numbers(["Normal", "Trend_Plunge", "Dip_Strike"][option], (option === 0 ? 3 : 2) * count);
  const { dfnworksAngles, onWarning } = blocks.options;
  if (option !== 0 && !dfnworksAngles) {
    const choice = "say which with --dfnworks-angles, or the key dfnworks_angles: current or old";
    onWarning?.(
      `${blocks.file}: the angles are read as dfnWorks does since 2.9.5; before, they gave other planes, so ${choice}`,
    );
  }
  return Array.from({ length: count }, (_, k): Vector => {
    if (option === 0) {
      if (norm(vectorAt(values, k)) > 0) return unit(vectorAt(values, k));
      throw new InputError(blocks.place("Normal"), `normal ${k + 1} is zero`, "Give it a direction");
    }
    const [[sinA, cosA], [sinB, cosB]] = [values[2 * k], values[2 * k + 1]].map(sineAndCosine);
    if (dfnworksAngles === "old")
      return option === 1 ? [cosA * cosB, sinA * cosB, sinB] : [sinA * sinB, -sinA * cosB, cosA];
    return option === 1 ? [-sinA * cosB, -cosA * cosB, sinB] : [sinA * cosB, -sinA * sinB, cosA];
  });
}

/** The twist of each fracture, in radians. */
function twists(blocks: Blocks, count: number): number[] {
  const betas = blocks.numbers("Beta", count);
  if (betas.every((beta) => beta === 0)) return betas;
  const units = blocks.words("AngleOption", blocks.words("AngleOption").length === 1 ? 1 : count);
  if (units.some(({ text }) => /^degrees?$/i.test(text))) {
    blocks.options.onWarning?.(
      `${blocks.file}: Beta is read in degrees as the file says, although dfnWorks' generator takes it as radians`,
    );
  }
  return betas.map((beta, k) => {
    const { text, line } = units[k] ?? units[0];
    if (/^(0|radians?)$/i.test(text)) return beta;
    if (/^(1|degrees?)$/i.test(text)) return (beta * Math.PI) / 180;
    throw new InputError({ file: blocks.file, line }, `"${text}" is no unit of angles`, "Write radian or degree");
  });
}

/** Points of an ellipse in the plane z = 0, equally far apart along it. */
function evenEllipse(a: number, b: number, count: number): Vector[] {
  const steps = 4 * count * Math.ceil(256 / count);
  const step = (2 * Math.PI) / steps;
  const arc = [0];
  for (let k = 0.5; k < steps; k++)
    arc.push(arc[arc.length - 1] + Math.hypot(a * Math.sin(k * step), b * Math.cos(k * step)));
  let k = 0;
  return Array.from({ length: count }, (_, vertex) => {
    const goal = (arc[steps] * vertex) / count;
    while (arc[k + 1] < goal) k++;
    const angle = step * (k + (goal - arc[k]) / (arc[k + 1] - arc[k]));
    return [a * Math.cos(angle), b * Math.sin(angle), 0];
  });
}

/** A level shape is twisted clockwise, and then tilted the shortest way to its normal. */
function byCentres(blocks: Blocks, isEllipse: boolean): Shape[] {
  const count = blocks.count(isEllipse ? "nUserEll" : "nUserRect");
  const [radii, aspects] = ["Radii", "Aspect_Ratio"].map((key) =>
    blocks.checked(key, count, (value) => value > 0, "Give a number above 0"),
  );
  const isCount = (value: number): boolean => Number.isInteger(value) && value >= 3 && value <= MAX_ELLIPSE_VERTICES;
  const vertices =
    isEllipse && blocks.checked("Number_of_Vertices", count, isCount, `Give 3 to ${MAX_ELLIPSE_VERTICES}`);
  const centres = blocks.numbers("Translation", 3 * count);
  const betas = twists(blocks, count);
  return normals(blocks, count).map((given, k) => {
    const normal: Vector = given[0] === 0 && given[1] === 0 ? [0, 0, 1] : given; // dfnWorks turns no level shape over.
    const [a, b] = [radii[k], radii[k] * aspects[k]];
    const level = vertices
      ? evenEllipse(a, b, vertices[k])
      : [a, -a, -a, a].map((x, i): Vector => [x, i < 2 ? b : -b, 0]);
    const hinge: Vector = normal[0] === 0 && normal[1] === 0 ? [1, 0, 0] : unit([-normal[1], normal[0], 0]);
    const ring = level.map((point) => {
      const twisted = rotated(point, [0, 0, 1], -betas[k]);
      const along = twisted[0] * hinge[0] + twisted[1] * hinge[1];
      const across = twisted[0] * hinge[1] - twisted[1] * hinge[0];
      const down: Vector = [hinge[1] * normal[2], -hinge[0] * normal[2], -Math.hypot(normal[0], normal[1])];
      return plusScaled(plusScaled(vectorAt(centres, k), along, hinge), across, down);
    });
    return { points: coordinatesOf(ring), place: { file: blocks.file, line: blocks.words("Translation")[3 * k].line } };
  });
}

function shapesOf(blocks: Blocks): Shape[] {
  if (blocks.has("nPolygons")) return polygons(blocks);
  if (blocks.has("nRectangles")) return byCoordinates(blocks, blocks.count("nRectangles"), 4);
  if (blocks.has("nEllipses")) return byCoordinates(blocks, blocks.count("nEllipses"), blocks.count("nNodes"));
  return byCentres(blocks, !blocks.has("nUserRect"));
}

export function parseDfnWorks(text: string, file: string, options: NetworkFileOptions): Network {
  const blocks = new Blocks(text, file, options);
  const shapes = shapesOf(blocks);
  const columns = PROPERTIES.filter((key) => blocks.has(key)).map(
    (key) => [key, blocks.words(key, shapes.length)] as const,
  );
  const fractures = shapes.map((shape, k): Fracture => {
    const filled = columns.filter(([, words]) => !/^(none|nan)$/i.test(words[k].text));
    const given = Object.fromEntries(filled.map(([key, words]) => [propertyName(key), blocks.number(words[k])]));
    const properties = withConductivity(given, shape.place ?? { file });
    if (properties.cross_section) properties.conductivity ??= plateConductivity(properties.cross_section);
    return { kind: "polygon", ...shape, properties };
  });
  return { source: file, fractures };
}

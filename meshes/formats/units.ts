// Units as the headers of tables spell them: "ft", "m²/s", "mm d-1".

/** A value times `factor` is in metres, seconds and degrees. */
export interface Unit {
  readonly factor: number;
  /** The powers of length and of time. An angle has neither. */
  readonly length: number;
  readonly time: number;
  /** The metres of the length that it is built on, if any. */
  readonly metres?: number;
}

export const SECONDS = { second: 1, minute: 60, hour: 3600, day: 86_400, year: 365.25 * 86_400 } as const;

const ofLength = (metres: number): Unit => ({ factor: metres, length: 1, time: 0, metres });
const ofTime = (factor: number): Unit => ({ factor, length: 0, time: 1 });
const DARCY = 9.869233e-13;

const BASE_UNITS: readonly (readonly [RegExp, Unit])[] = [
  [/^(m|met(er|re)s?)$/, ofLength(1)],
  [/^(km|kilomet(er|re)s?)$/, ofLength(1e3)],
  [/^dm$/, ofLength(0.1)],
  [/^(cm|centimet(er|re)s?)$/, ofLength(0.01)],
  [/^(mm|millimet(er|re)s?)$/, ofLength(1e-3)],
  [/^([uμ]m|microns?|micromet(er|re)s?)$/, ofLength(1e-6)],
  [/^(ft|feet|foot)$/, ofLength(0.3048)],
  [/^(ftus|usft)$/, ofLength(1200 / 3937)],
  [/^(in|inch(es)?)$/, ofLength(0.0254)],
  [/^(l|lit(er|re)s?)$/, { factor: 1e-3, length: 3, time: 0 }],
  [/^darcys?$/, { factor: DARCY, length: 2, time: 0 }],
  [/^(md|millidarcys?)$/, { factor: 1e-3 * DARCY, length: 2, time: 0 }],
  [/^(s|secs?|seconds?)$/, ofTime(SECONDS.second)],
  [/^(mins?|minutes?)$/, ofTime(SECONDS.minute)],
  [/^(h|hrs?|hours?)$/, ofTime(SECONDS.hour)],
  [/^(d|days?)$/, ofTime(SECONDS.day)],
  [/^(a|y|yrs?|years?)$/, ofTime(SECONDS.year)],
  [/^(°|deg(ree)?s?)$/, { factor: 1, length: 0, time: 0 }],
  [/^(rad|radians?)$/, { factor: 180 / Math.PI, length: 0, time: 0 }],
];
/** Heights often name their datum too. */
const DATUM = /^(m|ft) ?(a\.? ?m?\.?s\.? ?l|b\.? ?g\.? ?[ls]|a?od|ahd|rl|md|tvd(ss)?)\.?$/;

/** Nothing for a unit that is not known. */
export function parseUnit(text: string): Unit | undefined {
  const plain = text
    .normalize("NFKC")
    .toLowerCase()
    .trim()
    .replaceAll("\u2212", "-")
    .replace(/\^|\*\*/g, "");
  const spaced = plain.replace(DATUM, "$1").replace(/^(c?m\d?)([sd]-1)$/, "$1 $2");
  let whole: Unit = { factor: 1, length: 0, time: 0 };
  for (const [k, part] of spaced.split("/").entries()) {
    for (const word of part.trim().split(/[\s*·.]+/)) {
      if (word === "1" && k === 0) continue;
      const [, name = "", written = "1"] = /^(\D+?)(-?\d)?$/.exec(word) ?? [];
      const base = BASE_UNITS.find(([spelling]) => spelling.test(name))?.[1];
      if (!base) return undefined;
      const power = (k === 0 ? 1 : -1) * Number(written);
      whole = {
        factor: whole.factor * base.factor ** power,
        length: whole.length + power * base.length,
        time: whole.time + power * base.time,
        metres: whole.metres ?? base.metres,
      };
    }
  }
  return whole;
}

// FracMan's ASCII `.fab`.
import { InputError } from "../../../core/errors.js";
import type { RunOptions } from "../../../core/run-options.js";
import type { Fracture, Network } from "../../meshing/network.js";
import { parseDecimal } from "../text.js";
import { MAX_PERMEABILITY, propertyName, withConductivity } from "./properties.js";

interface Line {
  readonly line: number;
  readonly text: string;
}

const EXPORT_AGAIN = "Export the file again";
const MILLIDARCY = 9.869233e-16;

export function isFab(text: string): boolean {
  return /^[ \t]*BEGIN[ \t]+(FORMAT|FRACTURE)\b/im.test(text);
}

function sectionsOf(content: string, file: string): Map<string, Line[]> {
  const sections = new Map<string, Line[]>();
  let open: { name: string; line: number; lines: Line[] } | undefined;
  for (const [k, raw] of content.split("\n").entries()) {
    const text = raw.trim();
    const [, mark, name] = /^(BEGIN|END)\s+(\w+)$/.exec(text.toUpperCase()) ?? [];
    if (!mark) {
      if (text !== "" && !text.startsWith("#")) open?.lines.push({ line: k + 1, text });
    } else if (mark === "BEGIN" && !open && !sections.has(name)) {
      open = { name, line: k + 1, lines: [] };
      sections.set(name, open.lines);
    } else if (mark === "END" && open?.name === name) open = undefined;
    else throw new InputError({ file, line: k + 1 }, `"${text}" is out of place`, EXPORT_AGAIN);
  }
  if (open) throw new InputError({ file, line: open.line }, `the file ends inside ${open.name}`, EXPORT_AGAIN);
  return sections;
}

/** The lines `key = value` of a section, with keys in lower case; a value in quotes is taken from between them. */
function entriesOf(lines: readonly Line[] = []): Map<string, string> {
  return new Map(
    lines.map(({ text }) => {
      const [key, ...rest] = text.split("=");
      const value = rest.join("=");
      return [key.trim().toLowerCase(), (/"(.*)"/.exec(value)?.[1] ?? value.replace(/^\s*\([^)]*\)/, "")).trim()];
    }),
  );
}

function numbersOf({ line, text }: Line, file: string): number[] {
  return text.split(/\s+/).map((word) => {
    if (Number.isFinite(parseDecimal(word))) return parseDecimal(word);
    throw new InputError({ file, line }, `"${word.slice(0, 40)}" is not a finite number`, EXPORT_AGAIN);
  });
}

function polygonsOf(
  lines: readonly Line[],
  names: readonly string[],
  sets: Map<string, string>,
  file: string,
): Fracture[] {
  const fractures: Fracture[] = [];
  for (let at = 0; at < lines.length; ) {
    const place = { file, line: lines[at].line };
    const [, count, set, ...values] = numbersOf(lines[at++], file);
    if (!(Number.isInteger(count) && count >= 3) || (values.length > 0 && values.length !== names.length)) {
      const expected = `an id, a number of vertices, a set and ${names.length} properties`;
      throw new InputError(place, `the line does not hold ${expected}`, EXPORT_AGAIN);
    }
    const points: number[] = [];
    const shift = at < lines.length && numbersOf(lines[at], file)[0] === 0 ? 1 : 0; // PorePy counts from 0.
    for (let vertex = 1; vertex <= count; vertex++, at++) {
      const [index, ...xyz] = at < lines.length ? numbersOf(lines[at], file) : [];
      if (index + shift !== vertex || xyz.length !== 3) {
        const line = lines[at]?.line ?? place.line;
        throw new InputError({ file, line }, `vertex ${vertex} of ${count}, with x, y and z, is missing`, EXPORT_AGAIN);
      }
      points.push(...xyz);
    }
    if (/^0(\.0*)?\s/.test(lines[at]?.text ?? "")) at++; // The normal, which is often a placeholder.
    const properties = Object.fromEntries(values.map((value, k) => [names[k], value]));
    fractures.push({ kind: "polygon", points, set: sets.get(`set${set}`) || undefined, properties, place });
  }
  return fractures;
}

/** FracMan's storativity is per area, and its permeability often in millidarcies. A zero is a property never set. */
function inOurTerms(fracture: Fracture, permeabilityUnit: number): Fracture {
  const given = Object.fromEntries(Object.entries(fracture.properties ?? {}).filter(([, value]) => value !== 0));
  if ("permeability" in given) given.permeability *= permeabilityUnit;
  const properties = withConductivity(given, fracture.place ?? { file: "" });
  if ("storativity" in properties) properties.storativity /= properties.cross_section ?? 1;
  return { ...fracture, properties };
}

export function parseFab(text: string, file: string, options: RunOptions): Network {
  const sections = sectionsOf(text, file);
  const [tessellated] = sections.get("TESSFRACTURE") ?? [];
  if (tessellated) {
    const remedy = "Export the fractures as polygons, or as an STL or OBJ mesh";
    throw new InputError({ file, line: tessellated.line }, "tessellated fractures cannot be read", remedy);
  }
  const format = entriesOf(sections.get("FORMAT"));
  const names = [...entriesOf(sections.get("PROPERTIES")).values()].map(propertyName);
  const fractures = polygonsOf(sections.get("FRACTURE") ?? [], names, entriesOf(sections.get("SETS")), file);
  const declared = format.get("no_fractures");
  if (declared && Number(declared) !== fractures.length) {
    options.onWarning?.(`${file}: the header counts ${declared} fractures, but the file holds ${fractures.length}`);
  }
  if (names.length > 0 && fractures.some(({ properties = {} }) => !(names[0] in properties))) {
    options.onWarning?.(
      `${file}: properties are declared, but fractures have no values; their third number is the set`,
    );
  }
  if (!/^(m|met(er|re)s?)$/i.test(format.get("length_unit") || "m")) {
    options.onWarning?.(`${file}: lengths are in ${format.get("length_unit")}, and are not converted to metres`);
  }
  const isMillidarcy = fractures.some(({ properties }) => (properties?.permeability ?? 0) > MAX_PERMEABILITY);
  if (isMillidarcy) options.onWarning?.(`${file}: permeabilities are too large for m², and are read as millidarcies`);
  return { source: file, fractures: fractures.map((fracture) => inOurTerms(fracture, isMillidarcy ? MILLIDARCY : 1)) };
}

// The `box` entry of a problem file, with its terrain and layers.
import { InputError, type Place } from "../../../core/errors.js";
import { readBytes } from "../../../meshes/formats/files.js";
import { parseHeights } from "../../../meshes/formats/rasters/heights.js";
import type { UnitOptions } from "../../../meshes/formats/table-checks.js";
import type { Mesh } from "../../../meshes/mesh.js";
import { boxCounts, boxMesh } from "../../../meshes/meshing/box.js";
import { type Layer, layeredBoxMesh, type OverMap } from "../../../meshes/meshing/layered-box.js";
import { compileFormula } from "../../problem/formula.js";
import type { BoxEntry } from "../../problem/keys/meshes.js";
import type { Origin } from "../../problem/origin.js";
import { checkModelSize } from "./model-size.js";

/** No formula ends in a point and letters, as the name of a file does. */
const FILE_NAME = /\.[a-z]{2}\w*$/i;

export function overMap(
  entry: number | string,
  axes: number,
  origin: Origin,
  place: Place,
  options: UnitOptions,
): OverMap {
  if (typeof entry === "number") return () => entry;
  if (FILE_NAME.test(entry)) {
    const path = origin.resolve(entry);
    return parseHeights(readBytes(path, place), path, axes, options);
  }
  const { evaluate } = compileFormula(entry, axes === 1 ? ["x"] : ["x", "y"], place);
  return (x, y) => {
    const value = evaluate({ x, y });
    if (Number.isFinite(value)) return value;
    throw new InputError(place, `the value is ${value} over (${x}, ${y})`, "It must be finite everywhere");
  };
}

export function loadBox(entry: BoxEntry, origin: Origin, index: number, options: UnitOptions): Mesh {
  const place = origin.at("meshes", index);
  const admit = (count: number): void =>
    checkModelSize([...entry.min.map(() => 0), count], place, "Choose a larger size");
  admit(boxCounts(entry, place).cellCount);
  if (entry.top === undefined && !entry.layers) return boxMesh(entry, place);
  const at = (...keys: PropertyKey[]): Place => origin.at("meshes", index, "box", ...keys);
  const surface = (value: number | string, ...keys: PropertyKey[]): OverMap =>
    overMap(value, entry.min.length - 1, origin, at(...keys), options);
  const layers = (entry.layers ?? []).map(({ name, cells, thickness, bottom }, k): Layer => {
    if (bottom !== undefined && thickness === undefined)
      return { name, cells, bottom: surface(bottom, "layers", k, "bottom") };
    if (bottom !== undefined || thickness === undefined) {
      throw new InputError(at("layers", k), "a layer needs either thickness or bottom", "Give just one");
    }
    const thicknessAt = surface(thickness, "layers", k, "thickness");
    const below: Layer["bottom"] = (x, y, top) => {
      const own = thicknessAt(x, y);
      if (own >= 0) return top - own;
      throw new InputError(
        at("layers", k, "thickness"),
        `the value is ${own} over (${x}, ${y})`,
        "Where the layer is absent, give 0",
      );
    };
    return { name, cells, bottom: below };
  });
  return layeredBoxMesh(
    { ...entry, top: entry.top === undefined ? undefined : surface(entry.top, "top"), layers },
    place,
    admit,
  );
}

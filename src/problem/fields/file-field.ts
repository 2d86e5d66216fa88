import { z } from "zod";
import { InputError, type Place, suggest } from "../../../core/errors.js";
import { distance, plusScaled, vectorAt } from "../../../core/vectors.js";
import { cornersOf, sagsOf } from "../../../geometry/curvature.js";
import { Locator } from "../../../geometry/locate.js";
import { readMesh } from "../../../meshes/formats/mesh-files.js";
import { boundsOf } from "../../../meshes/measure.js";
import { DIMS, simplices } from "../../../meshes/mesh.js";
import { keys } from "../check.js";
import type { Origin } from "../origin.js";
import type { Field, Site } from "./field.js";

export const fileFieldKeys = keys({
  file: z.string().describe("A mesh with cell data. It need not be the mesh of the model"),
  field: z.string().describe("The name of the cell data"),
});

/** How far outside the file's cells a point may lie, over the size of the mesh: files may hold single precision. */
const REACH = 1e-6;
/** The same where the file's surface is curved: for a coarser mesh of the model, and at most for its own chords. */
const [COARSE_SAG, MAX_SAG] = [0.02, 0.25];

/** Takes the value of the file's cell that holds the point: one of the asking cell's dimension, else of a higher. */
export function fileField({ file, field: name }: z.output<typeof fileFieldKeys>, place: Place, origin: Origin): Field {
  const mesh = readMesh(origin.resolve(file), { place });
  const field = mesh.fields.find((candidate) => candidate.name === name);
  const names = mesh.fields.map((candidate) => candidate.name);
  if (!field) throw new InputError(place, `${file} has no cell data "${name}"`, suggest(name, names));
  const bounds = boundsOf(mesh.xyz);
  const diagonal = distance(vectorAt(bounds, 0), vectorAt(bounds, 1));
  const reach = REACH * diagonal;
  const locators: Locator[] = [];
  const last = { x: NaN, y: NaN, z: NaN, dim: NaN, values: field.values[0], first: 0 };
  const sags: Float64Array[] = [];
  const holding = (dim: number, { x, y, z }: Site): number => locators[dim].nearest(x, y, z, reach);
  /** On a curved surface, the model's cell and the file's are different chords. */
  const beside = (dim: number, { x, y, z }: Site): number => {
    const { set, weights } = locators[dim];
    sags[dim] ??= sagsOf(set);
    let cell = -1;
    for (let within = 4 * reach; cell < 0 && within < 4 * MAX_SAG * diagonal; within *= 4)
      cell = locators[dim].nearest(x, y, z, within);
    if (cell < 0 || sags[dim][cell] === 0) return -1;
    const foot = cornersOf(set, cell).reduce((sum, corner, i) => plusScaled(sum, weights[i], corner), [0, 0, 0]);
    return distance(foot, [x, y, z]) <= Math.max(sags[dim][cell], COARSE_SAG * diagonal) ? cell : -1;
  };
  const find = (site: Site): void => {
    const { x, y, z, dim: asking } = site;
    const take = (dim: number, locate: typeof holding): boolean => {
      if (dim === 0 || mesh.cells[dim].count === 0) return false;
      locators[dim] ??= new Locator(simplices(mesh, dim));
      const first = field.components * locate(dim, site);
      if (first < 0 || Number.isNaN(field.values[dim][first])) return false;
      Object.assign(last, { x, y, z, dim: asking, values: field.values[dim], first });
      return true;
    };
    if ((asking < 0 ? DIMS.toReversed() : DIMS.slice(asking)).some((dim) => take(dim, holding))) return;
    if ((asking === 1 || asking === 2) && take(asking, beside)) return;
    throw new InputError(place, `${file} has no "${name}" at (${x}, ${y}, ${z})`, "Give a mesh that covers the region");
  };
  return {
    place,
    components: field.components,
    variesInTime: false,
    at(site, component = 0) {
      if (site.x !== last.x || site.y !== last.y || site.z !== last.z || site.dim !== last.dim) find(site);
      return last.values[last.first + component];
    },
  };
}

import { InputError } from "../../../core/errors.js";
import { limits } from "../../../core/limits.js";
import type { RunOptions } from "../../../core/run-options.js";
import { unionOfRock } from "../../../geometry/cells/union.js";
import { clipToBulk } from "../../../geometry/clip-to-bulk.js";
import { checkGeometry } from "../../../geometry/validate.js";
import { readMesh } from "../../../meshes/formats/mesh-files.js";
import { propertyName } from "../../../meshes/formats/networks/properties.js";
import type { UnitOptions } from "../../../meshes/formats/table-checks.js";
import { unitInName } from "../../../meshes/formats/table-columns.js";
import { parseUnit } from "../../../meshes/formats/units.js";
import { totalMeasure } from "../../../meshes/measure.js";
import { type MergedMesh, mergeMeshes } from "../../../meshes/merge.js";
import { DIMS, type Mesh, type Simplices, simplices, topDim } from "../../../meshes/mesh.js";
import { isGeometryFile, meshWithGmsh } from "../../../meshes/meshing/gmsh.js";
import { clippedOutlines, meshClipped } from "../../../meshes/meshing/mesh-network.js";
import { resize } from "../../../meshes/meshing/resize.js";
import type { MeshEntry, NetworkEntry } from "../../problem/keys/meshes.js";
import type { Origin } from "../../problem/origin.js";
import type { Problem } from "../../problem/problem.js";
import { fitToRock, warnOfOutside } from "./fit-to-rock.js";
import { groundOf } from "./ground.js";
import { loadBox } from "./load-box.js";
import { loadNetwork } from "./load-network.js";
import type { NetworkOptions } from "./load-well.js";
import { checkModelSize } from "./model-size.js";
import { refineEntry } from "./refine-entry.js";

/** A grid takes the straight pieces of a network as they are, and cuts them itself. */
const WHOLE_EDGES = 4 * limits.coordinate;

/** The mesh of any entry but a network, which must wait for the bulk. */
function givenMesh(entry: MeshEntry, origin: Origin, index: number, options: UnitOptions): Mesh | undefined {
  const place = origin.at("meshes", index);
  if (typeof entry === "string") return givenMesh({ file: entry }, origin, index, options);
  if ("network" in entry) return undefined;
  if ("box" in entry) return loadBox(entry.box, origin, index, options);
  if (!("file" in entry)) return entry;
  const { file, size, parameters, region_array: regionArray } = entry;
  const reading = { ...options, regionArray, place };
  if (isGeometryFile(file)) return meshWithGmsh(origin.resolve(file), { ...reading, size, parameters });
  const meshedAlready = (key: string): InputError =>
    new InputError(origin.at("meshes", index, key), `${file} is meshed already`, `Remove ${key}, or use refine`);
  if (parameters) throw meshedAlready("parameters");
  const mesh = readMesh(origin.resolve(file), reading);
  if (size !== undefined && topDim(mesh) === 3) throw meshedAlready("size");
  return mesh;
}

/** A mesh from a file, clipped to the rock and at the size that its entry asks for. */
function fileMesh(mesh: Mesh, bulk: Simplices | undefined, problem: Problem, index: number, options: RunOptions): Mesh {
  const entry = problem.settings.meshes[index];
  const { file, size, clip = true } = typeof entry === "string" ? { file: entry } : "file" in entry ? entry : {};
  if (file === undefined) return mesh;
  if (bulk) warnOfOutside(mesh, bulk, options);
  const clipped = bulk && clip ? fitToRock(mesh, bulk, problem, options) : mesh;
  if (size === undefined || isGeometryFile(file)) return checkGeometry(clipped);
  const counts = DIMS.map((dim) =>
    dim === 0 ? 0 : Math.ceil((dim * totalMeasure(simplices(clipped, dim))) / size ** dim),
  );
  checkModelSize(counts, problem.origin.at("meshes", index, "size"), "Choose a larger size");
  return checkGeometry(resize(clipped, size));
}

/** The keys of `regions` that cell data give under any spelling that a network's table may use. */
const RESPELT = ["cross_section", "conductivity", "normal_conductivity", "storativity", "porosity"];

/** Files give the rock an aperture of 0, or any, only because an array must cover all cells. That is no value. */
function withKeysSpelt(mesh: Mesh): Mesh {
  const fields = [...mesh.fields];
  for (const field of mesh.fields) {
    const name = propertyName(field.name);
    if ((parseUnit(unitInName(field.name) ?? "")?.factor ?? 1) !== 1) continue; // Cell data are never converted.
    if (field.components !== 1 || !RESPELT.includes(name) || fields.some((other) => other.name === name)) continue;
    const isFiller = (value: number, dim: number): boolean =>
      name === "cross_section" && (dim === 3 || (value === 0 && dim === topDim(mesh)));
    const values = field.values.map((ofDim, dim) => ofDim.map((value) => (isFiller(value, dim) ? NaN : value)));
    fields.push({ name, components: 1, values });
  }
  return { ...mesh, fields };
}

/** The tetrahedra of the meshes or, if there are none, their triangles. */
function bulkOf(meshes: readonly Mesh[]): Simplices | undefined {
  const dim = Math.max(...meshes.map(topDim));
  return dim >= 2
    ? unionOfRock(
        meshes.filter((mesh) => topDim(mesh) === dim),
        dim,
      )
    : undefined;
}

function networkMesh(
  entry: NetworkEntry,
  bulk: Simplices | undefined,
  origin: Origin,
  index: number,
  options: NetworkOptions,
): Mesh {
  const place = origin.at("meshes", index, "network");
  const { size, name, clip = true } = entry;
  if (size === undefined) throw new InputError(place, "the network has no size", "Add size, the length of its edges");
  const network = loadNetwork(entry, origin, index, options);
  if (bulk?.dim === 3 && network.fractures.some(({ kind }) => kind === "trace")) {
    options.onWarning?.(`${network.source}: the fractures of a 2D network act as channels in a bulk of tetrahedra`);
  }
  const drawnIn = clip && !bulk && entry.generate !== undefined ? network.domain : undefined;
  const settings = { ...options, size, name, place, clip: typeof clip === "object" ? clip : drawnIn };
  const outlines = clippedOutlines(network, settings, (boxed) =>
    bulk && clip ? clipToBulk(boxed, bulk, place, options) : boxed,
  );
  const mesh = checkGeometry(meshClipped(network, outlines, settings));
  if (bulk && !clip) warnOfOutside(mesh, bulk, options);
  return mesh;
}

/** Reads or builds the meshes of a problem, and puts them side by side. */
export function loadMeshes(problem: Problem, runOptions: RunOptions, entries = problem.settings.meshes): MergedMesh {
  const { settings, origin } = problem;
  const options = { ...runOptions, units: settings.units };
  if (entries.length === 0) throw new InputError(origin.at("meshes"), "there is no mesh", "List a mesh file or a box");
  const given = entries.map((entry, index) => givenMesh(entry, origin, index, options));
  const known = given.flatMap((mesh) => (mesh ? checkGeometry(mesh) : []));
  if (!settings.grid) problem.ground = groundOf(known, settings.gravity);
  const top = Math.max(...known.map(topDim));
  const hasLower = known.some(({ cells }) => cells.some(({ count }, dim) => dim > 0 && dim < top && count > 0));
  const bulk = hasLower || known.length < entries.length ? bulkOf(known) : undefined;
  const sized = (network: NetworkEntry): NetworkEntry => (settings.grid ? { ...network, size: WHOLE_EDGES } : network);
  const meshes = entries.map((entry, index) =>
    typeof entry === "object" && "network" in entry
      ? networkMesh(sized(entry.network), bulk, origin, index, { ...options, ground: problem.ground })
      : withKeysSpelt(fileMesh(given[index] as Mesh, settings.grid ? undefined : bulk, problem, index, options)),
  );
  const refined = entries.map((entry, index) =>
    typeof entry === "object" && "refine" in entry && entry.refine !== undefined
      ? checkGeometry(refineEntry(meshes, index, entry.refine, origin.at("meshes", index, "refine"), options))
      : meshes[index],
  );
  const counts = DIMS.map((dim) => refined.reduce((sum, { cells }) => sum + cells[dim].count, 0));
  checkModelSize(counts, origin.at("meshes"), "Coarsen the meshes");
  problem.ground ??= groundOf(refined, settings.gravity); // A network without rock.
  return mergeMeshes(refined);
}

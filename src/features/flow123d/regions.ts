// The regions of a deck's mesh, and the sets of them that its records name.

import { concatenate, indicesWhere } from "../../../core/arrays.js";
import { InputError, type Place, suggest } from "../../../core/errors.js";
import type { Elements } from "../../../meshes/elements.js";
import { elementOf, numberElements, sideNode } from "../../../meshes/elements.js";
import { findFaces, outerSide } from "../../../meshes/faces.js";
import type { Simplices } from "../../../meshes/mesh.js";
import { DIMS, isBoundaryRegion, type Mesh, regionOf } from "../../../meshes/mesh.js";
import type { Origin } from "../../problem/origin.js";
import type { RegionOperation } from "./schema.js";

export const IMPLICIT_BOUNDARY = ".IMPLICIT_BOUNDARY";

/** A region's id holds for all dimensions, whichever one $PhysicalNames gives it. */
function nameByIds(mesh: Mesh): Mesh {
  const isNamed = ({ name, id }: Mesh["regions"][number]): boolean => id > 0 && name !== `region_${id}`;
  const names = new Map(mesh.regions.filter(isNamed).map(({ id, name }) => [id, name]));
  const regions = mesh.regions.map((region) =>
    isNamed(region) ? region : { ...region, name: names.get(region.id) ?? `region_${region.id}` },
  );
  return { ...mesh, regions, fields: [] };
}

export class DeckRegions {
  mesh: Mesh;
  private numbered: Elements | undefined;
  private bulkNames: readonly string[] | undefined;
  private outer: readonly Simplices[] | undefined;
  private readonly sets = new Map<string, readonly string[]>();

  constructor(mesh: Mesh, operations: readonly RegionOperation[], origin: Origin) {
    this.mesh = nameByIds(mesh);
    operations.forEach((operation, k) => {
      this.apply(operation, origin.at("problem", "mesh", "regions", k));
    });
  }

  /** The regions of a set, or the one of this name. */
  resolve(name: string, place: Place): readonly string[] {
    const all = [...new Set([...this.mesh.regions.map((region) => region.name), IMPLICIT_BOUNDARY])];
    const builtIn = new Map([
      ["ALL", all],
      ["BULK", all.filter((region) => !region.startsWith("."))],
      [".BOUNDARY", all.filter((region) => region.startsWith("."))],
    ]);
    const found = this.sets.get(name) ?? builtIn.get(name) ?? (all.includes(name) ? [name] : undefined);
    if (found) return found;
    throw new InputError(
      place,
      `no region is called "${name}"`,
      suggest(name, [...all, ...this.sets.keys(), ...builtIn.keys()]),
    );
  }

  nameOfId(id: number, place: Place): string {
    const region = this.mesh.regions.find((candidate) => candidate.id === id);
    if (region) return region.name;
    throw new InputError(
      place,
      `no region has the id ${id}`,
      suggest(
        `${id}`,
        this.mesh.regions.map((other) => `${other.id}`),
      ),
    );
  }

  /** The elements of the bulk regions. */
  get elements(): Elements {
    const { mesh } = this;
    const isBulk = (dim: number, cell: number): boolean => dim > 0 && !isBoundaryRegion(regionOf(mesh, dim, cell));
    this.numbered ??= numberElements(
      mesh,
      DIMS.map((dim) => indicesWhere(mesh.cells[dim].count, (cell) => isBulk(dim, cell))),
    );
    return this.numbered;
  }

  /** The regions that have elements. */
  get bulk(): readonly string[] {
    const { mesh, elements } = this;
    this.bulkNames ??= [...new Set(Array.from(elements.dim, (dim, e) => regionOf(mesh, dim, elements.cell[e]).name))];
    return this.bulkNames;
  }

  /** By their dimension. */
  get outerSides(): readonly Simplices[] {
    if (this.outer) return this.outer;
    const { elements } = this;
    const faces = findFaces(elements);
    const nodes: number[][] = [[], [], []];
    for (let face = 0; face < faces.count; face++) {
      const side = outerSide(faces, face);
      const corners = side < 0 ? 0 : elements.dim[elementOf(side)];
      for (let i = 0; i < corners; i++) nodes[corners - 1].push(sideNode(elements, side, i));
    }
    const { xyz } = this.mesh;
    this.outer = nodes.map((list, dim) => ({
      dim,
      count: list.length / (dim + 1),
      xyz,
      nodes: Uint32Array.from(list),
    }));
    return this.outer;
  }

  /** The regions that have elements, and those that have outer sides, in the order of the mesh. */
  inUse(): { bulk: string[]; boundary: string[] } {
    const { mesh, elements } = this;
    const faces = findFaces(elements);
    const names = new Set(this.bulk);
    const isLabelled = new Uint8Array(faces.count);
    faces.ofCell.forEach((faceOf, dim) => {
      faceOf.forEach((face, cell) => {
        const region = regionOf(mesh, dim, cell);
        if (face < 0 || outerSide(faces, face) < 0 || !isBoundaryRegion(region)) return;
        names.add(region.name);
        isLabelled[face] = 1;
      });
    });
    const used = [...new Set(mesh.regions.map(({ name }) => name))].filter((name) => names.has(name));
    const hasImplicit = isLabelled.some((labelled, face) => !labelled && outerSide(faces, face) >= 0);
    return {
      bulk: used.filter((name) => !name.startsWith(".")),
      boundary: [...used.filter((name) => name.startsWith(".")), ...(hasImplicit ? [IMPLICIT_BOUNDARY] : [])],
    };
  }

  private apply(operation: RegionOperation, place: Place): void {
    const { name } = operation;
    if (operation.TYPE === "From_Id") this.rename(this.nameOfId(operation.id, place), name);
    else if (operation.TYPE === "From_Label") {
      if (!operation.allow_empty) this.resolve(operation.mesh_label, place);
      this.rename(operation.mesh_label, name);
      if (!this.mesh.regions.some((region) => region.name === name)) this.sets.set(name, []);
    } else if (operation.TYPE === "From_Elements") this.moveElements(operation, place);
    else {
      const [first = [], ...others] = (operation.regions ?? []).map((part) => this.resolve(part, place));
      const isIn = (region: string) => (set: readonly string[]) => set.includes(region);
      if (operation.TYPE === "Union") {
        const byId = (operation.region_ids ?? []).map((id) => this.nameOfId(id, place));
        this.sets.set(name, [...new Set([...first, ...others.flat(), ...byId])]);
      } else if (operation.TYPE === "Difference")
        this.sets.set(
          name,
          first.filter((region) => !others.some(isIn(region))),
        );
      else
        this.sets.set(
          name,
          first.filter((region) => others.every(isIn(region))),
        );
    }
  }

  private rename(from: string, to: string): void {
    const regions = this.mesh.regions.map((region) => (region.name === from ? { ...region, name: to } : region));
    this.mesh = { ...this.mesh, regions };
    for (const [name, set] of this.sets)
      this.sets.set(
        name,
        set.map((region) => (region === from ? to : region)),
      );
  }

  private moveElements({ name, id, element_list }: RegionOperation & { TYPE: "From_Elements" }, place: Place): void {
    const { mesh } = this;
    const [regions, labels] = [[...mesh.regions], [...mesh.labels]];
    const newId = id ?? regions.reduce((most, region) => Math.max(most, region.id), 0) + 1;
    const missing = new Set(element_list);
    const cells = DIMS.map((dim) => {
      const moved = indicesWhere(mesh.cells[dim].count, (cell) => missing.delete(mesh.cells[dim].tags[cell]));
      if (moved.length === 0) return mesh.cells[dim];
      const label = labels.push([regions.push({ name, dim, id: newId }) - 1]) - 1;
      const relabelled = concatenate([mesh.cells[dim].labels]);
      for (const cell of moved) relabelled[cell] = label;
      return { ...mesh.cells[dim], labels: relabelled };
    });
    if (missing.size > 0)
      throw new InputError(place, `the mesh has no element ${[...missing][0]}`, "Check element_list");
    this.mesh = { ...mesh, cells, regions, labels };
  }
}

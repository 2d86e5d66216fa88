// What mortise adds to a VTU file so that regions and tags survive. Other programs see ordinary arrays.
import { InputError } from "../../../core/errors.js";
import { DIMS, type Mesh, type Region } from "../../mesh.js";

const VERSION = 1;

export const OWN = {
  /** Field data: JSON in UTF-8 bytes, since meshio refuses arrays of strings. */
  regions: "mortise_regions",
  /** Field data of a result: `Mesh.wells`. */
  wells: "mortise_wells",
  /** Cell data: the index of the cell's first region. */
  region: "region",
  /** Cell data: the index of the cell's list of regions. Only where `region` cannot stand for it. */
  label: "mortise_label",
  /** Cell data: only where the tags are not 1, 2, 3 and so on. */
  tag: "element_tag",
} as const;

export interface Groups extends Pick<Mesh, "regions" | "labels"> {
  /** The mesh has cell data of its own named `region`, which then stand in that array. */
  readonly regionIsData: boolean;
}

export function hasRegionData({ fields }: Mesh): boolean {
  return fields.some(({ name }) => name === OWN.region);
}

export function encodeGroups(mesh: Mesh): Uint8Array {
  const { regions, labels } = mesh;
  const regionIsData = hasRegionData(mesh) || undefined;
  const plain = regions.map(({ name, dim, id }) => ({ name, dim, id }));
  return new TextEncoder().encode(JSON.stringify({ version: VERSION, regions: plain, labels, regionIsData }));
}

export function decodeGroups(bytes: Uint8Array, file: string): Groups {
  const place = { file, key: OWN.regions };
  let content: Record<string, unknown> | null = null;
  try {
    content = JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    // Reported below, like any other damage.
  }
  const { version, regions, labels, regionIsData } = content ?? {};
  if (typeof version === "number" && version > VERSION) {
    throw new InputError(place, `the regions are stored in version ${version} of their format`, "Update mortise");
  }
  const isRegion = (item: Partial<Region> | null): item is Region =>
    typeof item?.name === "string" && DIMS.some((dim) => dim === item.dim) && Number.isSafeInteger(item.id);
  if (Array.isArray(regions) && regions.every(isRegion) && Array.isArray(labels)) {
    const isIndex = (index: unknown): boolean => typeof index === "number" && index in regions;
    if (labels.every((label) => Array.isArray(label) && label.length > 0 && label.every(isIndex))) {
      return { regions, labels, regionIsData: regionIsData === true };
    }
  }
  throw new InputError(place, "the list of regions is damaged", "Write the file again, or remove this array");
}

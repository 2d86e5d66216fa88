// The tags under which a mesh's groups and cells go into an MSH file: their own, as far as the format allows.
import { concatenate } from "../../../core/arrays.js";
import type { Mesh, Region } from "../../mesh.js";
import { TagIndex } from "./tag-index.js";

const MAX_TAG = 2 ** 31 - 1;

/**
 * The physical tag of each region. Cells in no group get 0 only if there is no group at all, because Gmsh drops such
 * cells on saving and meshio refuses a file that has both kinds.
 */
export function physicalTags({ regions }: Mesh): number[] {
  const isUnnamed = ({ name, dim, id }: Region): boolean => id === 0 && name === `unnamed_${dim}d`;
  if (regions.every(isUnnamed)) return regions.map(() => 0);
  const fits = (id: number): boolean => id > 0 && id <= MAX_TAG - regions.length;
  let last = regions.reduce((max, { id }) => (fits(id) ? Math.max(max, id) : max), 0);
  const taken = new Set<string>();
  return regions.map(({ dim, id }) => {
    const tag = fits(id) && !taken.has(`${dim} ${id}`) ? id : ++last;
    taken.add(`${dim} ${tag}`);
    return tag;
  });
}

/** The range of the cells' tags, unless some repeat, as those of a split cell do, or `spare` more would not fit. */
export function usableTags({ cells }: Mesh, spare: number): { min: number; max: number } | undefined {
  const all = concatenate(cells.map(({ tags }) => tags));
  let [min, max] = [all[0] ?? 1, 0];
  for (const tag of all) {
    min = Math.min(min, Number.isInteger(tag) ? tag : 0);
    max = Math.max(max, tag);
  }
  return min > 0 && max <= MAX_TAG - spare && new TagIndex(all).repeated === undefined ? { min, max } : undefined;
}

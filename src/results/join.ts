import { mergeMeshes } from "../../meshes/merge.js";
import type { Mesh } from "../../meshes/mesh.js";

/** A result with further cells. A field that one part lacks is NaN there. Only the first may have boxes. */
export function joinResults(result: Mesh, further: Mesh): Mesh {
  const joined = mergeMeshes([result, further]);
  const { boxes } = result;
  if (!boxes) return result.subcells ? { ...joined, subcells: result.subcells } : joined;
  const values = joined.fields.map(({ name, components }) => [
    name,
    boxes.values[name] ?? new Float64Array(boxes.places.length * components).fill(NaN),
  ]);
  return { ...joined, boxes: { ...boxes, values: Object.fromEntries(values) } };
}

import { boundsOf } from "../../../meshes/measure.js";
import { mergeMeshes } from "../../../meshes/merge.js";
import { type Mesh, simplices, topDim } from "../../../meshes/mesh.js";
import { topSurface } from "../../../meshes/top-surface.js";
import { type Ground, verticalAxis } from "../../problem/ground.js";

/** The top of the meshes of the highest dimension. It is found when it is first asked for. */
export function groundOf(meshes: readonly Mesh[], gravity: readonly number[]): Ground | undefined {
  const dim = Math.max(...meshes.map(topDim));
  if (dim < 1) return undefined;
  let found: { up: number; top: Ground["top"] } | undefined;
  const find = (): NonNullable<typeof found> => {
    const bulk = simplices(mergeMeshes(meshes.filter((mesh) => topDim(mesh) === dim)), dim);
    const bounds = boundsOf(bulk.xyz);
    const up = verticalAxis(
      gravity,
      [0, 1, 2].filter((axis) => bounds[3 + axis] > bounds[axis]),
    );
    return { up, top: dim === 1 ? () => bounds[3 + up] : topSurface(bulk, up) };
  };
  return {
    get up() {
      found ??= find();
      return found.up;
    },
    top(point) {
      found ??= find();
      return found.top(point);
    },
  };
}

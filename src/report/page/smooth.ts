// A field's values at the corners of the cells, so that it is drawn without steps.
import type { Model } from "./model.js";

/** Heads at a node that differ by more than this share of their range lie on two sides of a barrier, and stay apart. */
const JUMP = 0.08;

/** The axis whose coordinate the head and the pressure head differ by, or −1. */
function upAxis(model: Model, frame: number): number {
  const { fields, origin, unit } = model.scene;
  const [head, pressure] = ["head", "pressure_head"].map((name) => model.values(fields.indexOf(name), frame));
  const fits = (axis: number, cell: number): boolean => {
    const nodes = model.nodesOf(cell);
    const height =
      origin[axis] + (unit * nodes.reduce((sum, node) => sum + model.xyz[3 * node + axis], 0)) / nodes.length;
    return Math.abs(head[cell] - pressure[cell] - height) <= 1e-5 * (unit + Math.abs(head[cell]) + Math.abs(height));
  };
  return [2, 1, 0].find((axis) => fits(axis, 0) && fits(axis, head.length - 1)) ?? -1;
}

/** Three entries a cell, in the scene's coordinates; none but for the heads of a scheme that gives their gradient. */
function slopesOf(model: Model, field: number, frame: number): Float32Array | undefined {
  const { fields, unit } = model.scene;
  const gradient = /^(pressure_)?head$/.test(fields[field]) ? model.vectors("head_gradient", frame) : undefined;
  const up = gradient && fields[field] === "pressure_head" ? upAxis(model, frame) : -1;
  return gradient?.map((slope, k) => unit * ((slope || 0) - Number(k % 3 === up)));
}

/** Four entries a cell: its linear function at its corners, averaged over the cells of its dimension at each node. */
export function cornerValues(model: Model, field: number, frame: number, isShown: readonly boolean[]): Float32Array {
  const { xyz, first, regionOf } = model;
  const [values, slopes] = [model.values(field, frame), slopesOf(model, field, frame)];
  const corners = new Float32Array(4 * values.length);
  const finite = values.filter(Number.isFinite);
  const range = finite.reduce((a, b) => Math.max(a, b), -Infinity) - finite.reduce((a, b) => Math.min(a, b), Infinity);
  const jump = slopes ? JUMP * range : Infinity;
  model.nodes.forEach((nodes, dim) => {
    const width = dim + 1;
    const [sum, count, least, most] = [0, 0, Infinity, -Infinity].map((start) =>
      new Float64Array(xyz.length / 3).fill(start),
    );
    const slotOf = (k: number): number => 4 * (first[dim] + Math.floor(k / width)) + (k % width);
    nodes.forEach((node, k) => {
      const cell = slotOf(k) >> 2;
      let value = values[cell];
      for (let axis = 0; slopes && axis < 3; axis++) {
        for (let i = k - (k % width), end = i + width; i < end; i++)
          value += (slopes[3 * cell + axis] * (xyz[3 * node + axis] - xyz[3 * nodes[i] + axis])) / width;
      }
      corners[slotOf(k)] = value;
      if (!isShown[regionOf[cell]] || Number.isNaN(value)) return;
      sum[node] += value;
      count[node]++;
      least[node] = Math.min(least[node], value);
      most[node] = Math.max(most[node], value);
    });
    nodes.forEach((node, k) => {
      if (most[node] - least[node] <= jump && !Number.isNaN(corners[slotOf(k)]))
        corners[slotOf(k)] = sum[node] / count[node];
    });
  });
  return corners;
}

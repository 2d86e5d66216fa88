// Moves a cell field between two meshes of one domain, weighted by the measures of their intersections.
import { gather, indicesWhere, List, Sum } from "../../core/arrays.js";
import { InputError, suggest } from "../../core/errors.js";
import type { RunOptions } from "../../core/run-options.js";
import { measureOf, totalMeasure } from "../../meshes/measure.js";
import { type CellField, DIMS, type Mesh, type Simplices, simplices } from "../../meshes/mesh.js";
import { areChords, cornersOf, sagsOf } from "../curvature.js";
import { intersectSets } from "../intersect-sets.js";
import { Layer } from "../layers.js";
import { flatOverlap } from "../pairs/flat-overlap.js";
import { buildBih, searchBih } from "../search/bih.js";
import { boxesOf, boxOf } from "../search/boxes.js";
import { checkGeometry } from "../validate.js";

export interface Transfer {
  /** The target with the field, and with `coverage`: the share of each cell that the source covers. */
  readonly mesh: Mesh;
  /** For each dimension that both have: the integral of each component on either mesh. */
  readonly integrals: readonly { readonly dim: number; readonly from: number[]; readonly to: number[] }[];
}

type Visit = (target: number, source: number, measure: number) => void;

/** Each cell gets the integral over its overlaps, divided by its whole measure. Each dimension goes to its like. */
export function transfer(from: Mesh, to: Mesh, name: string, options: RunOptions = {}): Transfer {
  const field = from.fields.find((candidate) => candidate.name === name);
  const known = from.fields.map((candidate) => candidate.name);
  if (!field) throw new InputError({ file: from.source }, `there is no cell data "${name}"`, suggest(name, known));
  for (const mesh of [from, to]) checkGeometry(mesh);
  const { components } = field;
  const values = DIMS.map((dim) => new Float64Array(components * to.cells[dim].count).fill(NaN));
  const coverage = DIMS.map((dim) => new Float64Array(to.cells[dim].count));
  const integrals = [1, 2, 3].flatMap((dim) => {
    const all = simplices(from, dim);
    const valued = indicesWhere(all.count, (cell) => !Number.isNaN(field.values[dim][components * cell]));
    const source = { ...all, count: valued.length, nodes: gather(all.nodes, valued, dim + 1) };
    const given = gather(field.values[dim], valued, components);
    const target = new Layer(to, dim);
    if (source.count === 0 || target.set.count === 0) return [];
    const moved = new Float64Array(components * target.set.count);
    const visit: Visit = (t, s, measure) => {
      const weight = measure / measureOf(target.set, t);
      coverage[dim][target.cellOf(t)] += weight;
      for (let k = 0; k < components; k++) moved[components * t + k] += weight * given[components * s + k];
    };
    if (dim === 3) solidOverlaps(target.set, source, visit, options);
    const isCurved = dim < 3 && surfaceOverlaps(target.set, source, visit);
    for (let k = 0; k < moved.length; k++)
      values[dim][components * target.cellOf(Math.floor(k / components)) + (k % components)] = moved[k];
    warnOfGaps(source, target, coverage[dim], isCurved ? CURVED_SLACK : 1e-9, options);
    return { dim, from: integral(source, given), to: integral(target.set, moved) };
  });
  if (!coverage.some((shares) => shares.some((share) => share > 0))) {
    const fault = `no cell overlaps one of ${from.source} with the same dimension`;
    throw new InputError({ file: to.source }, fault, "Check that both meshes use the same coordinates and units");
  }
  const added: CellField[] = [{ name, components, values }];
  if (name !== "coverage") added.push({ name: "coverage", components: 1, values: coverage });
  const kept = to.fields.filter((old) => added.every((one) => one.name !== old.name));
  return { mesh: { ...to, fields: [...kept, ...added] }, integrals };
}

function solidOverlaps(target: Simplices, source: Simplices, visit: Visit, options: RunOptions): void {
  const { count, a, b, dim, measure } = intersectSets(target, source, options);
  for (let p = 0; p < count; p++) if (dim[p] === 3) visit(a[p], b[p], measure[p]);
}

/** Two meshes of a tilted plane are never exactly coplanar: a source cell may be this far off, over the cells' size. */
const OFF_PLANE = 1e-5;

/** Two meshes of one curved surface may differ by this share in measure. */
const CURVED_SLACK = 0.05;
/** A cell of a curved source gives all its integral away if its projections cover at least this share of it. */
const COVERED = 0.75;

/**
 * Cells in one plane overlap exactly. What is left of both meshes is then matched across the gap that their curvature
 * explains. Tells whether any was.
 */
function surfaceOverlaps(target: Simplices, source: Simplices, visit: Visit): boolean {
  const [openTarget, openSource] = [target, source].map((set) =>
    Float64Array.from({ length: set.count }, (_, s) => measureOf(set, s)),
  );
  flatOverlaps(target, source, (t, s, measure) => {
    openTarget[t] -= measure;
    openSource[s] -= measure;
    visit(t, s, measure);
  });
  const [ofTarget, ofSource] = [openTarget, openSource].map((open, k) => {
    const set = k === 0 ? target : source;
    const isOpen = (s: number): boolean => open[s] > OFF_PLANE * measureOf(set, s);
    const sags = open.some((_, s) => isOpen(s)) ? sagsOf(set) : open;
    return sags.map((sag, s) => (isOpen(s) ? sag : NaN));
  });
  const pairs: [number, number, number][] = [];
  const projected = new Float64Array(source.count);
  const collect: Visit = (t, s, measure) => {
    if (measure > 0) pairs.push([t, s, measure]);
    projected[s] += measure;
  };
  flatOverlaps(target, source, collect, { ofTarget, ofSource });
  for (const [t, s, measure] of pairs)
    visit(t, s, projected[s] >= COVERED * openSource[s] ? (measure * openSource[s]) / projected[s] : measure);
  return pairs.length > 0;
}

/**
 * Projects each source cell that lies in a target cell's plane or line on that cell's own coordinates. With `sags`, it
 * takes instead those that lie off it by no more than the sags of both; a cell with NaN has no part in that.
 */
function flatOverlaps(
  target: Simplices,
  source: Simplices,
  visit: Visit,
  sags?: { ofTarget: Float64Array; ofSource: Float64Array },
): void {
  const { dim } = target;
  const tree = buildBih(
    boxesOf(source).map((x, k) => x + (k % 6 < 3 ? -1 : 1) * (sags?.ofSource[Math.floor(k / 6)] || 0)),
  );
  const box = new Float64Array(6);
  const found = new List(Uint32Array);
  const dot = (p: number[], q: number[]): number => p[0] * q[0] + p[1] * q[1] + p[2] * q[2];
  for (let t = 0; t < target.count; t++) {
    const sag = sags?.ofTarget[t] ?? 0;
    if (Number.isNaN(sag)) continue;
    const origin = 3 * target.nodes[(dim + 1) * t];
    const offset = ({ xyz, nodes }: Simplices, at: number): number[] =>
      [0, 1, 2].map((axis) => xyz[3 * nodes[at] + axis] - target.xyz[origin + axis]);
    const [u, v] = [offset(target, (dim + 1) * t + 1), offset(target, (dim + 1) * t + (dim === 2 ? 2 : 0))];
    const [uu, uv, vv] = [dot(u, u), dot(u, v), dot(v, v) || 1];
    const size = Math.sqrt(uu + dot(v, v));
    boxOf(target, t, box);
    for (let k = 0; k < 6; k++) box[k] += (k < 3 ? -1 : 1) * (OFF_PLANE * size + sag);
    searchBih(tree, box, found);
    for (const s of found.view()) {
      const corners: number[] = [];
      let isFlat = true;
      for (let i = 0; i <= dim; i++) {
        const w = offset(source, (dim + 1) * s + i);
        const x = (dot(w, u) * vv - dot(w, v) * uv) / (uu * vv - uv * uv);
        const y = (dot(w, v) * uu - dot(w, u) * uv) / (uu * vv - uv * uv);
        const gap = Math.hypot(...w.map((part, axis) => part - x * u[axis] - y * v[axis]));
        corners.push(x, y);
        isFlat &&= gap <= OFF_PLANE * (size + Math.sqrt(dot(w, w)));
      }
      if (sags ? !isFlat && areChords(cornersOf(target, t), cornersOf(source, s), sag + sags.ofSource[s]) : isFlat)
        visit(t, s, dim * flatOverlap(dim, [0, 0, 1, 0, 0, 1], corners) * measureOf(target, t));
    }
  }
}

function integral(set: Simplices, values: Float64Array): number[] {
  const components = values.length / set.count;
  return Array.from({ length: components }, (_, k) => {
    const sum = new Sum();
    for (let s = 0; s < set.count; s++) sum.add(values[components * s + k] * measureOf(set, s));
    return sum.value;
  });
}

function warnOfGaps(
  source: Simplices,
  target: Layer,
  coverage: Float64Array,
  slack: number,
  { onWarning }: RunOptions,
): void {
  const [common] = integral(
    target.set,
    Float64Array.from({ length: target.set.count }, (_, t) => coverage[target.cellOf(t)]),
  );
  const [ofSource, ofTarget] = [source, target.set].map((set) => 1 - common / totalMeasure(set));
  const percent = (share: number): string => `${(100 * share).toPrecision(3)} % of the ${source.dim}D cells`;
  if (ofSource > slack)
    onWarning?.(`${percent(ofSource)} of the source lie outside the target; their part of the integral is lost`);
  if (ofTarget > slack)
    onWarning?.(`${percent(ofTarget)} of the target lie outside the source and count as zero; see "coverage"`);
  if (Math.min(ofSource, ofTarget) < -slack)
    onWarning?.(`${source.dim}D cells of one mesh overlap each other, and count twice`);
}

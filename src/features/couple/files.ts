// The files of `mortise couple`. Nodes, cells, traces and points count from 0 in the tables.

import type { NumberArray } from "../../../core/arrays.js";
import { SIDES } from "../../../meshes/elements.js";
import { type Content, paths, protectInputs, type StagedFile, stageFile } from "../../../meshes/formats/files.js";
import { csvLine } from "../../../meshes/formats/table.js";
import { centreAt } from "../../../meshes/measure.js";
import { partOf } from "../../../meshes/merge.js";
import { nodeCount, regionOf } from "../../../meshes/mesh.js";
import { formatMatrix, formatVector } from "../../results/matrix-market.js";
import type { MeshCoupling } from "./couple.js";
import type { InterfaceQuadrature } from "./interfaces.js";

const COUPLING_VERSION = 1;
const ROWS_A_PART = 1 << 12;

type Cell = string | number;

/** The content of `coupling.json`. */
export interface CouplingSummary {
  readonly version: number;
  readonly method: string;
  readonly meshes: readonly string[];
  readonly nodes: number;
  readonly cells: number;
  readonly traces: number;
  readonly rows: number;
  readonly points: number;
  /** The sum of the quadrature weights. */
  readonly measure: number;
}

function* table(header: string, count: number, rowOf: (row: number) => Cell[]): Content {
  yield `${header}\n`;
  for (let from = 0; from < count; from += ROWS_A_PART) {
    const length = Math.min(ROWS_A_PART, count - from);
    yield Array.from({ length }, (_, k) => csvLine([from + k, ...rowOf(from + k)])).join("");
  }
}

function four(name: string): string {
  return [0, 1, 2, 3].map((i) => `${name}_${i}`).join(",");
}

function padded(values: ArrayLike<number>, length: number): number[] {
  return Array.from({ length }, (_, i) => values[i] ?? -1);
}

function nodeTable({ mesh }: MeshCoupling): Content {
  let [part, first] = [0, 0];
  return table("node,mesh,index,x,y,z", nodeCount(mesh), (node) => {
    while (node - first >= nodeCount(mesh.parts[part])) first += nodeCount(mesh.parts[part++]);
    return [part, node - first, ...mesh.xyz.subarray(3 * node, 3 * node + 3)];
  });
}

function nodesOf({ mesh, cells }: MeshCoupling, cell: number): Uint32Array {
  const [dim, index] = [cells.dim[cell], cells.index[cell]];
  return mesh.cells[dim].nodes.subarray((dim + 1) * index, (dim + 1) * (index + 1));
}

function cellTable(coupling: MeshCoupling): Content {
  const { mesh, cells } = coupling;
  return table(`cell,mesh,tag,dim,region,${four("node")},${four("trace")}`, cells.dim.length, (cell) => {
    const [dim, index] = [cells.dim[cell], cells.index[cell]];
    const name = [partOf(mesh, dim, index), mesh.cells[dim].tags[index], dim, regionOf(mesh, dim, index).name];
    return [
      ...name,
      ...padded(nodesOf(coupling, cell), SIDES),
      ...cells.traces.subarray(SIDES * cell, SIDES * (cell + 1)),
    ];
  });
}

function traceTable(coupling: MeshCoupling): Content {
  const { mesh, cells, R } = coupling;
  const sideOf = new Uint32Array(R.columnCount);
  for (let side = cells.traces.length - 1; side >= 0; side--)
    if (cells.traces[side] >= 0) sideOf[cells.traces[side]] = side;
  const centre = new Float64Array(3);
  return table("trace,cell,dim,node_0,node_1,node_2,x,y,z", sideOf.length, (trace) => {
    const cell = sideOf[trace] >> 2;
    const nodes = nodesOf(coupling, cell).filter((_, i) => i !== (sideOf[trace] & 3));
    centreAt(mesh.xyz, nodes, 0, nodes.length, centre);
    return [cell, cells.dim[cell], ...padded(nodes, 3), ...centre];
  });
}

function pointTable({ quadrature: { weights, xyz, lower, higher } }: MeshCoupling): Content {
  return table(`point,weight,x,y,z,lower,higher,${four("lower")},${four("higher")}`, weights.length, (p) => [
    weights[p],
    ...xyz.subarray(3 * p, 3 * p + 3),
    lower.cells[p],
    higher.cells[p],
    ...[lower, higher].flatMap(({ barycentric }) => [...barycentric.subarray(SIDES * p, SIDES * (p + 1))]),
  ]);
}

function interfaceTable({ weights, xyz, normals, cells, barycentric }: InterfaceQuadrature): Content {
  const header = `point,weight,x,y,z,normal_x,normal_y,normal_z,first,second,${four("first")},${four("second")}`;
  const entries = (values: NumberArray, width: number, p: number): number[] => [
    ...values.subarray(width * p, width * (p + 1)),
  ];
  return table(header, weights.length, (p) => [
    weights[p],
    ...entries(xyz, 3, p),
    ...entries(normals, 3, p),
    ...entries(cells, 2, p),
    ...entries(barycentric, 2 * SIDES, p),
  ]);
}

/** Writes all files or none. */
export function writeCoupling(folder: string, coupling: MeshCoupling): CouplingSummary {
  const { method, mesh, cells, R, T, weights, quadrature, mass } = coupling;
  const summary: CouplingSummary = {
    version: COUPLING_VERSION,
    method,
    meshes: mesh.parts.map(({ source }) => source),
    nodes: nodeCount(mesh),
    cells: cells.dim.length,
    traces: R.columnCount,
    rows: R.rowCount,
    points: quadrature.weights.length,
    measure: quadrature.weights.reduce((sum, weight) => sum + weight, 0),
  };
  const files: Record<string, Content> = {
    "R.mtx": formatMatrix(R, "general"),
    "T.mtx": formatMatrix(T, "general"),
    "weights.mtx": formatVector(weights),
    "nodes.csv": nodeTable(coupling),
    "cells.csv": cellTable(coupling),
    "traces.csv": traceTable(coupling),
    "quadrature.csv": pointTable(coupling),
    "coupling.json": [`${JSON.stringify(summary, null, 2)}\n`],
  };
  for (const name of ["contacts", "crossings"] as const) files[`${name}.csv`] = interfaceTable(coupling[name]);
  for (const space of ["p1", "p0"] as const) {
    for (const on of ["lower", "higher"] as const)
      files[`${on}_${space}.mtx`] = formatMatrix(quadrature[on][space], "general");
    for (const other of ["p1", "p0"] as const)
      files[`mass_${space}_${other}.mtx`] = formatMatrix(mass[space][other], "general");
  }
  const staged: StagedFile[] = [];
  try {
    for (const [name, content] of Object.entries(files)) {
      protectInputs(paths().join(folder, name), summary.meshes);
      staged.push(stageFile(paths().join(folder, name), content));
    }
  } catch (error) {
    for (const file of staged) file.discard();
    throw error;
  }
  for (const file of staged) file.commit();
  return summary;
}

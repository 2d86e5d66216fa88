// Transport against the solution of Ogata and Banks (1961), and across fractures.

import { MeshBuilder } from "../../../../../meshes/builder.js";
import { type Mesh, simplexMesh } from "../../../../../meshes/mesh.js";
import { boxMesh } from "../../../../../meshes/meshing/box.js";
import { numberFaces } from "../../../../../meshes/topology.js";
import type { Summary } from "../../../../results/summary.js";
import type { Table } from "../../../../results/table.js";
import type { ProblemInput } from "../../../schema.js";
import { profileOf, rangeOf } from "../../../verification/columns.js";
import { fittedOrder } from "../../../verification/order.js";
import type { Suite, SuiteOptions } from "../../../verification/suite.js";

type Method = "implicit" | "explicit";

const [SPEED, DIFFUSION, POROSITY, END] = [1, 0.05, 0.25, 0.25];

/** exp(x²) erfc(x) = 2/√π ∫ exp(−s² − 2xs) ds over s > 0, by Simpson's rule. */
function scaledErfc(x: number): number {
  if (x < 0) return 2 * Math.exp(x * x) - scaledErfc(-x);
  const [count, step] = [1000, 6 / (1 + x / 2) / 1000];
  let sum = 1;
  for (let k = 1; k < count; k++) sum += (k % 2 ? 4 : 2) * Math.exp(-k * step * (k * step + 2 * x));
  return (2 * sum * step) / (3 * Math.sqrt(Math.PI));
}

function ogataBanks(x: number): number {
  const [behind, ahead] = [-1, 1].map((sign) => (x + sign * SPEED * END) / (2 * Math.sqrt(DIFFUSION * END)));
  return (Math.exp(-behind * behind) * (scaledErfc(behind) + scaledErfc(ahead))) / 2;
}

function massError({ transport }: Summary): number {
  return (transport as { substances: Record<string, { imbalance: number }> }).substances.concentration.imbalance;
}

async function column(
  dim: number,
  method: Method,
  cells: number,
  { signal, solve }: SuiteOptions,
): Promise<[error: number, mass: number]> {
  const size = 1 / cells;
  const max = [1, size, size].slice(0, dim);
  const { mesh, summary } = await solve(
    {
      meshes: [{ box: { min: max.map(() => 0), max, size, name: "sand" } }],
      regions: { sand: { conductivity: 1, porosity: POROSITY, diffusion: DIFFUSION } },
      boundaries: {
        inlet: { where: "x < 1e-9", inflow: SPEED * POROSITY, concentration: 1 },
        outlet: { where: "x > 1 - 1e-9", head: 0 },
      },
      time: { end: END, step: size / 4 },
      transport: { method, advection: "upwind" },
    },
    { threads: 1, signal },
  );
  const profile = profileOf(mesh, "concentration", 0);
  return [
    profile.reduce((sum, { at, value }) => sum + Math.abs(value - ogataBanks(at)), 0) / profile.length,
    massError(summary),
  ];
}

async function convergence(options: SuiteOptions): Promise<Table> {
  const rows = [];
  for (const [dim, method] of [
    [1, "implicit"],
    [1, "explicit"],
    [2, "implicit"],
    [3, "implicit"],
  ] as const) {
    const counts = [40, 80, 160].map((cells) => cells * (dim === 1 ? 4 : 1) * (options.full ? 2 : 1));
    const results = [];
    for (const cells of counts) results.push(await column(dim, method, cells, options));
    const errors = results.map(([error]) => error);
    const order = fittedOrder(
      counts.map((cells) => 1 / cells),
      errors,
    );
    rows.push({ dim, method, counts, errors, order, mass: Math.max(...results.map(([, mass]) => mass)) });
  }
  return {
    title: "The Ogata–Banks column",
    columns: ["dimension", "method", "cells along x", "coarse", "middle", "fine", "order", "mass error"],
    rows: rows.map(({ dim, method, counts, errors, order, mass }) => [
      dim,
      method,
      counts.join(", "),
      ...errors,
      order,
      mass,
    ]),
    note: "Mean errors of the concentration at the centroids, with upwinding and a step of h/4. The order must round to 1.0 or more.",
    passes: rows.every(({ order, mass }) => order >= 0.95 && mass < 1e-10),
  };
}

/** A unit cube with its sides in the plane y = 1/2 as a fracture. */
export function cubeWithMatchingFracture(size: number): Mesh {
  const { xyz, cells } = boxMesh({ min: [0, 0, 0], max: [1, 1, 1], size }, { file: "cube" });
  const builder = new MeshBuilder("cube");
  for (let at = 0; at < xyz.length; at += 3) builder.addNode(xyz[at], xyz[at + 1], xyz[at + 2]);
  const [rock, fracture] = [builder.region(3, 1, "rock"), builder.region(2, 2, "fracture")].map((region) =>
    builder.label([region]),
  );
  const { numberOf } = numberFaces({ dim: 3, xyz, ...cells[3] });
  const seen = new Set<number>();
  for (let cell = 0; cell < cells[3].count; cell++) {
    const nodes = cells[3].nodes.subarray(4 * cell, 4 * cell + 4);
    builder.addCell(3, nodes, cell + 1, rock);
    const inPlane = nodes.filter((node) => Math.abs(xyz[3 * node + 1] - 0.5) < 1e-9);
    const face = numberOf[4 * cell + nodes.findIndex((node) => !inPlane.includes(node))];
    if (inPlane.length === 3 && !seen.has(face))
      builder.addCell(2, inPlane, cells[3].count + seen.add(face).size, fracture);
  }
  return builder.finish();
}

function fracturedCube(
  coupling: ProblemInput["coupling"] | "conforming",
  method: Method,
  initial: number,
): ProblemInput {
  const corners = [0, 0.2, 0, 1, 0.6, 0, 1, 0.8, 1, 0, 0.4, 1, 0.5, 0.5, 0.5];
  const slanted = simplexMesh("fracture", 2, corners, [0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4]);
  const rock = { box: { min: [0, 0, 0], max: [1, 1, 1], size: 0.25, name: "rock" } };
  const solute = { diffusion: 1e-3, initial_concentration: initial };
  return {
    ...(coupling === "conforming"
      ? { meshes: [cubeWithMatchingFracture(0.25)] }
      : { meshes: [rock, slanted], coupling }),
    regions: {
      rock: { conductivity: 0.1, porosity: 0.05, storativity: 1e-2, ...solute },
      fracture: { conductivity: coupling === "jump" ? 1e-3 : 10, cross_section: 0.01, porosity: 0.8, ...solute },
    },
    boundaries: {
      inlet: { where: "x < 1e-9 || y < 1e-9", head: "1 - x", concentration: 1 },
      outlet: { where: "x > 1 - 1e-9", head: 0 },
    },
    initial: { head: 0 },
    time: { end: 0.08, step: 0.02 },
    transport: { method },
  };
}

async function acrossFractures({ signal, solve }: SuiteOptions): Promise<Table> {
  const rows = [];
  const cases = [
    ["conforming", "explicit"],
    ["conforming", "implicit"],
    ["auto", "explicit"],
    ...(["auto", "mortar-p0", "mortar-p1", "jump"] as const).map((name) => [name, "implicit"] as const),
  ] as const;
  for (const [coupling, method] of cases) {
    const [uniform, front] = [
      await solve(fracturedCube(coupling, method, 1), { threads: 1, signal }),
      await solve(fracturedCube(coupling, method, 0), { threads: 1, signal }),
    ];
    const [[least, most], range] = [uniform, front].map(({ mesh }) =>
      rangeOf(mesh.fields.find(({ name }) => name === "concentration")?.values.flatMap((part) => [...part]) ?? []),
    );
    rows.push([
      coupling,
      method,
      Math.max(1 - least, most - 1),
      Math.max(massError(uniform.summary), massError(front.summary)),
      ...range,
    ] as const);
  }
  return {
    title: "Unsteady flow across a fracture of 16 times the rock's porosity",
    columns: ["coupling", "method", "departure from uniform", "mass error", "front: least", "front: greatest"],
    rows,
    note: "One run starts with the inlet's concentration everywhere, and one with none.",
    passes: rows.every(
      ([, , departure, mass, least, most]) => departure < 1e-10 && mass < 1e-10 && least >= 0 && most <= 1 + 1e-10,
    ),
  };
}

export const suite: Suite = async (options) => [await convergence(options), await acrossFractures(options)];

// A grid, its compartments and the fractures on its edges as one domain.

import { concatenate, gather } from "../../../core/arrays.js";
import { InputError } from "../../../core/errors.js";
import type { RunOptions } from "../../../core/run-options.js";
import type { Elements } from "../../../meshes/elements.js";
import { numberElements, SIDES } from "../../../meshes/elements.js";
import type { Grid } from "../../../meshes/grid.js";
import {
  axisOfFace,
  cellOfFace,
  cellVolume,
  centreAlong,
  gridLines,
  indexAlong,
  isHighFace,
  lineAlong,
} from "../../../meshes/grid.js";
import type { Mesh } from "../../../meshes/mesh.js";
import { DIMS, simplexMesh } from "../../../meshes/mesh.js";
import type { GridCells, GridLayout } from "../../../solvers/schemes/grid/layout.js";
import { gridCells, gridLayout, measureAcross, outerSidesOf } from "../../../solvers/schemes/grid/layout.js";
import type { OuterSites } from "../../domain/boundaries.js";
import { selectBoundaries } from "../../domain/boundaries.js";
import type { CellFields, Domain } from "../../domain/domain.js";
import type { Interior } from "../../domain/interior.js";
import { atSide, elementSites, resultMesh } from "../../domain/meshes/element-sites.js";
import { loadMeshes } from "../../domain/meshes/load-meshes.js";
import { RegionTable } from "../../domain/regions.js";
import type { CellSites } from "../../domain/sites.js";
import type { Site } from "../../problem/fields/field.js";
import { newSite } from "../../problem/fields/field.js";
import type { KeyPath } from "../../problem/origin.js";
import type { Problem } from "../../problem/problem.js";
import { joinResults } from "../../results/join.js";
import type { Run } from "../flow/run.js";
import { buildGrid } from "./build-grid.js";
import { averageOverCells } from "./cell-means.js";
import { edgesOf, fracturesOnGrid } from "./fractures.js";
import { gridGround } from "./ground.js";

export interface GridDomain extends Domain {
  readonly grid: Grid;
  readonly layout: GridLayout;
  readonly fractures: Elements;
}

/** The segments of the problem's meshes, cut into edges of the grid. */
export function readFractures(problem: Problem, grid: Grid, options: RunOptions): Elements {
  const place = problem.origin.at("meshes");
  if (problem.settings.meshes.length === 0)
    return numberElements({ ...simplexMesh("grid", 1, [], []), regions: [], labels: [] });
  if (grid.dim === 3 || grid.compartments > 1) {
    const fault = "fractures need a planar grid with one compartment, whose edges they lie on";
    throw new InputError(place, fault, "Give the rock as a box under meshes, and remove the grid and the scheme");
  }
  return numberElements(fracturesOnGrid(grid, loadMeshes(problem, options), place, options.onWarning));
}

function atGridCell(grid: Grid, cell: number, site: Site): Site {
  const place = grid.places[cell % grid.count];
  site.x = centreAlong(grid, place, 0);
  site.y = centreAlong(grid, place, 1);
  site.z = centreAlong(grid, place, 2);
  site.dim = grid.dim;
  site.cell = -1;
  return site;
}

/** Each compartment has its own copy of the grid's labels, and those of the fractures follow. */
function gridInterior(problem: Problem, { grid, rockCount, cellCount }: GridCells, fractures: Elements): Interior {
  const { mesh } = fractures;
  const firstOfFractures = grid.compartments * grid.labels.length;
  const labelled = {
    regions: [...grid.regions, ...mesh.regions],
    labels: [
      ...Array.from({ length: grid.compartments }, () => grid.labels).flat(),
      ...mesh.labels.map((label) => label.map((region) => region + grid.regions.length)),
    ],
  };
  const partOf = (label: number): KeyPath =>
    label < firstOfFractures ? ["compartments", Math.floor(label / grid.labels.length)] : [];
  const segments = elementSites(fractures);
  const labels = new Uint32Array(cellCount);
  for (let m = 0, cell = 0; m < grid.compartments; m++)
    for (let c = 0; c < grid.count; c++) labels[cell++] = grid.cellLabels[c] + m * grid.labels.length;
  for (let f = 0; f < segments.count; f++) labels[rockCount + f] = firstOfFractures + segments.labels[f];
  const measures = new Float64Array(cellCount).fill(cellVolume(grid) * grid.depth);
  measures.set(segments.measures, rockCount);
  const cells: CellSites = {
    ...{ count: cellCount, labels, measures, noun: "cells" },
    at: (cell, site) => (cell < rockCount ? atGridCell(grid, cell, site) : segments.at(cell - rockCount, site)),
    describe(cell) {
      const { x, y, z } = cells.at(cell, newSite());
      const centre = [x, y, z].slice(0, grid.dim).map((coordinate) => Number(coordinate.toPrecision(8)));
      const where = grid.compartments > 1 ? ` in compartment ${Math.floor(cell / grid.count)}` : "";
      return `that at (${centre.join(", ")})${where}`;
    },
    own(key) {
      const own = segments.own(key);
      return own && { ...own, values: concatenate([new Float64Array(rockCount).fill(NaN), own.values]) };
    },
    // `staggered` takes its sources at the centres, as its paper does.
    average:
      problem.settings.scheme === "staggered"
        ? undefined
        : (fields, time, values) => averageOverCells(grid, cells, fields, time, values),
  };
  return { problem, regions: new RegionTable(problem, labelled, partOf), cells };
}

/** A region selects the outer sides of its own cells. */
function outerFaces({ cells, regions }: Interior, layout: GridCells, fractures: Elements): OuterSites {
  const { grid, rockCount } = layout;
  const ids = outerSidesOf(layout);
  const owners = ids.map(cellOfFace);
  const labels = gather(cells.labels, owners);
  return {
    ...{ count: ids.length, ids, cells: owners, labels },
    measures: Float64Array.from(ids, (face, k) => measureAcross(layout, owners[k], axisOfFace(face))),
    at(k, site) {
      const [cell, axis, isHigh] = [owners[k], axisOfFace(ids[k]), isHighFace(ids[k])];
      if (cell >= rockCount) return atSide(fractures, SIDES * (cell - rockCount) + 1 - isHigh, site);
      const line = lineAlong(grid, indexAlong(grid, grid.places[cell % grid.count], axis) + isHigh, axis);
      atGridCell(grid, cell, site)[axis === 0 ? "x" : axis === 1 ? "y" : "z"] = line;
      return site;
    },
    candidates({ compartment }, named) {
      const isNamed = regions.labelled.labels.map((label) => !named || label.some((region) => named.has(region)));
      const isInCompartment = (cell: number): boolean =>
        compartment === undefined || (cell < rockCount ? Math.floor(cell / grid.count) : 0) === compartment;
      return (k) => isNamed[labels[k]] && isInCompartment(owners[k]);
    },
  };
}

function gridResult({ grid, rockCount, cellCount }: GridCells, fractures: Elements, fields: CellFields): Mesh {
  const part = (from: number, to: number): CellFields =>
    Object.fromEntries(
      Object.entries(fields).map(([name, values]) => {
        const width = values.length / cellCount;
        return [name, values.subarray(width * from, width * to)];
      }),
    );
  const repeated = (byCell: Uint32Array): Uint32Array => concatenate(Array(grid.compartments).fill(byCell));
  const none = DIMS.map(() => new Float64Array(0));
  const rock: Mesh = {
    ...simplexMesh("grid", 1, [], []),
    regions: grid.regions,
    labels: grid.labels,
    fields: Object.entries(fields).map(([name, { length }]) => ({
      name,
      components: length / cellCount,
      values: none,
    })),
    boxes: {
      lines: gridLines(grid),
      places: repeated(grid.places),
      labels: repeated(grid.cellLabels),
      values: part(0, rockCount),
    },
  };
  return fractures.count > 0 ? joinResults(rock, resultMesh(fractures, part(rockCount, cellCount))) : rock;
}

function checkCompartments({ settings, origin }: Problem, { compartments }: Grid): void {
  const remedy = "Give the grid a fourth axis or compartments, and count them from 0";
  for (const [name, entry] of Object.entries(settings.regions)) {
    if (entry.compartments && entry.compartments.length !== compartments) {
      const fault = `it lists ${entry.compartments.length} compartments, but the grid has ${compartments}`;
      throw new InputError(origin.at("regions", name, "compartments"), fault, "Give an entry for each, if only {}");
    }
    if (entry.perfusion !== undefined && compartments === 1)
      throw new InputError(origin.at("regions", name, "perfusion"), "the grid has one compartment", remedy);
  }
  for (const [name, { compartment = 0 }] of Object.entries(settings.boundaries)) {
    if (compartment < compartments) continue;
    throw new InputError(
      origin.at("boundaries", name, "compartment"),
      `the grid has no compartment ${compartment}`,
      remedy,
    );
  }
}

export function gridDomain({ problem, context }: Run): GridDomain {
  const grid = context.clock.time("read", () => buildGrid(problem, context));
  problem.ground = gridGround(grid, problem.settings.gravity);
  const fractures = context.clock.time("read", () => readFractures(problem, grid, context));
  checkCompartments(problem, grid);
  const cells = gridCells(grid, edgesOf(grid, fractures));
  const interior = gridInterior(problem, cells, fractures);
  const selected = selectBoundaries(interior, outerFaces(interior, cells, fractures));
  const layout = gridLayout(cells, selected.sides.ids);
  return {
    ...interior,
    ...selected,
    grid,
    layout,
    fractures,
    toMesh: (fields) => gridResult(cells, fractures, fields),
  };
}

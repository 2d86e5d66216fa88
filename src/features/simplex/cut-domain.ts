// A mesh with cut elements as a domain: its cells are the sub-cells, and its outer sides their sides.

import { gather, List } from "../../../core/arrays.js";
import { vector } from "../../../core/vectors.js";
import type { CutCells } from "../../../geometry/cells/polyhedra.js";
import type { Piping } from "../../../solvers/schemes/pipes.js";
import type { Shapes } from "../../../solvers/schemes/simplex/cells.js";
import {
  centreOfCell,
  centreOfSide,
  elementOfCell,
  elementOfSide,
  flowCells,
  measureOfSide,
  polyhedralSide,
} from "../../../solvers/schemes/simplex/cells.js";
import { partsOfSide } from "../../../solvers/schemes/simplex/traces.js";
import type { OuterSites } from "../../domain/boundaries.js";
import { selectBoundaries } from "../../domain/boundaries.js";
import type { CellFields } from "../../domain/domain.js";
import { wallSites } from "../../domain/lines.js";
import { crossSectionHistory } from "../../domain/materials.js";
import { outerSites } from "../../domain/meshes/element-sites.js";
import type { MeshDomain } from "../../domain/meshes/mesh-domain.js";
import type { CellSites } from "../../domain/sites.js";
import { selectCellSites } from "../../domain/sites.js";
import type { Site } from "../../problem/fields/field.js";
import { subCellMesher } from "./sub-cell-mesh.js";

const centre = vector(); // Scratch of the two functions below.

/** A site belongs to the element that it is part of. */
function place({ elements }: Shapes, element: number, site: Site): Site {
  site.x = centre[0];
  site.y = centre[1];
  site.z = centre[2];
  site.dim = elements.dim[element];
  site.cell = elements.cell[element];
  return site;
}

export function atSideOf(shapes: Shapes, side: number, site: Site): Site {
  centreOfSide(shapes, side, centre);
  return place(shapes, elementOfSide(shapes.cells, side), site);
}

function atCellOf(shapes: Shapes, cell: number, site: Site): Site {
  centreOfCell(shapes, cell, centre);
  return place(shapes, elementOfCell(shapes.cells, cell), site);
}

/** A barrier may part an outer side, so each of its parts is selected on its own. */
function outerParts(whole: MeshDomain, shapes: Shapes, cut: CutCells, { labels }: CellSites): OuterSites {
  const outer = outerSites(whole.elements, whole.faces, whole.cells);
  const [parents, sides] = [new List(Uint32Array), new List(Uint32Array)];
  outer.ids.forEach((side, k) => {
    for (const part of partsOfSide(whole.elements, cut, side)) {
      if (cut.isOnContact[polyhedralSide(whole.elements, part)]) continue;
      parents.push(k);
      sides.push(part);
    }
  });
  const ids = sides.copy();
  const cells = gather(shapes.cells.ofSide, ids);
  return {
    ...{ count: ids.length, ids, cells, labels: gather(labels, cells) },
    measures: Float64Array.from(ids, (side) => measureOfSide(shapes, side)),
    at: (k, site) => atSideOf(shapes, ids[k], site),
    candidates(entry, named) {
      const isCandidate = outer.candidates(entry, named);
      return (k) => isCandidate(parents.data[k]);
    },
  };
}

/** By element: the means over its sub-cells. */
function mergeSubCells({ element, measure, cell }: CutCells, count: number, fields: CellFields): CellFields {
  const whole = new Float64Array(count);
  for (const c of cell) whole[element[c]] += measure[c];
  const mean = (values: Float64Array): Float64Array => {
    const width = values.length / element.length;
    const merged = values.slice(0, width * count);
    // Summed from differences, so that a value which all sub-cells share stays exact.
    for (let c = count; c < element.length; c++) {
      const e = element[c];
      for (let k = 0; k < width; k++)
        merged[width * e + k] += (measure[c] / whole[e]) * (values[width * c + k] - values[width * e + k]);
    }
    return merged;
  };
  return Object.fromEntries(Object.entries(fields).map(([name, values]) => [name, mean(values)]));
}

function subCellSites(whole: MeshDomain, shapes: Shapes, cut: CutCells): CellSites {
  return {
    ...selectCellSites(whole.cells, cut.element),
    measures: cut.measure,
    wholeMeasures: gather(whole.cells.measures, cut.element),
    at: (cell, site) => atCellOf(shapes, cell, site),
  };
}

/** See `CouplingOptions.sectionRatios`. */
export function sectionRatios(whole: MeshDomain, cut: CutCells, time: number): Float64Array {
  const cells = subCellSites(whole, { elements: whole.elements, cells: flowCells(whole.elements, cut) }, cut);
  const ofElements = crossSectionHistory(whole)(time);
  return crossSectionHistory({ ...whole, cells })(time).map((section, cell) => section / ofElements[cut.element[cell]]);
}

export function cutDomain(whole: MeshDomain, shapes: Shapes, cut: CutCells): MeshDomain {
  const cells = subCellSites(whole, shapes, cut);
  const interior = { ...whole, cells };
  const subCellsOf = subCellMesher(whole, shapes, cut);
  const { firstSide, sideCount } = shapes.cells;
  const walls = wallSites(interior, {
    of: (cell) => Array.from({ length: sideCount[cell] }, (_, i) => firstSide[cell] + i),
    at: (side, site) => atSideOf(shapes, side, site),
  });
  return {
    ...interior,
    ...selectBoundaries(interior, outerParts(whole, shapes, cut, cells), walls),
    toMesh(fields) {
      const mesh = whole.toMesh(mergeSubCells(cut, whole.cells.count, fields));
      const subcells = subCellsOf(mesh, fields);
      return subcells ? { ...mesh, subcells } : mesh;
    },
  };
}

/** What a node of the pipes exchanges with an element is shared among its sub-cells by their volumes. */
export function amongSubCells(piping: Piping, cut: CutCells): Piping {
  const [from, to, conductance] = [new List(Uint32Array), new List(Uint32Array), new List(Float64Array)];
  piping.exchanges.to.forEach((e, k) => {
    const cells = cut.ofCell[e] < 0 ? [e] : Array.from(cut.cell.subarray(cut.first[e], cut.first[e + 1]));
    const whole = cells.reduce((sum, cell) => sum + cut.measure[cell], 0);
    for (const cell of cells) {
      from.push(piping.exchanges.from[k]);
      to.push(cell);
      conductance.push((piping.exchanges.conductance[k] * cut.measure[cell]) / whole);
    }
  });
  return { ...piping, exchanges: { from: from.copy(), to: to.copy(), conductance: conductance.copy() } };
}

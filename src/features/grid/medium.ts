// The materials of a grid.

import { range } from "../../../core/arrays.js";
import { InputError } from "../../../core/errors.js";
import type { GridMedium } from "../../../solvers/schemes/grid/circuit.js";
import { gridCircuit } from "../../../solvers/schemes/grid/circuit.js";
import { edgeOfEnd } from "../../../solvers/schemes/grid/fracture-edges.js";
import type { GridData } from "../../../solvers/schemes/grid/stepper.js";
import { TENSOR, wallCoefficient } from "../../../solvers/schemes/simplex/materials.js";
import { conditionsAt, conditionsMayVary } from "../../domain/boundaries.js";
import type { History } from "../../domain/history.js";
import { memoised, remembered, steadied } from "../../domain/history.js";
import type { Interior } from "../../domain/interior.js";
import { missingConductivity } from "../../domain/interior.js";
import { cellDataHistory, crossSectionHistory, MATERIAL_KEYS, sampleMaterials } from "../../domain/materials.js";
import type { Write } from "../../domain/sample.js";
import { keysMayVary, sampleFields, sampleKeyWith } from "../../domain/sample.js";
import type { FieldsByLabel } from "../../domain/sites.js";
import { selectCellSites } from "../../domain/sites.js";
import { scalarAt, tensorAt } from "../../problem/fields/evaluate.js";
import type { Field } from "../../problem/fields/field.js";
import { elevation, newSite } from "../../problem/fields/field.js";
import type { Run } from "../flow/run.js";
import type { GridDomain } from "./domain.js";

const tensor = new Float64Array(TENSOR); // Scratch of writeDiagonal.

/** Two-point fluxes need a tensor whose principal axes are those of the grid. A fracture's entries come later. */
const writeDiagonal: Write = (field, site, values, at) => {
  tensorAt(field, site, tensor, 0);
  const isOblique =
    Math.abs(tensor[3]) + Math.abs(tensor[4]) + Math.abs(tensor[5]) > 1e-12 * Math.min(tensor[0], tensor[1]);
  if (isOblique && site.dim > 1) {
    const remedy = "Give a diagonal tensor, or use a mesh with scheme: mixed-hybrid";
    throw new InputError(field.place, "a grid cannot take a tensor with entries off its diagonal", remedy);
  }
  for (let axis = 0; axis < 3; axis++) values[at + axis] = tensor[axis];
};

/** With compartments in space, four entries of a conductivity are its diagonal. */
function conductivityFields({ problem, regions, grid }: GridDomain): Record<"spatial" | "across", FieldsByLabel> {
  const [found, fields] = [regions.lookUp("conductivity"), regions.fields("conductivity")];
  const hasAxis = grid.dim === 3 && (grid.compartments > 1 || problem.settings.grid?.min?.length === 4);
  const hasFourth = (field: Field, label: number): boolean => {
    const value = found[label]?.value;
    if (!hasAxis || !Array.isArray(value) || value.length !== 4) return false;
    if (field.components === 4) return true;
    throw new InputError(field.place, "a grid cannot take a matrix of four rows", "Give its four diagonal entries");
  };
  return {
    spatial: fields.map((field, label) => (field && hasFourth(field, label) ? { ...field, components: 3 } : field)),
    across: fields.map((field, label) =>
      field && hasFourth(field, label) ? { ...field, components: 1, at: (site) => field.at(site, 3) } : field,
    ),
  };
}

function samplePerfusion({ regions, cells, grid }: GridDomain, across: FieldsByLabel, time: number): Float64Array {
  if (grid.compartments === 1) return new Float64Array(0);
  const fields = regions.fields("perfusion").map((field, label) => field ?? across[label]);
  const vague = fields.find((field) => field && field.components !== 1);
  if (!vague) return sampleFields(cells, fields, "zero or positive", time);
  throw new InputError(
    vague.place,
    "a tensor says nothing of the flow between compartments",
    "Give the region a perfusion",
  );
}

function sampleClosure(fractures: Interior, time: number): Float64Array {
  return sampleKeyWith(
    fractures,
    "closure",
    time,
    new Float64Array(fractures.cells.count).fill(1),
    (field, site, values, at) => {
      values[at] = scalarAt(field, site);
      if (values[at] > 0.5 && values[at] <= 1) return;
      throw new InputError(field.place, `the value is ${values[at]}`, "It must be above 1/2 and at most 1");
    },
  );
}

function sampleMedium(domain: GridDomain, crossSection: Float64Array, time: number): GridMedium {
  const { problem, regions, cells, fractures } = domain;
  const { rockCount, edges, beside } = domain.layout;
  const { spatial, across } = conductivityFields(domain);
  const conductivity = new Float64Array(3 * cells.count);
  sampleKeyWith(domain, "conductivity", time, conductivity, writeDiagonal, spatial);
  const bare = conductivity.indexOf(0);
  if (bare >= 0) throw missingConductivity(problem, regions.nameOf(cells.labels[Math.floor(bare / 3)]));
  const inFractures = {
    ...domain,
    cells: selectCellSites(
      cells,
      range(edges.count).map((f) => rockCount + f),
    ),
  };
  const materials = sampleMaterials(inFractures, crossSection.subarray(rockCount), time);
  for (let f = 0; f < edges.count; f++) {
    const [xx, yy, , xy] = materials.conductivity.subarray(TENSOR * f);
    if (Number.isNaN(materials.normalConductivity[f]))
      materials.normalConductivity[f] = edges.normal[f] === 0 ? xx : yy;
    // The conductivity along the fracture is that of a layer which no water leaves along its normal.
    conductivity.set([xx - xy * (xy / yy), yy - xy * (xy / xx)], 3 * (rockCount + f));
  }
  const transition = Float64Array.from(beside, (cell, wall) =>
    cell < 0 ? 0 : wallCoefficient(fractures, materials, edgeOfEnd(wall), crossSection[cell]),
  );
  const perfusion = samplePerfusion(domain, across, time);
  return { conductivity, crossSection, perfusion, transition, closure: sampleClosure(inFractures, time) };
}

export function gridDataHistory(domain: GridDomain, run: Run): History<GridData> {
  const { cells, sides, layout, problem } = domain;
  const crossSectionAt = crossSectionHistory(domain);
  const mediumVaries = keysMayVary(domain, [...MATERIAL_KEYS, "cross_section", "perfusion", "closure"]);
  const mediumAt = remembered(mediumVaries, (time) => sampleMedium(domain, crossSectionAt(time), time));
  const pipingOf = run.pipes?.on(domain);
  const circuitOf = memoised((medium: GridMedium) => gridCircuit(layout, medium, pipingOf?.(medium.crossSection)));
  const cellDataAt = cellDataHistory(domain, crossSectionAt);
  const site = newSite();
  const elevationOf = (cell: number): number => elevation(problem.settings.gravity, cells.at(cell, site));
  const boundaryAt = remembered(mediumVaries || conditionsMayVary(domain), (time) => {
    const { sideResistance } = circuitOf(mediumAt(time));
    const fall = (k: number): number =>
      elevationOf(layout.entries[k]) - elevation(problem.settings.gravity, sides.at(k, site));
    return conditionsAt(domain, crossSectionAt(time), time, (k) => fall(k) / sideResistance[k]);
  });
  return steadied((time) => ({
    circuit: circuitOf(mediumAt(time)),
    cellData: cellDataAt(time),
    boundary: boundaryAt(time),
    elevationOf,
  }));
}

// The lumped scheme with layers behind the fractures, for rock that a step drains less deep than its cells are wide.

import { indicesWhere } from "../../../core/arrays.js";
import { normalise, vector } from "../../../core/vectors.js";
import { Barycentric, normalWithin } from "../../../geometry/coupling/element-geometry.js";
import { cornerOf } from "../../../meshes/elements.js";
import { elementOfSide, polyhedralSide } from "../../schemes/simplex/cells.js";
import { conductivityAlong } from "../../schemes/simplex/materials.js";
import type { StepData } from "../../schemes/simplex/step-data.js";
import { TraceStepper } from "../../schemes/simplex/stepper.js";
import type { Storage } from "../../schemes/simplex/storage.js";
import type { TraceSolver } from "../../schemes/simplex/trace-solver.js";
import { HOSTED_CAPACITY } from "../transport/layers.js";
import { findWalls } from "../transport/walls.js";
import { depthBeside, RowLayers } from "./row-layers.js";
import type { Slab } from "./slabs.js";
import { slabsFor } from "./slabs.js";
import { WallStorage } from "./wall-storage.js";

/** Of a cell's own spacing. A fracture far smaller than its cell would else get any. */
const MAX_SPACING = 5;

/** Behind conforming and cut fractures, with the capacity that lumping gives their sides. */
function slabsOnWalls({ model, cellData }: StepData, shares: Float64Array): Slab[] {
  const { elements, cells, traces, coupling, materials } = model;
  const barycentric = new Barycentric(elements);
  // The faces of a staircase are larger than the fracture, so they get none.
  const cut = Array.from(coupling.cells ? coupling.cutSides : [], (wall) => ({
    wall,
    lower: 0,
    higher: 0,
    measure: 0,
    distance: 0,
  }));
  const bySide = new Map<number, Slab>();
  for (const { host, trace, area } of findWalls(model, cut, materials.crossSection, cellData.volume)) {
    const side = traces.ofSide.indexOf(trace as number, cells.firstSide[host]);
    const k = polyhedralSide(elements, side);
    const gradient =
      cells.polyhedra && k >= 0
        ? cells.polyhedra.gradient.subarray(3 * k, 3 * k + 3)
        : barycentric.load(host).gradients[cornerOf(side)];
    const depth = (shares[side] * cellData.volume[host]) / (HOSTED_CAPACITY * area);
    bySide.set(side, { owner: side, host, normal: normalise(gradient.slice()), area, depth });
  }
  return [...bySide.values()];
}

/** That of a line of nodes with the same ratio of volume to conductance as the traces of a cell. */
function spacingOf({ model: { cells }, conductances, cellData }: StepData, cell: number, conductivity: number): number {
  const between = conductances.between.subarray(cells.firstPair[cell], cells.firstPair[cell + 1]);
  return Math.sqrt((conductivity * cellData.volume[cell]) / between.reduce((sum, one) => sum + one));
}

/**
 * Beside embedded fractures. A sudden, even flux into the rock at first only fills the traces of the rows, as it would
 * a layer of some depth H. Its mean over a fracture gives the spacing h = 2H of the line of nodes that acts alike.
 */
function slabsOnRows(data: StepData, shares: Float64Array): Slab[] {
  const { elements, cells, traces, coupling, materials } = data.model;
  const { rows, embedded } = coupling;
  if (!embedded) return [];
  const [volume, load] = [new Float64Array(traces.count), new Float64Array(traces.count)];
  traces.ofSide.forEach((t, side) => {
    if (t >= 0) volume[t] += shares[side] * data.cellData.volume[cells.ofSide[side]];
  });
  const pieces = Array.from(
    indicesWhere(embedded.row.length, (k) => embedded.row[k] >= 0),
    (k) => {
      const r = embedded.row[k];
      const entries = Array.from({ length: rows.start[r + 1] - rows.start[r] }, (_, i) => rows.start[r] + i);
      const elementOf = (entry: number): number => elementOfSide(cells, rows.columns[entry]);
      const [lower, higher] = [Math.min(...entries.map(elementOf)), Math.max(...entries.map(elementOf))];
      const inRock = entries.filter((entry) => elementOf(entry) === higher);
      const host = cells.ofSide[rows.columns[inRock[0]]];
      const normal = normalWithin(elements, lower, higher, vector());
      const [area, conductivity] = [
        embedded.area[k] * materials.crossSection[host],
        conductivityAlong(materials, host, normal, normal),
      ];
      for (const entry of inRock) load[traces.ofSide[rows.columns[entry]]] += rows.values[entry] * area;
      const fracture = elements.mesh.cells[elements.dim[lower]].labels[elements.cell[lower]];
      return { k, inRock, host, normal, area, conductivity, fracture, own: spacingOf(data, host, conductivity) };
    },
  );
  // By region: its area, and the integral of the cells' own spacing over H.
  const sums = new Map<number, [area: number, ratio: number]>();
  for (const { inRock, area, fracture, own } of pieces) {
    const filling = (entry: number): number => {
      const t = traces.ofSide[rows.columns[entry]];
      return (rows.values[entry] * load[t]) / volume[t];
    };
    const [whole, ratio] = sums.get(fracture) ?? [0, 0];
    sums.set(fracture, [whole + area, ratio + area * own * inRock.reduce((sum, entry) => sum + filling(entry), 0)]);
  }
  return pieces.map(({ k, host, normal, area, conductivity, fracture, own }) => {
    const [whole, ratio] = sums.get(fracture) as [number, number];
    const spacing = own * Math.min(MAX_SPACING, Math.max(1, (2 * whole) / ratio));
    return {
      owner: k,
      host,
      normal,
      area,
      spacing,
      depth: depthBeside(embedded.kink[k] / (area * conductivity), spacing),
    };
  });
}

export class DrainingStepper extends TraceStepper {
  declare readonly storage: Storage;
  /** What the layers hold. */
  readonly state: Record<string, Float64Array>;
  private readonly onWalls: WallStorage | undefined;
  private readonly onRows: RowLayers | undefined;

  /** `step` is the shortest that the run plans. */
  constructor(data: StepData, solver: TraceSolver, shares: Float64Array, step: number) {
    super(data, solver, shares);
    const [walls, rows] = [slabsOnWalls(data, shares), slabsOnRows(data, shares)].map((all) =>
      slabsFor(all, data, step),
    );
    this.onWalls = walls && new WallStorage(this.storage, this.past, shares, walls, data);
    this.storage = this.onWalls ?? this.storage;
    this.onRows = rows && new RowLayers(rows);
    this.state = { ...(walls && { walls: walls.layers.state.mass }), ...this.onRows?.state };
  }

  override begin(data: StepData, rate: number): void {
    super.begin(data, rate);
    this.forcing.rows = this.onRows?.lawFor(this.step);
  }

  override accept(): void {
    this.onWalls?.accept(this.step, this.heads);
    this.onRows?.accept(this.step, this.flow.exchange);
    super.accept();
  }
}

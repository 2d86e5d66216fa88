// Codimension 2. The head has a logarithmic singularity at a well, which no mesh resolves. So the well exchanges
// water evenly with a disc about as wide as the elements, which they do resolve, and the radial solution gives the
// resistance between the well and the disc's mean head: (ln(R/r) − 1/4 + skin) / (2π k). It is Peaceman's index with
// an equivalent radius that holds on any mesh and for any position of the well.

import { groupBy } from "../../core/arrays.js";
import { crossInto, dot3, normalise, vector } from "../../core/vectors.js";
import { elementOf, SIDES } from "../../meshes/elements.js";
import { intersectSets } from "../intersect-sets.js";
import { Contact } from "../pairs/contact.js";
import { freeSides } from "./crossings.js";
import { Barycentric, edgeOf, pointAt, Span, triangleNormal } from "./element-geometry.js";
import { forEachNear } from "./near.js";
import { partOf } from "./overlaps.js";
import { type Degree, onHigher, onLower, Points } from "./points.js";
import { transmissivity } from "./resistance.js";
import type { RowWriter } from "./rows.js";
import type { Barriers, Scene } from "./scene.js";
import { setOf } from "./sheets.js";
import { DiscPlacer } from "./wells/disc.js";
import { warnOfHeldEnds } from "./wells/held-ends.js";
import { type Inlet, linksOf } from "./wells/interference.js";
import { writeLateralRows } from "./wells/laterals.js";
import type { CoupledSource } from "./wells/near-field.js";
import { warnOfShortWells } from "./wells/short-wells.js";

/** Pieces of a well join in one row while the rock's conductivity stays within this factor. */
const SAME_ROCK = 1.2;

/** An inlet, with the coordinates of its place on the well's segment. */
type Placed = Inlet & { readonly onWell: Float64Array };

export interface WellRows {
  /** The segments that meet rock or a fracture. */
  readonly coupled: ReadonlySet<number>;
  readonly sources: readonly CoupledSource[];
}

export function writeWellRows(scene: Scene, wells: Uint32Array, barriers: Barriers, writer: RowWriter): WellRows {
  if (wells.length === 0) return { coupled: new Set(), sources: [] };
  const placer = new DiscPlacer(scene, barriers);
  const [screens, piercings] = [findScreens(scene, wells), findPiercings(scene, wells)];
  warnOfShortWells(scene, screens);
  warnOfHeldEnds(scene, screens);
  const { start, items } = groupBy(screens.lower.view(), scene.elements.first[2]);
  const inlets: Placed[] = [];
  for (const well of wells) {
    const along = (p: number): number => screens.weights.data[onLower(p) + 1];
    const own = [...items.subarray(start[well], start[well + 1])].sort((p, q) => along(p) - along(q));
    for (const station of stationsOf(scene, screens, own))
      inlets.push(...screenInlets(scene, screens, station, barriers, placer));
  }
  for (let p = 0; p < piercings.count; p++) inlets.push(...piercingInlets(scene, piercings, p, placer));
  const sources = writeInlets(
    inlets.filter(({ resistance }) => resistance < Infinity),
    writer,
  );
  writeLateralRows(scene, wells, writer);
  return { coupled: new Set([...screens.lower.view(), ...piercings.lower.view()]), sources };
}

function writeInlets(inlets: readonly Placed[], writer: RowWriter): CoupledSource[] {
  const sources = inlets.map(({ disc: { mean, ...source } }): CoupledSource => ({ ...source, rows: [] }));
  const addGap = (k: number, sign: number): void => {
    const { well, onWell, disc, conductance } = inlets[k];
    writer.addLinear(well, onWell, 0, sign);
    disc.mean.write(writer, -sign);
    sources[k].rows.push([writer.count, sign / (conductance * (disc.length || 1))]);
  };
  for (const { from, to, weight } of linksOf(inlets)) {
    addGap(from, 1);
    if (to >= 0) addGap(to, -1);
    writer.endRow(weight);
  }
  return sources;
}

/** The pieces of the wells in tetrahedra. One that runs along the outer boundary may lie just outside. */
export function findScreens(scene: Scene, wells: Uint32Array, degree: Degree = 1): Points {
  const { elements } = scene;
  const pieces = intersectSets(setOf(elements, 1, wells), elements.sets[3], scene.options);
  const cover = new Float64Array(elements.first[2]);
  for (let p = 0; p < pieces.count; p++) cover[wells[pieces.a[p]]] += partOf(pieces, p);
  const items = wells.filter((well) => cover[well] < 0.999 * elements.measure[well]);
  const near = new Points(degree);
  const nearCover = new Float64Array(cover.length);
  forEachNear(
    scene,
    { items, areSides: false },
    3,
    () => true,
    (well, host, contact, fraction) => {
      near.add(well, host, contact, fraction * elements.measure[well]);
      nearCover[well] += fraction * elements.measure[well];
    },
  );
  const points = new Points(degree);
  for (let p = 0; p < near.count; p++) {
    const well = near.lower.data[p];
    if (nearCover[well] > cover[well]) points.copy(near, p, Math.min(1, elements.measure[well] / nearCover[well]));
  }
  const contact = new Contact();
  for (let p = 0; p < pieces.count; p++) {
    const well = wells[pieces.a[p]];
    if (partOf(pieces, p) === 0 || nearCover[well] > cover[well]) continue;
    // A well that runs along a contact lies in both blocks.
    const once = cover[well] > 1.001 * elements.measure[well] ? elements.measure[well] / cover[well] : 1;
    points.add(well, elements.first[3] + pieces.b[p], pieces.read(p, contact), once * partOf(pieces, p));
  }
  return points;
}

/** Where wells pass through triangles or end on them. The measures at one place add up to 1. */
function findPiercings(scene: Scene, wells: Uint32Array): Points {
  const { elements, sheets, reach } = scene;
  const barycentric = new Barycentric(elements);
  const weights = new Float64Array(SIDES);
  const leaves = (well: number, host: number): boolean =>
    [0, 1].some(
      (i) => barycentric.load(host).weigh(elements.mesh.xyz, 3 * elements.nodes[SIDES * well + i], weights) > reach,
    );
  const points = new Points();
  const isWell = new Set(wells);
  const ended = new Set<number>();
  const items = freeSides(scene, 1).filter((side) => isWell.has(elementOf(side)));
  forEachNear(scene, { items, areSides: true }, 2, leaves, (side, host, contact) => {
    const key = elementOf(side) * sheets.count + sheets.of[host];
    if (!ended.has(key)) points.add(elementOf(side), host, contact, 1);
    ended.add(key);
  });
  const pieces = intersectSets(setOf(elements, 1, wells), elements.sets[2], scene.options);
  const contact = new Contact();
  for (let p = 0; p < pieces.count; p++) {
    const [well, host] = [wells[pieces.a[p]], elements.first[2] + pieces.b[p]];
    if (pieces.dim[p] > 0 || ended.has(well * sheets.count + sheets.of[host]) || !leaves(well, host)) continue;
    points.add(well, host, pieces.read(p, contact), pieces.share[p]);
  }
  return points;
}

/** Splits the pieces of one segment, in their order along it, into runs about as long as a tetrahedron. */
function stationsOf({ elements, medium }: Scene, points: Points, pieces: readonly number[]): number[][] {
  if (pieces.length === 0) return [];
  const axis = normalise(edgeOf(elements, points.lower.data[pieces[0]], 1, vector()));
  const span = new Span();
  const stations: number[][] = [];
  let [room, rock] = [0, 0];
  for (const p of pieces) {
    const host = points.higher.data[p];
    const conductivity = medium.conductivity(host, axis, axis);
    if (room < points.measure.data[p] / 2 || conductivity > SAME_ROCK * rock || rock > SAME_ROCK * conductivity) {
      stations.push([]);
      room = span.measure(elements, host, axis, points.weights.data, onHigher(p)).width;
      rock = conductivity;
    }
    stations[stations.length - 1].push(p);
    room -= points.measure.data[p];
  }
  return stations;
}

function screenInlets(
  scene: Scene,
  points: Points,
  station: readonly number[],
  barriers: Barriers,
  placer: DiscPlacer,
): Placed[] {
  const { elements, medium, sheets } = scene;
  const well = points.lower.data[station[0]];
  const axis = normalise(edgeOf(elements, well, 1, vector()));
  const length = station.reduce((sum, p) => sum + points.measure.data[p], 0);
  const hosts = station.map((p) => points.higher.data[p]);
  const middle =
    station.reduce((sum, p) => sum + points.measure.data[p] * points.weights.data[onLower(p) + 1], 0) / length;
  const weightsAt = (share: number): Float64Array => {
    const along = middle + ((share - 0.5) * length) / elements.measure[well];
    return Float64Array.of(1 - along, along);
  };
  const [from, to, centre] = [vector(), vector(), vector()];
  pointAt(elements, well, weightsAt(0), 0, from);
  pointAt(elements, well, weightsAt(1), 0, to);
  const radius = medium.radiusOf(well);
  const across = normalise(
    crossInto(axis, Math.abs(axis[0]) < 0.7 ? Float64Array.of(1, 0, 0) : Float64Array.of(0, 1, 0), vector()),
  );
  // Each stretch between barriers draws from its own side.
  const shields = barriers.shieldsAlong(from, to, hosts[0]);
  const ends = [0, ...shields, 1];
  const inlets: Placed[] = [];
  for (let k = 1; k < ends.length; k++) {
    const stretch = (ends[k] - ends[k - 1]) * length;
    if (shields.length > 0 && stretch <= scene.reach) continue;
    const weights = weightsAt((ends[k - 1] + ends[k]) / 2);
    pointAt(elements, well, weights, 0, centre);
    const bore = { centre, axis, length: stretch, across, radii: [radius, radius], skin: medium.skin[well] };
    const disc = placer.place({ ...bore, isDrain: medium.isDrain?.[well] === 1 }, hosts);
    if (!disc) continue;
    const conductance = 2 * Math.PI * disc.frame.conductivity;
    const resistance = (disc.logarithm / conductance + medium.wallResistance(well)) / stretch;
    inlets.push({ disc, well, onWell: weights, sheet: sheets.of[well], body: -1, conductance, resistance });
  }
  return inlets;
}

function piercingInlets(scene: Scene, points: Points, p: number, placer: DiscPlacer): Placed[] {
  const { elements, medium, sheets } = scene;
  const [well, host] = [points.lower.data[p], points.higher.data[p]];
  const centre = vector();
  pointAt(elements, host, points.weights.data, onHigher(p), centre);
  const axis = triangleNormal(elements, host, vector());
  const direction = normalise(edgeOf(elements, well, 1, vector()));
  const cosine = Math.max(Math.abs(dot3(axis, direction)), 0.01);
  const across = normalise(
    cosine < 0.9999 ? crossInto(axis, direction, vector()) : edgeOf(elements, host, 1, vector()),
  );
  const radius = medium.radiusOf(well);
  const bore = { centre, axis, length: 0, across, radii: [radius, radius / cosine], skin: medium.skin[well] };
  const disc = placer.place({ ...bore, isDrain: medium.isDrain?.[well] === 1 }, [host]);
  if (!disc) return [];
  const conductance = 2 * Math.PI * disc.frame.conductivity * medium.crossSection[host];
  const inFracture = disc.logarithm / conductance + medium.wallResistance(well) / medium.crossSection[host];
  const onWell = points.weights.data.slice(onLower(p), onLower(p) + 2);
  const inWell = (Math.max(0, onWell[1] * (1 - onWell[1])) * elements.measure[well]) / transmissivity(scene, well);
  const resistance = (inFracture + inWell) / points.measure.data[p];
  return [{ disc, well, onWell, sheet: sheets.of[well], body: sheets.of[host], conductance, resistance }];
}

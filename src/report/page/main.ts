// The script of the page: it ties the controls to the picture.
import { Plane, Vector3 } from "three";
import { shortNumber } from "../../results/plot.js";
import { arrowShapes } from "./arrows.js";
import { cssColour, GRADIENT, regionColour, Scale } from "./colours.js";
import { Layer } from "./layer.js";
import { Model } from "./model.js";
import { Overlay } from "./overlay.js";
import { savePicture } from "./picture.js";
import { type Cut, cellShapes, Shapes, skinShapes, sliceShapes } from "./shapes.js";
import { cornerValues } from "./smooth.js";
import { Stage, VIEWPOINT } from "./stage.js";

const COLUMN_PIXELS = 60;
const PLANE_STEPS = 200;
const MAX_LISTED_REGIONS = 40;

const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const input = (id: string): HTMLInputElement => element(id) as HTMLInputElement;

const model = new Model(JSON.parse(element("scene").textContent));
const { fields, firstField, frames, regions, groups, bounds, stops } = model.scene;
const canvas = document.querySelector("canvas") as HTMLCanvasElement;
const stage = new Stage(canvas, model);
const isShown = model.scene.hidden.map((isHidden) => !isHidden);
const isFlat = model.flatAxis >= 0;
const cellLayers = [0, 1, 2].map((dim) => new Layer(dim, isFlat, 1, model.isColumn ? COLUMN_PIXELS : undefined));
const [skin, slice] = [new Layer(2, isFlat, 2), new Layer(2, isFlat, 2)];
const layers = [...cellLayers, skin, slice];
const surfaces = [cellLayers[2], skin, slice];
/** By surface. */
const arrows = surfaces.map(() => new Layer(1, isFlat, 1, 1.3, 2.8));
const overlay = new Overlay(model, stage);
stage.scene.add(...layers, ...arrows);
const groupIndex = new Map([...new Set(groups)].map((name, k) => [name, k]));
const colourOfRegion = groups.map((name) => regionColour(groupIndex.get(name) ?? 0));

/** −1 stands for the regions. */
const chosenField = (): number => Number(input("field").value);
const chosenFrame = (): number => Number(input("time").value);
let scale: Scale | undefined;
/** The field at the corners of the cells, while it is shown smooth. */
let smooth: Float32Array | undefined;

function chosenCut(): Cut {
  const axis = Number(input("axis").value);
  const step = Number(input("plane").value);
  const fraction = (step + 0.01) / (PLANE_STEPS + 0.02);
  return { axis, position: stops?.[axis]?.[step] ?? bounds[axis] + fraction * (bounds[axis + 3] - bounds[axis]) };
}

function showRegions(): void {
  for (const [dim, layer] of cellLayers.entries()) layer.setShapes(cellShapes(model, dim, isShown));
  skin.setShapes(skinShapes(model, isShown));
  showCut();
  showField();
}

function showCut(): void {
  const cut = chosenCut();
  const { axis, position } = cut;
  const away = -Math.sign(VIEWPOINT[axis]);
  const plane = axis < 0 ? undefined : new Plane(new Vector3().setComponent(axis, away), -away * position);
  const showsEdges = input("edges").checked;
  slice.setShapes(sliceShapes(model, cut, isShown));
  slice.setStyle(undefined, showsEdges);
  skin.setStyle(plane, showsEdges);
  arrows[1].setStyle(plane, false);
  overlay.setPlane(plane);
  for (const layer of [...cellLayers, arrows[0]])
    layer.setStyle(input("cut-all").checked ? plane : undefined, showsEdges);
  input("plane").disabled = axis < 0;
  element("plane-value").textContent = axis < 0 ? "" : `${model.coordinate(position, axis)}`;
}

function showField(): void {
  const field = chosenField();
  scale = field < 0 ? undefined : new Scale(model, field, isShown, input("log").checked);
  const [least, , most] = scale?.ticks() ?? [];
  input("least").placeholder = least === undefined ? "" : shortNumber(least, 6);
  input("most").placeholder = most === undefined ? "" : shortNumber(most, 6);
  scale?.limit(input("least").valueAsNumber, input("most").valueAsNumber);
  element("legend").hidden = !scale;
  element("legend-name").textContent = fields[field] ?? "";
  const ticks = scale?.ticks() ?? [];
  const digits = [3, 4, 5, 6].find((count) => new Set(ticks.map((tick) => shortNumber(tick, count))).size === 3) ?? 3;
  element("ticks").replaceChildren(
    ...ticks.map((tick) =>
      Object.assign(document.createElement("span"), { textContent: shortNumber(tick, digits + 1) }),
    ),
  );
}

/** A range belongs to its field, and only heads are continuous as a rule. */
function resetField(): void {
  for (const id of ["least", "most"]) input(id).value = "";
  input("smooth").checked =
    /^(pressure_)?head/.test(fields[chosenField()]) && fields[chosenField()] !== "head_gradient";
}

function showOpacity(): void {
  const [rock, fractures] = ["rock-opacity", "fracture-opacity"].map((id) => Number(input(id).value) / 100);
  skin.setOpacity(rock);
  slice.setOpacity(rock);
  cellLayers[2].setOpacity(fractures);
}

/** Surfaces that are mostly clear get none. */
function showArrows(): void {
  const velocity = input("arrows").checked ? model.vectors("velocity", chosenFrame()) : undefined;
  surfaces.forEach((surface, k) => {
    const isSeen = Number(input(k === 0 ? "fracture-opacity" : "rock-opacity").value) >= 50;
    arrows[k].setShapes(velocity && isSeen ? arrowShapes(surface.shapes, velocity) : new Shapes());
    arrows[k].paint(() => 0xffffff);
  });
}

function paint(changed: readonly Layer[] = layers): void {
  const frame = chosenFrame();
  const values = scale && model.values(chosenField(), frame);
  if (changed === layers)
    smooth = scale && input("smooth").checked ? cornerValues(model, chosenField(), frame, isShown) : undefined;
  for (const layer of changed) {
    layer.paint((cell, corner) => {
      if (!scale || !values) return colourOfRegion[model.regionOf[cell]];
      return scale.colour(smooth ? layer.shapes.valueAt(corner, cell, smooth) : values[cell]);
    });
  }
  showArrows();
  element("time-value").textContent = shortNumber(frames[frame].time, 6);
  stage.draw();
}

function showValue(event: MouseEvent): void {
  const ray = stage.rayAt(event);
  const [hit] = layers.flatMap((layer) => layer.pick(ray) ?? []).sort((one, other) => one.distance - other.distance);
  element("picked").hidden = !hit;
  if (!hit) return;
  const place = hit.point.toArray().map((value, axis) => model.coordinate(value, axis));
  const values = fields.map((name, field) => [name, model.values(field, chosenFrame())[hit.cell]] as const);
  const lines = values.flatMap(([name, value]) => (Number.isNaN(value) ? [] : `${name}: ${shortNumber(value, 7)}`));
  const region = model.regionOf[hit.cell];
  const name = groups[region] === regions[region] ? regions[region] : `${groups[region]} (${regions[region]})`;
  element("picked").textContent = [`${name} at (${place.join(", ")})`, ...lines].join("\n");
}

/** A check box for each region or named set, or for each family of numbered ones where there are many. */
function listRegions(): void {
  const used = [...new Set(model.regionOf)].sort((one, other) => one - other);
  const areMany = new Set(used.map((region) => groups[region])).size > MAX_LISTED_REGIONS;
  const listed = new Map<string, number[]>();
  for (const region of used) {
    const name = areMany ? groups[region].replace(/\d+$/, "*") : groups[region];
    if (!listed.get(name)?.push(region)) listed.set(name, [region]);
  }
  for (const [name, members] of listed) {
    const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: isShown[members[0]] });
    box.style.accentColor = cssColour(colourOfRegion[members[0]]);
    box.addEventListener("change", () => {
      for (const region of members) isShown[region] = box.checked;
      showRegions();
      paint();
    });
    element("regions").appendChild(document.createElement("label")).append(box, ` ${name}`);
  }
}

/** The last time, unless the field has faded by then. */
function firstFrame(): number {
  if (firstField < 0) return frames.length - 1;
  const spreads = frames.map((_, frame) => {
    const values = model.values(firstField, frame).filter(Number.isFinite);
    return (
      values.reduce((most, value) => Math.max(most, value), -Infinity) -
      values.reduce((least, value) => Math.min(least, value), Infinity)
    );
  });
  const widest = Math.max(...spreads);
  return spreads.findLastIndex((spread) => !(spread < 0.7 * widest));
}

function setUpControls(): void {
  element("field").append(...fields.map((name, field) => new Option(name, `${field}`)), new Option("region", "-1"));
  input("field").value = `${firstField}`;
  const lastStep = stops ? stops[0].length - 1 : PLANE_STEPS;
  Object.assign(input("plane"), { min: 0, max: lastStep, value: lastStep / 2 });
  Object.assign(input("time"), { max: frames.length - 1, value: firstFrame() });
  input("axis").value = model.skin.length > 0 ? "1" : "-1";
  input("edges").checked = model.skin.length + model.first[3] < 20_000;
  element("cutting").hidden = isFlat;
  element("cutting-all").hidden = isFlat || model.first[3] === 0;
  element("timing").hidden = frames.length < 2;
  element("veiling").hidden = model.skin.length === 0;
  element("veiling-fractures").hidden = isFlat || model.first[3] === model.first[2];
  element("arrowing").hidden = !frames[0].directions.velocity || model.first[4] === model.first[2];
  element("pathing").hidden = !model.scene.paths;
  element("pointing").hidden = !model.scene.marks.some(({ kind }) => kind === "point");
  if (model.scene.paths && model.skin.length > 0) input("rock-opacity").value = "35"; // They run inside it.
  element("save").addEventListener("click", () =>
    savePicture(canvas.parentElement as HTMLElement, fields[chosenField()] ?? "regions"),
  );
  element("bar").style.background = GRADIENT;
  const on = (ids: readonly string[], update: () => void, changed?: readonly Layer[]): void => {
    for (const id of ids) {
      element(id).addEventListener("input", () => {
        update();
        paint(changed);
      });
    }
  };
  element("field").addEventListener("input", resetField);
  on(["field", "log", "least", "most", "smooth"], showField);
  on(["rock-opacity", "fracture-opacity", "arrows"], showOpacity, []);
  on(["axis", "plane", "cut-all", "edges"], showCut, [slice]);
  on(["time"], () => element("picked").toggleAttribute("hidden", true));
  let pressed: MouseEvent | undefined;
  canvas.addEventListener("pointerdown", (event) => {
    pressed = event;
  });
  canvas.addEventListener("click", (event) => {
    if (pressed && Math.hypot(event.x - pressed.x, event.y - pressed.y) < 4) showValue(event);
  });
}

setUpControls();
resetField();
showOpacity();
listRegions();
showRegions();
paint();
document.body.dataset.ready = "true";

// The script of the page: it ties the controls to the picture.
import { Plane, Vector3 } from "three";
import { shortNumber } from "../../results/plot.js";
import { cssColour, GRADIENT, regionColour, Scale } from "./colours.js";
import { Layer } from "./layer.js";
import { Model } from "./model.js";
import { type Cut, cellShapes, skinShapes, sliceShapes } from "./shapes.js";
import { Stage, VIEWPOINT } from "./stage.js";

const COLUMN_PIXELS = 60;
const PLANE_STEPS = 200;
const MAX_LISTED_REGIONS = 40;

const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const input = (id: string): HTMLInputElement => element(id) as HTMLInputElement;

const model = new Model(JSON.parse(element("scene").textContent));
const { fields, firstField, frames, regions, bounds, stops } = model.scene;
const canvas = document.querySelector("canvas") as HTMLCanvasElement;
const stage = new Stage(canvas, model);
const isShown = model.scene.hidden.map((isHidden) => !isHidden);
const isFlat = model.flatAxis >= 0;
const cellLayers = [0, 1, 2].map((dim) => new Layer(dim, isFlat, 1, model.isColumn ? COLUMN_PIXELS : undefined));
const [skin, slice] = [new Layer(2, isFlat, 2), new Layer(2, isFlat, 2)];
const layers = [...cellLayers, skin, slice];
stage.scene.add(...layers);

/** −1 stands for the regions. */
const chosenField = (): number => Number(input("field").value);
let scale: Scale | undefined;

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
  for (const layer of cellLayers) layer.setStyle(input("cut-all").checked ? plane : undefined, showsEdges);
  input("plane").disabled = axis < 0;
  element("plane-value").textContent = axis < 0 ? "" : `${model.coordinate(position, axis)}`;
}

function showField(): void {
  const field = chosenField();
  scale = field < 0 ? undefined : new Scale(model, field, isShown, input("log").checked);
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

function paint(changed: readonly Layer[] = layers): void {
  const frame = Number(input("time").value);
  const values = scale && model.values(chosenField(), frame);
  for (const layer of changed)
    layer.paint((cell) => (scale && values ? scale.colour(values[cell]) : regionColour(model.regionOf[cell])));
  element("time-value").textContent = shortNumber(frames[frame].time, 6);
  stage.draw();
}

function showValue(event: MouseEvent): void {
  const ray = stage.rayAt(event);
  const [hit] = layers.flatMap((layer) => layer.pick(ray) ?? []).sort((one, other) => one.distance - other.distance);
  element("picked").hidden = !hit;
  if (!hit) return;
  const place = hit.point.toArray().map((value, axis) => model.coordinate(value, axis));
  const values = fields.map(
    (name, field) => [name, model.values(field, Number(input("time").value))[hit.cell]] as const,
  );
  const lines = values.flatMap(([name, value]) => (Number.isNaN(value) ? [] : `${name}: ${shortNumber(value, 7)}`));
  element("picked").textContent = [`${regions[model.regionOf[hit.cell]]} at (${place.join(", ")})`, ...lines].join(
    "\n",
  );
}

/** A check box for each region, or for each family of numbered ones where there are many. */
function listRegions(): void {
  const used = [...new Set(model.regionOf)].sort((one, other) => one - other);
  const groups = new Map<string, number[]>();
  for (const region of used) {
    const name = used.length > MAX_LISTED_REGIONS ? regions[region].replace(/\d+$/, "*") : regions[region];
    if (!groups.get(name)?.push(region)) groups.set(name, [region]);
  }
  for (const [name, members] of groups) {
    const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: isShown[members[0]] });
    box.style.accentColor = cssColour(regionColour(members[0]));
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
  element("bar").style.background = GRADIENT;
  const on = (ids: readonly string[], update: () => void, changed?: readonly Layer[]): void => {
    for (const id of ids) {
      element(id).addEventListener("input", () => {
        update();
        paint(changed);
      });
    }
  };
  on(["field", "log"], showField);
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
listRegions();
showRegions();
paint();
document.body.dataset.ready = "true";

// Boundaries, observation points and pathlines, each with its check box.
import { BufferAttribute, BufferGeometry, type Object3D, type Plane, Points, PointsMaterial, Vector3 } from "three";
import { boundaryColour, cssColour } from "./colours.js";
import { Layer } from "./layer.js";
import { type Model, unpack } from "./model.js";
import { Shapes } from "./shapes.js";
import type { Stage } from "./stage.js";

const PATH_COLOUR = 0xff7a1a;
/** A boundary with more marks would hide the field, and is off at first. */
const FEW_MARKS = 12;
/** The opacity of the marks on a wall that something hides. */
const BEHIND = 0.3;

/** Round, rimmed, and a little nearer to the eye than the surface that they lie on. */
function dots(
  xyz: Float32Array,
  color: number,
  size: number,
  depthTest: boolean,
): Points<BufferGeometry, PointsMaterial> {
  const material = new PointsMaterial({
    color,
    size,
    sizeAttenuation: false,
    depthTest,
    depthWrite: false,
    transparent: true,
  });
  material.onBeforeCompile = (shader): void => {
    shader.vertexShader = shader.vertexShader.replace(/}\s*$/, "gl_Position.z -= 0.004; }");
    shader.fragmentShader = shader.fragmentShader.replace(
      /}\s*$/,
      "float r = length(gl_PointCoord - 0.5); if (r > 0.5) discard; if (r > 0.36) gl_FragColor.rgb *= 0.25; }",
    );
  };
  const points = new Points(new BufferGeometry().setAttribute("position", new BufferAttribute(xyz, 3)), material);
  points.renderOrder = 9;
  return points;
}

function pathLayer(model: Model, packed: string): Layer {
  const [ends, shapes] = [new Float32Array(unpack(packed)), new Shapes()];
  for (let at = 0; at < ends.length; at += 6) shapes.add(0, ends.subarray(at, at + 6), 2);
  const layer = new Layer(1, model.flatAxis >= 0, 1, 1.5, 0);
  layer.setShapes(shapes);
  layer.paint(() => PATH_COLOUR);
  return layer;
}

export class Overlay {
  private readonly onWalls: PointsMaterial[] = [];

  /** The check boxes are in the page: `mark-0`, `mark-1`, … for the boundaries, `points` and `paths`. */
  constructor(
    model: Model,
    private readonly stage: Stage,
  ) {
    const { marks, paths } = model.scene;
    const points: (Object3D | HTMLElement)[] = [];
    marks.forEach(({ name, kind, xyz: packed }, k) => {
      const xyz = new Float32Array(unpack(packed));
      if (kind === "point") {
        points.push(dots(xyz, 0xffffff, 10, false), stage.addLabel(name, new Vector3().fromArray(xyz), "name"));
        return;
      }
      const isFew = xyz.length <= 3 * FEW_MARKS;
      const isOnWall = kind === "wall" && !isFew;
      const drawn = [dots(xyz, boundaryColour(k), isFew ? 10 : 7, false)];
      if (isOnWall && model.flatAxis < 0) {
        drawn[0].material.opacity = BEHIND;
        drawn.push(dots(xyz, boundaryColour(k), 7, true));
        this.onWalls.push(...drawn.map(({ material }) => material));
      }
      this.tie(`mark-${k}`, drawn, boundaryColour(k), !isOnWall);
    });
    if (points.length > 0) this.tie("points", points, 0x30343a, points.length <= 2 * FEW_MARKS);
    if (paths) this.tie("paths", [pathLayer(model, paths)], PATH_COLOUR, true);
  }

  /** The marks on walls are cut away with the rock. */
  setPlane(plane: Plane | undefined): void {
    for (const material of this.onWalls) material.clippingPlanes = plane ? [plane] : [];
  }

  private tie(id: string, parts: readonly (Object3D | HTMLElement)[], colour: number, isOn: boolean): void {
    const box = document.getElementById(id) as HTMLInputElement;
    const show = (): void => {
      for (const part of parts) {
        if (part instanceof HTMLElement) part.style.visibility = box.checked ? "" : "hidden";
        else if (box.checked) this.stage.scene.add(part);
        else part.removeFromParent();
      }
    };
    box.checked = isOn;
    box.style.accentColor = cssColour(colour);
    box.addEventListener("input", () => {
      show();
      this.stage.draw();
    });
    show();
  }
}

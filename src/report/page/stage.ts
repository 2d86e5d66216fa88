// The camera, the light and the frame around the model.
import {
  AmbientLight,
  Box3,
  Box3Helper,
  ColorManagement,
  DirectionalLight,
  LinearSRGBColorSpace,
  MOUSE,
  OrthographicCamera,
  Raycaster,
  Scene,
  Vector2,
  Vector3,
  WebGLRenderer,
} from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { Model } from "./model.js";

/** The side from which each axis is first seen. The cutting plane removes what lies on that side. */
export const VIEWPOINT = [0.62, -1, 0.6];
const MARGIN = 1.14;

export class Stage {
  readonly scene = new Scene();
  private readonly renderer: WebGLRenderer;
  private readonly camera = new OrthographicCamera(-1, 1, 1, -1, 0.1, 8);
  private readonly labels: { element: HTMLElement; at: Vector3 }[] = [];
  /** Half the width and height of the model as first seen. */
  private readonly extent = new Vector2(1e-3, 1e-3);

  constructor(
    private readonly canvas: HTMLCanvasElement,
    model: Model,
  ) {
    ColorManagement.enabled = false; // The colours of the legend reach the screen unchanged.
    this.renderer = new WebGLRenderer({ canvas, antialias: true, alpha: true, preserveDrawingBuffer: true });
    this.renderer.outputColorSpace = LinearSRGBColorSpace;
    this.renderer.localClippingEnabled = true;
    const { camera } = this;
    const { flatAxis } = model;
    const { bounds } = model.scene;
    camera.up.set(0, flatAxis === 2 ? 1 : 0, flatAxis === 2 ? 0 : 1);
    if (flatAxis < 0) camera.position.fromArray(VIEWPOINT).setLength(4);
    else camera.position.setComponent(flatAxis, 4 * Math.sign(VIEWPOINT[flatAxis]));
    const controls = new OrbitControls(camera, canvas);
    controls.zoomToCursor = true;
    controls.enableRotate = flatAxis < 0;
    if (flatAxis >= 0) controls.mouseButtons.LEFT = MOUSE.PAN;
    controls.addEventListener("change", () => this.draw());

    const light = new DirectionalLight(0xffffff, 0.42 * Math.PI);
    light.position.set(-2, 3, 0);
    const box = new Box3().setFromArray(bounds);
    this.scene.add(camera.add(light), new AmbientLight(0xffffff, 0.66 * Math.PI), new Box3Helper(box, 0x9aa3ad));
    camera.updateMatrixWorld();
    for (let corner = 0; corner < 8; corner++) {
      const seen = new Vector3().fromArray([0, 1, 2].map((axis) => bounds[axis + 3 * ((corner >> axis) & 1)]));
      seen.applyMatrix4(camera.matrixWorldInverse);
      this.extent.max(new Vector2(Math.abs(seen.x), Math.abs(seen.y)));
    }
    this.addLabels(model);
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  draw(): void {
    const { camera, canvas, renderer, extent } = this;
    const { clientWidth: width, clientHeight: height } = canvas;
    const half = MARGIN * Math.max(extent.y, (extent.x * height) / width);
    Object.assign(camera, { top: half, bottom: -half, right: (half * width) / height, left: (-half * width) / height });
    camera.updateProjectionMatrix();
    renderer.setPixelRatio(devicePixelRatio);
    renderer.setSize(width, height, false);
    renderer.render(this.scene, camera);
    for (const { element, at } of this.labels) {
      const { x, y } = at.clone().project(camera);
      element.hidden = Math.abs(x) > 0.97 || Math.abs(y) > 0.99;
      element.style.left = `${((1 + x) * width) / 2}px`;
      element.style.top = `${((1 - y) * height) / 2}px`;
    }
  }

  rayAt({ offsetX, offsetY }: MouseEvent): Raycaster {
    const raycaster = new Raycaster();
    const pointer = new Vector2(
      (2 * offsetX) / this.canvas.clientWidth - 1,
      1 - (2 * offsetY) / this.canvas.clientHeight,
    );
    raycaster.setFromCamera(pointer, this.camera);
    raycaster.params.Points.threshold = 0.008 / this.camera.zoom;
    return raycaster;
  }

  /** Text that follows a point of the scene. */
  addLabel(textContent: string, at: Vector3, kind: "axis" | "name"): HTMLElement {
    const element = Object.assign(document.createElement("span"), { className: `label ${kind}`, textContent });
    this.canvas.after(element);
    this.labels.push({ element, at });
    return element;
  }

  /** Writes the range of each axis beside an edge of the frame. */
  private addLabels(model: Model): void {
    const { bounds } = model.scene;
    const [x, y, z] = bounds.slice(3);
    const places =
      model.flatAxis === 2
        ? [
            [0, -y - (model.isColumn ? 0.12 : 0.04), 0],
            [-x, y + 0.04, 0],
          ]
        : [
            [0, -y - 0.1, -z - 0.06],
            [x + 0.14, 0, -z - 0.06],
            [-x, -y, z + 0.07],
          ];
    places.forEach((place, axis) => {
      if (bounds[axis + 3] - bounds[axis] < 1e-9) return;
      const [from, to] = [axis, axis + 3].map((k) => model.coordinate(bounds[k], axis));
      this.addLabel(`${"xyz"[axis]}: ${from} to ${to}`, new Vector3().fromArray(place), "axis");
    });
  }
}

import {
  BufferAttribute,
  BufferGeometry,
  DoubleSide,
  Group,
  LineBasicMaterial,
  LineSegments,
  type Material,
  Mesh,
  MeshBasicMaterial,
  MeshLambertMaterial,
  type Plane,
  Points,
  PointsMaterial,
  type Raycaster,
  type Vector3,
} from "three";
import { LineMaterial } from "three/addons/lines/LineMaterial.js";
import { LineSegments2 } from "three/addons/lines/LineSegments2.js";
import { LineSegmentsGeometry } from "three/addons/lines/LineSegmentsGeometry.js";
import { Shapes } from "./shapes.js";

const OUTLINE_OPACITY = 0.16;

export interface Hit {
  readonly cell: number;
  readonly point: Vector3;
  readonly distance: number;
}

function geometryOf(corners: Float32Array): BufferGeometry {
  return new BufferGeometry().setAttribute("position", new BufferAttribute(corners, 3));
}

/** Shapes of one dimension on the screen. */
export class Layer extends Group {
  shapes = new Shapes();
  private readonly body: Mesh<BufferGeometry, Material> | Points<BufferGeometry, Material>;
  private readonly outline: LineSegments<BufferGeometry, Material>;
  /** Drawn wider beneath segments, so that they show on a surface of their own colour. */
  private readonly casing = new LineSegments2(undefined, new LineMaterial({ color: 0xffffff, depthWrite: false }));

  /** Of coinciding surfaces, the one with the smaller `depth` is seen. */
  constructor(
    private readonly dim: number,
    isFlat: boolean,
    depth: number,
    linewidth = 3,
    casingWidth = 5,
  ) {
    super();
    const shared = { vertexColors: true, depthTest: !isFlat };
    const surface = {
      ...shared,
      side: DoubleSide,
      polygonOffset: true,
      polygonOffsetFactor: depth,
      polygonOffsetUnits: 4 * depth,
    };
    if (dim === 0)
      this.body = new Points(new BufferGeometry(), new PointsMaterial({ ...shared, size: 6, sizeAttenuation: false }));
    else if (dim === 1) this.body = new LineSegments2(undefined, new LineMaterial({ ...shared, linewidth }));
    else
      this.body = new Mesh(
        undefined,
        isFlat ? new MeshBasicMaterial(surface) : new MeshLambertMaterial({ ...surface, flatShading: true }),
      );
    this.outline = new LineSegments(
      undefined,
      new LineBasicMaterial({ color: 0, transparent: true, opacity: OUTLINE_OPACITY, depthTest: !isFlat }),
    );
    this.casing.material.depthTest = !isFlat;
    this.casing.material.linewidth = casingWidth;
    this.casing.visible = casingWidth > 0;
    this.casing.material.color.set(isFlat && linewidth >= 3 ? 0xffffff : 0x30343a);
    this.body.renderOrder = 2 * (2 - dim);
    this.casing.renderOrder = 1;
    this.add(this.body, dim === 1 ? this.casing : this.outline);
  }

  setShapes(shapes: Shapes): void {
    this.shapes = shapes;
    this.visible = shapes.cells.length > 0;
    for (const part of [this.body, this.outline]) part.geometry.dispose();
    if (!this.visible) return;
    this.outline.geometry = geometryOf(shapes.edges.view());
    if (this.dim === 1) this.casing.geometry = new LineSegmentsGeometry().setPositions(shapes.corners.copy());
    this.body.geometry = this.dim === 1 ? this.casing.geometry : geometryOf(shapes.corners.view());
  }

  /** `corner` counts through the corners of all shapes. */
  paint(colourOf: (cell: number, corner: number) => number): void {
    if (!this.visible) return;
    const { geometry } = this.body;
    const { corners, cells } = this.shapes;
    const colours = new Uint8Array(corners.length);
    for (let corner = 0; 3 * corner < corners.length; corner++) {
      const colour = colourOf(cells.data[Math.floor(corner / (this.dim + 1))], corner);
      for (let k = 0; k < 3; k++) colours[3 * corner + k] = colour >> (16 - 8 * k);
    }
    geometry.dispose();
    if (geometry instanceof LineSegmentsGeometry) geometry.setColors(Float32Array.from(colours, (part) => part / 255));
    else geometry.setAttribute("color", new BufferAttribute(colours, 3, true));
  }

  setStyle(plane: Plane | undefined, showsEdges: boolean): void {
    for (const { material } of [this.body, this.outline, this.casing]) material.clippingPlanes = plane ? [plane] : [];
    this.outline.visible = showsEdges;
  }

  setOpacity(opacity: number): void {
    const isClear = opacity < 1;
    Object.assign(this.body.material, { opacity, transparent: isClear, depthWrite: !isClear, needsUpdate: true });
    this.outline.material.opacity = OUTLINE_OPACITY * opacity;
  }

  /** The nearest shape under the pointer that is neither cut away nor mostly clear. Thin shapes win over a surface that they lie on. */
  pick(raycaster: Raycaster): Hit | undefined {
    const planes = this.body.material.clippingPlanes ?? [];
    const hits = this.visible && this.body.material.opacity >= 0.5 ? raycaster.intersectObject(this.body) : [];
    const hit = hits.find(({ point }) => planes.every((plane) => plane.distanceToPoint(point) >= 0));
    if (!hit) return undefined;
    const cell = this.shapes.cells.data[hit.faceIndex ?? hit.index ?? 0];
    return { cell, point: hit.point, distance: hit.distance - 0.01 * (2 - this.dim) };
  }
}

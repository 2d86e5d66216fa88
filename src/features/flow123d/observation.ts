// A deck's `observe_points`: the values of the elements there, as YAML.
import { stringify } from "yaml";
import { Locator } from "../../../geometry/locate.js";
import { type Elements, elementCentre } from "../../../meshes/elements.js";
import { regionOf } from "../../../meshes/mesh.js";
import type { ObservedPoint } from "./plan.js";

function nearestCentre(elements: Elements, { point, regions }: ObservedPoint): number {
  const centre = new Float64Array(3);
  let [nearest, least] = [0, Infinity];
  for (let e = 0; e < elements.count; e++) {
    if (regions && !regions.includes(regionOf(elements.mesh, elements.dim[e], elements.cell[e]).name)) continue;
    elementCentre(elements, e, centre);
    const distance = Math.hypot(centre[0] - point[0], centre[1] - point[1], centre[2] - point[2]);
    if (distance < least) [nearest, least] = [e, distance];
  }
  return nearest;
}

export class Observation {
  readonly state: { data: string[] } = { data: [] };
  private readonly observed: readonly number[];

  /** A point takes the element of the highest dimension that holds it; else, or with a region, the nearest centroid. */
  constructor(
    private readonly points: readonly ObservedPoint[],
    private readonly elements: Elements,
  ) {
    const dim = elements.dim[elements.count - 1];
    const locator = new Locator(elements.sets[dim]);
    this.observed = points.map((one) => {
      const holder = one.regions ? -1 : locator.nearest(one.point[0], one.point[1], one.point[2], 0);
      return holder >= 0 ? elements.first[dim] + holder : nearestCentre(elements, one);
    });
  }

  /** `arrays` are by element. */
  add(time: number, arrays: readonly [name: string, values: Float64Array][]): void {
    const lines = arrays.map(([name, values]) => {
      const width = values.length / this.elements.count;
      const picked = this.observed.map((e) =>
        width === 1 ? values[e] : [...values.subarray(width * e, width * (e + 1))],
      );
      return `    ${JSON.stringify(name)}: ${JSON.stringify(picked)}\n`;
    });
    this.state.data.push(`  - time: ${time}\n${lines.join("")}`);
  }

  format(): string[] {
    const { mesh, dim, cell } = this.elements;
    const points = this.points.map(({ name, point }, k) => {
      const e = this.observed[k];
      return { name, init_point: point, element: mesh.cells[dim[e]].tags[cell[e]] };
    });
    return [stringify({ points }), "data:\n", this.state.data.join("")];
  }
}

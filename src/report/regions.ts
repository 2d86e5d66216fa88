import { isBoundaryRegion, type Mesh } from "../../meshes/mesh.js";

/**
 * Compartments lie on top of each other, so each after the first becomes regions of its own. Those are hidden at first,
 * as are boundary regions.
 */
export function withCompartmentsApart(mesh: Mesh): { mesh: Mesh; hidden: boolean[] } {
  const hasOthers = !mesh.regions.every(isBoundaryRegion);
  const hidden = mesh.regions.map((region) => hasOthers && isBoundaryRegion(region));
  const compartments = mesh.fields.find(({ name }) => name === "compartment")?.values;
  if (!compartments) return { mesh, hidden };
  const [regions, labels] = [[...mesh.regions], [...mesh.labels]];
  const added = new Map<number, number>();
  const relabel = (label: number, compartment: number): number => {
    const key = compartment * mesh.labels.length + label;
    if (!added.has(key)) {
      const region = regions[labels[label][0]];
      added.set(
        key,
        labels.push([regions.push({ ...region, name: `${region.name}, compartment ${compartment}` }) - 1]) - 1,
      );
      hidden.push(true);
    }
    return added.get(key) as number;
  };
  const cells = mesh.cells.map((set, dim) => ({
    ...set,
    labels: set.labels.map((label, cell) =>
      dim > 1 && compartments[dim][cell] > 0 ? relabel(label, compartments[dim][cell]) : label,
    ),
  }));
  return { mesh: { ...mesh, cells, regions, labels }, hidden };
}

/** By region. A numbered fracture or well goes by the name of its set, well or interval. */
export function groupsOf({ regions, labels }: Mesh): string[] {
  const groups = regions.map(({ name }) => name);
  for (const [first, second] of labels)
    if (second !== undefined && /_\d+$/.test(regions[first].name)) groups[first] = regions[second].name;
  return groups;
}

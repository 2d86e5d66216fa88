// The elements of a mesh and their outer sides, as sites.

import { gather, indicesWhere } from "../../../core/arrays.js";
import type { Elements } from "../../../meshes/elements.js";
import { elementCentre, elementOf, sideCentre, sideMeasure } from "../../../meshes/elements.js";
import type { Faces } from "../../../meshes/faces.js";
import { outerSide } from "../../../meshes/faces.js";
import { selectCells } from "../../../meshes/merge.js";
import type { Mesh } from "../../../meshes/mesh.js";
import { DIMS } from "../../../meshes/mesh.js";
import type { Site } from "../../problem/fields/field.js";
import type { OuterSites } from "../boundaries.js";
import type { CellFields } from "../domain.js";
import type { CellSites } from "../sites.js";

const centre = new Float64Array(3); // Scratch of the two functions below.

function moveToCentre({ dim, cell }: Elements, element: number, site: Site): Site {
  site.x = centre[0];
  site.y = centre[1];
  site.z = centre[2];
  site.dim = dim[element];
  site.cell = cell[element];
  return site;
}

export function atElement(elements: Elements, element: number, site: Site): Site {
  elementCentre(elements, element, centre);
  return moveToCentre(elements, element, site);
}

export function atSide(elements: Elements, side: number, site: Site): Site {
  sideCentre(elements, side, centre);
  return moveToCentre(elements, elementOf(side), site);
}

/** The cell data of a mesh that stand in for keys of `regions`, as a network's file gives them. */
export function ownValues(mesh: Mesh, key: string): readonly Float64Array[] | undefined {
  return mesh.fields.find(({ name, components }) => name === key && components === 1)?.values;
}

export function elementSites(elements: Elements): CellSites {
  const { mesh, count, dim, cell } = elements;
  const labels = new Uint32Array(count);
  for (let e = 0; e < count; e++) labels[e] = mesh.cells[dim[e]].labels[cell[e]];
  return {
    count,
    labels,
    measures: elements.measure,
    noun: "elements",
    at: (e, site) => atElement(elements, e, site),
    describe: (e) => `element ${mesh.cells[dim[e]].tags[cell[e]]}`,
    own(key) {
      const byDim = ownValues(mesh, key);
      if (!byDim) return undefined;
      const values = new Float64Array(count);
      for (let e = 0; e < count; e++) values[e] = byDim[dim[e]][cell[e]];
      return { place: { file: mesh.source, key }, values };
    },
  };
}

/** A region selects the sides whose nodes are those of one of its cells. */
export function outerSites(elements: Elements, faces: Faces, { labels }: CellSites): OuterSites {
  const { mesh } = elements;
  const outerFaces = indicesWhere(faces.count, (face) => outerSide(faces, face) >= 0);
  const ids = outerFaces.map((face) => outerSide(faces, face));
  const cells = ids.map(elementOf);
  return {
    count: ids.length,
    ids,
    cells,
    labels: gather(labels, cells),
    measures: Float64Array.from(ids, (side) => sideMeasure(elements, side)),
    at: (k, site) => atSide(elements, ids[k], site),
    candidates({ along }, named) {
      if (!named) return () => along === undefined;
      const isNamed = mesh.labels.map((label) => label.some((region) => named.has(region)));
      const isChosen = new Uint8Array(faces.count);
      faces.ofCell.forEach((faceOf, dim) => {
        const own = mesh.cells[dim].labels;
        for (let cell = 0; cell < own.length; cell++)
          if (faceOf[cell] >= 0 && isNamed[own[cell]]) isChosen[faceOf[cell]] = 1;
      });
      return (k) => isChosen[outerFaces[k]] === 1;
    },
  };
}

/** The cells of the elements in the order of their files, with data that are given by element. */
export function resultMesh(elements: Elements, data: CellFields): Mesh {
  const { mesh, ofCell } = elements;
  const cells = DIMS.map((dim) => indicesWhere(ofCell[dim].length, (cell) => ofCell[dim][cell] >= 0));
  const order = DIMS.map((dim) => gather(ofCell[dim], cells[dim]));
  const fields = Object.entries(data).map(([name, byElement]) => {
    const components = byElement.length / elements.count;
    return { name, components, values: order.map((chosen) => gather(byElement, chosen, components)) };
  });
  return { ...selectCells({ ...mesh, fields: [] }, cells), fields };
}

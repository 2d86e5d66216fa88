import { List } from "../../core/arrays.js";
import { InputError } from "../../core/errors.js";
import { type Intersections, KINDS } from "../../geometry/intersections.js";
import { Contact, MAX_CORNERS, MAX_SPLIT_CORNERS, splitContact } from "../../geometry/pairs/contact.js";
import { cornerOffsets } from "../../geometry/pairs/contact-measure.js";
import { writeFile } from "../../meshes/formats/files.js";
import { formatVtu } from "../../meshes/formats/vtu-writer.js";
import { DIMS, type Mesh } from "../../meshes/mesh.js";

export function* formatIntersections(intersections: Intersections): Iterable<string> {
  let part = "mesh_a,element_a,mesh_b,element_b,dim_a,dim_b,dim,corners,measure,share\n";
  for (const { a, b, dim, cornerCount, measure, share } of intersections) {
    part += `${a.mesh},${a.tag},${b.mesh},${b.tag},${a.dim},${b.dim},${dim},${cornerCount},${measure},${share}\n`;
    if (part.length < 1 << 16) continue;
    yield part;
    part = "";
  }
  yield part;
}

const FIELDS = ["piece", "mesh_a", "element_a", "mesh_b", "element_b", "dim", "share"];

/** The pieces, split into simplices, with a region for each kind and dimension. `piece` tells the pieces apart. */
export function piecesMesh(intersections: Intersections): Mesh {
  const xyz = new List(Float64Array);
  const cells = DIMS.map(() => ({
    nodes: new List(Uint32Array),
    labels: new List(Uint32Array),
    data: FIELDS.map(() => new List(Float64Array)),
  }));
  const regions: Mesh["regions"][number][] = [];
  const contact = new Contact();
  const offsets = new Float64Array(3 * MAX_CORNERS);
  const split = new Uint8Array(MAX_SPLIT_CORNERS);
  let number = 0;
  for (const [kind, pieces] of intersections.pieces) {
    const { setA, setB } = pieces;
    const regionOfDim: number[] = [];
    for (let p = 0; p < pieces.count; p++, number++) {
      const { dim, count } = pieces.read(p, contact);
      cornerOffsets(contact, setA, pieces.a[p], offsets);
      const firstNode = xyz.length / 3;
      const origin = 3 * setA.nodes[(setA.dim + 1) * pieces.a[p]];
      for (let k = 0; k < 3 * count; k++) xyz.push(setA.xyz[origin + (k % 3)] + offsets[k]);
      regionOfDim[dim] ??=
        regions.push({
          name: `${kind} ${["points", "segments", "polygons", "polyhedra"][dim]}`,
          dim: DIMS[dim],
          id: KINDS.indexOf(kind) + 1,
        }) - 1;
      const ends = [intersections.element(setA.dim, pieces.a[p]), intersections.element(setB.dim, pieces.b[p])];
      const [a, b] = ends.sort((one, other) => one.dim - other.dim || one.mesh - other.mesh || one.tag - other.tag);
      const data = [number, a.mesh, a.tag, b.mesh, b.tag, dim, pieces.share[p]];
      for (let s = 0, end = splitContact(contact, split); s < end; s++) {
        for (let i = 0; i <= dim; i++) cells[dim].nodes.push(firstNode + split[s * (dim + 1) + i]);
        cells[dim].labels.push(regionOfDim[dim]);
        for (let k = 0; k < data.length; k++) cells[dim].data[k].push(data[k]);
      }
    }
  }
  let tag = 0;
  return {
    source: "intersections",
    xyz: xyz.view(),
    cells: cells.map(({ nodes, labels }) => {
      const tags = Float64Array.from({ length: labels.length }, () => ++tag);
      return { count: labels.length, nodes: nodes.view(), tags, labels: labels.view() };
    }),
    regions,
    labels: regions.map((_, region) => [region]),
    fields: FIELDS.map((name, k) => ({ name, components: 1, values: cells.map(({ data }) => data[k].view()) })),
  };
}

export function intersectionFormat(path: string): "csv" | "vtu" {
  const ending = /\.(csv|vtu)$/i.exec(path)?.[1].toLowerCase();
  if (ending === "csv" || ending === "vtu") return ending;
  throw new InputError(
    { file: path },
    "intersections cannot be written in this format",
    "End the name with .csv or .vtu",
  );
}

/** Writes the pairs as `.csv`, or the pieces as `.vtu`. */
export function writeIntersections(path: string, intersections: Intersections): void {
  writeFile(
    path,
    intersectionFormat(path) === "csv" ? formatIntersections(intersections) : formatVtu(piecesMesh(intersections)),
  );
}

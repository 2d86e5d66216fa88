// MSH 2.2 and 4.1, as text or binary. Text holds the shortest decimals that read back as the same doubles.
import { groupBy } from "../../../core/arrays.js";
import { DIMS, type Dim, type Mesh, nodeCount } from "../../mesh.js";
import { ByteSink } from "../byte-sink.js";
import { splitBoxes } from "../cells/boxes.js";
import { SIMPLEX_TYPES } from "./element-types.js";
import { physicalTags, usableTags } from "./numbering.js";

export interface MshOptions {
  readonly version?: 2.2 | 4.1;
  readonly binary?: boolean;
}

/** Cells of one dimension and label. Their entity is the label plus one. */
interface Block {
  readonly dim: Dim;
  readonly label: number;
  readonly cells: Uint32Array;
}

/** The elements as one version of the format lists them. */
interface Listing {
  readonly count: number;
  /** Visits them in the order of the file. */
  readonly visit: (element: (dim: Dim, cell: number, tag: number, region: number) => void) => void;
  readonly writeMesh: () => void;
}

/** The format has no way to write a quotation mark or a line break in a name. */
function inQuotes(name: string): string {
  return `"${name.replaceAll('"', "'").replace(/\p{Cc}/gu, " ")}"`;
}

class MshWriter {
  private readonly out: ByteSink;
  private readonly physical: readonly number[];

  constructor(
    private readonly mesh: Mesh,
    binary: boolean,
  ) {
    this.out = new ByteSink(binary);
    this.physical = physicalTags(mesh);
  }

  write(version: 2.2 | 4.1): Uint8Array[] {
    const { out, mesh, physical } = this;
    out.text(`$MeshFormat\n${version} ${out.isBinary ? "1 8\n\x01\0\0\0" : "0 8"}\n$EndMeshFormat\n`);
    const names = mesh.regions.flatMap(({ dim, name }, r) =>
      physical[r] > 0 ? `${dim} ${physical[r]} ${inQuotes(name)}\n` : [],
    );
    if (names.length > 0) out.text(`$PhysicalNames\n${names.length}\n${names.join("")}$EndPhysicalNames\n`);
    const listing = version === 2.2 ? this.listByGroup() : this.listByEntity();
    listing.writeMesh();
    return this.writeFields(listing, 0, 0);
  }

  private section(name: string, head: string, body: () => void): void {
    this.out.text(`$${name}\n${head}`);
    body();
    this.out.text(`${this.out.isBinary ? "\n" : ""}$End${name}\n`);
  }

  /** Whole numbers of 4 bytes, then of 8, and the end of the row. */
  private row(ints: readonly number[], sizes: readonly number[] = []): void {
    for (const value of ints) this.out.whole(value, 4);
    for (const value of sizes) this.out.whole(value, 8);
    this.out.endRow();
  }

  private writePoint(node: number): void {
    for (let axis = 0; axis < 3; axis++) this.out.real(this.mesh.xyz[3 * node + axis]);
    this.out.endRow();
  }

  private writeCorners(dim: Dim, cell: number, width: 4 | 8): void {
    const { nodes } = this.mesh.cells[dim];
    for (let i = 0; i <= dim; i++) this.out.whole(nodes[cell * (dim + 1) + i] + 1, width);
    this.out.endRow();
  }

  /** Without it, elements count from 1 in the order of the file, as meshio demands of binary data. */
  private tagRange(spare: number): ReturnType<typeof usableTags> {
    return this.out.isBinary && this.mesh.fields.length > 0 ? undefined : usableTags(this.mesh, spare);
  }

  /** An element has one group here, so a cell in several is repeated under new tags, as Gmsh does it. */
  listByGroup(): Listing {
    const { mesh } = this;
    const counts = mesh.cells.map(({ labels }) => labels.reduce((sum, label) => sum + mesh.labels[label].length, 0));
    const count = counts.reduce((sum, part) => sum + part);
    const range = this.tagRange(count);
    const visit: Listing["visit"] = (element) => {
      let last = range?.max ?? 0;
      for (const dim of DIMS) {
        const { labels, tags } = mesh.cells[dim];
        labels.forEach((label, cell) => {
          const regions = mesh.labels[label];
          for (let k = 0; k < regions.length; k++)
            element(dim, cell, range && k === 0 ? tags[cell] : ++last, regions[k]);
        });
      }
    };
    return { count, visit, writeMesh: () => this.writeVersion2(counts, visit) };
  }

  private writeVersion2(counts: readonly number[], visit: Listing["visit"]): void {
    const { out, mesh } = this;
    this.section("Nodes", `${nodeCount(mesh)}\n`, () => {
      for (let node = 0; node < nodeCount(mesh); node++) {
        out.whole(node + 1, 4);
        this.writePoint(node);
      }
    });
    let runDim = -1;
    this.section("Elements", `${counts.reduce((sum, part) => sum + part)}\n`, () =>
      visit((dim, cell, tag, region) => {
        if (out.isBinary && dim !== runDim) this.row([SIMPLEX_TYPES[dim], counts[dim], 2]);
        runDim = dim;
        out.whole(tag, 4);
        if (!out.isBinary) {
          out.whole(SIMPLEX_TYPES[dim], 4);
          out.whole(2, 4);
        }
        out.whole(this.physical[region], 4);
        out.whole(region + 1, 4);
        this.writeCorners(dim, cell, 4);
      }),
    );
  }

  listByEntity(): Listing {
    const { mesh } = this;
    const blocks = DIMS.flatMap((dim) => {
      const { start, items } = groupBy(mesh.cells[dim].labels, mesh.labels.length);
      const all = mesh.labels.map(
        (_, label): Block => ({ dim, label, cells: items.subarray(start[label], start[label + 1]) }),
      );
      return all.filter(({ cells }) => cells.length > 0);
    });
    const range = this.tagRange(0);
    const count = mesh.cells.reduce((sum, cells) => sum + cells.count, 0);
    const visit: Listing["visit"] = (element) => {
      let last = 0;
      for (const { dim, label, cells } of blocks) {
        const { tags } = mesh.cells[dim];
        for (const cell of cells) element(dim, cell, range ? tags[cell] : ++last, mesh.labels[label][0]);
      }
    };
    const totals = [blocks.length, count, range?.min ?? 1, range?.max ?? count];
    return { count, visit, writeMesh: () => this.writeVersion4(blocks, totals, visit) };
  }

  private writeVersion4(blocks: readonly Block[], totals: readonly number[], visit: Listing["visit"]): void {
    const { out, mesh } = this;
    const nodes = nodeCount(mesh);
    this.section("Entities", "", () => {
      this.row(
        [],
        DIMS.map((dim) => blocks.filter((block) => block.dim === dim).length),
      );
      for (const block of blocks) this.writeEntity(block);
    });
    this.section("Nodes", "", () => {
      const { dim, label } = blocks.at(-1) ?? { dim: 3, label: 0 };
      this.row([], [1, nodes, 1, nodes]);
      this.row([dim, label + 1, 0], [nodes]);
      for (let node = 1; node <= nodes; node++) {
        out.whole(node, 8);
        out.endRow();
      }
      for (let node = 0; node < nodes; node++) this.writePoint(node);
    });
    this.section("Elements", "", () => {
      this.row([], totals);
      let [next, left] = [0, 0];
      visit((dim, cell, tag) => {
        if (left === 0) {
          const { label, cells } = blocks[next++];
          left = cells.length;
          this.row([dim, label + 1, SIMPLEX_TYPES[dim]], [left]);
        }
        left--;
        out.whole(tag, 8);
        this.writeCorners(dim, cell, 8);
      });
    });
  }

  private writeEntity({ dim, label, cells }: Block): void {
    const { out, mesh } = this;
    const { nodes } = mesh.cells[dim];
    const box = Float64Array.of(Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity);
    for (const cell of cells) {
      for (let k = cell * (dim + 1); k < (cell + 1) * (dim + 1); k++) {
        for (let axis = 0; axis < 3; axis++) {
          box[axis] = Math.min(box[axis], mesh.xyz[3 * nodes[k] + axis]);
          box[axis + 3] = Math.max(box[axis + 3], mesh.xyz[3 * nodes[k] + axis]);
        }
      }
    }
    const groups = mesh.labels[label].map((region) => this.physical[region]).filter((tag) => tag > 0);
    out.whole(label + 1, 4);
    for (const value of box.subarray(0, dim === 0 ? 3 : 6)) out.real(value);
    out.whole(groups.length, 8);
    this.row(groups, dim === 0 ? [] : [0]);
  }

  /** Every element gets a row, with "nan" where it has no value: meshio reads the rows by their order. */
  writeFields({ count, visit }: Listing, time: number, step: number): Uint8Array[] {
    const { out } = this;
    for (const { name, components, values } of this.mesh.fields) {
      this.section("ElementData", `1\n${inQuotes(name)}\n1\n${time}\n3\n${step}\n${components}\n${count}\n`, () =>
        visit((dim, cell, tag) => {
          out.whole(tag, 4);
          for (let k = 0; k < components; k++) out.real(values[dim][cell * components + k]);
          out.endRow();
        }),
      );
    }
    return out.finish();
  }
}

/** The parts of a `.msh` file; by default version 4.1, as text. */
export function formatMsh(mesh: Mesh, { version = 4.1, binary = false }: MshOptions = {}): Uint8Array[] {
  return new MshWriter(splitBoxes(mesh), binary).write(version);
}

/** The mesh's fields at one time, to follow a text file that `formatMsh` has made of the same cells. */
export function formatElementData(
  mesh: Mesh,
  { version }: Pick<MshOptions, "version">,
  time: number,
  step: number,
): Uint8Array[] {
  const writer = new MshWriter(splitBoxes(mesh), false);
  return writer.writeFields(version === 2.2 ? writer.listByGroup() : writer.listByEntity(), time, step);
}

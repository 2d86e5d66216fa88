// Gmsh's MSH 1, 2, 4.0 and 4.1, as text and binary.
import { concatenate, shared } from "../../../core/arrays.js";
import { InputError } from "../../../core/errors.js";
import { checkLimit, limits } from "../../../core/limits.js";
import type { Dim, Mesh, Region } from "../../mesh.js";
import { Assembly, COARSEN } from "../cells/assembly.js";
import { joinRepeats } from "../cells/repeats.js";
import type { Reading } from "../reading.js";
import { quoted, type Scanner } from "../scanner.js";
import { codePageWarning } from "../text.js";
import { type ElementData, fieldsOnCells, joinSections, readDataSection, unquote } from "./element-data.js";
import { ELEMENT_TYPES, type ElementType, MAX_NODES } from "./element-types.js";
import { Entities } from "./entities.js";
import { MshInput } from "./input.js";
import { TagIndex } from "./tag-index.js";

const LEFT_OUT = new Map([
  ["nodedata", "node data"],
  ["elementnodedata", "data at the nodes of elements"],
  ["periodic", "periodic links"],
]);

const GROUPS_LOST =
  "groups are named, but no element is in one. Gmsh's SaveAll does that to MSH 2.2: turn it off, or save as MSH 4.1";

interface Nodes {
  readonly tags: Float64Array;
  readonly xyz: Float64Array;
}

class MshReader {
  private readonly scan: Scanner;
  private readonly assembly: Assembly;
  private readonly entities: Entities;
  /** By "dimension tag"; before version 2.1, by tag alone. */
  private readonly names = new Map<string, string>();
  private readonly data: ElementData[] = [];
  private nodeTags: Float64Array = new Float64Array(0);
  private nodeIndex = new TagIndex(this.nodeTags);
  /** The position of the first node with a coordinate that cannot be used. */
  private strayAt: number | undefined;
  private hasElements = false;
  private hasGroupedElement = false;
  private readonly corners = new Uint32Array(MAX_NODES);

  constructor(
    readonly input: MshInput,
    private readonly reading: Reading,
  ) {
    this.scan = input.scan;
    this.assembly = new Assembly(reading);
    this.entities = new Entities(input);
  }

  read(): Mesh {
    const { input, scan, reading } = this;
    const readers = new Map<string, () => void>([
      ["physicalnames", () => this.readNames()],
      ["entities", () => this.entities.read()],
      ["partitionedentities", () => this.entities.readPartitioned()],
      ["nod", () => this.addNodes(this.readNodeList(false))],
      ["nodes", () => this.addNodes(input.version < 4 ? this.readNodeList(false) : this.readNodeBlocks())],
      ["parametricnodes", () => this.addNodes(this.readNodeList(true))],
      ["elm", () => this.readElementList(true)],
      ["elements", () => (input.version < 4 ? this.readElementList(false) : this.readElementBlocks())],
      ["elementdata", () => this.data.push(readDataSection(input))],
    ]);
    input.readSections(readers, (name) => LEFT_OUT.has(name) && reading.leftOut.add(LEFT_OUT.get(name) as string));
    if (!this.hasElements) throw scan.error("the file has no $Elements", "Mesh the model in Gmsh before saving it");
    reading.format = `MSH ${input.version.toFixed(1)}, ${scan.isBinary ? "binary" : "text"}`;
    const bare = this.assembly.finish((node) => ({ tag: this.nodeTags[node], place: scan.place(this.strayAt) }));
    const regions = bare.regions.map((region): Region => {
      const name = this.names.get(`${region.dim} ${region.id}`) ?? this.names.get(`${region.id}`);
      return name ? { ...region, name } : region;
    });
    if (input.version < 4 && this.names.size > 0 && !this.hasGroupedElement) reading.warnings.push(GROUPS_LOST);
    const mesh = { ...bare, regions, fields: fieldsOnCells(joinSections(this.data), bare) };
    return input.version < 4 ? joinRepeats(mesh) : mesh;
  }

  private readNames(): void {
    const { scan } = this;
    const first = scan.at;
    for (let left = this.input.countLine("names", 4); left > 0; left--) {
      scan.hasMore();
      const [start, line] = [scan.at, scan.line()];
      const [, dim, id, name] = /^(?:([0-3])\s+)?-?(\d{1,15})\s+(\S.*)$/.exec(line) ?? [];
      if (!name) throw scan.error(`${quoted(line)} is not a dimension, a tag and a name`, undefined, start);
      this.names.set(dim ? `${dim} ${Number(id)}` : `${Number(id)}`, unquote(name));
      if (dim) this.assembly.groups.region(Number(dim) as Dim, Number(id));
    }
    const warning = codePageWarning(scan.bytes.subarray(first, scan.at), [...this.names.values()]);
    if (warning) this.reading.warnings.push(warning);
  }

  private makeNodes(count: number): Nodes {
    checkLimit({ file: this.scan.file }, "nodes", this.assembly.nodeCount + count, limits.nodes, COARSEN);
    return { tags: new Float64Array(count), xyz: shared(Float64Array, 3 * count) };
  }

  /** Coordinates, and after them some parameters that are of no use here. */
  private readPoint(xyz: Float64Array, node: number, parameters: number): void {
    for (let at = 3 * node; at < 3 * node + 3; at++) {
      xyz[at] = this.input.real();
      if (!(Math.abs(xyz[at]) <= limits.coordinate)) this.strayAt ??= this.scan.at;
    }
    for (let k = 0; k < parameters; k++) this.input.real();
  }

  private readNodeList(isParametric: boolean): Nodes {
    const { input } = this;
    const nodes = this.makeNodes(input.countLine("nodes", 7));
    for (let node = 0; node < nodes.tags.length; node++) {
      nodes.tags[node] = input.int();
      this.readPoint(nodes.xyz, node, 0);
      const [dim] = isParametric ? [input.int(), input.int()] : NO_PARAMETERS;
      for (let k = 0; k < dim % 3; k++) input.real();
    }
    return nodes;
  }

  /** The numbers of blocks and of items that open $Nodes and $Elements. */
  private readTotals(what: string, bytesEach: number): [number, number] {
    const { input } = this;
    const totals: [number, number] = [input.count("blocks", 8), input.count(what, bytesEach)];
    if (input.version === 4.1) for (let k = 0; k < 2; k++) input.size();
    return totals;
  }

  /** The dimension and the entity that open a block. Version 4.0 has them the other way round. */
  private readEntity(): [Dim, number] {
    const pair = [this.input.int(), this.input.int()];
    const [dim, entity] = this.input.version === 4.1 ? pair : pair.reverse();
    if (dim < 0 || dim > 3) throw this.scan.error(`a block has the dimension ${dim}`);
    return [dim as Dim, entity];
  }

  private readNodeBlocks(): Nodes {
    const { input } = this;
    const [blockCount, total] = this.readTotals("nodes", 7);
    const { tags, xyz } = this.makeNodes(total);
    let first = 0;
    for (let block = 0; block < blockCount; block++) {
      const [dim] = this.readEntity();
      const parameters = input.int() === 0 ? 0 : dim;
      const end = first + input.count("nodes", 7);
      if (end > total) throw this.scan.error(`$Nodes holds more than the ${total} nodes that it announces`);
      const areTagsApart = input.version === 4.1;
      for (let node = first; areTagsApart && node < end; node++) tags[node] = input.tag();
      for (; first < end; first++) {
        if (!areTagsApart) tags[first] = input.tag();
        this.readPoint(xyz, first, parameters);
      }
    }
    if (first < total) throw this.scan.error(`$Nodes announces ${total} nodes, but holds ${first}`);
    return { tags, xyz };
  }

  private addNodes({ tags, xyz }: Nodes): void {
    if (this.reading.addedNodes > 0) throw this.scan.error("further nodes follow cells that needed new ones");
    this.assembly.addNodes(xyz);
    this.nodeTags = this.nodeTags.length === 0 ? tags : concatenate([this.nodeTags, tags]);
    this.nodeIndex = new TagIndex(this.nodeTags);
    const { repeated } = this.nodeIndex;
    if (repeated !== undefined) throw this.scan.error(`$Nodes lists node ${repeated} twice`);
  }

  private elementType(number: number): ElementType {
    const type = ELEMENT_TYPES.get(number);
    if (!type) throw this.scan.error(`element type ${number} is not known`, "Mesh with elements of a lower order");
    return type;
  }

  private readElement({ shape, nodes }: ElementType, tag: number, label: number): void {
    const { input, nodeIndex, corners } = this;
    for (let i = 0; i < nodes; i++) {
      const nodeTag = input.tag();
      const node = nodeIndex.find(nodeTag);
      if (node < 0) {
        const fault = `element ${tag} uses node ${nodeTag}, which $Nodes does not list`;
        throw this.scan.error(fault, "Export the mesh again with all its nodes");
      }
      corners[i] = node;
    }
    if (label >= 0) this.assembly.add(shape, corners, nodes, tag, label);
  }

  /** Binary elements come in runs of one type. In version 1 the three tags are a group, an entity and a count. */
  private readElementList(isVersion1: boolean): void {
    const { input, scan, assembly } = this;
    const count = input.countLine("elements", 7);
    assembly.expect(count);
    this.hasElements = true;
    let [typeNumber, tagCount, leftInRun] = [0, 3, 0];
    let [type, lastType, lastGroup, label] = [this.elementType(1), -1, -1, 0];
    for (let element = 0; element < count; element++, leftInRun--) {
      while (scan.isBinary && leftInRun <= 0) {
        typeNumber = input.int();
        leftInRun = input.int();
        tagCount = input.int();
      }
      const tag = input.int();
      if (!scan.isBinary) {
        typeNumber = scan.integer();
        if (!isVersion1) tagCount = scan.integer();
      }
      const group = tagCount > 0 ? Math.abs(input.int()) : 0;
      for (let k = 1; k < tagCount; k++) input.int();
      if (typeNumber !== lastType || group !== lastGroup) {
        type = this.elementType(typeNumber);
        label = assembly.groupLabel(type.shape.dim, group);
        lastType = typeNumber;
        lastGroup = group;
        this.hasGroupedElement ||= group > 0;
      }
      this.readElement(type, tag, label);
    }
  }

  private readElementBlocks(): void {
    const { input, assembly } = this;
    const [blockCount, total] = this.readTotals("elements", 4);
    assembly.expect(total);
    this.hasElements = true;
    let [found, shift] = [0, 0];
    for (let block = 0; block < blockCount; block++) {
      const [entityDim, entity] = this.readEntity();
      const type = this.elementType(input.int());
      const count = input.count("elements", 4);
      const ids = count === 0 ? null : this.entities.groupsOf(entityDim, entity);
      const regions = (ids?.length === 0 ? [0] : ids)?.map((id) => assembly.groups.region(type.shape.dim, id));
      const label = regions ? assembly.groups.label(regions) : -1;
      for (let k = 0; k < count; k++) {
        const tag = input.tag();
        // In version 4.0 meshio tags elements from 0, which the format forbids, and their data from 1.
        if (found + k === 0 && tag === 0 && input.version === 4) shift = 1;
        this.readElement(type, tag + shift, label);
      }
      found += count;
    }
    if (found !== total) throw this.scan.error(`$Elements announces ${total} elements, but holds ${found}`);
  }
}

const NO_PARAMETERS = [0];

export function parseMsh(scan: Scanner, reading: Reading): Mesh {
  const [start, input] = [scan.at, new MshInput(scan)];
  try {
    return new MshReader(input, reading).read();
  } catch (error) {
    if (!(error instanceof InputError && input.version === 4 && scan.isBinary)) throw error;
    scan.at = start;
    try {
      return new MshReader(Object.assign(new MshInput(scan), { sizeBytes: 4 }), reading).read();
    } catch {
      throw error;
    }
  }
}

/** The $ElementData of a file, which need hold no mesh. */
export function parseMshData(scan: Scanner): ElementData[] {
  const input = new MshInput(scan);
  const sections: ElementData[] = [];
  input.readSections(new Map([["elementdata", () => sections.push(readDataSection(input))]]));
  return joinSections(sections);
}

import { listNames } from "../../core/errors.js";
import { report } from "../../core/run-options.js";
import { protectInputs } from "../../meshes/formats/files.js";
import {
  formatFor,
  type MeshFormat,
  type ReadOptions,
  readMeshFile,
  type WriteOptions,
  writeMesh,
} from "../../meshes/formats/mesh-files.js";
import { nodeCount } from "../../meshes/mesh.js";

export interface Conversion {
  readonly output: string;
  readonly format: MeshFormat;
  readonly nodes: number;
  /** By dimension. */
  readonly elements: Readonly<Record<string, number>>;
  /** What the input holds and the output does not, such as node data. */
  readonly leftOut: readonly string[];
}

/** Writes a mesh file in another format, with its regions and cell data. */
export function convertMesh(input: string, output: string, options: ReadOptions & WriteOptions = {}): Conversion {
  const format = formatFor(output, options.format);
  const { mesh, reading, files } = readMeshFile(input, options);
  protectInputs(output, files);
  const leftOut = [...reading.leftOut];
  if (leftOut.length > 0) options.onWarning?.(`${input}: the output will not hold its ${listNames(leftOut)}`);
  report(options, "write", 0);
  writeMesh(output, mesh, options);
  const elements = Object.fromEntries(mesh.cells.map(({ count }, dim) => [dim, count]).slice(1));
  return { output, format, nodes: nodeCount(mesh), elements, leftOut };
}

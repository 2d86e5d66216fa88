import { InvalidArgumentError, Option } from "commander";
import { InputError } from "../../core/errors.js";
import { Stopwatch } from "../../core/run-options.js";
import { protectInputs } from "../../meshes/formats/files.js";
import { formatFor, writeMesh } from "../../meshes/formats/mesh-files.js";
import { readNetwork } from "../../meshes/formats/networks/network-files.js";
import {
  DFNWORKS_ANGLES,
  NETWORK_FORMATS,
  type NetworkFileOptions,
  type NetworkFormat,
} from "../../meshes/formats/networks/options.js";
import { totalMeasure } from "../../meshes/measure.js";
import { nodeCount, simplices } from "../../meshes/mesh.js";
import { meshNetwork } from "../../meshes/meshing/mesh-network.js";
import type { Extent } from "../../meshes/meshing/network.js";
import { type Definition, numberList, perform, positiveNumber } from "../command.js";

interface Flags {
  readonly output: string;
  readonly size: number;
  readonly clip?: Extent;
  readonly format?: NetworkFormat;
  readonly name?: string;
  readonly dfnworksAngles?: NetworkFileOptions["dfnworksAngles"];
  readonly units?: "SI";
}

function box(text: string): Extent {
  const numbers = numberList(text);
  const half = numbers.length / 2;
  if (half !== 2 && half !== 3)
    throw new InvalidArgumentError("Give xmin,ymin,zmin,xmax,ymax,zmax, or four numbers in 2D.");
  return { min: numbers.slice(0, half), max: numbers.slice(half) };
}

export const define: Definition = (command) => {
  command
    .description("mesh each fracture of a network on its own")
    .argument("<network>", "a table, a trace map, or a dfnWorks or FracMan file")
    .requiredOption("--size <length>", "the length of edges", positiveNumber)
    .requiredOption("-o, --output <file>", "a .msh or .vtu file")
    .option("--clip <box>", "keep what lies in xmin,ymin,zmin,xmax,ymax,zmax", box)
    .addOption(new Option("--format <rows>", "what the rows of an ambiguous CSV file are").choices(NETWORK_FORMATS))
    .addOption(new Option("--units <system>", "convert the units that a table states").choices(["SI"]))
    .addOption(
      new Option("--dfnworks-angles <convention>", "as since dfnWorks 2.9.5, or before").choices(DFNWORKS_ANGLES),
    )
    .option("--name <name>", "the regions are NAME_1, NAME_2, … (default: fracture)");
  const example = "mortise mesh fractures.csv --size 0.1 --clip 0,0,0,1,1,1 -o fractures.msh";
  perform<[string], Flags>(command, example, ([path], { output, size, clip, format, name, ...reading }, options) => {
    protectInputs(output, [path]);
    formatFor(output); // A bad name is refused before the work.
    const clock = new Stopwatch(["read", "mesh", "write"]);
    const network = clock.time("read", () => readNetwork(path, { ...options, ...reading, format }));
    const mesh = clock.time("mesh", () => meshNetwork(network, { ...options, size, clip, name }));
    if (nodeCount(mesh) === 0) {
      throw new InputError({ file: path }, "nothing is left to mesh", "Check the coordinates, and the box of --clip");
    }
    clock.time("write", () => writeMesh(output, mesh));
    const [segments, triangles] = [1, 2].map((dim) => mesh.cells[dim].count);
    const [length, area] = [1, 2].map((dim) => totalMeasure(simplices(mesh, dim)));
    const fractures = mesh.labels.length;
    const parts = [
      ...(triangles > 0 ? [`${triangles} triangles of area ${+area.toPrecision(9)}`] : []),
      ...(segments > 0 ? [`${segments} segments of length ${+length.toPrecision(9)}`] : []),
    ];
    const counts = { nodes: nodeCount(mesh), elements: { 1: segments, 2: triangles }, measure: { 1: length, 2: area } };
    return {
      json: { fractures, ...counts, seconds: clock.seconds },
      text: `Meshed ${fractures} of ${network.fractures.length} fractures: ${parts.join(" and ")}.\nThe mesh is in ${output}`,
    };
  });
};

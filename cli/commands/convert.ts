import { Option } from "commander";
import { MESH_FORMATS, type MeshFormat } from "../../meshes/formats/mesh-files.js";
import { convertMesh } from "../../src/meshes/convert.js";
import { type Definition, perform } from "../command.js";

interface Flags {
  readonly format?: MeshFormat;
  readonly binary?: boolean;
  readonly regionArray?: string;
  readonly ascii?: boolean;
}

export const define: Definition = (command) => {
  command
    .description("write a mesh in another format, with its regions and cell data")
    .argument("<input>", "an MSH, VTK, STL, OBJ, Medit, AVS, Exodus or GOCAD file")
    .argument("<output>", "a .vtu or .msh file")
    .addOption(
      new Option("--format <name>", "the format, by default vtu for .vtu and msh41 for .msh").choices(MESH_FORMATS),
    )
    .addOption(new Option("--binary", "write binary data (the default for VTU)").conflicts("ascii"))
    .option("--region-array <name>", "in a VTK file: the cell data that number the regions")
    .option("--ascii", "write text (the default for MSH)");
  const example = "mortise convert rock.vtu rock.msh --format msh22";
  perform<[string, string], Flags>(
    command,
    example,
    ([input, output], { format, binary, ascii, regionArray }, options) => {
      const done = convertMesh(input, output, { ...options, format, regionArray, binary: ascii ? false : binary });
      const elements = Object.values(done.elements).reduce((sum, count) => sum + count);
      return { json: done, text: `Wrote ${done.nodes} nodes and ${elements} elements to ${output} (${done.format})` };
    },
  );
};

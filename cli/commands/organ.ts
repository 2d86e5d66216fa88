import { syntheticOrgan, writeOrgan } from "../../src/features/trees/organ/organ.js";
import { type Definition, perform, positiveInteger, positiveNumber } from "../command.js";

interface Flags {
  readonly output: string;
  readonly unknowns?: number;
  readonly seed?: number;
  readonly arteries?: number;
  readonly veins?: number;
  readonly force?: boolean;
}

export const define: Definition = (command) => {
  command
    .description("write a synthetic organ: a two-tissue image, an arterial and a venous tree, and its problem file")
    .option("-o, --output <folder>", "where the files go", "organ")
    .option("--unknowns <n>", "the least number of cells in both compartments (default: 100000)", positiveNumber)
    .option("--seed <n>", "selects the shape and the trees (default: 1)", Number)
    .option("--arteries <n>", "nodes of the arterial tree (default: 350)", positiveInteger)
    .option("--veins <n>", "nodes of the venous tree (default: 1200)", positiveInteger)
    .option("--force", "replace files that exist");
  perform<[], Flags>(command, "mortise organ --unknowns 1e6 -o organ", (_, flags, options) => {
    const { output, unknowns, seed, arteries, veins, force } = flags;
    const organ = syntheticOrgan({ unknowns, seed, arteries, veins }, options);
    const problem = writeOrgan(organ, output, { overwrite: force });
    const { cells, nodes, image } = organ;
    return {
      json: { problem, cells, nodes: nodes.length, voxels: image.shape },
      text: `Wrote a synthetic organ of ${cells} cells and ${nodes.length} tree nodes. Run: mortise solve ${problem}`,
    };
  });
};

import { COUPLING_METHODS } from "../../geometry/coupling/methods.js";
import { SEARCHES } from "../../geometry/search/searches.js";
import { type CoupleOptions, couple } from "../../src/features/couple/couple.js";
import { writeCoupling } from "../../src/features/couple/files.js";
import { type Definition, perform, positiveNumber } from "../command.js";

export const define: Definition = (command) => {
  command
    .description("coupling matrices and quadrature points, for somebody else's solver")
    .argument("<meshes...>", "meshes of rock, fractures and wells")
    .option("--method <method>", COUPLING_METHODS.join(", "), "mortar-p0")
    .option("--search <search>", `how the elements that meet are found: ${SEARCHES.join(", ")}`)
    .option("-o, --output <folder>", "where the files go", "coupling")
    .option("--exchange <sigma>", "the transition coefficient of each side (default: 0.5)", positiveNumber)
    .option("--conductivity <k>", "of all elements, for embedded, jump and auto (default: 1)", positiveNumber)
    .option("--radius <r>", "of wells, for embedded, jump and auto", positiveNumber)
    .option("--attach-distance <d>", "attach tips and channels to what lies this near", positiveNumber);
  const example = "mortise couple rock.msh fractures.msh --method mortar-p1 -o coupling";
  perform<[string[]], CoupleOptions & { output: string }>(command, example, ([meshes], flags, options) => {
    const summary = writeCoupling(flags.output, couple(meshes, { ...flags, ...options }));
    const { rows, traces, points, measure } = summary;
    const counts = `${rows} rows on ${traces} traces, and ${points} quadrature points over a measure of ${measure.toPrecision(10)}`;
    return { json: summary, text: `${counts}.\nThe files are in ${flags.output}` };
  });
};

import { join } from "node:path";
import { initExample, listExamples } from "../../src/examples.js";
import { type Definition, perform } from "../command.js";

export const define: Definition = (command) => {
  command
    .description("copy a worked example to start from; without a name, list them")
    .argument("[example]", "the name of an example")
    .argument("[folder]", "where it goes (default: a folder of the example's name)")
    .option("-o, --output <folder>", "the same as the second argument");
  perform<[string?, string?], { output?: string }>(
    command,
    "mortise init nonmatching-3d my-model",
    ([name, given], { output }) => {
      if (name === undefined) {
        const examples = listExamples();
        return {
          json: { examples },
          text: examples.map((example) => `${example.name.padEnd(22)}${example.title}`).join("\n"),
        };
      }
      const folder = output ?? given ?? name;
      const files = initExample(name, folder);
      const quoted = (file: string): string => (/\s/.test(folder) ? `"${join(folder, file)}"` : join(folder, file));
      return {
        json: { files },
        text: `Wrote ${files.join(", ")}\nRun: mortise solve ${quoted("problem.yaml")} -o ${quoted("results")}`,
      };
    },
  );
};

import { z } from "zod";
import { problemSchema } from "./schema.js";

/** The JSON Schema of problem files, for editors. */
export function problemJsonSchema(): Record<string, unknown> {
  const schema = z.toJSONSchema(problemSchema, {
    target: "draft-7",
    io: "input",
    reused: "ref",
    unrepresentable: "any",
    override({ zodSchema, jsonSchema }) {
      // Meshes and functions can only come from a program: in a file nothing matches them.
      if (zodSchema._zod.def.type === "custom") jsonSchema.not = {};
    },
  });
  return { ...schema, title: "A mortise problem" };
}

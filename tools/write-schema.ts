import { writeFileSync } from "node:fs";
import { problemJsonSchema } from "../src/features/json-schema.js";

writeFileSync(new URL("../problem.schema.json", import.meta.url), `${JSON.stringify(problemJsonSchema(), null, 1)}\n`);

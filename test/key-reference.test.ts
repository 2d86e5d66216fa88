import { expect, test } from "vitest";
import { problemJsonSchema } from "../src/index.js";
import { keyReference } from "../tools/key-reference.js";

test("docs/reference/keys.md lists every key of the schema", async () => {
  const page = keyReference(problemJsonSchema());
  expect(page).toContain("`regions.NAME.storativity`");
  await expect(page).toMatchFileSnapshot("../docs/reference/keys.md");
});

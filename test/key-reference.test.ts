// The generated pages of docs/reference/. `-u` writes them anew.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as benchmarks from "../bench/index.js";
import * as library from "../src/index.js";
import { commandReference } from "../tools/reference/commands.js";
import { keyReference, keyRows } from "../tools/reference/keys.js";
import { libraryReference } from "../tools/reference/library.js";
import { mortise, root } from "./support.js";

/** The names under every `properties` of a JSON Schema. */
function keyNames(schema) {
  if (typeof schema !== "object" || schema === null) return [];
  return [...Object.keys(schema.properties ?? {}), ...Object.values(schema).flatMap(keyNames)];
}

test("the reference lists every key of the schema", async () => {
  const schema = library.problemJsonSchema();
  const page = keyReference(schema);
  expect(keyNames(schema).filter((name) => !new RegExp(`^\\| \`(\\S+\\.)?${name}\``, "m").test(page))).toEqual([]);
  await expect(page).toMatchFileSnapshot("../docs/reference/keys.md");
});

test('every key has a description, and that of a number ends with its unit, as in "A head [L]" or "A share [-]"', () => {
  const lacking = [...keyRows(library.problemJsonSchema())].filter(
    ([, [, values, unit, , meaning]]) => !meaning || (/^number|^\[value/.test(values) && !unit),
  );
  expect(lacking.map(([path]) => path)).toEqual([]);
});

test("the reference lists every command, with the flags and the example of its help", async () => {
  const page = await commandReference();
  const [common, ...sections] = page.split("\n## ");
  for (const file of readdirSync(join(root, "cli/commands"))) {
    const name = file.replace(".ts", "");
    const { status, stdout } = mortise([name, "--help"]);
    expect({ status, stdout }).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`Example:\n  mortise ${name}`),
    });
    const text = common + sections.find((section) => section.startsWith(`${name}\n`));
    for (const [flag] of stdout.matchAll(/(?<=^ {2}(-\w, )?)--[\w-]+/gm))
      expect(text, name).toMatch(new RegExp(`${flag}[ \`]`));
  }
  await expect(page).toMatchFileSnapshot("../docs/reference/commands.md");
});

test("the reference lists every export, and says what it is", async () => {
  const page = libraryReference();
  const names = Object.keys({ ...library, ...benchmarks });
  expect(
    names.filter((name) => !new RegExp(`^### ${name}\\n\\n(?!\`(function )?${name}[(<:]|[#|])`, "m").test(page)),
  ).toEqual([]);
  const options = page.split("\n### ").filter((entry) => /^\w+(Options|Settings)\n/.test(entry));
  expect(options.join("\n").match(/^.*\| {2}\|$/gm), "options without a doc comment").toBeNull();
  await expect(page).toMatchFileSnapshot("../docs/reference/library.md");
});

import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { blocksOf, exampleSolvedBy, followPage, pagesIn, RUNNABLE, read } from "./pages.js";
import { expectReleasedExample } from "./release/examples.js";
import { folderWith, root } from "./support.js";

const PAGES = ["README.md", ...pagesIn("docs")];

test.each(RUNNABLE)("every command and sample of %s runs, and prints what the page shows", (page) => {
  followPage(page, (line, folder) => {
    const example = exampleSolvedBy(line);
    if (example && existsSync(join(root, "examples", example))) expectReleasedExample(example, join(folder, example));
  });
});

test("the samples of the architecture compile", () => {
  const source = (path) => join(root, "dist/src", path).replaceAll("\\", "/");
  const [condition, feature, ...others] = blocksOf("docs/architecture.md").map(({ text }) => text);
  expect(others).toEqual([]);
  const imports = Object.entries({
    keys: "problem/check.js",
    scalar: "problem/fields/kinds.js",
    headKeys: "problem/keys/flow.js",
    "type Values": "problem/settings.js",
    conditionType: "domain/conditions/condition.js",
    "type Feature, type Parts": "features/feature.js",
  }).map(([names, path]) => `import { ${names} } from "${source(path)}";`);
  const folder = folderWith({
    "package.json": '{ "type": "module" }',
    "keys.ts": [...imports, condition, feature.replace("../../problem/", source("problem/"))].join("\n"),
    "process.ts": `${imports.at(-1)} export const heatParts: Parts = {};`,
  });
  const flags = ["--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext", "keys.ts"];
  const compiler = join(root, "node_modules/typescript/bin/tsc");
  expect(execFileSync(process.execPath, [compiler, ...flags], { cwd: folder, encoding: "utf8" })).toBe("");
});

test("every link of the manual leads to a file and a heading", () => {
  const anchors = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, text]) =>
      text
        .toLowerCase()
        .replace(/[^\p{L}\d _-]/gu, "")
        .replaceAll(" ", "-"),
    );
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(join(root, target)) && (!anchor || anchors(target).includes(anchor)) ? [] : `${page} ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

test("the README leads to every page", () => {
  expect(pagesIn("docs").filter((page) => !read("README.md").includes(`](${page})`))).toEqual([]);
});

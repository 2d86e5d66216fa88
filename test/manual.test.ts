import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, mortise, root } from "./support.js";

const read = (page) => readFileSync(join(root, page), "utf8");

/** A block marked `file=NAME` is saved, and run if it is a program. `npm` lines are run by the installation test. */
test.each(["README.md", "docs/tutorial.md", "docs/how-to/library.md"])(
  "every command and sample of %s runs",
  (page) => {
    const folder = folderWith();
    mkdirSync(join(folder, "node_modules"));
    symlinkSync(root, join(folder, "node_modules/mortise"), "junction");
    const blocks = [...read(page).matchAll(/^```(\w*)(?: file=(\S+))?\n(.*?)^```/gms)];
    expect(blocks.length).toBeGreaterThan(1);
    for (const [, language, file, text] of blocks) {
      if (file) writeFileSync(join(folder, file), text);
      else expect(language).toBe("sh");
      if (language === "js")
        expect(execFileSync(process.execPath, [file], { cwd: folder, encoding: "utf8" })).not.toMatch(
          /NaN|undefined|null/,
        );
      for (const line of file ? [] : text.trim().split("\n")) {
        const [program, ...args] = line.replace(/\s+#.*/, "").split(" ");
        if (program === "mortise") expect(mortise(args, folder), line).toMatchObject({ status: 0, stderr: "" });
        else expect(line).toMatch(/^npm (start|test|pack|install)/);
      }
    }
  },
);

test("every link of the manual leads to a file and a heading", () => {
  const anchors = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, text]) =>
      text
        .toLowerCase()
        .replace(/[^\p{L}\d _-]/gu, "")
        .replaceAll(" ", "-"),
    );
  const pages = [
    "README.md",
    ...readdirSync(join(root, "docs"), { recursive: true })
      .filter((name) => name.endsWith(".md"))
      .map((name) => `docs/${name}`),
  ];
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(join(root, target)) && (!anchor || anchors(target).includes(anchor)) ? [] : `${page} ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

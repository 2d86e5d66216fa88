// The pages of the manual, and how their samples are run.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { folderWith, mortise, root } from "./support.js";

export const read = (page) => readFileSync(join(root, page), "utf8");

export const pagesIn = (folder) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `${folder}/${name}`);

export const RUNNABLE = ["README.md", "docs/tutorial.md", ...pagesIn("docs/how-to")];

export const blocksOf = (page) =>
  [...read(page).matchAll(/^```(\w*)(?: file=(\S+))?\n(.*?)^```/gms)].map(([, language, file, text]) => ({
    language,
    file,
    text,
  }));

/** The example that a command solves as it is, if any. Observing changes no result. */
export const exampleSolvedBy = (line) =>
  /^mortise solve (\S+)\/problem.yaml -o \1\/results( --set "observe\.[^"]*")?$/.exec(line)?.[1];

const NUMBER = /-?\d+(?:\.\d+)?(?:e[-+]?\d+)?/g;
const UNREPEATABLE = /in \S+ s\b|(iterations|imbalance): [\d.e-]+/g;

/** The words must be the same, and the numbers to 0.1 %, or to 5 % where they are percentages. */
function expectOutput(printed, shown) {
  const [found, wanted] = [printed, shown].map((text) => text.replace(UNREPEATABLE, "").trim());
  expect(found.replace(NUMBER, "#"), printed).toBe(wanted.replace(NUMBER, "#"));
  const numbers = found.match(NUMBER);
  for (const [k, { 0: number, index }] of [...wanted.matchAll(NUMBER)].entries()) {
    const share = wanted.startsWith(" %", index + number.length) ? 0.05 : 1e-3;
    expect(Math.abs(numbers[k] - number), printed).toBeLessThanOrEqual(share * Math.abs(number));
  }
}

function runCommand(line, folder, mayWarn) {
  const [program, ...args] = line.match(/"[^"]*"|'[^']*'|\S+/g).map((word) => word.replace(/^(["'])(.*)\1$/, "$2"));
  if (program === "npm") return ""; // The installation test runs these.
  expect(program, line).toBe("mortise");
  const { status, stdout, stderr } = mortise(args, folder);
  expect({ status, stderr }, line).toEqual({ status: 0, stderr: mayWarn ? stderr : "" });
  return stderr + stdout;
}

/**
 * Follows a page in an empty folder. A block marked `file=NAME` is saved, and run if it is `js`. The lines of an `sh` block
 * are run. A `text` block is what the block before it prints; without one, a warning fails the test.
 */
export function followPage(page, afterCommand) {
  const folder = folderWith();
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules/mortise"), "junction");
  const blocks = blocksOf(page);
  expect(blocks.length).toBeGreaterThan(0);
  let printed = "";
  for (const [k, { language, file, text }] of blocks.entries()) {
    if (file) {
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      writeFileSync(join(folder, file), text);
      if (language === "js") printed = execFileSync(process.execPath, [file], { cwd: folder, encoding: "utf8" });
    } else if (language === "text") {
      expectOutput(printed, text);
    } else {
      expect(language, "a sample that is not `sh` or `text` needs file=NAME, so that it is run").toBe("sh");
      printed = "";
      for (const line of text.trim().replace(/ +#.*/g, "").split("\n")) {
        printed += runCommand(line, folder, blocks[k + 1]?.language === "text");
        afterCommand(line, folder);
      }
    }
    expect(printed).not.toMatch(/NaN|undefined|null/);
  }
}

// What all commands share: their common flags, and how they print.
import { type Command, InvalidArgumentError } from "commander";
import { limits } from "../core/limits.js";
import type { RunOptions } from "../core/run-options.js";
import { tell, tellProgress } from "./messages.js";

export interface CommonFlags {
  readonly json?: boolean;
  readonly threads?: number;
}

/** A command's answer: `json` is printed with `--json`, else `text`. */
export interface Answer {
  readonly json: object;
  readonly text: string;
  /** The exit status, if it is not 0. */
  readonly status?: number;
}

/** Each file in `commands/` exports one as `define`; the file's name is the command's. */
export type Definition = (command: Command) => void;

export function positiveInteger(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError("Give a whole number of at least 1.");
  return Number(text);
}

function threadLimit(text: string): number {
  if (positiveInteger(text) > limits.threads) throw new InvalidArgumentError(`Give at most ${limits.threads}.`);
  return Number(text);
}

export function positiveNumber(text: string): number {
  if (!(Number(text) > 0 && Number(text) < Infinity)) throw new InvalidArgumentError("Give a number above 0.");
  return Number(text);
}

/** Collects the values of a flag that may be given several times. */
export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function numberList(text: string): number[] {
  const numbers = text.split(",").map((part) => (part.trim() === "" ? NaN : Number(part)));
  if (!numbers.every(Number.isFinite)) throw new InvalidArgumentError("Give numbers with commas between them.");
  return numbers;
}

/** Adds the common flags, an example for `--help`, and the action. `work` gets the arguments in their order. */
export function perform<Args extends unknown[], Flags>(
  command: Command,
  example: string,
  work: (args: Args, flags: Flags & CommonFlags, options: RunOptions) => Answer | Promise<Answer>,
): void {
  command
    .option("--json", "print one JSON object and nothing else")
    .option(
      "--threads <n>",
      `the most threads to use, up to ${limits.threads} (default: the cores, or a container's quota)`,
      threadLimit,
    )
    .addHelpText("after", `\nExample:\n  ${example}`)
    .action(async () => {
      const flags = command.opts() as Flags & CommonFlags;
      if ("output" in flags && typeof flags.output === "string") tell({ output: flags.output });
      const options = {
        threads: flags.threads,
        onProgress: tellProgress,
        onWarning: (text: string) => tell({ stderr: `Warning: ${text}\n` }),
      };
      const { json, text, status } = await work(command.processedArgs as Args, flags, options);
      tell({ stdout: `${flags.json ? JSON.stringify(json) : text.trimEnd()}\n`, status });
    });
}

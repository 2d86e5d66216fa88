// Parses the arguments and runs one command, on the thread that `terminal.ts` starts.
import { readdirSync } from "node:fs";
import { Command, CommanderError } from "commander";
import type { Definition } from "./command.js";
import { manifest } from "./manifest.js";
import { describeFailure, tell } from "./messages.js";

const STATUS_OF_ERROR: Readonly<Record<string, number>> = { InputError: 2, ConvergenceError: 3 };

async function buildProgram(asked = ""): Promise<Command> {
  const { version, description } = manifest;
  const program = new Command("mortise").description(description).version(version).exitOverride();
  program.configureOutput({ writeOut: (stdout) => tell({ stdout }), writeErr: (stderr) => tell({ stderr }) });
  const files = readdirSync(new URL("commands", import.meta.url)).filter((file) => file.endsWith(".js"));
  const names = files.map((file) => file.slice(0, -".js".length));
  // Only the command that runs is loaded, which keeps the start short.
  for (const name of names.includes(asked) ? [asked] : names) {
    const { define }: { define: Definition } = await import(`./commands/${name}.js`);
    define(program.command(name));
  }
  return program;
}

/** Prints the error, and returns the exit status. */
function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  // By name, since the suites of `verify` are loaded from outside the bundle, and bring classes of their own.
  if (error instanceof Error && Object.hasOwn(STATUS_OF_ERROR, error.name)) {
    tell({ stderr: `Error: ${error.message}\n` });
    return STATUS_OF_ERROR[error.name];
  }
  tell({ stderr: describeFailure(error) });
  return 1;
}

/** @public The build waits for it. */
export const finished: Promise<void> = buildProgram(process.argv[2])
  .then(async (program) => void (await program.parseAsync()))
  .catch((error: unknown) => tell({ status: explain(error) }));

// The command runs on a thread of its own, so that this one answers Ctrl-C at once, however long a computation is.

import { unlockFolder } from "../src/results/folder-lock.js";
import { tuneEngine } from "./engine.js";
import { describeFailure, type Message } from "./messages.js";
import { ProgressDisplay } from "./progress.js";

// An import of these would also load all that they offer on demand, such as streams and promises.
const { existsSync, readdirSync, rmSync, statSync } = process.getBuiltinModule("node:fs");
const { join } = process.getBuiltinModule("node:path");
const { Worker } = process.getBuiltinModule("node:worker_threads");

tuneEngine();
const display = await ProgressDisplay.open();
// The modules as they were compiled have source maps, for the stack of a failure.
const entry = process.env.MORTISE_DEBUG ? "program.js" : "start.js";
const program = new Worker(new URL(entry, import.meta.url), { argv: process.argv.slice(2) });
let output: string | undefined;

/** Files take their names only when they are whole, so all that a stop leaves are temporaries of this process. */
function removeTemporaries(path: string, depth = 2): void {
  const ending = `.${process.pid}.part`;
  rmSync(`${path}${ending}`, { force: true });
  if (!existsSync(path) || !statSync(path).isDirectory()) return;
  for (const entry of readdirSync(path, { withFileTypes: true })) {
    if (entry.isFile() && entry.name.endsWith(ending)) rmSync(join(path, entry.name), { force: true });
    else if (entry.isDirectory() && depth > 0) removeTemporaries(join(path, entry.name), depth - 1);
  }
}

function abandon(text: string): void {
  display.close();
  process.stderr.write(text);
  try {
    if (output !== undefined) removeTemporaries(output);
    if (output !== undefined) unlockFolder(output);
  } catch {
    // A temporary that stays does no harm, and the cause of the stop is what the user must see.
  }
}

program.on("message", (message: Message) => {
  if (message.progress) display.show(message.progress);
  else display.close();
  if (message.stderr) process.stderr.write(message.stderr);
  if (message.stdout) process.stdout.write(message.stdout);
  output = message.output ?? output;
  process.exitCode = message.status ?? process.exitCode;
});
program.on("error", (error) => abandon(describeFailure(error)));
program.on("exit", (status) => {
  display.close();
  if (status !== 0) process.exitCode = 1;
});

for (const signal of ["SIGINT", "SIGTERM"] as const) {
  process.once(signal, () => {
    abandon("Interrupted. Earlier results are whole; a run in time goes on with --resume.\n");
    process.kill(process.pid, signal);
  });
}

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  process.stderr.write(`Error: the output cannot be written (${error.message}). Check where it is redirected.\n`);
  process.exitCode = 2;
});

// MPI ranks that stay alive between solves. Solving is synchronous, so they are reached through two named pipes,
// which need no event loop; `supervise.py` stops them when the pipe of requests closes.
import { InputError } from "../../../core/errors.js";
import type { RunOptions } from "../../../core/run-options.js";
import { INSTALL, launcherCommand, mpiEnvironment, PETSC_PLACE, requirePython, scriptPath } from "./programs.js";

const REPLY = "mortise: ";
const MAX_POLL_MS = 20;
const MAX_SHUTDOWN_MS = 10_000;
const OUTPUT_LINES_IN_ERROR = 6;

export class Ranks {
  /** Where arrays are exchanged. It is removed with the ranks. */
  readonly folder: string;
  private readonly fs = process.getBuiltinModule("node:fs");
  private readonly orders: number;
  private readonly replies: number;
  private readonly chunk = new Uint8Array(1 << 16);
  private readonly decoder = new TextDecoder();
  private readonly alarm = new Int32Array(new SharedArrayBuffer(4));
  private unread = "";
  private isOpen = true;

  constructor(
    count: number,
    private readonly options: RunOptions,
  ) {
    const python = requirePython();
    const { spawn } = process.getBuiltinModule("node:child_process");
    this.folder = makeFolder();
    const [theirInput, orders] = openPipe(`${this.folder}/orders`);
    const [replies, theirOutput] = openPipe(`${this.folder}/replies`);
    [this.orders, this.replies] = [orders, replies];
    const command = [...launcherCommand(count), python.program, scriptPath("driver.py"), this.folder];
    const supervisor = spawn(python.program, [scriptPath("supervise.py"), this.folder, ...command], {
      stdio: [theirInput, theirOutput, theirOutput],
      env: mpiEnvironment(python),
      detached: true, // It has to outlive a Ctrl-C to clean up.
    });
    supervisor.on("error", () => {}); // It shows as the end of the replies.
    supervisor.unref();
    this.fs.closeSync(theirInput);
    this.fs.closeSync(theirOutput);
  }

  /** Blocks until rank 0 answers. What else the ranks print, such as PETSc's monitors, goes to standard error. */
  ask<Reply>(request: object): Reply {
    if (!this.isOpen) throw new Error("The PETSc solver is used after its end");
    try {
      this.fs.writeSync(this.orders, `${JSON.stringify(request)}\n`);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
    }
    const output: string[] = [];
    for (let line = this.nextLine(); line !== undefined; line = this.nextLine()) {
      if (!line.startsWith(REPLY)) {
        if (/\w/.test(line)) output.push(line.trimEnd());
        continue;
      }
      const reply = JSON.parse(line.slice(REPLY.length));
      if ("failure" in reply) throw failure(reply.failure, []);
      if ("exit" in reply)
        throw failure(`a rank died or did not start (the launcher's status is ${reply.exit})`, output);
      if (output.length > 0) process.stderr.write(`${output.join("\n")}\n`);
      return reply;
    }
    throw failure("the launcher was killed", output);
  }

  /** Returns when the processes have ended. */
  close(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    this.fs.closeSync(this.orders);
    const deadline = performance.now() + MAX_SHUTDOWN_MS;
    while (this.read() !== "ended" && performance.now() < deadline) Atomics.wait(this.alarm, 0, 0, 2);
    this.fs.closeSync(this.replies);
    this.fs.rmSync(this.folder, { recursive: true, force: true });
  }

  private nextLine(): string | undefined {
    for (let interval = 0.05; !this.unread.includes("\n"); interval = Math.min(1.2 * interval, MAX_POLL_MS)) {
      const state = this.read();
      if (state === "ended") return undefined;
      if (state === "silent") Atomics.wait(this.alarm, 0, 0, interval);
      this.options.signal?.throwIfAborted();
    }
    const line = this.unread.slice(0, this.unread.indexOf("\n"));
    this.unread = this.unread.slice(line.length + 1);
    return line;
  }

  private read(): "more" | "silent" | "ended" {
    try {
      const length = this.fs.readSync(this.replies, this.chunk);
      this.unread += this.decoder.decode(this.chunk.subarray(0, length), { stream: true });
      return length > 0 ? "more" : "ended";
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      return "silent";
    }
  }
}

function failure(cause: string, output: readonly string[]): InputError {
  const telling = output.filter((line) => /signal|error|fail|unable|cannot|not /i.test(line));
  const quoted = (telling.length > 0 ? telling : output).slice(-OUTPUT_LINES_IN_ERROR).map((line) => `\n  ${line}`);
  const remedy = `Check the memory left, solver.petsc_options, MORTISE_MPIEXEC and MORTISE_MPIEXEC_ARGS. ${INSTALL}`;
  return new InputError(PETSC_PLACE, `PETSc failed: ${cause}${quoted.join("")}`, remedy);
}

/** A private folder with the two pipes. */
function makeFolder(): string {
  const fs = process.getBuiltinModule("node:fs");
  const parent = process.env.MORTISE_SCRATCH || process.getBuiltinModule("node:os").tmpdir();
  let folder: string | undefined;
  try {
    folder = fs.mkdtempSync(process.getBuiltinModule("node:path").resolve(parent, "mortise-petsc-"));
    process.getBuiltinModule("node:child_process").execFileSync("mkfifo", ["orders", "replies"], { cwd: folder });
    return folder;
  } catch (error) {
    if (folder) fs.rmSync(folder, { recursive: true, force: true });
    const fault = `no folder with named pipes can be made in ${parent} (${(error as Error).message})`;
    throw new InputError(PETSC_PLACE, fault, "Set MORTISE_SCRATCH to a folder that every host can write to");
  }
}

function openPipe(path: string): [reading: number, writing: number] {
  const { openSync, constants } = process.getBuiltinModule("node:fs");
  return [openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), openSync(path, constants.O_WRONLY)];
}

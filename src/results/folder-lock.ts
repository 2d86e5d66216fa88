// One run at a time in a folder. The lock names its process, as a heartbeat would stop during a long factorisation.
import { InputError } from "../../core/errors.js";
import { fileSystem, paths, touching } from "../../meshes/formats/files.js";

const LOCK = ".mortise-lock";
/** A lock is empty between its creation and its writing, which takes far less than this. */
const WRITING_MILLISECONDS = 5000;

interface Holder {
  readonly host: string;
  /** Containers on one host number their processes apart. */
  readonly namespace?: string;
  readonly pid: number;
  /** Tells the process from a later one with its number. */
  readonly started?: string;
}

function attempt<T>(operation: () => T): T | undefined {
  try {
    return operation();
  } catch {
    return undefined;
  }
}

/** On Linux: the state and the start time of a process. */
function statusOf(pid: number): { isZombie: boolean; started: string } | undefined {
  const text = attempt(() => fileSystem().readFileSync(`/proc/${pid}/stat`, "latin1"));
  const fields = text?.slice(text.lastIndexOf(")") + 2).split(" ");
  return fields && { isZombie: fields[0] === "Z", started: fields[19] };
}

function thisProcess(): Holder {
  return {
    host: process.getBuiltinModule("node:os").hostname(),
    namespace: attempt(() => fileSystem().readlinkSync("/proc/self/ns/pid")),
    pid: process.pid,
    started: statusOf(process.pid)?.started,
  };
}

/** Nothing for a process of another machine, which cannot be seen from here. */
function isRunning({ host, namespace, pid, started }: Holder): boolean | undefined {
  const own = thisProcess();
  if (host !== own.host || namespace !== own.namespace) return undefined;
  const status = statusOf(pid);
  if (status) return !status.isZombie && status.started === started;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

function holderOf(path: string): Holder | undefined {
  const holder: Holder | undefined = attempt(() => JSON.parse(fileSystem().readFileSync(path, "utf8")));
  return holder && Number.isInteger(holder.pid) && holder.pid > 0 ? holder : undefined;
}

/** Removes the lock if this process holds it. */
export function unlockFolder(folder: string): void {
  const path = paths().join(folder, LOCK);
  if (JSON.stringify(holderOf(path)) === JSON.stringify(thisProcess())) fileSystem().rmSync(path, { force: true });
}

export class FolderLock {
  /** The process whose lock was left behind, if there was one. */
  readonly killedPid: number | undefined;
  private readonly path: string;
  private readonly text = JSON.stringify(thisProcess());
  /** The outermost folder that had to be made. */
  private readonly made: string | undefined;

  /** A run that resumes also takes the lock of another machine. Should that one still run, `check` stops it. */
  constructor(
    private readonly folder: string,
    resumes: boolean,
  ) {
    const [fs, { join, resolve }] = [fileSystem(), paths()];
    this.path = join(folder, LOCK);
    this.made = touching(folder, { file: folder }, () => fs.mkdirSync(resolve(folder), { recursive: true }));
    while (!this.create()) {
      const holder = holderOf(this.path);
      const age = Date.now() - (fs.lstatSync(this.path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
      const runs = holder ? isRunning(holder) : age < WRITING_MILLISECONDS && !resumes;
      if (runs ?? !resumes) {
        const who = holder ? ` (process ${holder.pid} on ${holder.host})` : "";
        const ifEnded = runs ? "" : `. If that run has ended, use --resume or remove ${this.path}`;
        const remedy = `Wait for it, or choose another output${ifEnded}`;
        throw new InputError({ file: folder }, `the folder is in use by another run${who}`, remedy);
      }
      this.killedPid = holder?.pid;
      touching(this.path, { file: this.path }, () => fs.rmSync(this.path, { force: true }));
    }
  }

  /** Call it before changing the folder. A lock that has gone, as with its folder, is taken again. */
  check(): void {
    if (attempt(() => fileSystem().readFileSync(this.path, "utf8")) === this.text || this.create()) return;
    throw new InputError({ file: this.folder }, "another run has taken over the folder", "Give each run its own");
  }

  /** A run that wrote nothing leaves no folder behind. */
  release(): void {
    unlockFolder(this.folder);
    const { dirname, resolve } = paths();
    for (let path = resolve(this.folder); this.made && path.length >= this.made.length; path = dirname(path)) {
      attempt(() => fileSystem().rmdirSync(path));
      if (path === dirname(path)) break;
    }
  }

  private create(): boolean {
    return touching(this.folder, { file: this.folder }, () => {
      fileSystem().mkdirSync(this.folder, { recursive: true });
      try {
        fileSystem().writeFileSync(this.path, this.text, { flag: "wx" });
        return true;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
        throw error;
      }
    });
  }
}

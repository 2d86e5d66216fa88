// The folder of a run. Only files that a run recorded as its own are ever replaced or removed.
import {
  type Content,
  fileSystem,
  paths,
  protectInputs,
  type StagedFile,
  stageFile,
  touching,
} from "../../meshes/formats/files.js";
import { FolderLock } from "./folder-lock.js";
import { OwnFiles, SUMMARY } from "./own-files.js";

/** Holds the finished run that was in the folder, until the one that replaces it has finished too. */
const PREVIOUS = "result.previous";
const isSetAside = (name: string): boolean => /^result\.previous(-\d+)?\//.test(name);
const TEMPORARY = /^(.*)\.(\d+)\.part$/;
const MAX_WARNINGS = 5;

export interface FolderOptions {
  readonly resume?: boolean;
  readonly onWarning?: (message: string) => void;
}

export class OutputFolder {
  private readonly lock: FolderLock;
  private readonly own: OwnFiles;
  /** The files of this run. */
  private readonly written = new Set<string>();
  /** Whether a run without a record is resumed. Its checkpoint proves that it wrote what this one writes. */
  private resumesUnrecorded = false;
  private warningCount = 0;

  constructor(
    private readonly path: string,
    private readonly inputs: Iterable<string>,
    private readonly options: FolderOptions,
  ) {
    this.lock = new FolderLock(path, options.resume ?? false);
    try {
      this.own = new OwnFiles(path);
      const { killedPid } = this.lock;
      if (killedPid) this.removeTemporaries((_, pid) => pid === killedPid);
    } catch (error) {
      this.lock.release();
      throw error;
    }
  }

  /** Goes on with the files of the run that is in the folder. */
  resume(): void {
    this.resumesUnrecorded = !this.own.hadRecord;
    this.removeOwn([SUMMARY, "report.html"]); // They show the end of a run.
    for (const name of this.own.names) if (!isSetAside(name) && this.own.has(name)) this.written.add(name);
  }

  /** Makes room for a series: a finished run is set aside, and an unfinished one removed. */
  clear(): void {
    const earlier = this.own.names.filter((name) => !isSetAside(name) && this.own.has(name));
    for (const name of earlier) protectInputs(this.pathOf(name), this.inputs);
    if (!earlier.includes(SUMMARY)) {
      this.removeOwn(earlier);
      return;
    }
    this.removeOwn(this.own.names.filter(isSetAside));
    const home = this.freeName((suffix) => `${PREVIOUS}${suffix}`);
    // The summary marks a finished run, so it is the first to go.
    for (const name of new Set([SUMMARY, ...earlier])) {
      this.own.add(`${home}/${name}`, this.pathOf(name));
      this.move(name, `${home}/${name}`);
    }
    this.removeEmptyFolders(earlier);
  }

  /** A file of the user's that has this name gets another one on `commit`. */
  stage(written: string, content: Content): StagedFile {
    const name = paths().posix.normalize(written);
    const path = this.pathOf(name);
    protectInputs(path, this.inputs);
    const isUsers = (): boolean =>
      !this.written.has(name) && !this.resumesUnrecorded && this.isFile(name) && !this.own.has(name);
    const keptName = (): string => this.freeName((suffix) => name.replace(/(\.\w+)?$/, `.kept${suffix}$1`));
    if (isUsers() && this.warningCount++ < MAX_WARNINGS) {
      this.options.onWarning?.(`${path} is not as a run recorded it, so it is kept as ${keptName()}`);
    }
    const staged = stageFile(path, content);
    const commit = (): void => {
      this.lock.check();
      if (isUsers()) this.move(name, keptName());
      this.own.add(name, staged.temporary);
      staged.commit();
      this.written.add(name);
    };
    return { ...staged, commit };
  }

  /** Removes what is left of earlier runs. */
  finish(): void {
    const known = new Set([...this.own.names, ...this.written]);
    const stale = this.own.names.filter((name) => !this.written.has(name));
    this.removeTemporaries((name) => known.has(name));
    this.removeOwn(stale);
    this.own.keepOnly([...this.written, ...stale.filter((name) => this.own.has(name))]);
  }

  close(): void {
    this.lock.release();
  }

  private pathOf(name: string): string {
    return paths().join(this.path, name);
  }

  private isFile(name: string): boolean {
    const [fs, path] = [fileSystem(), this.pathOf(name)];
    return fs.existsSync(path) && !fs.statSync(path).isDirectory();
  }

  private isInput(name: string): boolean {
    try {
      protectInputs(this.pathOf(name), this.inputs);
      return false;
    } catch {
      return true;
    }
  }

  private freeName(nameWith: (suffix: string) => string): string {
    for (let count = 1; ; count++) {
      const name = nameWith(count === 1 ? "" : `-${count}`);
      if (!fileSystem().existsSync(this.pathOf(name))) return name;
    }
  }

  private move(from: string, to: string): void {
    const target = this.pathOf(to);
    touching(target, { file: target }, () => {
      fileSystem().mkdirSync(paths().dirname(target), { recursive: true });
      fileSystem().renameSync(this.pathOf(from), target);
    });
  }

  private removeOwn(names: readonly string[]): void {
    this.remove(names.filter((name) => this.own.has(name) && !this.isInput(name)));
  }

  private remove(names: readonly string[]): void {
    this.lock.check();
    for (const path of names.map((name) => this.pathOf(name))) {
      touching(path, { file: path }, () => fileSystem().rmSync(path, { force: true }));
    }
    this.removeEmptyFolders(names);
  }

  private removeEmptyFolders(names: readonly string[]): void {
    const [fs, { dirname }] = [fileSystem(), paths()];
    const homes = new Set<string>();
    for (const name of names)
      for (let home = dirname(name); home !== dirname(home); home = dirname(home)) homes.add(home);
    for (const path of [...homes]
      .sort()
      .reverse()
      .map((home) => this.pathOf(home))) {
      if (fs.existsSync(path) && fs.lstatSync(path).isDirectory() && fs.readdirSync(path).length === 0)
        fs.rmdirSync(path);
    }
  }

  /** Files `NAME.PID.part`, which a kill left beside the files of a run. */
  private removeTemporaries(isLeftOver: (name: string, pid: number) => boolean): void {
    const [fs, { dirname, join }] = [fileSystem(), paths().posix];
    const homes = [...new Set([".", "result", ...this.own.names.map(dirname)])].filter(
      (home) => fs.existsSync(this.pathOf(home)) && !this.isFile(home),
    );
    const names = homes.flatMap((home) => fs.readdirSync(this.pathOf(home)).map((name) => join(home, name)));
    this.remove(
      names.filter((name) => {
        const match = TEMPORARY.exec(name);
        return match && this.isFile(name) && isLeftOver(match[1], Number(match[2]));
      }),
    );
  }
}

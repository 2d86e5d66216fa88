// Which files of a folder are a run's. `.mortise-files` has a line for each, with a stamp of its content, so that a
// file which the user has put in its place, or edited, is the user's.
import { fileSystem, paths, touching, writeFile } from "../../meshes/formats/files.js";
import { frameName } from "./series.js";

const RECORD = ".mortise-files";
const HEADER = "mortise files 1\n";
export const CHECKPOINT = "checkpoint.bin";
export const COLLECTION = "result.pvd";
export const SUMMARY = "summary.json";
/** Of a file longer than twice this, only both ends enter the stamp. */
const STAMPED_BYTES = 2 ** 19;

function sizeOf(path: string): number | undefined {
  try {
    const stats = fileSystem().lstatSync(path);
    return stats.isFile() ? stats.size : undefined;
  } catch {
    return undefined;
  }
}

/** The size and a digest; nothing if there is no such file. */
function stampOf(path: string): string | undefined {
  const [fs, size] = [fileSystem(), sizeOf(path)];
  if (size === undefined) return undefined;
  const bytes = new Uint8Array(Math.min(size, 2 * STAMPED_BYTES));
  const half = bytes.length >> 1;
  touching(path, { file: path }, () => {
    const file = fs.openSync(path, "r");
    try {
      fs.readSync(file, bytes, 0, half, 0);
      fs.readSync(file, bytes, half, bytes.length - half, size - (bytes.length - half));
    } finally {
      fs.closeSync(file);
    }
  });
  return `${size}:${process.getBuiltinModule("node:crypto").hash("sha256", bytes).slice(0, 16)}`;
}

function textOf(path: string): string {
  return (sizeOf(path) ?? Infinity) < 2 ** 28
    ? touching(path, { file: path }, () => fileSystem().readFileSync(path, "utf8"))
    : "";
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Version 0.1 kept no record. Its summary and its collection prove which files it wrote. */
function provenFiles(folder: string): string[] {
  const read = (name: string): string => textOf(paths().join(folder, name));
  const summary = (parsed(read(SUMMARY)) ?? {}) as Record<string, unknown>;
  const isFinished = ["version", "unknowns", "flux", "imbalance", "solver", "seconds"].every(
    (key) => summary[key] !== undefined,
  );
  const listed = [...read(COLLECTION).matchAll(/ group="" part="0" file="([^"]*)"/g)].map((match) => match[1]);
  const isSeries = listed.length > 0 && listed.every((name, index) => name === frameName(COLLECTION, index));
  return [
    ...(isFinished ? [SUMMARY] : []),
    ...(isSeries ? [COLLECTION, CHECKPOINT, ...listed] : isFinished ? ["result.vtu"] : []),
    ...(isFinished || isSeries ? ["balance.csv"] : []),
    ...(isFinished && summary.transport ? ["solute-balance.csv", "breakthrough.csv"] : []),
  ];
}

/** A record may come with a folder from anywhere, so it names nothing outside. */
function liesWithin(folder: string, name: string): boolean {
  const [{ realpathSync }, { dirname, join, sep }] = [fileSystem(), paths()];
  const path = join(folder, name);
  return (
    sizeOf(path) !== undefined && `${realpathSync(dirname(path))}${sep}`.startsWith(join(realpathSync(folder), sep))
  );
}

const lineOf = (name: string, stamp: string): string => `${JSON.stringify([name, stamp])}\n`;

export class OwnFiles {
  /** Whether the folder had a record when the run began. */
  readonly hadRecord: boolean;
  /** A file is recorded before it takes its name, so after a kill it may have any of its stamps. */
  private readonly stamps = new Map<string, string[]>();
  private readonly path: string;
  private isSaved = false;

  constructor(private readonly folder: string) {
    const { join } = paths();
    this.path = join(folder, RECORD);
    const text = textOf(this.path);
    this.hadRecord = text.startsWith(HEADER);
    const entries = this.hadRecord
      ? text.split("\n").map(parsed)
      : provenFiles(folder).map((name) => [name, stampOf(join(folder, name))]);
    for (const entry of entries) {
      const [name, stamp] = Array.isArray(entry) ? entry : [];
      if (typeof name !== "string" || typeof stamp !== "string") continue;
      if (this.stamps.has(name)) this.stamps.get(name)?.push(stamp);
      else if (liesWithin(folder, name)) this.stamps.set(name, [stamp]);
    }
  }

  /** All that are recorded, whatever has become of them. */
  get names(): string[] {
    return [...this.stamps.keys()];
  }

  /** Whether the file is still as a run left it. */
  has(name: string): boolean {
    return this.stamps.get(name)?.includes(stampOf(paths().join(this.folder, name)) ?? "") ?? false;
  }

  /** Records the file at `source`, which is about to take this name. */
  add(name: string, source: string): void {
    if (!this.isSaved) this.save();
    const stamp = stampOf(source) ?? "";
    touching(this.path, { file: this.path }, () => fileSystem().appendFileSync(this.path, lineOf(name, stamp)));
    this.stamps.set(name, [stamp]);
  }

  /** Leaves only these in the record, as they are now: a file may have grown in place. */
  keepOnly(names: Iterable<string>): void {
    const kept = [...names].map((name) => {
      const [path, stamps] = [paths().join(this.folder, name), this.stamps.get(name)];
      return [
        name,
        stamps?.length === 1 && stamps[0].startsWith(`${sizeOf(path)}:`) ? stamps[0] : stampOf(path),
      ] as const;
    });
    this.stamps.clear();
    for (const [name, stamp] of kept) if (stamp) this.stamps.set(name, [stamp]);
    this.save();
  }

  private save(): void {
    const lines = [...this.stamps].flatMap(([name, stamps]) => stamps.map((stamp) => lineOf(name, stamp)));
    writeFile(this.path, [HEADER + lines.join("")]);
    this.isSaved = true;
  }
}

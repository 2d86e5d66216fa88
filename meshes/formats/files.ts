// Whole files as bytes, with faults of the file system put in the user's terms.
import { InputError, type Place } from "../../core/errors.js";
import { checkLimit, limits } from "../../core/limits.js";

/** @internal Users need not have Node's types. It is looked up at run time, so that a browser bundle can load this file. */
export function fileSystem(): typeof import("node:fs") {
  const fs = globalThis.process?.getBuiltinModule?.("node:fs");
  if (!fs) throw new Error("Files need Node 20.19 or later. In a browser, pass meshes instead of paths");
  return fs;
}

/** @internal */
export function paths(): typeof import("node:path") {
  fileSystem();
  return process.getBuiltinModule("node:path");
}

const FAULTS: Readonly<Record<string, readonly [string, string]>> = {
  ENOENT: ["does not exist", "Check the path; paths in a problem file are relative to that file"],
  EISDIR: ["is a folder", "Name a file"],
  ENOTDIR: ["has a file where its path needs a folder", "Check the path"],
  EEXIST: ["is a file where a folder is needed", "Choose another path"],
  EACCES: ["may not be opened", "Check its permissions"],
  EPERM: ["may not be opened", "Check its permissions"],
  EROFS: ["is on a read-only disk", "Choose another folder"],
  ENOSPC: ["does not fit on the disk", "Free some space; earlier results are unchanged"],
  EDQUOT: ["does not fit in the disk quota", "Free some space; earlier results are unchanged"],
};

/** Runs an operation on `path`. `place` is where the user named it. */
export function touching<T>(path: string, place: Place, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    const { code, syscall, message } = error as NodeJS.ErrnoException;
    if (!code || !syscall) throw error;
    const [fault, remedy] = FAULTS[code] ?? [`cannot be used (${message})`, "Check the path"];
    throw new InputError(place, `${place.file === path ? "the file" : path} ${fault}`, remedy);
  }
}

export function readBytes(path: string, place: Place = { file: path }): Uint8Array {
  const fs = fileSystem();
  return touching(path, place, () => {
    const file = fs.openSync(path, "r");
    try {
      const stats = fs.fstatSync(file);
      if (stats.isCharacterDevice()) throw new InputError(place, `${path} is a device`, "Name a file");
      const { size } = stats;
      checkLimit(place, "bytes", size, limits.bytes, "Split the file, or save it in a binary format");
      if (size < 2 ** 30) return fs.readFileSync(file);
      const bytes = new Uint8Array(size);
      for (let at = 0, got = 1; at < size && got > 0; at += got) {
        got = fs.readSync(file, bytes.subarray(at, Math.min(size, at + 2 ** 30)));
      }
      return bytes;
    } finally {
      fs.closeSync(file);
    }
  });
}

/** A file's content, in parts. */
export type Content = Iterable<Uint8Array | string>;

/** A file that is written whole under a temporary name, and takes its own only on `commit`. */
export interface StagedFile {
  readonly temporary: string;
  commit(): void;
  discard(): void;
}

export function stageFile(path: string, content: Content): StagedFile {
  const fs = fileSystem();
  const temporary = `${path}.${process.pid}.part`;
  const discard = (): void => fs.rmSync(temporary, { force: true });
  touching(path, { file: path }, () => {
    fs.mkdirSync(paths().dirname(path), { recursive: true });
    const file = fs.openSync(temporary, "w");
    try {
      for (const part of content) fs.writeFileSync(file, part);
    } catch (error) {
      discard();
      throw error;
    } finally {
      fs.closeSync(file);
    }
  });
  return { temporary, commit: () => touching(path, { file: path }, () => fs.renameSync(temporary, path)), discard };
}

export function writeFile(path: string, content: Content): void {
  const staged = stageFile(path, content);
  try {
    staged.commit();
  } finally {
    staged.discard();
  }
}

/** Refuses an output that is one of the inputs, under whatever name. */
export function protectInputs(output: string, inputs: Iterable<string>): void {
  const identity = (path: string): string | undefined => {
    const stats = fileSystem().existsSync(path) ? fileSystem().statSync(path, { bigint: true }) : undefined;
    return stats && `${stats.dev} ${stats.ino}`;
  };
  const target = identity(output);
  if (target && [...inputs].some((input) => identity(input) === target)) {
    throw new InputError({ file: output }, "the output would overwrite an input", "Choose another output");
  }
}

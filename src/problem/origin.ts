import type { Place } from "../../core/errors.js";
import { paths } from "../../meshes/formats/files.js";

export type KeyPath = readonly PropertyKey[];

/** Where a problem came from: it turns keys into places for errors, and relative paths into usable ones. */
export class Origin {
  /** The files that the problem has named so far. No output may overwrite them. */
  readonly inputs = new Set<string>();

  constructor(
    readonly file: string,
    private readonly folder: string | undefined = undefined,
    private readonly lineOf: (keys: KeyPath) => number | undefined = () => undefined,
    /** The keys of a top-level entry in the order of the file, where that is known. */
    readonly orderOf: (key: string) => readonly string[] = () => [],
  ) {}

  at(...keys: KeyPath): Place {
    const parts = keys.map((key, k) => (typeof key === "number" ? `[${key}]` : `${k > 0 ? "." : ""}${String(key)}`));
    return { file: this.file, line: this.lineOf(keys), key: parts.join("") };
  }

  /** The same file, seen from one of its entries. */
  within(...prefix: KeyPath): Pick<Origin, "file" | "at"> {
    return { file: this.file, at: (...keys) => this.at(...prefix, ...keys) };
  }

  /** The path of an input that the problem names. Backslashes count as separators, as written on Windows. */
  resolve(written: string): string {
    const path = written.replaceAll("\\", "/");
    const resolved = this.folder === undefined || paths().isAbsolute(path) ? path : paths().join(this.folder, path);
    this.inputs.add(resolved);
    return resolved;
  }
}

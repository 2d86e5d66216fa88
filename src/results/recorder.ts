import type { Content, StagedFile } from "../../meshes/formats/files.js";
import { formatVtu } from "../../meshes/formats/vtu-writer.js";
import type { Mesh } from "../../meshes/mesh.js";
import { formatBalance, type TimedBalanceRow } from "./balance-table.js";
import type { Frame } from "./frame.js";
import { type FolderOptions, OutputFolder } from "./output-folder.js";
import { COLLECTION } from "./own-files.js";
import { formatCollection, frameName } from "./series.js";
import { subCellFile } from "./sub-cells.js";

/** Tables are rewritten whole, so past this many frames it is done only once a second. */
const FRAMES_LISTED_AT_ONCE = 100;

/**
 * Collects a run's results. No file takes its name before it is whole. A steady result appears all at once; a series
 * grows as its times are reached. Files of an earlier run never stay beside those of a new one.
 */
export class Recorder {
  /** What a checkpoint keeps. */
  readonly state: { times: number[]; balance: TimedBalanceRow[] } = { times: [], balance: [] };
  last: Frame | undefined;
  private readonly staged = new Map<string, StagedFile>();
  private readonly tables = new Map<string, () => Content>();
  private isSeries = false;
  private ownsFolder = false;
  private listedAt = -Infinity;
  private readonly folder: OutputFolder | undefined;

  /** Without a folder nothing is written. A folder is locked until `close`. */
  constructor(folder: string | undefined, inputs: Iterable<string>, options: FolderOptions = {}) {
    this.folder = folder === undefined ? undefined : new OutputFolder(folder, inputs, options);
    this.keep("balance.csv", () => [formatBalance(this.balance)]);
  }

  get balance(): TimedBalanceRow[] {
    return this.state.balance;
  }

  /** From now on each frame is written at once and listed in `result.pvd`. `resumed` keeps what the folder holds. */
  startSeries(resumed = false): void {
    this.isSeries = true;
    this.ownsFolder = resumed;
    if (resumed) this.folder?.resume();
    this.keep(COLLECTION, () => [formatCollection(COLLECTION, this.state.times)]);
  }

  record(frame: Frame): void {
    this.last = frame;
    for (const row of frame.balance) this.balance.push({ ...row, time: frame.time });
    if (!this.isSeries) return;
    const { times } = this.state;
    this.writeMesh(frameName(COLLECTION, times.length), frame.mesh);
    times.push(frame.time);
    this.updateTables(times.length);
  }

  /** Brings the files of `keep` up to date after so many outputs. */
  updateTables(outputCount: number): void {
    if (outputCount <= FRAMES_LISTED_AT_ONCE || performance.now() > this.listedAt + 1000) this.writeTables();
  }

  /** Adds a file that appears when the run has finished. `content` is called only if there is a folder. */
  add(name: string, content: () => Content): void {
    if (this.folder === undefined) return;
    this.staged.get(name)?.discard();
    this.staged.set(name, this.folder.stage(name, content()));
  }

  /** Writes a file at once in a series; otherwise it is added. */
  write(name: string, content: () => Content): void {
    if (this.folder === undefined) return;
    if (!this.isSeries) {
      this.add(name, content);
      return;
    }
    if (!this.ownsFolder) this.folder.clear();
    this.ownsFolder = true;
    const file = this.folder.stage(name, content());
    try {
      file.commit();
    } finally {
      file.discard();
    }
  }

  /** Names a file that grows with the run. It is written anew with each frame of a series, and at the end. */
  keep(name: string, content: () => Content): void {
    this.tables.set(name, content);
  }

  /** What a file of `keep` holds now. */
  kept(name: string): Content | undefined {
    return this.tables.get(name)?.();
  }

  /** Adds the mesh and the tables of what was recorded. */
  addResults(): void {
    const { last } = this;
    if (last && !this.isSeries) this.writeMesh("result.vtu", last.mesh);
    this.writeTables();
  }

  commit(): void {
    for (const file of this.staged.values()) file.commit();
    this.staged.clear();
    this.folder?.finish();
  }

  /** Removes what was not committed, and frees the folder. */
  close(): void {
    for (const file of this.staged.values()) file.discard();
    this.staged.clear();
    this.folder?.close();
  }

  private writeMesh(name: string, mesh: Mesh): void {
    const [{ subcells }, beside] = [mesh, subCellFile(name)];
    if (subcells && beside) this.write(beside, () => formatVtu(subcells));
    this.write(name, () => formatVtu(mesh));
  }

  private writeTables(): void {
    for (const [name, content] of this.tables) this.write(name, content);
    this.listedAt = performance.now();
  }
}

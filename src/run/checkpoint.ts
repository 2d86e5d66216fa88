// `checkpoint.bin`: a line with the format's version, a SHA-256 of the rest, and the state in V8's serialization.

import { InputError } from "../../core/errors.js";
import { justBefore } from "../../core/timeline.js";
import { fileSystem, paths, readBytes } from "../../meshes/formats/files.js";
import type { RunContext, SolveOptions, State } from "../features/flow/context.js";
import type { Problem } from "../problem/problem.js";
import { CHECKPOINT } from "../results/own-files.js";

const VERSION = 2;
const headerOf = (version: number): string => `mortise checkpoint ${version}\n`;
const DIGEST_BYTES = 32;
const START_OVER = "Run without --resume to start over";

/** What a checkpoint holds. `begunWith` is the version that its run began under, if that is an earlier one. */
export interface Saved {
  readonly fingerprint: string;
  readonly begunWith?: number;
  readonly state: State;
}

function digest(...parts: (Uint8Array | string)[]): Buffer {
  const hash = process.getBuiltinModule("node:crypto").createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest();
}

/**
 * Depends on what the user wrote and on the content of the files that it names, not on where those lie. Defaults stay
 * out of it, so that a release with a new key still takes the checkpoints of earlier ones.
 */
function fingerprintOf({ written, origin }: Problem): string {
  const text = JSON.stringify(written, (key, value) => {
    if (ArrayBuffer.isView(value)) {
      return digest(new Uint8Array(value.buffer, value.byteOffset, value.byteLength).slice()).toString("hex");
    }
    if (value?.xyz instanceof Float64Array) return [value.xyz, value.cells, value.regions, value.labels, value.fields];
    return typeof value === "function" ? `${value}` : key === "place" || key === "title" ? undefined : value;
  });
  const files = [...origin.inputs].filter((file) => file !== origin.file);
  return digest(text, ...files.map((file) => digest(readBytes(file)).toString("hex")).sort()).toString("hex");
}

function restoreInto(target: object, saved: object): void {
  const fields = target as Record<string, unknown>;
  for (const [key, value] of Object.entries(saved)) {
    const held = fields[key] as Float64Array | undefined;
    if (ArrayBuffer.isView(value) && held?.byteLength === value.byteLength) held.set(value as Float64Array);
    else fields[key] = value;
  }
}

function copyOf<T>(value: T): T {
  if (typeof value !== "object" || value === null) return value;
  if (ArrayBuffer.isView(value)) return (value as unknown as Float64Array).slice() as T;
  if (Array.isArray(value)) return value.map(copyOf) as T;
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, copyOf(part)])) as T;
}

/** A checkpoint in memory. The function that it returns brings the state back, once. */
export function snapshotOf(state: State): () => void {
  const saved = copyOf(state);
  return () => {
    for (const [name, part] of Object.entries(state)) restoreInto(part, saved[name]);
  };
}

export class Checkpoint {
  private readonly fingerprint: string;

  constructor(
    problem: Problem,
    private readonly context: RunContext,
    private readonly state: State,
  ) {
    this.fingerprint = context.output === undefined ? "" : fingerprintOf(problem);
  }

  save(): void {
    const { fingerprint, state } = this;
    this.context.recorder.write(CHECKPOINT, () => {
      const body = process
        .getBuiltinModule("node:v8")
        .serialize({ fingerprint, begunWith: this.context.begunWith, state } satisfies Saved);
      return [headerOf(VERSION), digest(body), body];
    });
  }

  restore({ fingerprint, state }: Saved): void {
    if (fingerprint !== this.fingerprint) {
      const file = paths().join(this.context.output ?? "", CHECKPOINT);
      const remedy = "Undo the change, or run without --resume to start over";
      throw new InputError({ file }, "the problem or a file that it reads has changed since the checkpoint", remedy);
    }
    for (const [name, part] of Object.entries(this.state)) restoreInto(part, state[name] ?? {});
  }
}

/** The checkpoint to go on from, if the run is to be resumed and has come as far as one. */
export function readCheckpoint({ resume, output }: SolveOptions): Saved | undefined {
  if (!resume) return undefined;
  if (output === undefined) throw new InputError({ file: "resume" }, "there is no output folder", "Give `output`");
  const file = paths().join(output, CHECKPOINT);
  if (!fileSystem().existsSync(file)) return undefined;
  const bytes = readBytes(file);
  const { length } = headerOf(VERSION);
  const version = [1, VERSION].find((one) => new TextDecoder().decode(bytes.subarray(0, length)) === headerOf(one));
  if (!version) throw new InputError({ file }, "it is not a checkpoint of this version of mortise", START_OVER);
  const body = bytes.subarray(length + DIGEST_BYTES);
  if (!digest(body).equals(bytes.subarray(length, length + DIGEST_BYTES)))
    throw new InputError({ file }, "the checkpoint is damaged", START_OVER);
  const saved: Saved = process.getBuiltinModule("node:v8").deserialize(body);
  return version === 1 ? { ...saved, begunWith: 1, state: fromVersion1(saved.state) } : saved;
}

/** Version 1 called the residual `surplus`, and on grids and hierarchical meshes it kept its books under other names. */
function fromVersion1(state: State): State {
  const { flow, tally, ledger, timeline } = state as Record<string, Record<string, unknown>>;
  if (!tally) {
    const { surplus, ...others } = flow;
    return { ...state, flow: { ...others, residual: surplus } };
  }
  const { iterations, balancing, residual, scale } = tally;
  const progress = {
    dataTime: justBefore(timeline.time as number, (timeline.time as number) - (timeline.bound as number)),
  };
  return { ...state, water: ledger, counts: { iterations, balancing, residual, scale }, progress };
}

// The libraries of binary formats. Each is loaded only when a file needs it.
import { InputError } from "../../core/errors.js";
import { fileSystem, paths } from "./files.js";

/** `file` is another entry of the package than the usual one, as seen from that. */
export function loadLibrary<Exports>(name: string, file?: string): Exports {
  const { join, dirname } = paths();
  const load = process.getBuiltinModule("node:module").createRequire(import.meta.url);
  return load(file ? join(dirname(load.resolve(name)), file) : name);
}

export function damaged(file: string, format: string, cause: unknown): InputError {
  const detail = `${(cause as Error | undefined)?.message ?? cause}`.replace(/\p{Cc}/gu, " ").slice(0, 120);
  return new InputError({ file }, `the ${format} file cannot be read (${detail})`, "Copy or export it again");
}

/** Turns whatever a library throws at a damaged file into an input error. */
export function guarded<T>(file: string, format: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? error : damaged(file, format, error);
  }
}

/** Far more than a sound file takes. A damaged one may send its library round in a circle. */
const MIN_MILLISECONDS = 60_000;
const MILLISECONDS_A_BYTE = 0.01;

/**
 * Has `decoder-worker.ts` decode the bytes in a process of its own. These libraries are asynchronous or check no
 * counts, so that is how they are waited for, and how their time and memory are bounded.
 */
export function decodeApart<Decoded>(format: "GeoTIFF" | "netCDF-4", bytes: Uint8Array, file: string): Decoded {
  fileSystem();
  const script = process.getBuiltinModule("node:url").fileURLToPath(new URL("./decoder-worker.js", import.meta.url));
  const flags = process.execArgv.filter((flag) => flag.startsWith("--disable-wasm"));
  const run = process.getBuiltinModule("node:child_process").spawnSync(process.execPath, [...flags, script, format], {
    input: bytes,
    stdio: ["pipe", "ignore", "ignore", "pipe"],
    maxBuffer: Infinity,
    timeout: Math.ceil(MIN_MILLISECONDS + MILLISECONDS_A_BYTE * bytes.length),
  });
  const answer = run.status === 0 ? run.output[3] : undefined;
  if (!answer?.length) throw damaged(file, format, "its decoder ran out of memory or time");
  const { value, fault } = process.getBuiltinModule("node:v8").deserialize(answer);
  if (fault !== undefined) throw damaged(file, format, fault);
  return value;
}

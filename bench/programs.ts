// Runs the command and its peers as fresh processes.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const MAIN: string = fileURLToPath(new URL("../cli/main.js", import.meta.url));
const REPORT_MEMORY = new URL("report-memory.js", import.meta.url).href;

export interface Finished {
  readonly stdout: string;
  readonly stderr: string;
  /** Wall-clock time, the start of the process included. */
  readonly seconds: number;
}

/** Whether the program exists and exits with 0 on these arguments. */
export function succeeds(program: string, args: readonly string[]): boolean {
  return spawnSync(program, args, { stdio: "ignore" }).status === 0;
}

export function runProgram(program: string, args: readonly string[], env: NodeJS.ProcessEnv = {}): Finished {
  const start = performance.now();
  const options = { encoding: "utf8", maxBuffer: 1 << 28, env: { ...process.env, ...env } } as const;
  const { status, stdout, stderr, error } = spawnSync(program, args, options);
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed: ${error?.message ?? stderr.slice(-2000)}`);
  return { stdout, stderr, seconds: (performance.now() - start) / 1000 };
}

/** What a freshly started `mortise … --json` prints, and its peak resident memory. */
export function runMortise<Json>(args: readonly string[], main = MAIN): Finished & { json: Json; gigabytes: number } {
  const finished = runProgram(process.execPath, ["--import", REPORT_MEMORY, main, ...args, "--json"]);
  const kibibytes = Number(/peak memory (\d+)/.exec(finished.stderr)?.[1]);
  return { ...finished, json: JSON.parse(finished.stdout), gigabytes: (kibibytes * 1024) / 1e9 };
}

export function medianOf<T extends { readonly seconds: number }>(runs: readonly T[]): T {
  return runs.toSorted((one, other) => one.seconds - other.seconds)[runs.length >> 1];
}

export function median<T extends { readonly seconds: number }>(repeats: number, run: () => T): T {
  return medianOf(Array.from({ length: repeats }, run));
}

// Runs the program from the bundle that `tools/bundle-command.ts` writes, with the bytecode that the build kept of it.
const { existsSync, readFileSync } = process.getBuiltinModule("node:fs");

export const BUNDLE: URL = new URL("bundle/program.js", import.meta.url);
/** Bytecode fits one build of Node. Any other compiles the bundle as it goes. */
export const BYTECODE: URL = new URL(`${process.version}-${process.platform}-${process.arch}.bytecode`, BUNDLE);

/** The bundle is a function of these; it leaves the exports of `program.ts` in `module`. */
type Bundle = (
  module: { exports: { finished?: Promise<void> } },
  require: (name: string) => unknown,
  importAtRunTime: (address: string) => Promise<unknown>,
  bundleAddress: string,
) => void;

/** Returns a function that gives the bytecode of all that has run. */
export async function runBundle(): Promise<() => Uint8Array> {
  const { Script } = process.getBuiltinModule("node:vm");
  const cachedData = existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined;
  const script = new Script(readFileSync(BUNDLE, "utf8"), { filename: BUNDLE.href, cachedData });
  const module: Parameters<Bundle>[0] = { exports: {} };
  const require = process.getBuiltinModule("node:module").createRequire(BUNDLE);
  (script.runInThisContext() as Bundle)(module, require, (address) => import(address), BUNDLE.href);
  await module.exports.finished;
  return () => script.createCachedData();
}

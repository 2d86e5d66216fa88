/** Sets V8's flags. It accepts bytecode only under the flags that it was made with. */
export function tuneEngine(): void {
  // The WebAssembly is small and all of it is hot, so it is optimised at once instead of after a slow start.
  process.getBuiltinModule("node:v8").setFlagsFromString("--no-liftoff");
}

const compiled = new Map<string, WebAssembly.Module>();

/** A shared memory of one page. A page in a browser may create one even where it may not pass it on. */
export function newMemory(maxPages: number): WebAssembly.Memory {
  return new WebAssembly.Memory({ initial: 1, maximum: maxPages, shared: true });
}

/** A module from the bytes that `tools/finish-build.ts` writes. */
export function compile(base64: string): WebAssembly.Module {
  const module =
    compiled.get(base64) ?? new WebAssembly.Module(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)));
  compiled.set(base64, module);
  return module;
}

export function instantiate<Exports>(base64: string, memory: WebAssembly.Memory): Exports {
  return new WebAssembly.Instance(compile(base64), { env: { memory } }).exports as Exports;
}

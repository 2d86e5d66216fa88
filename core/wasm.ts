import { InputError } from "./errors.js";
import { addressLimit, describeAddressLimit, freeAddresses, RAISE_ADDRESS_LIMIT } from "./memory.js";

const PAGE = 65_536;
/** A memory reserves the addresses of its largest size. Under a limit it leaves the rest to arrays and threads. */
const SHARE_OF_FREE_ADDRESSES = 1 / 3;

const compiled = new Map<string, WebAssembly.Module>();

function noMemory(otherRemedy: string): InputError {
  const place = { file: "memory" };
  if (addressLimit === Infinity)
    return new InputError(place, "the system gives no more", "Coarsen the mesh, or close other programs");
  const fault = `WebAssembly cannot reserve its memory, as ${describeAddressLimit()}`;
  return new InputError(place, fault, `${RAISE_ADDRESS_LIMIT}, or ${otherRemedy}`);
}

/** A shared memory of one page. A page in a browser may create one even where it may not pass it on. */
export function newMemory(maxPages: number): WebAssembly.Memory {
  const maximum = Math.max(1, Math.min(maxPages, Math.floor((SHARE_OF_FREE_ADDRESSES * freeAddresses()) / PAGE)));
  try {
    return new WebAssembly.Memory({ initial: 1, maximum, shared: true });
  } catch (error) {
    throw error instanceof RangeError ? noMemory("start Node with --disable-wasm-trap-handler") : error;
  }
}

/** Adds the pages that are wanted or, failing that, those that are needed. */
export function growMemory(memory: WebAssembly.Memory, needed: number, wanted: number = needed): void {
  try {
    memory.grow(wanted);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    if (wanted <= needed) throw noMemory("coarsen the mesh");
    growMemory(memory, needed);
  }
}

function decode(base64: string): Uint8Array<ArrayBuffer> {
  // Node's own `atob` is slow.
  return globalThis.Buffer?.from(base64, "base64") ?? Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
}

/** A module from the bytes that `tools/finish-build.ts` writes. */
export function compile(base64: string): WebAssembly.Module {
  const module = compiled.get(base64) ?? new WebAssembly.Module(decode(base64));
  compiled.set(base64, module);
  return module;
}

export function instantiate<Exports>(base64: string, memory: WebAssembly.Memory): Exports {
  return new WebAssembly.Instance(compile(base64), { env: { memory } }).exports as Exports;
}

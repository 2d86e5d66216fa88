// netCDF-4, which is HDF5. Only `decoder-worker.ts` loads this.
import { limits } from "../../../core/limits.js";
import { loadLibrary } from "../libraries.js";
import { type Variable, type Variables, WANTED } from "./variables.js";

interface DataSet {
  readonly shape: number[];
  readonly value: (number | bigint | string)[];
  readonly attrs: Record<string, unknown>;
}

interface Jsfive {
  File: new (buffer: ArrayBufferLike, name: string) => { keys: string[]; get(name: string): DataSet };
}

export function decodeNetcdf4(bytes: Uint8Array): Variables {
  const file = new (loadLibrary<Jsfive>("jsfive").File)(bytes.buffer, "mesh");
  const variables = new Map<string, Variable>();
  for (const name of file.keys.filter((key) => WANTED.test(key))) {
    const data = file.get(name);
    const count = data.shape.reduce((product, size) => product * size, 1);
    if (count > limits.elements) throw new Error(`"${name}" has ${count} values`);
    if (count === 0) continue;
    const isInTime = name.startsWith("vals_");
    const values = Float64Array.from(isInTime ? data.value.slice(-data.shape[1]) : data.value, (value) =>
      typeof value === "string" ? value.charCodeAt(0) || 0 : Number(value),
    );
    const elementType = name.startsWith("connect") ? `${data.attrs.elem_type}` : undefined;
    variables.set(name, { shape: data.shape.slice(isInTime ? 1 : 0), values, elementType });
  }
  return variables;
}

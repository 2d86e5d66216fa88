export type NumberArray = Float64Array | Float32Array | Uint32Array | Int32Array | Uint16Array | Uint8Array;

export interface ArrayType<T extends NumberArray> {
  new (length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** A zeroed array that worker threads read without a copy; a plain one where a page may not share memory. */
export function shared<T extends NumberArray>(type: ArrayType<T>, length: number): T {
  if (typeof SharedArrayBuffer === "undefined") return new type(length);
  const view = type as unknown as new (buffer: SharedArrayBuffer) => T;
  return new view(new SharedArrayBuffer(length * type.BYTES_PER_ELEMENT));
}

export function isShared(array: NumberArray): boolean {
  return typeof SharedArrayBuffer !== "undefined" && array.buffer instanceof SharedArrayBuffer;
}

/** The array itself if it is shared already, else a shared copy. */
export function toShared<T extends NumberArray>(array: T): T {
  return isShared(array) ? array : concatenate([array]);
}

/** Joins one or more arrays of one type into a shared one. */
export function concatenate<T extends NumberArray>(parts: readonly T[]): T {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const whole = shared(parts[0].constructor as ArrayType<T>, length);
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** A typed array that grows. `data` is replaced on growth, so read it again after `push` or `reserve`. */
export class List<T extends NumberArray> {
  data: T;
  length = 0;

  constructor(
    private readonly type: ArrayType<T>,
    capacity = 64,
  ) {
    this.data = new type(capacity);
  }

  /** Makes room for `extra` more entries. */
  reserve(extra: number): void {
    if (this.length + extra <= this.data.length) return;
    const grown = new this.type(Math.max(2 * this.data.length, this.length + extra));
    grown.set(this.view());
    this.data = grown;
  }

  push(value: number): void {
    if (this.length === this.data.length) this.reserve(1);
    this.data[this.length++] = value;
  }

  /** The entries, without a copy. */
  view(): T {
    return this.data.subarray(0, this.length) as T;
  }

  copy(): T {
    return this.data.slice(0, this.length) as T;
  }

  toShared(): T {
    return concatenate([this.view()]);
  }
}

/** Group g holds items[start[g]] up to items[start[g + 1]], in ascending order. */
export interface Groups {
  readonly start: Uint32Array;
  readonly items: Uint32Array;
}

/** Sorts the indices of `keys` by key, stably. Indices with a negative key are left out. */
export function groupBy(keys: ArrayLike<number>, groupCount: number): Groups {
  const start = shared(Uint32Array, groupCount + 1);
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) start[keys[i] + 1]++;
  for (let g = 0; g < groupCount; g++) start[g + 1] += start[g];
  const next = Uint32Array.from(start);
  const items = shared(Uint32Array, start[groupCount]);
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) items[next[keys[i]]++] = i;
  return { start, items };
}

/** 0, 1, …, length − 1. */
export function range(length: number): Uint32Array {
  const indices = shared(Uint32Array, length);
  for (let i = 0; i < length; i++) indices[i] = i;
  return indices;
}

/** The indices below `length` that `keep` accepts. */
export function indicesWhere(length: number, keep: (index: number) => boolean): Uint32Array {
  const indices = new List(Uint32Array);
  for (let i = 0; i < length; i++) if (keep(i)) indices.push(i);
  return indices.toShared();
}

/** The chosen rows of a table with `width` entries a row. */
export function gather<T extends NumberArray>(table: T, rows: ArrayLike<number>, width = 1): T {
  const chosen = shared(table.constructor as ArrayType<T>, rows.length * width);
  if (table instanceof Float64Array && rows instanceof Uint32Array)
    gatherFloats(table, rows, width, chosen as Float64Array);
  else
    for (let r = 0; r < rows.length; r++)
      for (let k = 0; k < width; k++) chosen[r * width + k] = table[rows[r] * width + k];
  return chosen;
}

/** The commonest case has a loop of its own, since a loop that has seen many types of array runs at a third of the speed. */
function gatherFloats(table: Float64Array, rows: Uint32Array, width: number, chosen: Float64Array): void {
  for (let r = 0, at = 0; r < rows.length; r++) {
    for (let from = rows[r] * width, end = from + width; from < end; from++) chosen[at++] = table[from];
  }
}

/** NaN equals NaN here. */
export function isSameArray(one: ArrayLike<number>, other: ArrayLike<number>): boolean {
  for (let i = 0; i < one.length; i++) if (one[i] !== other[i] && !Object.is(one[i], other[i])) return false;
  return one.length === other.length;
}

/** A sum whose error does not grow with the number of terms (Neumaier). */
export class Sum {
  private high = 0;
  private low = 0;

  add(term: number): void {
    const next = this.high + term;
    this.low += Math.abs(this.high) >= Math.abs(term) ? this.high - next + term : term - next + this.high;
    this.high = next;
  }

  get value(): number {
    return this.high + this.low;
  }
}

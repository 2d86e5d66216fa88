// Arrays with NumPy's rules. Their shapes are known when a formula is read; their items are numbers of registers.

/** The items are in row-major order. A scalar has the shape []. */
export interface Shaped {
  readonly shape: readonly number[];
  readonly items: readonly number[];
}

/** Its message completes "the formula … ". */
export class ShapeError extends Error {}

const MAX_ITEMS = 1000;

const misfit = (arrays: readonly Shaped[]): ShapeError =>
  new ShapeError(`joins arrays of the shapes ${arrays.map(({ shape }) => `[${shape}]`).join(" and ")}`);

export function tabulate(shape: readonly number[], item: (index: number[]) => number): Shaped {
  const size = shape.reduce((product, length) => product * length, 1);
  if (!shape.every((length) => Number.isInteger(length) && length > 0) || size > MAX_ITEMS)
    throw new ShapeError(`has an array of the shape [${shape}]`);
  const items = Array.from({ length: size }, (_, flat) => {
    let stride = size;
    return item(
      shape.map((length) => {
        stride /= length;
        return Math.floor(flat / stride) % length;
      }),
    );
  });
  return { shape, items };
}

/** The last axes of `index` count, and an axis of length 1 serves every index. */
function itemAt({ shape, items }: Shaped, index: readonly number[]): number {
  const skipped = index.length - shape.length;
  return items[shape.reduce((flat, length, axis) => flat * length + (index[skipped + axis] % length), 0)];
}

export function broadcast(arrays: readonly Shaped[], combine: (items: number[]) => number): Shaped {
  const rank = Math.max(...arrays.map(({ shape }) => shape.length));
  const shape = Array.from({ length: rank }, (_, axis) => {
    const lengths = arrays.map((array) => array.shape.at(axis - rank) ?? 1);
    const longest = Math.max(...lengths);
    if (lengths.some((length) => length !== 1 && length !== longest)) throw misfit(arrays);
    return longest;
  });
  return tabulate(shape, (index) => combine(arrays.map((array) => itemAt(array, index))));
}

export function stack(rows: readonly Shaped[]): Shaped {
  if (rows.some(({ shape }) => `${shape}` !== `${rows[0].shape}`)) throw misfit(rows);
  return tabulate([rows.length, ...rows[0].shape], (index) => itemAt(rows[index[0]], index));
}

/** The dot product of vectors, or a product with matrices. */
export function contract(a: Shaped, b: Shaped, dot: (left: number[], right: number[]) => number): Shaped {
  const [inner] = b.shape;
  if (inner === undefined || a.shape.at(-1) !== inner || b.shape.length > 2) throw misfit([a, b]);
  const outer = a.shape.slice(0, -1);
  return tabulate([...outer, ...b.shape.slice(1)], (index) =>
    dot(
      Array.from({ length: inner }, (_, k) => itemAt(a, [...index.slice(0, outer.length), k])),
      Array.from({ length: inner }, (_, k) => itemAt(b, [k, ...index.slice(outer.length)])),
    ),
  );
}

/** An index, which drops its axis; a list of them; or a slice. */
export type Subscript = number | readonly number[] | { readonly range: readonly (number | undefined)[] };

function indicesOf(subscript: Subscript, length: number): number[] {
  const wrapped = (index: number): number => (index < 0 ? index + length : index);
  if (typeof subscript === "number" || !("range" in subscript)) {
    const indices = [subscript].flat().map(wrapped);
    if (indices.every((index) => Number.isInteger(index) && index >= 0 && index < length)) return indices;
    throw new ShapeError(`has the index ${subscript} on an axis of length ${length}`);
  }
  const [from, to, step = 1] = subscript.range;
  const all = Array.from({ length }, (_, k) => (step < 0 ? length - 1 - k : k));
  const sign = Math.sign(step);
  return all
    .filter(
      (k) =>
        (from === undefined || sign * (k - wrapped(from)) >= 0) && (to === undefined || sign * (k - wrapped(to)) < 0),
    )
    .filter((_, k) => k % step === 0);
}

export function select(array: Shaped, subscripts: readonly Subscript[]): Shaped {
  if (subscripts.length > array.shape.length) throw new ShapeError("has more indices than axes");
  const chosen = array.shape.map((length, axis) => indicesOf(subscripts[axis] ?? { range: [] }, length));
  const { shape, items } = tabulate(
    chosen.map(({ length }) => length),
    (index) =>
      itemAt(
        array,
        index.map((k, axis) => chosen[axis][k]),
      ),
  );
  return { shape: shape.filter((_, axis) => typeof subscripts[axis] !== "number"), items };
}

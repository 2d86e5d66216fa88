// Data in time. Only what may vary is sampled again, and what has not changed stays the same object, so that comparing
// two objects tells whether a matrix must be set up anew.
import { isSameArray } from "../../core/arrays.js";

export type History<T> = (time: number) => T;

/** Remembers a record of arrays: it is sampled once if it cannot vary, and replaced only if it has changed. */
export function remembered<T extends object>(canVary: boolean, sample: History<T>): History<T> {
  let last: T | undefined;
  return (time) => {
    if (last && !canVary) return last;
    const before: ArrayLike<number>[] = Object.values(last ?? {});
    const now = sample(time);
    if (!last || !Object.values(now).every((values, k) => isSameArray(values, before[k]))) last = now;
    return last;
  };
}

/** Calls `derive` again only when one of its arguments is another object. */
export function memoised<Parts extends unknown[], T>(derive: (...parts: Parts) => T): (...parts: Parts) => T {
  let last: { parts: Parts; value: T } | undefined;
  return (...parts) => {
    if (!last || last.parts.some((part, k) => part !== parts[k])) last = { parts, value: derive(...parts) };
    return last.value;
  };
}

/** A record stays the same object for as long as all its members do. */
export function steadied<T extends object>(sample: History<T>): History<T> {
  let last: T | undefined;
  return (time) => {
    const now = sample(time);
    const before = last;
    if (before && (Object.keys(now) as (keyof T)[]).every((key) => now[key] === before[key])) return before;
    last = now;
    return now;
  };
}

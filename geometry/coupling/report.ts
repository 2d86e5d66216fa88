// What the user is told of a coupling.
import { indicesWhere } from "../../core/arrays.js";
import { listNames } from "../../core/errors.js";
import type { Elements } from "../../meshes/elements.js";
import type { Scene } from "./scene.js";
import { regionName } from "./sheets.js";

let collator: Intl.Collator | undefined; // The first one takes 10 ms to make.

function byName(one: string, other: string): number {
  collator ??= new Intl.Collator("en", { numeric: true });
  return collator.compare(one, other);
}

function regionNames(elements: Elements, about: ArrayLike<number>): string[] {
  return [...new Set(Array.from(about, (e) => regionName(elements, e)))].sort(byName);
}

/** Warns if `about` holds any elements. */
export function warn({ elements, options }: Scene, about: ArrayLike<number>, message: (names: string) => string): void {
  if (about.length > 0) options.onWarning?.(message(listNames(regionNames(elements, about))));
}

/** The methods by region. Warns of sheets that meet nothing of a higher dimension, although the model has such. */
export function describeMethods(
  scene: Scene,
  methodOf: (element: number) => string | undefined,
): Record<string, string> {
  const { elements, sheets, reach } = scene;
  const used = new Map<string, Set<string>>();
  const note = (e: number, method: string): void => {
    const name = regionName(elements, e);
    used.set(name, (used.get(name) ?? new Set<string>()).add(method));
  };
  const isCoupled = new Uint8Array(sheets.count);
  const lowerCount = elements.first[elements.dim[elements.count - 1]];
  for (let e = 0; e < lowerCount; e++) {
    const method = methodOf(e);
    if (method === undefined) continue;
    isCoupled[sheets.of[e]] = 1;
    note(e, method);
  }
  const apart = indicesWhere(lowerCount, (e) => isCoupled[sheets.of[e]] === 0);
  for (const e of apart) note(e, "none");
  const remedy = `check their coordinates, or raise attach_distance from ${reach.toPrecision(2)}`;
  warn(
    scene,
    apart,
    (names) =>
      `${apart.length} elements of ${names} meet nothing of a higher dimension, and are not coupled to it: ${remedy}`,
  );
  return Object.fromEntries(
    [...used]
      .sort(([one], [other]) => byName(one, other))
      .map(([name, methods]) => [name, [...methods].sort().join(", ")]),
  );
}

// The forms in which a deck may write records and lists, and the check that only warns of an unknown key.
import { z } from "zod";
import { type Place, suggest } from "../../../core/errors.js";
import { check } from "../../problem/check.js";
import { type KeyPath, Origin } from "../../problem/origin.js";

export type Warn = (message: string) => void;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Stands for the value of an unknown key, from the check until the warning. */
class UnknownKey {
  constructor(readonly known: readonly string[]) {}
}

export function record<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape> {
  const mark = new UnknownKey(Object.keys(shape).filter((key) => key !== "TYPE"));
  return z.object(shape).catchall(z.unknown().transform(() => mark)) as unknown as z.ZodObject<Shape>;
}

/** `{a: [1, 2], b: 4}` is `[{a: 1, b: 4}, {a: 2, b: 4}]`, where a takes no list itself. */
function transposed(item: z.ZodType, value: Record<string, unknown>, scalars: readonly string[]): unknown[] {
  const refused = item
    .safeParse(value)
    .error?.issues.flatMap((issue) =>
      issue.code === "invalid_union" && issue.path.length === 0 ? issue.errors.flat() : [issue],
    );
  const lists = Object.entries(value).filter(
    (entry): entry is [string, unknown[]] =>
      Array.isArray(entry[1]) && (scalars.includes(entry[0]) || !!refused?.some(({ path }) => path[0] === entry[0])),
  );
  const [first] = lists.map(([, list]) => list);
  if (!first?.length || lists.some(([, list]) => list.length !== first.length)) return [value];
  return first.map((_, k) => ({ ...value, ...Object.fromEntries(lists.map(([key, list]) => [key, list[k]])) }));
}

/** A single item stands for a list of one, and a record of lists for a list of records. `scalars` take no list. */
export function listOf<Item extends z.ZodType>(
  item: Item,
  scalars: readonly string[] = [],
): z.ZodType<z.output<Item>[]> {
  return z.preprocess((value) => {
    if (isRecord(value)) return transposed(item, value, scalars);
    return Array.isArray(value) ? value : value === null ? [] : [value];
  }, z.array(item));
}

/** A scalar or a list stands for a record with just this key. */
export function reducedTo<Entry extends z.ZodType>(key: string, entry: Entry): z.ZodType<z.output<Entry>> {
  return z.preprocess((value) => (value === null ? {} : isRecord(value) ? value : { [key]: value }), entry);
}

/** A record that may be left out, or empty. */
export function optionalRecord<Entry extends z.ZodType>(entry: Entry): z.ZodType<z.output<Entry>> {
  return z.preprocess((value) => value ?? {}, entry);
}

/** A key that Flow123d knows. */
export function lacking(what: string): z.ZodOptional<z.ZodType> {
  return z.custom(() => false, `mortise lacks ${what}; remove the key, or run the deck with Flow123d`).optional();
}

/** Keys that cannot change the solution, or whose values are checked as they are read. */
export function unchecked<Key extends string>(...names: Key[]): Record<Key, z.ZodOptional<z.ZodUnknown>> {
  return Object.fromEntries(names.map((key) => [key, z.unknown().optional()])) as Record<
    Key,
    z.ZodOptional<z.ZodUnknown>
  >;
}

/** The type is checked first: the keys of an equation that mortise lacks would only mislead. */
export function ofType<Entry extends z.ZodType>(types: readonly string[], entry: Entry): z.ZodType<z.output<Entry>> {
  const remedy = `Use !${types.join(" or !")}; mortise lacks any other type here`;
  return z
    .looseObject({ TYPE: z.custom((type) => types.includes(type as string), remedy) })
    .transform((given): unknown => given)
    .pipe(entry) as z.ZodType<z.output<Entry>>;
}

export const name: z.ZodType<string> = z.union([z.string(), z.number()]).transform(String);

/** Errors of a check on a part of the deck name the keys from its top. */
class InnerOrigin extends Origin {
  constructor(
    private readonly outer: Origin,
    private readonly keyPath: KeyPath,
  ) {
    super(outer.file);
  }

  override at(...keys: KeyPath): Place {
    return this.outer.at(...this.keyPath, ...keys);
  }
}

/** Checks the part of a deck at `keyPath`. Unknown keys are dropped with a warning, as Flow123d drops them. */
export function checkPart<Schema extends z.ZodType>(
  schema: Schema,
  data: unknown,
  { origin, keyPath, warn }: { readonly origin: Origin; readonly keyPath: KeyPath; readonly warn: Warn },
): z.output<Schema> {
  const inner = new InnerOrigin(origin, keyPath);
  const dropUnknown = (node: unknown, path: KeyPath): void => {
    if (typeof node !== "object" || node === null) return;
    for (const [key, value] of Object.entries(node)) {
      if (value instanceof UnknownKey) {
        delete (node as Record<string, unknown>)[key];
        if (key === "TYPE") continue;
        const { file, line, key: where } = inner.at(...path, key);
        const hint = suggest(key, value.known);
        warn(
          `${file}${line ? `:${line}` : ""}: ${where}: the key is unknown and has no effect${hint.endsWith("?") ? `. ${hint}` : ""}`,
        );
      } else dropUnknown(value, [...path, Array.isArray(node) ? Number(key) : key]);
    }
  };
  const checked = check(schema, data, inner);
  dropUnknown(checked, []);
  return checked;
}

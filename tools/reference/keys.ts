// The page of all keys, made from the schema of problem files. A description ends with its unit, as in "A head [L]".

import { code, page, RENEWAL, table } from "./markdown.js";

interface Schema {
  readonly $ref?: string;
  readonly description?: string;
  readonly type?: string | string[];
  readonly enum?: unknown[];
  readonly const?: unknown;
  readonly default?: unknown;
  readonly properties?: Record<string, Schema>;
  readonly additionalProperties?: Schema | boolean;
  readonly items?: Schema | Schema[];
  readonly allOf?: Schema[];
  readonly anyOf?: Schema[];
  readonly oneOf?: Schema[];
  readonly definitions?: Record<string, Schema>;
}

const KINDS: Readonly<Record<string, string>> = {
  string: "text",
  array: "list",
  object: "keys",
  boolean: "true or false",
};

/** A schema with all that it refers to or offers as a choice. Those in `open` are being listed, and are not entered again. */
function variants(schema: Schema, root: Schema, open: readonly Schema[]): Schema[] {
  if (open.includes(schema)) return [];
  const named = schema.$ref ? root.definitions?.[schema.$ref.slice(schema.$ref.lastIndexOf("/") + 1)] : undefined;
  const inner = [named ?? [], schema.allOf ?? [], schema.anyOf ?? [], schema.oneOf ?? []].flat();
  return [schema, ...inner.flatMap((one) => variants(one, root, [...open, schema]))];
}

type Row = [key: string, values: string, unit: string, fallback: string, meaning: string];

/** The name under which the forms of a value that varies are listed. */
const VALUE = "VALUE";

function valuesOf(all: readonly Schema[]): string[] {
  const values = all.flatMap((one) => {
    const choices = one.enum ?? (one.const === undefined ? undefined : [one.const]);
    return choices?.map(code) ?? [one.type ?? []].flat().map((type) => KINDS[type] ?? type);
  });
  if (!all.some((one) => one.properties?.matern)) return [...new Set(values)];
  const bySubstance = all.some((one) => typeof one.additionalProperties === "object") ? ["values by substance"] : [];
  return ["[value](#values)", ...values.filter((value) => value === KINDS.array), ...bySubstance];
}

/** Keys that several places take are listed at the first; `listed` has its path. */
function rowOf(path: string, all: readonly Schema[], listed: ReadonlyMap<Schema, string>): Row {
  const first = all.map((one) => (one.properties ? listed.get(one) : undefined)).find((at) => at && at !== VALUE);
  const values = valuesOf(all).map((value) => (first && value === KINDS.object ? `keys of ${code(first)}` : value));
  const fallback = all.find((one) => one.default !== undefined)?.default;
  const written = typeof fallback === "object" ? JSON.stringify(fallback) : String(fallback ?? "");
  const description = all.find((one) => one.description)?.description ?? "";
  const [, meaning = description, unit = ""] = /^(.*) \[([^\]]+)\]$/.exec(description) ?? [];
  return [code(path), values.join(", "), unit, ["", "{}", "[]"].includes(written) ? "" : code(written), meaning];
}

function addRows(
  path: string,
  schema: Schema,
  root: Schema,
  listed: Map<Schema, string>,
  rows: Map<string, Row>,
): void {
  for (const one of variants(schema, root, [])) {
    if (listed.has(one)) continue;
    if (one.properties || one.items || one.additionalProperties) listed.set(one, path);
    for (const [key, inner] of Object.entries(one.properties ?? {})) {
      const own = path ? `${path}.${key}` : key;
      if (!rows.has(own)) rows.set(own, rowOf(own, variants(inner, root, []), listed));
      addRows(own, inner, root, listed, rows);
    }
    if (typeof one.additionalProperties === "object")
      addRows(`${path}.NAME`, one.additionalProperties, root, listed, rows);
    for (const item of [one.items ?? []].flat()) addRows(`${path}[]`, item, root, listed, rows);
  }
}

/** The rows of all keys by their paths, with those of a value that varies first. */
export function keyRows(schema: Schema): Map<string, Row> {
  const [listed, rows] = [new Map<Schema, string>(), new Map<string, Row>()];
  const initial = variants(schema.properties?.initial ?? {}, schema, []).find((one) => one.properties);
  addRows(VALUE, initial?.properties?.head ?? {}, schema, listed, rows);
  addRows("", schema, schema, listed, rows);
  return rows;
}

export function keyReference(schema: Schema): string {
  const rows = [...keyRows(schema)];
  const under = (name: string): Row[] =>
    rows.filter(([path]) => path.startsWith(`${name}.`) || path.startsWith(`${name}[]`)).map(([, row]) => row);
  const tableOf = (some: readonly Row[]): string => table(["Key", "Values", "Unit", "Default", "Meaning"], some);
  const top = rows.filter(([path]) => !path.includes("."));
  const groups = [...new Set(["regions", "boundaries", ...top.map(([path]) => path)])].filter(
    (name) => under(name).length > 0,
  );
  return page(
    "# Keys",
    `Every key of a [problem file](problem-files.md). \`NAME\` is a name of your own, and \`[]\` an entry of a list. L, T and M are
your units of length, time and mass; a dash marks a pure number. This page is made from the schema: ${RENEWAL}`,
    `Groups: ${groups.map((name) => `[${code(name)}](#${name})`).join(", ")}.`,
    "## At the top",
    tableOf(top.map(([, row]) => row)),
    ...groups.flatMap((name) => [`## ${name}`, tableOf(under(name))]),
    "## Values",
    "A value is a number, a [formula](problem-files.md#values), or has the keys of a file, a table or a random field:",
    tableOf(under(VALUE)),
  );
}

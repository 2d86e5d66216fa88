// The page of all keys, made from the schema of problem files. A test holds `docs/reference/keys.md` to it.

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

function rowOf(path: string, all: readonly Schema[]): string {
  const values = all.flatMap((one) => {
    const choices = one.enum ?? (one.const === undefined ? undefined : [one.const]);
    return choices?.map((choice) => `\`${choice}\``) ?? [one.type ?? []].flat().map((type) => KINDS[type] ?? type);
  });
  const fallback = all.find((one) => one.default !== undefined && typeof one.default !== "object")?.default;
  const meaning = all.find((one) => one.description)?.description ?? "";
  const cells = [
    `\`${path}\``,
    [...new Set(values)].join(", "),
    fallback === undefined ? "" : `\`${fallback}\``,
    meaning,
  ];
  return `| ${cells.map((cell) => cell.replaceAll("|", "\\|").replaceAll("\n", " ")).join(" | ")} |`;
}

/** Keys that several places take, such as those of a field, are listed at the first. */
function addRows(path: string, schema: Schema, root: Schema, listed: Set<Schema>, rows: Map<string, string>): void {
  for (const one of variants(schema, root, [])) {
    if (listed.has(one)) continue;
    if (one.properties || one.items || one.additionalProperties) listed.add(one);
    for (const [key, inner] of Object.entries(one.properties ?? {})) {
      const own = path ? `${path}.${key}` : key;
      if (!rows.has(own)) rows.set(own, rowOf(own, variants(inner, root, [])));
      addRows(own, inner, root, listed, rows);
    }
    if (typeof one.additionalProperties === "object")
      addRows(`${path}.NAME`, one.additionalProperties, root, listed, rows);
    for (const item of [one.items ?? []].flat()) addRows(`${path}[]`, item, root, listed, rows);
  }
}

export function keyReference(schema: object): string {
  const rows = new Map<string, string>();
  addRows("", schema, schema, new Set(), rows);
  return `# Keys

Every key of a [problem file](problem-files.md). \`NAME\` is a name of your own, and \`[]\` an entry of a list. Keys that several
places take, such as those of a field, are listed at the first. This page is made from the schema; \`npx vitest run key-reference -u\` renews it.

| Key | Values | Default | Meaning |
| --- | --- | --- | --- |
${[...rows.values()].join("\n")}
`;
}

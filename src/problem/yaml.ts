import {
  type Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  type Pair,
  parseDocument,
  visit,
  type YAMLMap,
} from "yaml";
import { InputError } from "../../core/errors.js";
import { limits } from "../../core/limits.js";
import { paths, readBytes } from "../../meshes/formats/files.js";
import { decodeText } from "../../meshes/formats/text.js";
import { type KeyPath, Origin } from "./origin.js";
import { pastingRemedy } from "./pasted-text.js";

export interface YamlFile {
  readonly data: unknown;
  readonly origin: Origin;
}

export function readYamlText(path: string): string {
  return decodeText(readBytes(path), path);
}

export function readYaml(path: string): YamlFile {
  return parseYaml(readYamlText(path), path, paths().dirname(path));
}

interface KeyIndex {
  readonly pairsOf: Map<YAMLMap, Map<PropertyKey, Pair>>;
  /** A key that its map has already. */
  readonly repeated?: { readonly message: string; readonly pos: readonly number[] };
}

/** The parser's own test for repeated keys compares all with all, which takes seconds on a map of 10,000 regions. */
function indexKeys(document: Document): KeyIndex {
  const pairsOf: KeyIndex["pairsOf"] = new Map();
  let repeated: KeyIndex["repeated"];
  visit(document, {
    Map(_, map) {
      const pairs = new Map<PropertyKey, Pair>();
      for (const pair of map.items) {
        if (!isScalar(pair.key) || typeof pair.key.value === "symbol") continue; // A symbol is the merge key, <<.
        const name = String(pair.key.value);
        if (pairs.has(name)) repeated ??= { message: "Map keys must be unique", pos: pair.key.range ?? [0] };
        pairs.set(name, pair);
      }
      pairsOf.set(map, pairs);
    },
  });
  return { pairsOf, repeated };
}

export function parseYaml(text: string, file: string, folder?: string): YamlFile {
  const lineCounter = new LineCounter();
  const options = { lineCounter, merge: true, prettyErrors: false, logLevel: "error", uniqueKeys: false } as const;
  const document = parseDocument(text, options);
  const { pairsOf, repeated } = indexKeys(document);
  const error = document.errors[0] ?? repeated;
  if (error) {
    const place = { file, line: lineCounter.linePos(error.pos[0]).line };
    throw new InputError(
      place,
      `this is not valid YAML (${error.message})`,
      pastingRemedy(text.split("\n")[place.line - 1] ?? "") ??
        "Check the indentation, and put formulas and globs in quotes",
    );
  }
  if (!document.contents) throw new InputError({ file }, "it is empty", "Write a value, or start from mortise init");
  const lineOf = (keys: KeyPath): number | undefined => {
    let node: unknown = document.contents;
    let offset: number | undefined;
    for (const key of keys) {
      const pair = isMap(node) ? pairsOf.get(node)?.get(key) : undefined;
      node = isSeq(node) && typeof key === "number" ? node.items[key] : pair?.value;
      const mark = pair?.key ?? node;
      if (isNode(mark)) offset = mark.range?.[0];
    }
    return offset === undefined ? undefined : lineCounter.linePos(offset).line;
  };
  const orderOf = (key: string): string[] => {
    const node = isMap(document.contents) ? document.get(key) : undefined;
    return isMap(node) ? node.items.map((item) => `${item.key}`) : [];
  };
  const origin = new Origin(file, folder, lineOf, orderOf);
  origin.inputs.add(file);
  try {
    return { data: document.toJS({ maxAliasCount: limits.yamlAliases }), origin };
  } catch (fault) {
    throw new InputError(
      { file },
      `its aliases cannot be expanded (${(fault as Error).message})`,
      "Write the values out",
    );
  }
}

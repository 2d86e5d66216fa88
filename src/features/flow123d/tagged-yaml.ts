// Decks choose a record's type by a YAML tag. Here the tag becomes the key TYPE, which a deck may also write itself.
import { isMap, isScalar, type Node, Pair, parseDocument, Scalar, visit, YAMLMap } from "yaml";
import { InputError } from "../../../core/errors.js";
import { limits } from "../../../core/limits.js";

/** The text must be valid YAML. A tagged scalar or list becomes the `value` of its record. */
export function parseTagged(text: string, file: string): unknown {
  const document = parseDocument(text, { merge: true, logLevel: "silent" });
  visit(document, {
    Value(_key, node): Node | undefined {
      const type = /^!(\w[\w:]*)$/.exec(node.tag ?? "")?.[1];
      if (type === undefined) return undefined;
      if (type.startsWith("include")) {
        const line = text.slice(0, node.range?.[0]).split("\n").length;
        throw new InputError({ file, line }, `!${type} is not supported`, "Write the content into the deck");
      }
      node.tag = undefined;
      const record = isMap(node) ? node : new YAMLMap();
      record.items.push(new Pair(new Scalar("TYPE"), new Scalar(type)));
      if (record === node) return undefined;
      if (!isScalar(node) || (node.value !== null && node.value !== ""))
        record.items.push(new Pair(new Scalar("value"), node));
      [record.anchor, node.anchor] = [node.anchor, undefined];
      return record;
    },
  });
  return document.toJS({ maxAliasCount: limits.yamlAliases });
}

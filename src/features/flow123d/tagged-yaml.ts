// Decks choose a record's type by a YAML tag. Here the tag becomes the key TYPE, which a deck may also write itself.
import { isMap, isScalar, type Node, Pair, parseDocument, Scalar, visit, YAMLMap } from "yaml";
import { limits } from "../../../core/limits.js";

/** The text must be valid YAML. A tagged scalar or list becomes the `value` of its record. */
export function parseTagged(text: string): unknown {
  const document = parseDocument(text, { merge: true, logLevel: "silent" });
  visit(document, {
    Value(_key, node): Node | undefined {
      const type = /^!(\w[\w:]*)$/.exec(node.tag ?? "")?.[1];
      if (type === undefined) return undefined;
      node.tag = undefined;
      const record = isMap(node) ? node : new YAMLMap();
      record.items.push(new Pair(new Scalar("TYPE"), new Scalar(type)));
      if (record === node) return undefined;
      if (!isScalar(node) || !/^(|null|~)$/i.test(`${node.value}`))
        record.items.push(new Pair(new Scalar("value"), node));
      [record.anchor, node.anchor] = [node.anchor, undefined];
      return record;
    },
  });
  return document.toJS({ maxAliasCount: limits.yamlAliases });
}

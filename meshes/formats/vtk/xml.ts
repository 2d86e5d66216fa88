// The elements of an XML file. Only tags go through the parser: the text between them may be longer than a string can be.
import { SaxesParser } from "saxes";
import type { Scanner } from "../scanner.js";

export interface XmlElement {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: XmlElement[];
  /** The position of its start tag. */
  readonly at: number;
  /** The runs of bytes between its tags and its children's, each as a start and an end. */
  readonly text: [number, number][];
}

const MAX_TAG_BYTES = 1 << 20;
const PASSED_OVER = [
  ["<!--", "-->"],
  ["<?", "?>"],
  ["<!", ">"],
] as const;

/** The position after the tag that starts at `from`. A quoted ">" does not end it. */
function endOfTag(scan: Scanner, from: number): number {
  const { bytes } = scan;
  for (let at = from, quote = 0; at < bytes.length && at < from + MAX_TAG_BYTES; at++) {
    const mark = String.fromCharCode(bytes[at]);
    if (quote === 0 && mark === ">") return at + 1;
    if (quote === 0 ? mark === '"' || mark === "'" : bytes[at] === quote) quote = quote === 0 ? bytes[at] : 0;
  }
  throw scan.error("a tag does not end", "Copy or export the file again", from);
}

/** The root element. Reading ends at the start of an element named `last`, whose text then runs to the file's end. */
export function parseXml(scan: Scanner, last: string): XmlElement {
  const top: XmlElement = { name: "", attributes: {}, children: [], at: 0, text: [] };
  const open = [top];
  const parser = new SaxesParser({ position: false, xmlns: false });
  parser.on("opentag", ({ name, attributes }) => {
    const element: XmlElement = { name, attributes, children: [], at: scan.at, text: [] };
    open[open.length - 1].children.push(element);
    open.push(element);
  });
  parser.on("closetag", () => open.pop());
  parser.on("error", ({ message }) => {
    throw scan.error(`the XML is damaged (${message.replace(/\.$/, "").slice(0, 80)})`);
  });
  while (open.length > 1 || top.children.length === 0) {
    const inner = open[open.length - 1];
    const start = inner.name === last ? scan.bytes.length : scan.find("<");
    inner.text.push([scan.at, start]);
    if (inner.name === last) break;
    scan.at = start < 0 ? scan.bytes.length : start;
    const ending = PASSED_OVER.find(([opening]) => scan.sees(opening))?.[1];
    if (start < 0 || (ending && scan.find(ending) < 0)) throw scan.endsEarly();
    const end = ending ? scan.find(ending) + ending.length : endOfTag(scan, start);
    if (!ending) parser.write(scan.text(start, end));
    scan.at = end;
  }
  return top.children[0];
}

export function childrenNamed(element: XmlElement | undefined, name: string): XmlElement[] {
  return element?.children.filter((child) => child.name === name) ?? [];
}

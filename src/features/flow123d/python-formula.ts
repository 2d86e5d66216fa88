// Formulas of a deck are written as in Python. They are put into the form of our own.
import { InputError, type Place } from "../../../core/errors.js";
import { checkLimit, limits } from "../../../core/limits.js";

const NAMES: Readonly<Record<string, string>> = {
  minimum: "min",
  maximum: "max",
  power: "pow",
  fabs: "abs",
  sgn: "sign",
  Pi: "pi",
  E: "e",
  True: "1",
  False: "0",
  and: "&&",
  or: "||",
};

/** Splits at the matches of `separator` that are in no bracket. */
function splitOutside(text: string, separator: RegExp): string[] {
  const parts: string[] = [];
  let [depth, from] = [0, 0];
  for (const { 0: token, index } of text.matchAll(new RegExp(`[()[\\]]|${separator.source}`, "g"))) {
    if ("([".includes(token)) depth++;
    else if (")]".includes(token)) depth--;
    else if (depth === 0) {
      parts.push(text.slice(from, index));
      from = index + token.length;
    }
  }
  return [...parts, text.slice(from)];
}

/** Rewrites what each outermost pair of round brackets holds. */
function inBrackets(text: string, rewrite: (inside: string) => string): string {
  let [result, depth, from] = ["", 0, 0];
  for (const { 0: bracket, index } of text.matchAll(/[()]/g)) {
    depth += bracket === "(" ? 1 : -1;
    if (depth !== (bracket === "(" ? 1 : 0)) continue;
    result += bracket === "(" ? text.slice(from, index) : `(${rewrite(text.slice(from + 1, index))})`;
    from = bracket === "(" ? index : index + 1;
  }
  return result + text.slice(from);
}

/** `a if c else b`, the older `if(c, a, b)`, `not`, and chains of comparisons. */
function restructure(text: string, place: Place, depth: number): string {
  checkLimit(place, "levels in a formula", depth, limits.formulaDepth, "Simplify it");
  const again = (part: string): string => restructure(part, place, depth + 1);
  const list = splitOutside(text, /,/);
  if (list.length > 1) return list.map(again).join(",");
  const [choice, ...otherwise] = splitOutside(text, /\belse\b/);
  const [value, condition] = splitOutside(choice, /\bif\b/);
  if (otherwise.length > 0 && condition !== undefined) {
    return `((${again(condition)}) ? (${again(value)}) : (${again(otherwise.join("else"))}))`;
  }
  for (const operator of ["||", "&&"]) {
    const operands = splitOutside(text, operator === "||" ? /\|\|/ : /&&/);
    if (operands.length > 1) return operands.map(again).join(operator);
  }
  if (/^\s*not\b/.test(text)) return `!(${again(text.replace("not", ""))})`;
  const compared = splitOutside(text, /[<>]/);
  if (compared.length > 2) {
    let at = compared[0].length;
    return compared
      .slice(1)
      .map((right, k) => {
        const sign = text[at] + (right.startsWith("=") ? "=" : "");
        at += right.length + 1;
        return `(${again(compared[k].replace(/^=/, ""))}${sign}${again(right.replace(/^=/, ""))})`;
      })
      .join("&&");
  }
  const [before, call, ...later] = splitOutside(text, /\bif\b/);
  if (call === undefined) return inBrackets(text, again);
  const choose = (inside: string): string => {
    const [test, yes = "", no = ""] = splitOutside(inside, /,/).map(again);
    return `(${test}) ? (${yes}) : (${no})`;
  };
  return [
    inBrackets(before, again),
    ...[call, ...later].map((rest) => {
      let isFirst = true;
      return inBrackets(rest, (inside) => {
        const rewritten = isFirst ? choose(inside) : again(inside);
        isFirst = false;
        return rewritten;
      });
    }),
  ].join("");
}

/** The formulas of a value: one, or the entries of a vector or matrix that is written `[a, b, c]`, by rows. */
export function translateFormula(python: string, place: Place): string[] {
  checkLimit(place, "characters in a formula", python.length, limits.formulaLength, "Give the values in a file");
  const text = python
    .replace(/\bX\s*\[\s*([012])\s*\]/g, (_, axis) => "xyz"[Number(axis)])
    .replace(/\barc(?=sin|cos|tan)/g, "a")
    .replace(/\b[A-Za-z]+\b/g, (word) => (Object.hasOwn(NAMES, word) ? NAMES[word] : word));
  const flat = text.replace(/(?<=(^|[[,])\s*)\[|\](?=\s*([\],]|$))/g, "");
  const entries = /^\s*\[/.test(text) ? splitOutside(flat, /,/) : [text];
  if (entries.some((entry) => /[[\]@;]/.test(entry))) {
    const fault = "mortise has no assignments or operations on vectors in a formula";
    throw new InputError(place, fault, "Write each component out, with X[0], X[1] and X[2]");
  }
  return entries.map((entry) => restructure(entry, place, 0));
}

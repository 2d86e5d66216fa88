// The page of all exports, made by the compiler from the built declarations and their doc comments.

import { fileURLToPath } from "node:url";
import { API, type Checker, type Symbol as Declared, SymbolFlags } from "typescript/sync";
import { code, page, RENEWAL, table } from "./markdown.js";

const ENTRIES = { mortise: "../../src/index.d.ts", "mortise/bench": "../../bench/index.d.ts" };

/** The declarations of a symbol on one line each, with the names of types as they were written. */
function written({ declarations }: Declared): string[] {
  return declarations.map((handle) =>
    (handle.resolve()?.getText() ?? "")
      .replace(/\/\*\*.*?\*\//gs, "")
      .replace(/\b(export|declare|readonly(?= \w+\??:)) |import\("[^"]*"\)\.|;$/g, "")
      .replace(/\s+/g, " "),
  );
}

function memberTable(checker: Checker, symbol: Declared): string {
  const members = [
    ...[...symbol.getMembers().values()].filter(({ flags }) => flags & SymbolFlags.Constructor),
    ...checker.getPropertiesOfType(checker.getDeclaredTypeOfSymbol(symbol)),
  ];
  const isRunOption = (member: Declared): boolean =>
    symbol.name !== "RunOptions" && member.getParent()?.name === "RunOptions";
  const rows = members
    .filter((member) => !isRunOption(member))
    .filter(({ declarations }) => !declarations.some(({ path }) => /[\\/]lib\.[\w.]+\.d\.ts$/.test(path)))
    .flatMap((member) => written(member).map((text) => [code(text), checker.getDocumentationCommentOfSymbol(member)]))
    .filter(([text]) => !/^`(#|private |protected )/.test(text));
  if (members.some(isRunOption)) rows.push(["…", "And all of [`RunOptions`](#runoptions)"]);
  return table(["Member", "Meaning"], rows);
}

function definitionOf(checker: Checker, name: string, symbol: Declared): string[] {
  if (symbol.flags & (SymbolFlags.Interface | SymbolFlags.Class)) return [memberTable(checker, symbol)];
  const type = symbol.flags & SymbolFlags.TypeAlias ? checker.getDeclaredTypeOfSymbol(symbol) : undefined;
  const choices = type?.isUnionType() ? type.getTypes() : [];
  if (choices.length > 0 && choices.every((one) => one.isStringLiteralType()))
    return [`One of ${choices.map((one) => code(checker.typeToString(one))).join(", ")}.`];
  return written(symbol).map((text) => code(text.replace(symbol.name, name)));
}

export function libraryReference(): string {
  const files = Object.values(ENTRIES).map((path) => fileURLToPath(new URL(path, import.meta.url)));
  const api = new API();
  try {
    const program = api.createProgram(files, { strict: true, skipLibCheck: true, types: [] });
    const { checker } = program.getProject();
    const sections = Object.keys(ENTRIES).flatMap((entry, k) => {
      const module = checker.getSymbolOfSourceFile(files[k]);
      if (!module) throw new Error(`${files[k]} is not built`);
      const exported = checker
        .getExportsOfModule(module)
        .map((one) => ({ name: one.name, symbol: one.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(one) : one }))
        .sort((a, b) => a.name.localeCompare(b.name, "en"));
      return [true, false].flatMap((isValue) => [
        `## ${isValue ? "Functions, classes and constants" : "Options and other types"} of ${code(entry)}`,
        ...exported
          .filter(({ symbol }) => Boolean(symbol.flags & SymbolFlags.Value) === isValue)
          .flatMap(({ name, symbol }) => [
            `### ${name}`,
            checker.getDocumentationCommentOfSymbol(symbol),
            ...definitionOf(checker, name, symbol),
          ]),
      ]);
    });
    const opening = `Every export, with its options. [Use the library](../how-to/library.md) has samples. This page is made from the types: ${RENEWAL}`;
    return page("# Library", opening, ...sections);
  } finally {
    api.close();
  }
}

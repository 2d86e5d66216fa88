// The page of all commands and flags, made from their definitions.

import { readdirSync } from "node:fs";
import { type Argument, Command, type Option } from "commander";
import type { Definition } from "../../cli/command.js";
import { code, page, RENEWAL, table } from "./markdown.js";

async function allCommands(): Promise<Command[]> {
  const folder = new URL("../../cli/commands/", import.meta.url);
  const program = new Command("mortise");
  for (const file of readdirSync(folder).filter((name) => name.endsWith(".js"))) {
    const { define }: { define: Definition } = await import(new URL(file, folder).href);
    define(program.command(file.slice(0, -".js".length)));
  }
  return [...program.commands];
}

function tableOf(entries: readonly (Argument | Option)[]): string {
  const rows = entries.map((entry) => [
    code("flags" in entry ? entry.flags : entry.name()),
    "mandatory" in entry && entry.mandatory ? "required" : entry.defaultValue ? code(entry.defaultValue) : "",
    entry.description + (entry.argChoices ? `: ${entry.argChoices.map(code).join(", ")}` : ""),
  ]);
  return table(["Argument or flag", "Default", "Meaning"], rows);
}

/** What `--help` prints after the flags. */
function exampleOf(command: Command): string {
  let help = "";
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  return help.slice(help.lastIndexOf("Example:") + "Example:".length).trim();
}

export async function commandReference(): Promise<string> {
  const commands = await allCommands();
  const isCommon = ({ flags }: Option): boolean =>
    commands.every(({ options }) => options.some((option) => option.flags === flags));
  return page(
    "# Commands",
    `This page is made from the commands' definitions: ${RENEWAL}`,
    table(
      ["Command", "For"],
      commands.map((command) => [`[${code(command.name())}](#${command.name()})`, command.description()]),
    ),
    "`mortise --version` prints the version. Every command takes `--help`, and these flags:",
    tableOf(commands[0].options.filter(isCommon)),
    ...commands.flatMap((command) => [
      `## ${command.name()}`,
      `${code(`mortise ${command.name()} ${command.usage()}`)}, as in ${code(exampleOf(command))}`,
      tableOf([...command.registeredArguments, ...command.options.filter((option) => !isCommon(option))]),
    ]),
  );
}

import { InputError, suggest } from "../../core/errors.js";
import { fileSystem } from "../../meshes/formats/files.js";
import type { Suite, VerifyOptions } from "../features/verification/suite.js";
import type { Table } from "../results/table.js";
import { solve } from "../run/solve.js";

/** By name, the module of each suite: those of `suites/`, and those in the folders of the features. */
function suiteModules(): Map<string, URL> {
  const { existsSync, readdirSync } = fileSystem();
  const features = new URL("../features/", import.meta.url);
  const ofFeatures = readdirSync(features).map((name) => new URL(`${name}/verification/suites/`, features));
  const folders = [new URL("suites/", import.meta.url), ...ofFeatures.filter((folder) => existsSync(folder))];
  return new Map(
    folders.flatMap((folder) =>
      readdirSync(folder)
        .filter((file) => file.endsWith(".js"))
        .map((file): [string, URL] => [file.slice(0, -".js".length), new URL(file, folder)]),
    ),
  );
}

/** The names that `verify` takes. */
export function verificationSuites(): string[] {
  return [...suiteModules().keys()].sort();
}

/** Runs one of `verificationSuites()`. The option `full` takes every published size. */
export async function verify(name: string, options: VerifyOptions = {}): Promise<Table[]> {
  const module = suiteModules().get(name);
  if (!module)
    throw new InputError({ file: "verify" }, `there is no suite "${name}"`, suggest(name, verificationSuites()));
  const { suite }: { suite: Suite } = await import(module.href);
  return suite({ ...options, solve });
}

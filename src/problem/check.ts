// Checks data against a schema, and puts the first fault in the user's terms.
import { z } from "zod";
import { InputError, suggest } from "../../core/errors.js";
import type { KeyPath, Origin } from "./origin.js";

type Issue = z.core.$ZodIssue;
interface Fault {
  readonly issue: Issue;
  readonly path: KeyPath;
}

const KINDS: Readonly<Record<string, string>> = {
  array: "a list",
  tuple: "a list",
  boolean: "true or false",
  int: "a whole number",
  number: "a number",
  object: "keys with values",
  record: "names with values",
  string: "text",
};

/** An object with these keys and no others. The message of an unknown key carries the suggestion. */
export function keys<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) => (issue.code === "unrecognized_keys" ? suggest(issue.keys[0], Object.keys(shape)) : undefined),
  });
}

export function check<Schema extends z.ZodType>(
  schema: Schema,
  data: unknown,
  origin: Pick<Origin, "at">,
): z.output<Schema> {
  const result = schema.safeParse(data, { reportInput: true });
  if (result.success) return result.data;
  const { issue, path } = firstFault(result.error.issues, []);
  if (issue.code === "unrecognized_keys") {
    throw new InputError(origin.at(...path, issue.keys[0]), `the key "${issue.keys[0]}" is unknown`, issue.message);
  }
  throw new InputError(origin.at(...path), ...describe(issue));
}

/** A misspelt key comes first, as it often explains a missing one. Of a union, the branch that was meant counts. */
function firstFault(issues: readonly Issue[], prefix: KeyPath): Fault {
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const path = [...prefix, ...issue.path];
  if (issue.code !== "invalid_union") return { issue, path };
  const distance = (branch: readonly Issue[]): number =>
    branch.reduce(
      (sum, one) => sum + (one.code === "unrecognized_keys" ? one.keys.length : 0) + (isOtherKind(one) ? 1e3 : 1),
      0,
    );
  const [meant] = issue.errors.toSorted((one, other) => distance(one) - distance(other));
  return meant && distance(meant) < 1e3 ? firstFault(meant, path) : { issue, path };
}

function isOtherKind(issue: Issue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code === "invalid_union") return issue.errors.every((branch) => branch.some(isOtherKind));
  return issue.code === "invalid_type" || (issue.code === "custom" && issue.message === "Invalid input");
}

function kindsOf(issue: Issue): string[] {
  if (issue.code === "invalid_union") return issue.errors.flatMap((branch) => kindsOf(branch[0]));
  return issue.code === "invalid_type" ? [KINDS[issue.expected] ?? issue.expected] : [];
}

function describe(issue: Issue): [fault: string, remedy: string] {
  const { input } = issue;
  const isCollection = typeof input === "object" && input !== null;
  const value = isCollection
    ? `this ${Array.isArray(input) ? "list" : "entry"}`
    : typeof input === "string"
      ? `"${input}"`
      : `${input}`;
  switch (issue.code) {
    case "invalid_type":
    case "invalid_union": {
      const fault = input === undefined || input === null ? "the value is missing" : `${value} does not fit here`;
      return [fault, `Give ${[...new Set(kindsOf(issue))].join(", or ") || "a value of the documented form"}`];
    }
    case "invalid_value":
      return [`${value} is not a known choice`, suggest(`${input}`, issue.values.map(String))];
    case "too_small":
      if (issue.origin !== "number") return [`${value} is too short`, `Give at least ${issue.minimum} entries`];
      return [`${value} is too small`, `Give a number ${issue.inclusive ? "of at least" : "above"} ${issue.minimum}`];
    case "too_big":
      if (issue.origin !== "number") return [`${value} is too long`, `Give at most ${issue.maximum} entries`];
      return [`${value} is too large`, `Give a number ${issue.inclusive ? "of at most" : "below"} ${issue.maximum}`];
    default:
      return [`${value} does not fit here`, issue.message];
  }
}

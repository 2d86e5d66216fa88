// Formulas become trees of closures: a user's text is never run as code.
import jsep from "jsep";
import { InputError, type Place, suggest } from "../../core/errors.js";
import { checkLimit, limits } from "../../core/limits.js";
import { pastingRemedy } from "./pasted-text.js";

export interface Formula<Variables> {
  readonly evaluate: (at: Variables) => number;
  /** The variables that the formula reads. */
  readonly reads: ReadonlySet<string>;
}

type Operation = (...values: number[]) => number;
const truth = (value: boolean): number => (value ? 1 : 0);

const OPERATORS = new Map<string, (a: number, b: number) => number>([
  ["+", (a, b) => a + b],
  ["-", (a, b) => a - b],
  ["*", (a, b) => a * b],
  ["/", (a, b) => a / b],
  ["%", (a, b) => a % b],
  ["^", (a, b) => a ** b],
  ["**", (a, b) => a ** b],
  ["<", (a, b) => truth(a < b)],
  [">", (a, b) => truth(a > b)],
  ["<=", (a, b) => truth(a <= b)],
  [">=", (a, b) => truth(a >= b)],
  ["==", (a, b) => truth(a === b)],
  ["!=", (a, b) => truth(a !== b)],
  ["&&", (a, b) => truth(a !== 0 && b !== 0)],
  ["||", (a, b) => truth(a !== 0 || b !== 0)],
]);
const COMPARISONS = ["<", ">", "<=", ">="];

// biome-ignore format: a table
const OF_MATH = [
  "abs", "sign", "floor", "ceil", "round", "trunc", "sqrt", "cbrt", "exp", "log", "log2", "log10", "pow", "hypot",
  "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "min", "max",
] as const;
export const FUNCTIONS: ReadonlyMap<string, Operation> = new Map<string, Operation>([
  ...OF_MATH.map((name) => [name, Math[name]] as const),
  ["ln", Math.log],
]);
const TAKE_ANY_NUMBER = ["min", "max", "hypot"];
const CONSTANTS = new Map([
  ["pi", Math.PI],
  ["e", Math.E],
]);
/** The parser drops brackets and binds a sign tighter than a power. Marking them lets −x^2 differ from (−x)^2. */
const BRACKET = "$bracket";
const FORTRAN_EXPONENT = /(?<=\d\.?)[dD](?=[+-]?\d)/g;

jsep.addBinaryOp("^", 11, true);

export function compileFormula<Name extends string>(
  text: string,
  variables: readonly Name[],
  place: Place,
): Formula<Readonly<Record<Name, number>>> {
  type Compiled = (at: Readonly<Record<Name, number>>) => number;
  checkLimit(place, "characters in a formula", text.length, limits.formulaLength, "Give the values in a file");
  const refuse = (fault: string, remedy: string): InputError =>
    new InputError(
      place,
      `the formula "${text.length > 80 ? `${text.slice(0, 80)}…` : text}" ${fault}`,
      pastingRemedy(text) ?? remedy,
    );
  const reads = new Set<string>();

  const name = (word: string): Compiled => {
    const variable = variables.find((known) => known === word);
    const constant = CONSTANTS.get(word);
    if (variable) {
      reads.add(variable);
      return (at) => at[variable];
    }
    if (constant === undefined) throw refuse(`uses the unknown name "${word}"`, `Use ${variables.join(", ")} or pi`);
    return () => constant;
  };

  const call = ({ callee, arguments: given }: jsep.CallExpression, depth: number): Compiled => {
    const word = `${callee.name}`;
    const operation = word === BRACKET ? (value: number): number => value : FUNCTIONS.get(word);
    if (!operation) throw refuse(`calls the unknown function "${word}"`, suggest(word, [...FUNCTIONS.keys()]));
    if (TAKE_ANY_NUMBER.includes(word) ? given.length === 0 : given.length !== operation.length) {
      throw refuse(
        `has ${given.length} values in a bracket that takes ${operation.length}`,
        "Check its commas; decimals take a point",
      );
    }
    const parts = given.map((part) => compile(part, depth + 1));
    if (parts.length === 1) return (at) => operation(parts[0](at));
    return (at) => operation(...parts.map((part) => part(at)));
  };

  const binary = (node: jsep.BinaryExpression, depth: number): Compiled => {
    const left = node.left as jsep.CoreExpression;
    if (["^", "**"].includes(node.operator) && left.type === "UnaryExpression") {
      return compile({ ...left, argument: { ...node, left: left.argument } } as jsep.Expression, depth);
    }
    if (
      COMPARISONS.includes(node.operator) &&
      left.type === "BinaryExpression" &&
      COMPARISONS.includes(left.operator)
    ) {
      throw refuse("chains comparisons", "Write a < x && x < b");
    }
    const operation = OPERATORS.get(node.operator);
    if (!operation)
      throw refuse(`uses the unknown operator ${node.operator}`, `Use ${[...OPERATORS.keys()].join(" ")}`);
    const [a, b] = [compile(left, depth), compile(node.right, depth + 1)];
    return (at) => operation(a(at), b(at));
  };

  const compile = (expression: jsep.Expression, depth: number): Compiled => {
    checkLimit(place, "levels in a formula", depth, limits.formulaDepth, "Simplify it");
    const node = expression as jsep.CoreExpression;
    if (node.type === "Literal" && ["number", "boolean"].includes(typeof node.value)) {
      const value = Number(node.value);
      return () => value;
    }
    if (node.type === "Identifier") return name(node.name);
    if (node.type === "CallExpression") return call(node, depth);
    if (node.type === "BinaryExpression") return binary(node, depth);
    if (node.type === "UnaryExpression" && "+-!".includes(node.operator)) {
      const inner = compile(node.argument, depth + 1);
      if (node.operator === "!") return (at) => truth(inner(at) === 0);
      return node.operator === "-" ? (at) => -inner(at) : inner;
    }
    if (node.type === "ConditionalExpression") {
      const [test, yes, no] = [node.test, node.consequent, node.alternate].map((part) => compile(part, depth + 1));
      return (at) => (test(at) !== 0 ? yes(at) : no(at));
    }
    throw refuse("is not one expression", "Join its parts with operators; decimals take a point");
  };

  let tree: jsep.Expression;
  try {
    const plain = text.replace(FORTRAN_EXPONENT, "e");
    jsep(plain); // For a position in the user's own text.
    tree = jsep(plain.replace(/(?<![\w$]\s*)\(/g, `${BRACKET}(`));
  } catch (error) {
    throw refuse(`cannot be read (${(error as Error).message})`, "Check its brackets and operators");
  }
  return { evaluate: compile(tree, 0), reads };
}

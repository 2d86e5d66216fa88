// A deck's formula as a `Field`. It becomes a list of scalar steps on registers: a user's text is never run as code.
import { type InputError, type Place, suggest } from "../../../../core/errors.js";
import { checkLimit, limits } from "../../../../core/limits.js";
import type { Field, Site } from "../../../problem/fields/field.js";
import { derivedField } from "../../../problem/fields/kinds.js";
import { FUNCTIONS } from "../../../problem/formula.js";
import { broadcast, contract, type Shaped, ShapeError, type Subscript, select, stack, tabulate } from "./arrays.js";
import { type Expression, formulaError, parseFormula } from "./parse.js";

type Operation = (...values: number[]) => number;

/** Gives the field that a name in a formula stands for, if there is one. Nine components are a matrix. */
export type Names = (name: string) => Field | undefined;

const OPERATIONS = new Map<string, Operation>([
  ...FUNCTIONS,
  ...Object.entries<Operation>({
    "+": (a, b) => a + b,
    "-": (a, b) => a - b,
    "*": (a, b) => a * b,
    "/": (a, b) => a / b,
    "//": (a, b) => Math.floor(a / b),
    "%": (a, b) => a - b * Math.floor(a / b),
    "**": (a, b) => a ** b,
    "<": (a, b) => Number(a < b),
    ">": (a, b) => Number(a > b),
    "<=": (a, b) => Number(a <= b),
    ">=": (a, b) => Number(a >= b),
    "==": (a, b) => Number(a === b),
    "!=": (a, b) => Number(a !== b),
    and: (a, b) => Number(a !== 0 && b !== 0),
    or: (a, b) => Number(a !== 0 || b !== 0),
    not: (a) => Number(a === 0),
    if: (test, yes, no) => (test !== 0 ? yes : no),
    rad2deg: (a) => (a * 180) / Math.PI,
    deg2rad: (a) => (a * Math.PI) / 180,
    isinf: (a) => Number(Math.abs(a) === Infinity),
    isnan: (a) => Number(Number.isNaN(a)),
  }),
]);
const SYNONYMS = new Map(Object.entries({ minimum: "min", maximum: "max", power: "pow", fabs: "abs", sgn: "sign" }));
const CONSTANTS = new Map(
  Object.entries({ pi: Math.PI, Pi: Math.PI, e: Math.E, E: Math.E, True: 1, False: 0, true: 1, false: 0 }),
);
const TAKE_ANY_NUMBER = ["min", "max", "hypot"];
const scalar = (register: number): Shaped => ({ shape: [], items: [register] });

class Program {
  readonly registers: number[] = [];
  readonly steps: { readonly register: number; readonly value: (site: Site) => number }[] = [];
  /** The fields that it reads, the coordinates and the time among them. */
  readonly parts: Field[] = [];
  readonly variables = new Map<string, Shaped>();
  private readonly varying = new Set<number>();

  constructor(
    private readonly text: string,
    private readonly place: Place,
    private readonly names: Names,
  ) {}

  compile(expression: Expression): Shaped {
    if (typeof expression === "number") return scalar(this.constant(expression));
    if (typeof expression === "string") return this.variable(expression);
    const { call, args } = expression;
    if (call === "[]")
      return select(
        this.compile(args[0]),
        args.slice(1).map((part) => this.subscript(part)),
      );
    const values = args.map((part) => this.compile(part));
    return this.arrayFunction(call, values) ?? this.elementwise(call, values);
  }

  refuse(fault: string, remedy: string): InputError {
    return formulaError(this.text, this.place, fault, remedy);
  }

  private constant(value: number): number {
    checkLimit(this.place, "operations in a formula", this.registers.length, 10 * limits.formulaLength, "Simplify it");
    return this.registers.push(value) - 1;
  }

  private step(value: (site: Site) => number): number {
    const register = this.constant(NaN);
    this.varying.add(register);
    this.steps.push({ register, value });
    return register;
  }

  private apply(operation: Operation, operands: readonly number[]): number {
    const { registers } = this;
    const [a, b] = operands;
    const value =
      operands.length <= 2
        ? (): number => (b === undefined ? operation(registers[a]) : operation(registers[a], registers[b]))
        : (): number => operation(...operands.map((operand) => registers[operand]));
    return operands.some((operand) => this.varying.has(operand)) ? this.step(value) : this.constant(value());
  }

  private variable(name: string): Shaped {
    const known = this.variables.get(name);
    if (known) return known;
    const field = this.ofSite(name) ?? this.names(name);
    if (!field) {
      const constant = CONSTANTS.get(name);
      if (constant !== undefined) return this.compile(constant);
      throw this.refuse(`uses the unknown name "${name}"`, "Use X, x, y, z, t, pi, or a field of the same equation");
    }
    this.parts.push(field);
    const { components } = field;
    const items = Array.from({ length: components }, (_, k) => this.step((site) => field.at(site, k)));
    const value = { shape: components === 1 ? [] : components === 9 ? [3, 3] : [components], items };
    this.variables.set(name, value);
    return value;
  }

  private ofSite(name: string): Field | undefined {
    const common = { place: this.place, components: 1, variesInTime: name === "t", isUniform: name === "t" };
    if (name === "X") return { ...common, components: 3, at: ({ x, y, z }, k) => (k === 0 ? x : k === 1 ? y : z) };
    if (name === "x" || name === "y" || name === "z" || name === "t") return { ...common, at: (site) => site[name] };
    return undefined;
  }

  private constants({ items }: Shaped): number[] {
    if (items.some((item) => this.varying.has(item))) throw new ShapeError("has an index or a size that varies");
    return items.map((item) => this.registers[item]);
  }

  private subscript(expression: Expression): Subscript {
    if (typeof expression === "object" && expression.call === ":")
      return {
        range: expression.args.map((part) => (part === "" ? undefined : this.constants(this.compile(part))[0])),
      };
    const value = this.compile(expression);
    return value.shape.length === 0 ? this.constants(value)[0] : this.constants(value);
  }

  private arrayFunction(name: string, values: readonly Shaped[]): Shaped | undefined {
    const [first, second] = values;
    if (name === "[") return stack(values);
    if (name === "@") {
      const sumOfProducts: Operation = (...both) =>
        both.slice(both.length / 2).reduce((sum, value, k) => sum + both[k] * value, 0);
      return contract(first, second, (left, right) => this.apply(sumOfProducts, [...left, ...right]));
    }
    if (name === "full" && values.length === 2)
      return broadcast([tabulate(this.constants(first), () => 0), second], (items) => items[1]);
    if (values.length > 1) return undefined;
    if (name === "flatten") return { shape: [first.items.length], items: first.items };
    if (name === "zeros" || name === "ones")
      return tabulate(this.constants(first), () => this.constant(Number(name === "ones")));
    if (name !== "eye") return undefined;
    const [size] = this.constants(first);
    return tabulate([size, size], ([row, column]) => this.constant(Number(row === column)));
  }

  private elementwise(written: string, values: readonly Shaped[]): Shaped {
    const name = SYNONYMS.get(written) ?? written.replace(/^arc/, "a");
    const operation = OPERATIONS.get(name);
    if (!operation) {
      const known = [...FUNCTIONS.keys(), ...SYNONYMS.keys()];
      throw this.refuse(`has no function "${written}" of ${values.length} values`, suggest(written, known));
    }
    if (!TAKE_ANY_NUMBER.includes(name) && values.length !== operation.length)
      throw this.refuse(`gives ${written} ${values.length} values`, `Give it ${operation.length}`);
    return broadcast(values, (items) => this.apply(operation, items));
  }
}

/** The components of an array are its items by rows. */
export function formulaField(text: string, place: Place, names: Names): Field {
  const { assignments, result } = parseFormula(text, place);
  const program = new Program(text, place, names);
  let items: readonly number[];
  try {
    for (const [name, value] of assignments) program.variables.set(name, program.compile(value));
    items = program.compile(result).items;
  } catch (error) {
    if (error instanceof ShapeError) throw program.refuse(error.message, "Check its arrays");
    throw error instanceof RangeError ? program.refuse("is too long a chain of operations", "Simplify it") : error;
  }
  const { registers, steps, parts } = program;
  const at: Field["at"] = (site, k = 0) => {
    for (const { register, value } of steps) registers[register] = value(site);
    return registers[items[k]];
  };
  return derivedField(parts, place, at, items.length);
}

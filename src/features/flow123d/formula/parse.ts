// The syntax of a deck's formulas: Python's, with the spellings of older decks.
import { InputError, type Place } from "../../../../core/errors.js";
import { checkLimit, limits } from "../../../../core/limits.js";

/** Operators, lists, indices and slices are all calls. A part that a slice leaves out is the name "". */
export type Expression = number | string | { readonly call: string; readonly args: readonly Expression[] };

export interface Statements {
  readonly assignments: readonly (readonly [name: string, value: Expression])[];
  readonly result: Expression;
}

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?|[A-Za-z_]\w*|\*\*|\/\/|[<>=!]=|&&|\|\||\S/g;
const SPELLINGS = new Map([
  ["^", "**"],
  ["&", "and"],
  ["&&", "and"],
  ["|", "or"],
  ["||", "or"],
]);
const COMPARISONS = ["<", ">", "<=", ">=", "==", "!=", "="];

export function formulaError(text: string, place: Place, fault: string, remedy: string): InputError {
  return new InputError(place, `the formula "${text.length > 80 ? `${text.slice(0, 80)}…` : text}" ${fault}`, remedy);
}

const call = (name: string, ...args: Expression[]): Expression => ({ call: name, args });

/** By recursive descent, from the weakest operator to the strongest. */
class Parser {
  private readonly tokens: string[];
  private at = 0;
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly place: Place,
  ) {
    this.tokens = (text.match(TOKEN) ?? []).map((token) => SPELLINGS.get(token) ?? token);
  }

  statements(): Statements {
    const assignments: [string, Expression][] = [];
    while (this.tokens[this.at + 1] === "=" && this.tokens.includes(";", this.at)) {
      const name = this.name();
      this.expect("=");
      assignments.push([name, this.choice()]);
      this.expect(";");
    }
    const result = this.choice();
    this.take(";");
    if (this.at < this.tokens.length) throw this.unexpected();
    return { assignments, result };
  }

  private take(...wanted: string[]): string | undefined {
    return wanted.includes(this.tokens[this.at]) ? this.tokens[this.at++] : undefined;
  }

  private expect(wanted: string): void {
    if (!this.take(wanted)) throw this.unexpected();
  }

  private unexpected(): InputError {
    const fault = this.at < this.tokens.length ? `cannot be read at "${this.tokens[this.at]}"` : "ends too early";
    return formulaError(this.text, this.place, fault, "Check its brackets and operators");
  }

  private name(): string {
    if (!/^[A-Za-z_]/.test(this.tokens[this.at] ?? "")) throw this.unexpected();
    return this.tokens[this.at++];
  }

  private nested(read: () => Expression): Expression {
    checkLimit(this.place, "levels in a formula", ++this.depth, limits.formulaDepth, "Simplify it");
    const expression = read();
    this.depth--;
    return expression;
  }

  private chain(operators: string[], operand: () => Expression): Expression {
    let left = operand();
    for (let operator = this.take(...operators); operator; operator = this.take(...operators))
      left = call(operator, left, operand());
    return left;
  }

  private choice(): Expression {
    const either = (): Expression => this.chain(["or"], () => this.chain(["and"], () => this.negation()));
    return this.nested(() => {
      const first = either();
      const form = this.take("if", "?");
      if (!form) return first;
      const second = form === "if" ? either() : this.choice();
      this.expect(form === "if" ? "else" : ":");
      return form === "if" ? call("if", second, first, this.choice()) : call("if", first, second, this.choice());
    });
  }

  private negation(): Expression {
    if (this.take("not")) return this.nested(() => call("not", this.negation()));
    const sum = (): Expression =>
      this.chain(["+", "-"], () => this.chain(["*", "/", "//", "%", "@"], () => this.signed()));
    let left = sum();
    let all: Expression | undefined;
    for (let operator = this.take(...COMPARISONS); operator; operator = this.take(...COMPARISONS)) {
      const right = sum();
      const test = call(operator === "=" ? "==" : operator, left, right);
      all = all === undefined ? test : call("and", all, test);
      left = right;
    }
    return all ?? left;
  }

  private signed(): Expression {
    const sign = this.take("+", "-", "!");
    if (sign === "!") return this.nested(() => call("not", this.signed()));
    if (sign) return this.nested(() => call("*", sign === "-" ? -1 : 1, this.signed()));
    let base = this.atom();
    while (this.take("[")) base = call("[]", base, ...this.list("]", () => this.subscript()));
    return this.take("**") ? this.nested(() => call("**", base, this.signed())) : base;
  }

  private subscript(): Expression {
    const part = (): Expression => ([":", ",", "]"].includes(this.tokens[this.at]) ? "" : this.choice());
    const parts = [part()];
    while (parts.length < 3 && this.take(":")) parts.push(part());
    return parts.length === 1 ? parts[0] : call(":", ...parts);
  }

  private list(end: string, item = (): Expression => this.choice()): Expression[] {
    const items = [item()];
    while (this.take(",") && this.tokens[this.at] !== end) items.push(item());
    this.expect(end);
    return items;
  }

  private atom(): Expression {
    if (/^\.?\d/.test(this.tokens[this.at] ?? "")) return Number(this.tokens[this.at++].replace(/d/i, "e"));
    if (this.take("[")) return call("[", ...this.list("]"));
    if (this.take("(")) {
      const inner = this.choice();
      this.expect(")");
      return inner;
    }
    const name = this.name();
    return this.take("(") ? call(name, ...this.list(")")) : name;
  }
}

export function parseFormula(text: string, place: Place): Statements {
  checkLimit(place, "characters in a formula", text.length, limits.formulaLength, "Give the values in a file");
  return new Parser(text, place).statements();
}

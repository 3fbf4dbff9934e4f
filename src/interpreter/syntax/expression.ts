import { suggest } from "../../text/suggest.js";
import { MAX_EXPRESSION_TOKENS } from "../limits.js";
import { quote, ScriptError } from "../script-error.js";
import type { Reference, Template } from "./template.js";

export type BinaryOperator = "+" | "-" | "*" | "/" | "\\" | "%" | "^";

export type Expression =
  | Reference
  | { kind: "number"; value: number }
  | { kind: "negate"; operand: Expression }
  | { kind: "binary"; operator: BinaryOperator; left: Expression; right: Expression }
  | { kind: "call"; name: FunctionName; args: Expression[] };

const MOST_ARGUMENTS = { ABS: 1, INT: 1, ROUND: 2, SQR: 1, MIN: Infinity, MAX: Infinity };
export type FunctionName = keyof typeof MOST_ARGUMENTS;

type Token = string | Reference;

function tokenize(template: Template): Token[] {
  const tokens = template.flatMap((part): Token[] => {
    if (typeof part !== "string") return [part];
    const words = part.toUpperCase().match(/\d+(?:\.\d*)?|\.\d+|[A-Z]+|\S/g) ?? [];
    return words.map((word) => (word === "MOD" ? "%" : word));
  });
  if (tokens.length <= MAX_EXPRESSION_TOKENS) return tokens;
  throw new ScriptError(`an expression may have at most ${MAX_EXPRESSION_TOKENS} numbers, names and signs`);
}

/** Parses the right side of CAL. Variables are operands, so a value can never change the formula. */
export function parseExpression(template: Template): Expression {
  return new Parser(tokenize(template)).parse();
}

class Parser {
  private at = 0;

  constructor(private readonly tokens: Token[]) {}

  parse(): Expression {
    const expression = this.sum();
    if (this.at < this.tokens.length) throw this.expected("an operator");
    return expression;
  }

  private sum(): Expression {
    return this.chain(["+", "-"], () => this.product());
  }

  private product(): Expression {
    return this.chain(["*", "/", "\\", "%"], () => this.signed());
  }

  private chain(operators: BinaryOperator[], operand: () => Expression): Expression {
    let left = operand();
    for (let operator = this.take(...operators); operator; operator = this.take(...operators)) {
      left = { kind: "binary", operator, left, right: operand() };
    }
    return left;
  }

  private signed(): Expression {
    if (this.take("-")) return { kind: "negate", operand: this.signed() };
    if (this.take("+")) return this.signed();
    const left = this.operand();
    return this.take("^") ? { kind: "binary", operator: "^", left, right: this.signed() } : left;
  }

  private operand(): Expression {
    if (this.take("(")) return this.closed(this.sum());
    const token = this.tokens[this.at];
    if (token === undefined || (typeof token === "string" && !/^([\dA-Z]|\.\d)/.test(token))) {
      throw this.expected("a number, a variable or a bracket");
    }
    this.at++;
    if (typeof token !== "string") return token;
    return /^[A-Z]/.test(token) ? this.call(token) : { kind: "number", value: Number(token) };
  }

  private call(word: string): Expression {
    if (!Object.hasOwn(MOST_ARGUMENTS, word)) {
      const hint = suggest(word, Object.keys(MOST_ARGUMENTS)) || "; a variable starts with $$";
      throw new ScriptError(`unknown function ${quote(word)}${hint}`);
    }
    const name = word as FunctionName;
    if (!this.take("(")) throw this.expected(`( after ${name}`);
    const args = [this.sum()];
    while (this.take(",")) args.push(this.sum());
    const most = MOST_ARGUMENTS[name];
    if (args.length > most)
      throw new ScriptError(`${name} takes at most ${most}, not ${args.length} numbers`);
    return this.closed({ kind: "call", name, args });
  }

  private closed(inner: Expression): Expression {
    if (!this.take(")")) throw this.expected("a closing bracket");
    return inner;
  }

  private take<T extends string>(...wanted: T[]): T | undefined {
    const found = wanted.find((token) => token === this.tokens[this.at]);
    if (found) this.at++;
    return found;
  }

  private expected(what: string): ScriptError {
    const token = this.tokens[this.at];
    const found = token === undefined ? "its end" : typeof token === "string" ? quote(token) : "a variable";
    return new ScriptError(`the expression has ${found} where it needs ${what}`);
  }
}

// Reads a JSONPath (RFC 9535) into the tree that select.ts walks. The json-p3 package only parses: its own evaluation
// works on JavaScript's values, which round long numbers and reorder members, and loses `$` in an inner filter.

import { JSONPathEnvironment, JSONPathError, jsonpath, type Token, TokenKind } from "json-p3";
import { quote, ScriptError } from "../../../script-error.js";
import { type JsonValue, numberOf } from "../value.js";

export interface Segment {
  /** Written `..`: the selectors apply at every depth. */
  descends: boolean;
  selectors: Selector[];
}

export interface NameSelector {
  kind: "name";
  name: string;
  /** Whether it ends the path of a value that a filter compares or matches, and so is expected to be there. */
  isCompared: boolean;
}

export interface Slice {
  kind: "slice";
  start: number | undefined;
  stop: number | undefined;
  step: number;
}

export type Selector =
  | NameSelector
  | Slice
  | { kind: "index"; index: number }
  | { kind: "wildcard" }
  | { kind: "filter"; test: Test };

export interface Query {
  kind: "query";
  from: "$" | "@";
  segments: Segment[];
}

export interface Comparison {
  kind: "comparison";
  operator: "==" | "!=" | "<" | "<=" | ">" | ">=";
  left: Operand;
  right: Operand;
}

export type Test =
  | Query
  | Comparison
  | { kind: "not"; test: Test }
  | { kind: "&&" | "||"; left: Test; right: Test }
  | { kind: "match" | "search"; text: Operand; pattern: Operand };

export type Operand =
  | Query
  | { kind: "literal"; value: JsonValue }
  | { kind: "length"; of: Operand }
  | { kind: "count" | "value"; of: Query };

const MAX_PATH_LENGTH = 64 * 1024;
const { expressions, selectors } = jsonpath;
type Expression = jsonpath.expressions.FilterExpression;

interface ParserInternals {
  parser: { tokenMap: Map<TokenKind, (stream: { current: Token }) => Expression> };
}

const environment = new JSONPathEnvironment();
// The package refuses every number that starts with 0, so also 0.5. Its version is pinned for this.
(environment as unknown as ParserInternals).parser.tokenMap.set(TokenKind.NUMBER, ({ current }) => {
  if (!/^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i.test(current.value))
    throw new JSONPathError("invalid number", current);
  return new expressions.NumberLiteral(current, Number(current.value));
});

/** The `$.` at the start is optional. */
export function parseJsonPath(written: string): Segment[] {
  if (written.length > MAX_PATH_LENGTH)
    throw new ScriptError("a JSONPath may be at most 64 Ki characters long");
  const path = written.trim();
  const whole = /^\$(?!\w)/.test(path) ? path : `$${/^[.[]/.test(path) ? "" : "."}${path}`;
  try {
    return toSegments(environment.compile(whole), false);
  } catch (error) {
    if (error instanceof RangeError) throw new ScriptError(`the JSONPath ${quote(path)} is nested too deep`);
    if (!(error instanceof JSONPathError)) throw error;
    const hint = error.message.includes("escape")
      ? "a backslash in a string is written twice"
      : 'an element is written [0], and an unusual name ["a b"]';
    throw new ScriptError(`${quote(path)} is no JSONPath: ${error.message} (${hint})`);
  }
}

function toSegments(query: jsonpath.JSONPathQuery, isCompared: boolean): Segment[] {
  return query.segments.map((segment, index, { length }) => ({
    descends: segment.token.kind === TokenKind.DDOT,
    selectors: segment.selectors.map((selector) => toSelector(selector, isCompared && index === length - 1)),
  }));
}

function toSelector(selector: jsonpath.JSONPathSelector, isCompared: boolean): Selector {
  if (selector instanceof selectors.NameSelector) return { kind: "name", name: selector.name, isCompared };
  if (selector instanceof selectors.IndexSelector) return { kind: "index", index: selector.index };
  if (selector instanceof selectors.SliceSelector)
    return { kind: "slice", start: selector.start, stop: selector.stop, step: selector.step ?? 1 };
  if (selector instanceof selectors.FilterSelector)
    return { kind: "filter", test: toTest(selector.expression.expression) };
  return { kind: "wildcard" };
}

function toQuery(expression: Expression, isCompared: boolean): Query {
  if (!(expression instanceof expressions.FilterQuery))
    throw new JSONPathError("expected a path that starts with @ or $", expression.token);
  const from = expression instanceof expressions.RootQuery ? "$" : "@";
  return { kind: "query", from, segments: toSegments(expression.path, isCompared) };
}

function toTest(expression: Expression): Test {
  if (expression instanceof expressions.FilterQuery) return toQuery(expression, false);
  if (expression instanceof expressions.PrefixExpression)
    return { kind: "not", test: toTest(expression.right) };
  if (expression instanceof expressions.InfixExpression) {
    const { operator, left, right } = expression;
    if (operator === "&&" || operator === "||")
      return { kind: operator, left: toTest(left), right: toTest(right) };
    const sides = { left: toOperand(left), right: toOperand(right) };
    return { kind: "comparison", operator: operator as Comparison["operator"], ...sides };
  }
  if (expression instanceof expressions.FunctionExtension) {
    const { name, args } = expression;
    const [text, pattern] = args as [Expression, Expression];
    if (name === "match" || name === "search")
      return { kind: name, text: toOperand(text), pattern: toOperand(pattern) };
  }
  throw new JSONPathError("a value must be compared", expression.token);
}

function toOperand(expression: Expression): Operand {
  if (expression instanceof expressions.FilterQuery) return toQuery(expression, true);
  if (expression instanceof expressions.NumberLiteral)
    return { kind: "literal", value: numberOf(expression.token.value) };
  if (expression instanceof expressions.StringLiteral || expression instanceof expressions.BooleanLiteral)
    return { kind: "literal", value: expression.value };
  if (expression instanceof expressions.NullLiteral) return { kind: "literal", value: null };
  if (expression instanceof expressions.FunctionExtension) {
    const [name, argument] = [expression.name, expression.args[0] as Expression];
    if (name === "length") return { kind: name, of: toOperand(argument) };
    if (name === "count" || name === "value") return { kind: name, of: toQuery(argument, false) };
  }
  throw new JSONPathError(
    "a test cannot be compared: join tests with &&, and negate one as !(...)",
    expression.token,
  );
}

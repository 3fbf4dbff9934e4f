import { quote, ScriptError } from "../script-error.js";

/** A comparison operator as JavaScript writes it, to be applied to the result of `compare` and 0. */
export type Operator = "===" | "!==" | "<" | ">" | "<=" | ">=";

export interface Comparison<Side = string | number> {
  left: Side;
  operator: Operator;
  right: Side;
}

const OPERATORS: Record<string, Operator> = {
  "=": "===",
  "!": "!==",
  "!=": "!==",
  "<>": "!==",
  "<": "<",
  ">": ">",
  "<=": "<=",
  ">=": ">=",
};

/**
 * Splits a condition at its first operator, before variables are put in, so that a value cannot act as one.
 * Unless `isStrict`, `a!=b` is `!` and the text `=b`, as in the original language.
 */
export function splitCondition(written: string, isStrict: boolean): Comparison<string> {
  const match = (isStrict ? /!=|<>|<=|>=|[=!<>]/ : /<>|<=|>=|[=!<>]/).exec(written);
  if (!match) throw new ScriptError(`${quote(written)} is no condition: it needs one of = ! <> < > <= >=`);
  return {
    left: written.slice(0, match.index),
    operator: OPERATORS[match[0]] as Operator,
    right: written.slice(match.index + match[0].length),
  };
}

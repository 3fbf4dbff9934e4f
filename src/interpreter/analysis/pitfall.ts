import { quote } from "../script-error.js";
import type { Comparison } from "../syntax/condition.js";

/** Two numbers or variables with a sign between them. A date has three parts, and is not meant. */
const ARITHMETIC = /^ *(?:\d[\d.]*|\$\$\w+) *[-+*/] *(?:\d[\d.]*|\$\$\w+) *$/;

/** Habits from other languages that are valid here but compare something else. */
export function conditionPitfall({ left, operator, right }: Comparison<string>): string | undefined {
  if (/^=(?!=)/.test(right) && (operator === "===" || operator === "!==")) {
    return `this compares with the text ${quote(right)}; equal is = and not equal is ! or <>`;
  }
  if (operator === "===" && /^[<>]\s*(-?\d|\$\$)/.test(right)) {
    return `this compares with the text ${quote(right)}; write <= and >= with the equals sign last`;
  }
  const isOrder = /^[<>]/.test(operator);
  if (/\s(AND|OR|&&)\s[^=!<>]*[=!<>]/.test(right) || (isOrder && /[<>]/.test(right))) {
    return `a condition has one operator, so this compares with the text ${quote(right)}`;
  }
  const sum = [left, right].find((side) => ARITHMETIC.test(side));
  if (sum !== undefined && (isOrder || /[+*]/.test(sum))) {
    return `${quote(sum)} is compared as text; calculate it with CAL. first`;
  }
  const isSpaced = /\S $/.test(left) && /^ \S/.test(right);
  if (isSpaced && Number.isNaN(Number(right)) && Number.isNaN(Number(left))) {
    return "the spaces around the operator are part of the two values if they are compared as text";
  }
  return undefined;
}

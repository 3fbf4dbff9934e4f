// The values of XPath 1.0 and their arithmetic. Numbers are decimals as in `CAL.`, and long ones keep their digits.

import { add, remainder, SIGNIFICANT_DIGITS, settle } from "../../../runtime/values/decimals.js";
import { toText } from "../../../runtime/values/values.js";
import { addExactly, compareDecimals } from "../../decimal-text.js";
import type { XmlNode } from "../document.js";

/** A number with more digits than a double holds, such as an id. */
export class LongNumber {
  constructor(readonly text: string) {}
}

export type XPathNumber = number | LongNumber;
export type Scalar = string | boolean | XPathNumber;
/** Nodes are in document order, each once. */
export type XPathValue = Scalar | readonly XmlNode[];
export type ComparisonOperator = "=" | "!=" | "<" | "<=" | ">" | ">=";
export type ArithmeticOperator = "+" | "-" | "*" | "div" | "mod";

const NUMBER = /^[ \t\r\n]*(-?(?:\d+(?:\.\d*)?|\.\d+))[ \t\r\n]*$/;
const MAX_EXACT_DIGITS = 1000;

export const isNodeSet = (value: XPathValue): value is readonly XmlNode[] => Array.isArray(value);
export const isNumber = (value: XPathValue): value is XPathNumber =>
  typeof value === "number" || value instanceof LongNumber;

export function toNumber(value: Scalar): XPathNumber {
  if (typeof value !== "string") return typeof value === "boolean" ? Number(value) : value;
  const written = NUMBER.exec(value)?.[1];
  if (written === undefined) return Number.NaN;
  if (written.length <= SIGNIFICANT_DIGITS || written.length > MAX_EXACT_DIGITS) return Number(written);
  const text = addExactly(written, "0");
  return text.length <= SIGNIFICANT_DIGITS ? Number(text) : new LongNumber(text);
}

const unsettled = (number: XPathNumber): number =>
  typeof number === "number" ? number : Number(number.text);

/** The number as a double, without the binary noise of a calculation. */
export function toDouble(number: XPathNumber): number {
  return typeof number === "number" && Number.isFinite(number) ? settle(number) : unsettled(number);
}

export function scalarText(value: Scalar): string {
  if (value instanceof LongNumber) return value.text;
  return typeof value === "number" && Number.isFinite(value) ? toText(settle(value)) : String(value);
}

export function toBoolean(value: XPathValue): boolean {
  return isNodeSet(value) ? value.length > 0 : Boolean(value);
}

export const isLongInteger = (number: XPathNumber): boolean =>
  number instanceof LongNumber && !number.text.includes(".");

export function negate(number: XPathNumber): XPathNumber {
  return typeof number === "number" ? -number : new LongNumber(`-${number.text}`.replace("--", ""));
}

export function calculate(left: XPathNumber, operator: ArithmeticOperator, right: XPathNumber): XPathNumber {
  if (operator === "-") return calculate(left, "+", negate(right));
  const [a, b] = [unsettled(left), unsettled(right)];
  const areFinite = Number.isFinite(a) && Number.isFinite(b);
  if (areFinite && (isLongInteger(left) || isLongInteger(right))) {
    const [textA, textB] = [scalarText(left), scalarText(right)];
    if (operator === "+") return toNumber(addExactly(textA, textB));
    if (operator === "mod" && b !== 0 && !`${textA}${textB}`.includes("."))
      return toNumber(String(BigInt(textA) % BigInt(textB)));
  }
  if (operator === "+") return areFinite ? add(a, b) : a + b;
  if (operator === "mod") return areFinite && b !== 0 ? remainder(a, b) : a % b;
  return operator === "*" ? a * b : a / b;
}

/** Negative, zero or positive, or NaN if either is. */
function orderOf(left: XPathNumber, right: XPathNumber): number {
  const [a, b] = [toDouble(left), toDouble(right)];
  if (a !== b) return a - b;
  const isExact = !Number.isFinite(a) || (typeof left === "number" && typeof right === "number");
  return isExact ? 0 : compareDecimals(scalarText(left), scalarText(right));
}

export function compareScalars(left: Scalar, operator: ComparisonOperator, right: Scalar): boolean {
  if (operator === "=" || operator === "!=") return areEqual(left, right) === (operator === "=");
  const order = orderOf(toNumber(left), toNumber(right));
  return order === 0 ? operator.endsWith("=") : operator.startsWith("<") ? order < 0 : order > 0;
}

function areEqual(left: Scalar, right: Scalar): boolean {
  if (typeof left === "boolean" || typeof right === "boolean") return toBoolean(left) === toBoolean(right);
  return isNumber(left) || isNumber(right) ? orderOf(toNumber(left), toNumber(right)) === 0 : left === right;
}

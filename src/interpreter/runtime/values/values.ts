import { MAX_NUMBER_LENGTH } from "../../limits.js";
import { quote, ScriptError } from "../../script-error.js";
import { plainNumber } from "./decimals.js";

/** Every value is text. A number stands for exactly the text that `toText` gives it. */
export type Value = string | number;

/** An array or a map, as a debugger shows it. */
export interface Collection {
  kind: "array" | "map";
  name: string;
  size: number;
  entries(): Iterable<readonly [key: string | number, value: Value]>;
}

const DECIMAL = /^[ \t\r\n]*([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?[ \t\r\n]*$/;

export function toText(value: Value): string {
  return typeof value === "string" ? value : formatNumber(value);
}

function formatNumber(value: number): string {
  const size = Math.abs(value);
  if (size > Number.MAX_SAFE_INTEGER) return BigInt(value).toString();
  if (size >= 1e-6 || size === 0) return String(value);
  const [digits = "", exponent] = size.toExponential().split("e-");
  return `${value < 0 ? "-" : ""}0.${"0".repeat(Number(exponent) - 1)}${digits.replace(".", "")}`;
}

export function isDecimal(value: Value): boolean {
  return typeof value === "number" || !Number.isNaN(plainNumber(value)) || DECIMAL.test(value);
}

/** The number that a value stands for, or NaN. Empty and unset are 0. */
export function toNumberOrNaN(value: Value | undefined): number {
  if (typeof value === "number") return value;
  if (value === undefined || value === "") return 0;
  const plain = plainNumber(value);
  if (!Number.isNaN(plain)) return plain;
  return value.length <= MAX_NUMBER_LENGTH && DECIMAL.test(value) ? Number(value) : Number.NaN;
}

export function toNumber(value: Value | undefined): number {
  return typeof value === "number" ? value : parseNumber(value);
}

function parseNumber(text: string | undefined): number {
  const plain = text === undefined ? 0 : plainNumber(text);
  return Number.isNaN(plain) ? parseSlowly(text as string) : plain;
}

function parseSlowly(text: string): number {
  const number = toNumberOrNaN(text);
  if (Number.isNaN(number)) throw new ScriptError(`${quote(text)} is not a number`);
  return number;
}

/** A literal as a number where that loses nothing: `42` is one, `007` and `1.10` are not. */
export function literalValue(text: string): Value {
  const number = plainNumber(text);
  return !Number.isNaN(number) && formatNumber(number) === text ? number : text;
}

/** Negative, zero or positive: as numbers if both are decimal numbers, otherwise as text. */
export function compare(left: Value, right: Value): number {
  const a = typeof left === "number" ? left : plainNumber(left);
  const b = typeof right === "number" ? right : plainNumber(right);
  return a < b ? -1 : a > b ? 1 : a === b ? 0 : compareSlowly(toText(left), toText(right));
}

/** Whether `compare` would give 0. It does not read a long text that a short one cannot equal. */
export function isEqual(left: Value, right: Value): boolean {
  if (left === right) return true;
  const isLeftShorter = typeof left === "number" || (typeof right === "string" && left.length < right.length);
  return isDecimal(isLeftShorter ? left : right) && compare(left, right) === 0;
}

function compareSlowly(left: string, right: string): number {
  if (left === right) return 0;
  if (!DECIMAL.test(left) || !DECIMAL.test(right)) return compareText(left, right);
  const [a, b] = [Number(left), Number(right)];
  if (a !== b) return a < b ? -1 : 1;
  return compareDigits(splitDecimal(left), splitDecimal(right));
}

export function compareText(left: string, right: string): number {
  return left < right ? -1 : left > right ? 1 : 0;
}

interface Digits {
  negative: boolean;
  whole: string;
  fraction: string;
}

function splitDecimal(text: string): Digits {
  const [, sign, whole = "", fraction = ""] = DECIMAL.exec(text) ?? [];
  return { negative: sign === "-" && /[1-9]/.test(text), whole, fraction };
}

/** Compares digit by digit, for numbers that are too long for a double to tell apart. */
function compareDigits(left: Digits, right: Digits): number {
  if (left.negative !== right.negative) return left.negative ? -1 : 1;
  const wholeWidth = Math.max(left.whole.length, right.whole.length);
  const fractionWidth = Math.max(left.fraction.length, right.fraction.length);
  const aligned = ({ whole, fraction }: Digits): string =>
    whole.padStart(wholeWidth, "0") + fraction.padEnd(fractionWidth, "0");
  const order = compareText(aligned(left), aligned(right));
  return left.negative ? -order : order;
}

/** Whether two decimal numbers are at most `distance` apart. It is exact, however long they are. */
export function isWithin(left: Value, right: Value, distance: Value): boolean {
  const all = [left, right, distance].map((value) => splitDecimal(toText(value)));
  const decimals = Math.max(...all.map(({ fraction }) => fraction.length));
  const [a = 0n, b = 0n, most = 0n] = all.map(({ negative, whole, fraction }) =>
    BigInt(`${negative ? "-" : ""}0${whole}${fraction.padEnd(decimals, "0")}`),
  );
  return a - b <= most && b - a <= most;
}

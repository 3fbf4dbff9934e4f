// Arithmetic is done in doubles, but a script's numbers are decimals. These functions remove the binary
// noise.

import { ScriptError } from "../../script-error.js";

export const SIGNIFICANT_DIGITS = 15;

/** The powers of ten that a double holds exactly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
/** Numbers with up to four decimals, such as money, take a quick path that needs no logarithm. */
const FEW_DECIMALS = 1e4;
const FEW_DIGITS = 1e14;

/** Rounds a result to what its text shows, so that 0.1 * 3 equals 0.3 both as number and as text. */
export function settle(result: number): number {
  return (result | 0) === result ? result | 0 : settleSlowly(result);
}

function settleSlowly(result: number): number {
  if (Number.isInteger(result) || !Number.isNaN(smallUnits(result))) return result;
  if (Number.isNaN(result)) throw new ScriptError("the result is not a real number");
  if (!Number.isFinite(result)) throw new ScriptError("the result is too large");
  return roundToDigits(result);
}

function roundToDigits(number: number): number {
  // Scaling is ten times faster than toPrecision, and is exact as long as the power of ten is.
  const scale = POWERS_OF_TEN[decimalsAt(Math.abs(number))];
  return scale ? Math.round(number * scale) / scale : Number(number.toPrecision(SIGNIFICANT_DIGITS));
}

/** How many decimals a number of this size has room for. */
function decimalsAt(size: number): number {
  const decimals = SIGNIFICANT_DIGITS - 1 - Math.floor(Math.log10(size));
  // The logarithm of 9999999999999.99 is rounded up to 13.
  return size * (POWERS_OF_TEN[decimals] ?? Number.POSITIVE_INFINITY) < 1e14 ? decimals + 1 : decimals;
}

/** The number as a whole count of ten-thousandths, or NaN if it has more decimals or is too large. */
function smallUnits(number: number): number {
  const units = Math.floor(number * FEW_DECIMALS + 0.5);
  return units / FEW_DECIMALS === number && Math.abs(units) < FEW_DIGITS ? units : Number.NaN;
}

/**
 * Adds decimals, exactly if 15 digits can hold the sum. `settle` is not enough: subtracting close numbers
 * moves their noise into the significant digits.
 */
export function add(left: number, right: number): number {
  const sum = left + right;
  return (sum | 0) === sum ? sum | 0 : addDecimals(left, right, sum);
}

/** `settle(add(left, right))`, but quicker. */
export function settledSum(left: number, right: number): number {
  const sum = left + right;
  if ((sum | 0) === sum) return sum | 0;
  const units = smallUnits(left) + smallUnits(right);
  return Number.isNaN(units) ? settle(addDecimals(left, right, sum)) : units / FEW_DECIMALS;
}

function addDecimals(left: number, right: number, sum: number): number {
  const units = smallUnits(left) + smallUnits(right);
  if (!Number.isNaN(units)) return units / FEW_DECIMALS;
  if (Number.isInteger(sum) || !Number.isFinite(sum)) return sum;
  const [a, b, size] = [Math.abs(left), Math.abs(right), Math.abs(sum)];
  const decimals = decimalsAt(Math.max(Math.min(a, b), size));
  if (decimals < 0 || decimals > 100) return sum;
  const rounded = roundToDecimals(sum, decimals);
  if (Math.abs(rounded - sum) > Number.EPSILON * (2 * (a + b) - size)) return sum;
  // Only sums of decimals are rounded. Rounding 28/3-9 would add an error to whatever is done with it next.
  const isDecimal =
    (roundToDigits(left) === left && roundToDigits(right) === right) ||
    (decimals >= 2 && roundToDecimals(sum, decimals - 2) === rounded);
  return isDecimal ? rounded : sum;
}

function roundToDecimals(number: number, decimals: number): number {
  const scale = POWERS_OF_TEN[decimals];
  return scale ? Math.round(number * scale) / scale : Number(number.toFixed(decimals));
}

/** The remainder of a division, with the dividend's sign. */
export function remainder(dividend: number, divisor: number): number {
  const rest = dividend % divisor;
  return (rest | 0) === rest ? rest : decimalRemainder(dividend, divisor, rest);
}

function decimalRemainder(dividend: number, divisor: number, rest: number): number {
  if (Number.isInteger(dividend) && Number.isInteger(divisor)) return rest;
  // In binary, 0.3 is a little less than three times 0.1.
  if (!Number.isInteger(divisor) && Number.isInteger(settle(dividend / divisor))) return 0;
  return add(dividend, -settle(Math.round((dividend - rest) / divisor) * divisor));
}

/** Reads up to 15 digits with an optional `-` and `.`, without a pattern. NaN for any other text. */
export function plainNumber(text: string): number {
  const { length } = text;
  if (length > SIGNIFICANT_DIGITS) return Number.NaN;
  const first = text.charCodeAt(0) === 45 ? 1 : 0;
  let units = 0;
  let point = -1;
  for (let at = first; at < length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit >= 0 && digit <= 9) units = units * 10 + digit;
    else if (digit === -2 && point === -1) point = at;
    else return Number.NaN;
  }
  if (length - first === (point === -1 ? 0 : 1)) return Number.NaN;
  const size = point === -1 ? units : units / (POWERS_OF_TEN[length - 1 - point] as number);
  return first === 1 ? -size : size;
}

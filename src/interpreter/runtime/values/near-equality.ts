// Warns of two values that differ only in how they are spelt. A check that they differ then passes for the
// wrong reason.

import { quote } from "../../script-error.js";
import { ONLY_SPELLING_DIFFERS } from "../../warnings/checks.js";
import type { Machine } from "../machine.js";
import { isDecimal, isEqual, toText, type Value } from "./values.js";

/** Longer texts are documents, whose layout may well be what is checked. */
const LONGEST_VALUE = 200;
const LAST_SPACE = 32;
const CASE_BIT = 32;
const SMALL_A = 97;
const SMALL_Z = 122;
const LAST_ASCII = 127;

/** Whether two characters differ in a way that neither case nor spaces can explain. */
function differPlainly(a: number, b: number): boolean {
  return (a | CASE_BIT) !== (b | CASE_BIT) && Math.min(a, b) > LAST_SPACE && Math.max(a, b) <= LAST_ASCII;
}

/** Texts that start with two different letters from A to Z differ in more than their spelling. Most texts do. */
export function startWithOtherLetters(left: string, right: string): boolean {
  const a = left.charCodeAt(0) | CASE_BIT;
  const b = right.charCodeAt(0) | CASE_BIT;
  return a !== b && Math.min(a, b) >= SMALL_A && Math.max(a, b) <= SMALL_Z;
}

const withPlainSpaces = (text: string): string => text.trim().replace(/\s+/g, " ");

function warn(machine: Machine, left: Value, right: Value, difference: string): void {
  machine.warn(
    ONLY_SPELLING_DIFFERS,
    () => `${quote(toText(left))} and ${quote(toText(right))} ${difference}`,
  );
}

/** Warns if two texts that a check has found to differ do so only in letter case or spaces. */
export function warnOfCaseOrSpaces(machine: Machine, left: string, right: string): void {
  if (left.length > LONGEST_VALUE || right.length > LONGEST_VALUE) return;
  // Nearly all texts are told apart by their first or last characters, without making a copy.
  if (differPlainly(left.charCodeAt(0), right.charCodeAt(0))) return;
  if (differPlainly(left.charCodeAt(left.length - 1), right.charCodeAt(right.length - 1))) return;
  const [a, b] = [withPlainSpaces(left), withPlainSpaces(right)];
  if (a === b) warn(machine, left, right, "differ only in their spaces; take those off with STR.Trim");
  else if (a.length === b.length && a.toLowerCase() === b.toLowerCase())
    warn(machine, left, right, "differ only in case; write the same, or use STR.Lower first");
}

/** Warns and gives true if two texts that TST.NotEqual has found to differ are the same number. */
export function warnOfSameNumber(machine: Machine, left: string, right: string): boolean {
  if (!isDecimal(left) || !isDecimal(right) || !isEqual(left, right)) return false;
  warn(machine, left, right, "are the same number; to compare numbers, write TST.True with <>");
  return true;
}

const isFlag = (value: Value): boolean => value === 0 || value === 1 || value === "0" || value === "1";
const isTruthWord = (value: Value): boolean => typeof value === "string" && /^(true|false)$/i.test(value);

/** Warns of comparing 1 or 0 with `true` or `false`, which are never equal. */
export function warnOfFlagAgainstWord(machine: Machine, left: Value, right: Value): void {
  if (isFlag(left) ? isTruthWord(right) : isFlag(right) && isTruthWord(left))
    warn(machine, left, right, "are never equal, as true and false are plain text; write both in one way");
}

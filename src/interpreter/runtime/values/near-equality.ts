// Two values that differ only in how they are spelt. A check that they differ then holds for the wrong reason.

import { quote } from "../../script-error.js";
import { ONLY_SPELLING_DIFFERS } from "../../warnings/checks.js";
import type { Machine } from "../machine.js";
import { isDecimal, isEqual, toText, type Value } from "./values.js";

/** Longer texts are documents, whose layout may well be what is checked. */
const LONGEST_VALUE = 200;
const LAST_SPACE = 32;
const CASE_BIT = 32;
const LAST_ASCII = 127;

/** Nearly all texts that differ are told by their first characters, without making a copy. */
function mayStartAlike(left: string, right: string): boolean {
  const [a, b] = [left.charCodeAt(0) || 0, right.charCodeAt(0) || 0];
  return (a | CASE_BIT) === (b | CASE_BIT) || Math.min(a, b) <= LAST_SPACE || Math.max(a, b) > LAST_ASCII;
}

const withPlainSpaces = (text: string): string => text.trim().replace(/\s+/g, " ");

function warn(machine: Machine, left: Value, right: Value, difference: string): void {
  machine.warn(
    ONLY_SPELLING_DIFFERS,
    () => `${quote(toText(left))} and ${quote(toText(right))} ${difference}`,
  );
}

/** For two texts that a check has found to differ. */
export function warnOfCaseOrSpaces(machine: Machine, left: string, right: string): void {
  if (left.length > LONGEST_VALUE || right.length > LONGEST_VALUE || !mayStartAlike(left, right)) return;
  const [a, b] = [withPlainSpaces(left), withPlainSpaces(right)];
  if (a === b) warn(machine, left, right, "differ only in their spaces; take those off with STR.Trim");
  else if (a.length === b.length && a.toLowerCase() === b.toLowerCase())
    warn(machine, left, right, "differ only in case; write the same, or use STR.Lower first");
}

/** For two texts that TST.NotEqual has found to differ. True if they are one number. */
export function warnOfSameNumber(machine: Machine, left: string, right: string): boolean {
  if (!isDecimal(left) || !isDecimal(right) || !isEqual(left, right)) return false;
  warn(machine, left, right, "are the same number; to compare numbers, write TST.True with <>");
  return true;
}

const isFlag = (value: Value): boolean => value === 0 || value === 1 || value === "0" || value === "1";
const isTruthWord = (value: Value): boolean => typeof value === "string" && /^(true|false)$/i.test(value);

/** For two values that are not equal: 1 or 0 against `true` or `false`, which can never be. */
export function warnOfFlagAgainstWord(machine: Machine, left: Value, right: Value): void {
  if (isFlag(left) ? isTruthWord(right) : isFlag(right) && isTruthWord(left))
    warn(machine, left, right, "are never equal, as true and false are plain text; write both in one way");
}

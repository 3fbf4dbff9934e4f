// Warnings for a check that has just passed, from the values that it saw. lints.ts has those that the source shows.

import { otherSpelling } from "../../../text/near-miss.js";
import type { Machine } from "../../runtime/machine.js";
import { warnOfLineEnd } from "../../runtime/values/conditions.js";
import {
  warnOfCaseOrSpaces,
  warnOfFlagAgainstWord,
  warnOfSameNumber,
} from "../../runtime/values/near-equality.js";
import { quote } from "../../script-error.js";
import { constantText } from "../../syntax/template.js";
import {
  CUT_AT_BAR,
  EMPTY_PART,
  ONLY_SPELLING_DIFFERS,
  QUOTED_VALUE,
  STRAY_LINE_END,
} from "../../warnings/checks.js";

const SHORTEST_WORD = 4;
/** `locked` is no slip for `blocked`, but `canceled` is one for `cancelled`. */
const SHORTEST_WORD_WITH_SLIP = 8;

export function warnOfEmptyPart(machine: Machine, part: string): void {
  if (part === "")
    machine.warn(
      EMPTY_PART,
      "the part is empty, and every text contains that; check first that it has a value",
    );
}

/** The text lacks the part only because of quotes, a line end or a case that were hardly meant. */
export function warnOfNearPart(machine: Machine, text: string, part: string): void {
  const unquoted = /^(["'])(.+)\1$/s.exec(part)?.[2];
  if (unquoted !== undefined && text.includes(unquoted)) {
    machine.warn(
      QUOTED_VALUE,
      `the quotes are part of what is looked for, and the text does contain ${quote(unquoted)}; leave them out`,
    );
  }
  const line = part.replace(/(\r?\n|\r)$/, "");
  // A line end that the statement spells out is meant.
  const [, argument] = machine.script.instructions[machine.address]?.args ?? [];
  const isFromVariable = argument && "template" in argument && typeof argument.template.at(-1) === "object";
  if (line !== part && isFromVariable && line.trim() !== "" && text.includes(line)) {
    machine.warn(
      STRAY_LINE_END,
      `the text does contain ${quote(line)}, but not with the line end after it; take that off with STR.Trim`,
    );
  }
  const other = part.length >= SHORTEST_WORD ? inOtherCase(text, part) : undefined;
  if (other === undefined) return;
  machine.warn(
    ONLY_SPELLING_DIFFERS,
    () => `the text lacks ${quote(part)}, but has ${quote(other)}; write that, or use STR.Lower first`,
  );
}

/** In small letters the part counts only as a label, since a log without ERROR may well say "no error". */
function inOtherCase(text: string, part: string): string | undefined {
  const capitals = part.toUpperCase();
  if (capitals !== part) return hasAsWords(text, capitals) ? capitals : undefined;
  const small = part.toLowerCase();
  return small !== part && text.includes(`[${small}]`) ? small : undefined;
}

function hasAsWords(text: string, words: string): boolean {
  for (let at = text.indexOf(words); at !== -1; at = text.indexOf(words, at + 1)) {
    if (!/\w/.test(text.charAt(at - 1) + text.charAt(at + words.length))) return true;
  }
  return false;
}

const isOtherSpelling = (actual: string, word: string): boolean =>
  Math.abs(actual.length - word.length) <= 1 &&
  actual[0] === word[0] &&
  /^\p{L}+$/u.test(word) &&
  otherSpelling(word, [actual]) !== undefined;

/** Whether a parameter of the running statement stands in the script, and does not come from data. */
function isWritten({ script, address }: Machine, index: number): boolean {
  const argument = script.instructions[address]?.args[index];
  return argument !== undefined && "template" in argument && constantText(argument.template) !== undefined;
}

export function warnOfNearEquality(machine: Machine, actual: string, unwanted: string): void {
  if (warnOfLineEnd(machine, actual, unwanted) || warnOfSameNumber(machine, actual, unwanted)) return;
  warnOfCaseOrSpaces(machine, actual, unwanted);
  warnOfFlagAgainstWord(machine, actual, unwanted);
  if (
    unwanted.length >= SHORTEST_WORD_WITH_SLIP &&
    isOtherSpelling(actual, unwanted) &&
    isWritten(machine, 1)
  ) {
    machine.warn(
      ONLY_SPELLING_DIFFERS,
      () => `${quote(actual)} and ${quote(unwanted)} differ in one letter only`,
    );
  }
}

/** The text has a `|` right after the value, and the message looks like a field and not like a sentence. */
export function warnOfValueAsMessage(machine: Machine, text: string, value: string, message?: string): void {
  if (
    !message ||
    value === "" ||
    !text.includes("|") ||
    / \p{Ll}/u.test(message) ||
    !text.includes(`${value}|`)
  )
    return;
  machine.warn(
    CUT_AT_BAR,
    () =>
      `${quote(message)} is only the message of this check, which looks for ${quote(value)}; write a | in a value as $pipe$`,
  );
}

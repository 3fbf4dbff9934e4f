// Warnings for a check that has just passed, from the values that it saw. lints.ts has those that the source shows.

import type { Machine } from "../../runtime/machine.js";
import { warnOfLineEnd } from "../../runtime/values/conditions.js";
import {
  warnOfCaseOrSpaces,
  warnOfFlagAgainstWord,
  warnOfSameNumber,
} from "../../runtime/values/near-equality.js";
import { quote } from "../../script-error.js";
import {
  CUT_AT_BAR,
  EMPTY_PART,
  ONLY_SPELLING_DIFFERS,
  QUOTED_VALUE,
  STRAY_LINE_END,
} from "../../warnings/checks.js";

const SHORTEST_WORD = 4;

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
  // Not the other way round: a log without ERROR may well say "no error".
  const capitals = part.toUpperCase();
  if (capitals !== part && part.length >= SHORTEST_WORD && hasAsWords(text, capitals)) {
    const message = `the text lacks ${quote(part)}, but has ${quote(capitals)}; write that, or use STR.Lower first`;
    machine.warn(ONLY_SPELLING_DIFFERS, message);
  }
}

function hasAsWords(text: string, words: string): boolean {
  for (let at = text.indexOf(words); at !== -1; at = text.indexOf(words, at + 1)) {
    if (!/\w/.test(text.charAt(at - 1) + text.charAt(at + words.length))) return true;
  }
  return false;
}

export function warnOfNearEquality(machine: Machine, actual: string, unwanted: string): void {
  if (warnOfLineEnd(machine, actual, unwanted) || warnOfSameNumber(machine, actual, unwanted)) return;
  warnOfCaseOrSpaces(machine, actual, unwanted);
  warnOfFlagAgainstWord(machine, actual, unwanted);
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

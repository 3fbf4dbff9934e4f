// Warns of a check that has just passed, if the values that it saw suggest a mistake. lints.ts has the
// warnings
// that the source is enough for.

import { otherSpelling } from "../../../text/near-miss.js";
import type { Machine } from "../../runtime/machine.js";
import { templateIn } from "../../runtime/tracing/origins.js";
import { warnOfLineEnd } from "../../runtime/values/conditions.js";
import { noteDifference } from "../../runtime/values/differing-values.js";
import { LONG_TEXT } from "../../runtime/values/measured-text.js";
import {
  startWithOtherLetters,
  warnOfCaseOrSpaces,
  warnOfFlagAgainstWord,
  warnOfSameNumber,
} from "../../runtime/values/near-equality.js";
import { isWithin, toText, type Value } from "../../runtime/values/values.js";
import { quote } from "../../script-error.js";
import { constantText, type Template } from "../../syntax/template.js";
import {
  CUT_AT_BAR,
  EMPTY_PART,
  ONLY_SPELLING_DIFFERS,
  QUOTED_VALUE,
  STRAY_LINE_END,
  UNLIKE_VALUES,
} from "../../warnings/checks.js";
import { isTroubleWord } from "../searches/trouble-words.js";

const KEPT_VARIANTS = 64;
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

/** What the author may have meant instead of the text that a check looks for. */
interface Variants {
  unquoted: string | undefined;
  withoutLineEnd: string | undefined;
  capitals: string | undefined;
  /** In small letters a part counts only as a `[label]`, since a log without ERROR may well say "no error". */
  label: string | undefined;
}

/** A loop asks for the same few parts in each round. */
const variantsByPart = new Map<string, Variants>();

function variantsOf(part: string): Variants {
  const known = variantsByPart.get(part);
  if (known) return known;
  const line = part.replace(/(\r?\n|\r)$/, "");
  const [capitals, small] = [part.toUpperCase(), part.toLowerCase()];
  const isWord = part.length >= SHORTEST_WORD && capitals !== small;
  const variants = {
    unquoted: /^(["'])(.+)\1$/s.exec(part)?.[2],
    withoutLineEnd: line !== part && line.trim() !== "" ? line : undefined,
    capitals: isWord && capitals !== part ? capitals : undefined,
    label: isWord && capitals === part ? `[${small}]` : undefined,
  };
  if (variantsByPart.size === KEPT_VARIANTS) variantsByPart.clear();
  if (part.length < LONG_TEXT) variantsByPart.set(part, variants);
  return variants;
}

/**
 * Warns if the text lacks the part only because of quotes, a line end or letter case that were hardly meant.
 */
export function warnOfNearPart(machine: Machine, text: string, part: string): void {
  const { unquoted, withoutLineEnd, capitals, label } = variantsOf(part);
  if (unquoted !== undefined && text.includes(unquoted)) {
    machine.warn(
      QUOTED_VALUE,
      `the quotes are part of what is looked for, and the text does contain ${quote(unquoted)}; leave them out`,
    );
  }
  // A line end that the statement spells out is meant.
  if (
    withoutLineEnd !== undefined &&
    typeof secondTemplate(machine).at(-1) === "object" &&
    text.includes(withoutLineEnd)
  ) {
    machine.warn(
      STRAY_LINE_END,
      `the text does contain ${quote(withoutLineEnd)}, but not with the line end after it; take that off with STR.Trim`,
    );
  }
  const other = capitals ?? label;
  if (other === undefined || !(capitals ? hasAsWords(text, other) : text.includes(other))) return;
  const message = `the text lacks ${quote(part)}, but has ${quote(other)}; write that, or use STR.Lower first`;
  machine.warn(ONLY_SPELLING_DIFFERS, message);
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

/** The running check's second parameter, as it is written. */
const secondTemplate = ({ script, address }: Machine): Template =>
  templateIn(script.instructions[address]?.args[1]) ?? [];

export function warnOfNearEquality(machine: Machine, actual: string, unwanted: string): void {
  if (startWithOtherLetters(actual, unwanted) || !warnOfSpelling(machine, actual, unwanted))
    noteDifference(machine, actual, unwanted);
}

/** Gives true if the two differ only by a line end, or are one number. */
function warnOfSpelling(machine: Machine, actual: string, unwanted: string): boolean {
  if (warnOfLineEnd(machine, actual, unwanted) || warnOfSameNumber(machine, actual, unwanted)) return true;
  warnOfCaseOrSpaces(machine, actual, unwanted);
  warnOfFlagAgainstWord(machine, actual, unwanted);
  if (
    unwanted.length >= SHORTEST_WORD_WITH_SLIP &&
    isOtherSpelling(actual, unwanted) &&
    constantText(secondTemplate(machine)) !== undefined
  ) {
    machine.warn(
      ONLY_SPELLING_DIFFERS,
      () => `${quote(actual)} and ${quote(unwanted)} differ in one letter only`,
    );
  }
  return false;
}

/**
 * Warns if a `|` cut the expected value short: the text has one right after the value, and the "message"
 * looks like a field.
 */
export function warnOfValueAsMessage(machine: Machine, text: string, value: string, message?: string): void {
  // A long text is searched only at a statement's first run, as it may be one that grows in a loop.
  if (
    !message ||
    value === "" ||
    (text.length < LONG_TEXT && !(text.includes("|") && text.includes(`${value}|`)))
  )
    return;
  machine.warn(CUT_AT_BAR, () =>
    / \p{Ll}/u.test(message) || !text.includes(`${value}|`)
      ? undefined
      : `${quote(message)} is only the message of this check, which looks for ${quote(value)}; write a | in a value as $pipe$`,
  );
}

/** Warns if a negative check's message is one word that the text has, as in `TST.NotContains|$$LOG|error|fatal`. */
export function warnOfUnwantedMessage(machine: Machine, text: string, message: string): void {
  if (message.includes(" ") || !isTroubleWord(message) || !text.includes(message)) return;
  if (constantText(templateIn(machine.script.instructions[machine.address]?.args[2]) ?? []) === undefined)
    return;
  machine.warn(
    CUT_AT_BAR,
    `${quote(message)} is there, but is only the message of this check; give it a check of its own`,
  );
}

/** Warns of a tolerance that would also accept 0, as when it has changed places with the expected value. */
export function warnOfWideTolerance(
  machine: Machine,
  actual: Value,
  expected: Value,
  tolerance: Value,
): void {
  const size = Math.abs(Number(expected));
  const isWritten = constantText(secondTemplate(machine)) !== undefined;
  if (size === 0 || size >= Number(tolerance) || !isWritten || isWithin(actual, expected, size)) return;
  const message = `the tolerance ${toText(tolerance)} is more than the expected ${toText(expected)}`;
  machine.warn(UNLIKE_VALUES, `${message}; the expected value comes first`);
}

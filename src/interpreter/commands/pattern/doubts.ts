// Warns of a pattern that passes over what it was written for, or that matches less than it seems to.

import type { Machine } from "../../runtime/machine.js";
import { templateIn } from "../../runtime/tracing/origins.js";
import { quote, ScriptError } from "../../script-error.js";
import { constantText } from "../../syntax/template.js";
import { NEARLY_MATCHES, PARTIAL_FIND } from "../../warnings/checks.js";
import { findLoosely } from "../searches/missed-part.js";
import { type Find, warnOfPartialFinds } from "../searches/partial-find.js";
import { isLabel, isTroubleWord } from "../searches/trouble-words.js";
import { intentOf } from "./intent.js";
import { isThereAsPlainText } from "./mistaken-kind.js";
import { type Pattern, patternOf } from "./pattern.js";

const LONGEST_LINE = 500;

/** The matches in each line, or in the whole text if it is short enough for the pattern to be quick. */
export function* quickMatches(
  { regex, safeLength }: Pattern,
  text: string,
): Iterable<[RegExpExecArray, string]> {
  const isAnchored = !regex.multiline && /(?<![[\\])\^|\$/.test(regex.source);
  for (const piece of text.length <= safeLength || isAnchored ? [text] : text.split("\n")) {
    regex.lastIndex = 0;
    if (piece.length <= safeLength) for (const match of piece.matchAll(regex)) yield [match, piece];
  }
}

const matches = (pattern: Pattern, text: string): boolean =>
  text.length > pattern.safeLength || text.search(pattern.regex) !== -1;

/** Whether the script has another pattern for this text. */
function isTakenElsewhere({ script, address }: Machine, text: string): boolean {
  return script.instructions.some(({ command, args }, at) => {
    const template =
      at !== address && command.params[1]?.role === "pattern" ? templateIn(args[1]) : undefined;
    const written = template && constantText(template);
    try {
      return !!written && /\(/.test(written) && matches(patternOf(written), text);
    } catch (error) {
      if (error instanceof ScriptError) return false;
      throw error;
    }
  });
}

/** Whether a loose match only mentions a word for trouble, which the pattern has in another case. */
const isOnlyMentioned = (match: RegExpExecArray, text: string, written: string): boolean =>
  [...match[0].matchAll(/[A-Za-z]+/g)].some(
    ({ 0: word, index }) =>
      isTroubleWord(word) &&
      !written.includes(word) &&
      !/[A-Za-z]{3} [A-Za-z]{3}/.test(written) &&
      !isLabel(text, match.index + index, word),
  );

function lineAround(text: string, { 0: found, index }: RegExpExecArray): string {
  const start = text.slice(Math.max(0, index - LONGEST_LINE), index);
  return (
    /.*$/.exec(start)?.[0] + found + /^.*/.exec(text.slice(index + found.length, index + LONGEST_LINE))?.[0]
  );
}

/** The first text that the pattern was probably meant to match, and does not. */
function nearMatchIn(
  machine: Machine,
  text: string,
  written: string,
  hasMatches: boolean,
): string | undefined {
  if (!hasMatches && isThereAsPlainText(text, written)) return written;
  const pattern = patternOf(written);
  const { phrases, loose, outline } = intentOf(written);
  const isMissed = (piece: string): boolean => !hasMatches || !matches(pattern, piece);
  for (const phrase of phrases) {
    const found = findLoosely(machine, text, phrase);
    // A pattern that is pinned to a line's start may mean to pass over its words elsewhere, unless they are a label.
    if (found && isMissed(found) && (found !== phrase || isTroubleWord(found))) return found;
  }
  for (const [match, piece] of loose ? quickMatches(loose, text) : [])
    if (isMissed(lineAround(piece, match)) && !isOnlyMentioned(match, piece, written)) return match[0];
  for (const match of outline ? text.matchAll(outline) : []) {
    const line = lineAround(text, match);
    if (/\d/.test(line) && !/^\s*(#|;|\/\/)/.test(line) && !matches(pattern, line)) return line;
  }
  return undefined;
}

/** `again` is what `textToSearchAgain` gave. */
export function warnOfNearMatch(machine: Machine, again: string, written: string, hasMatches: boolean): void {
  const { script, address } = machine;
  const isWritten = constantText(templateIn(script.instructions[address]?.args[1]) ?? []) !== undefined;
  const text = again !== "" && isWritten ? nearMatchIn(machine, again, written, hasMatches) : undefined;
  // Another warning on this line has named the cause.
  const isExplained = (): boolean =>
    machine.warnings.found.some(({ line }) => line === script.instructions[address]?.place.line);
  if (text !== undefined && !isExplained() && !isTakenElsewhere(machine, text))
    machine.warn(NEARLY_MATCHES, `the pattern passes over ${quote(text.trim())}; let it match that too`);
}

/** For a check that a pattern has no match, which holds. `again` is what `textToSearchAgain` gave. */
export function warnOfCommas(machine: Machine, again: string, written: string): void {
  const withBars = again === "" ? undefined : intentOf(written).withBars;
  if (!withBars) return;
  for (const [match, piece] of quickMatches(withBars, again)) {
    // Where the data has commas, those of the pattern may be meant.
    if (lineAround(piece, match).includes(",")) continue;
    const message = `a comma does not mean "or", so the pattern passes over ${quote(match[0])}; write $pipe$`;
    machine.warn(NEARLY_MATCHES, message);
    return;
  }
}

/** Warns if a group of digits took only a piece of a number, as `200` of `1,200`. */
export function warnOfCutNumber(machine: Machine, text: string, match: RegExpExecArray): void {
  const [whole, first = ""] = match;
  const last = match.at(-1) ?? "";
  const end = match.index + whole.length;
  const before = text.slice(Math.max(0, match.index - 12), match.index);
  const isAtStart = /^\d+$/.test(first) && whole.startsWith(first) && whole !== first;
  const head =
    isAtStart && (first.length === 3 ? /(?<![\w.,])\d{1,3}[.,]$/ : /(?<![\w.,:])\d+\.$/).exec(before)?.[0];
  const isAtEnd = match.length > 1 && /^\d{1,3}$/.test(last) && whole.endsWith(` ${last}`);
  const tail = isAtEnd && /^,\d{3}(?![\w,])/.exec(text.slice(end, end + 5))?.[0];
  if (!head && !tail) return;
  const [piece, number] = head ? [first, head + first] : [last, last + tail];
  machine.warn(
    PARTIAL_FIND,
    `the group takes only ${piece} of the number ${number}; write [\\d.,]+ for its digits`,
  );
}

function* findsOfPattern(pattern: Pattern, text: string): Iterable<Find> {
  for (const [{ 0: found, index }] of quickMatches(pattern, text))
    yield { start: index, end: index + found.length };
}

/** A longer rest is what follows a prefix, as the time does a date. */
function isOneTooLong(pattern: Pattern, text: string): boolean {
  const [find] = findsOfPattern(pattern, text);
  // The extra character is of the counted kind if it can stand in for the one before it.
  return (
    find?.end === text.length - 1 && find.start === 0 && matches(pattern, text.slice(0, -2) + text.slice(-1))
  );
}

/** For a check that a pattern matches, which it does. */
export function warnOfWeakMatch(machine: Machine, text: string, written: string): void {
  const pattern = patternOf(written);
  if (text === "" || text.length > pattern.safeLength) return;
  const { withPoints, fixesDigits, fixesLength } = intentOf(written);
  if (withPoints && !matches(withPoints, text)) {
    machine.warn(
      PARTIAL_FIND,
      `${quote(text)} matches only because a . stands for any character; write \\. for a point`,
    );
  } else if (fixesLength && isOneTooLong(pattern, text)) {
    machine.warn(
      PARTIAL_FIND,
      `${quote(text)} has one character more than the pattern counts; pin that with ^ and $`,
    );
  } else if (pattern.source.endsWith("$")) {
    if (!pattern.source.startsWith("^"))
      warnOfPartialFinds(machine, text, findsOfPattern(pattern, text), fixesDigits);
  } else if (
    matches(pattern, "") &&
    matches(pattern, "\u0001") &&
    !/\(\?<?!|^\^?\.\*$/.test(pattern.source)
  ) {
    machine.warn(
      PARTIAL_FIND,
      "the pattern matches every text, as it can match no character; pin it with ^ and $",
    );
  } else warnOfPartialFinds(machine, text, findsOfPattern(pattern, text), fixesDigits);
}

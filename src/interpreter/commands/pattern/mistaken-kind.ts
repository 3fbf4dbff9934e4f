// Warns of a search that finds nothing because it takes a pattern for plain text, or plain text for a pattern.

import type { Machine } from "../../runtime/machine.js";
import { quote, ScriptError } from "../../script-error.js";
import { POINTLESS_CHECK, UNLIKE_VALUES } from "../../warnings/checks.js";
import { RecentResults } from "../lookup.js";
import { type Pattern, patternOf } from "./pattern.js";

const LONGEST_PART = 200;
/** Alternatives in brackets, a class with a range, an escape, or any text between two words. */
const PATTERN_SYNTAX = /\(\w[^()]*\w\|\w[^()]*\)|\[(\d-\d|a-[fz]|A-[FZ])+\]|\\[dsb.[(]|\w \.[*+] ?\w/;
/** A part that would match this too, such as `\d` or `[a-z]`, is sought in source code. */
const ANY_TEXT = "Any text, 1 or 2. (x) [y]";
/** `error (fatal)`, `[job 7] failed`, `$5`, `a+b`: words with signs that a pattern reads otherwise. */
const PLAIN_TEXT = /^(?=.*\w\w)(?!.*(\w-\w.*\]|\.\+|[\])]\+))[\w .,:=/()[\]+$-]+$/;

const patterns = new RecentResults(64, (part: string): Pattern | undefined => {
  try {
    const pattern = PATTERN_SYNTAX.test(part) ? patternOf(part) : undefined;
    return pattern && ANY_TEXT.search(pattern.regex) === -1 ? pattern : undefined;
  } catch (error) {
    if (error instanceof ScriptError) return undefined;
    throw error;
  }
});

/** For a part that the script spells out, and that the text lacks. */
export function warnOfPatternAsPart(machine: Machine, text: string, part: string): void {
  const pattern = part.length > LONGEST_PART ? undefined : patterns.of(part);
  const place = machine.script.instructions[machine.address]?.place;
  if (!pattern || !place || machine.warnings.isSettled(POINTLESS_CHECK, place)) return;
  const line = text
    .split("\n")
    .find((each) => each.length <= pattern.safeLength && each.search(pattern.regex) !== -1);
  if (line !== undefined)
    machine.warn(
      UNLIKE_VALUES,
      `${quote(part)} is looked for letter by letter, but as a pattern it matches ${quote(line)}; write TST.NotMatches`,
    );
}

/** Whether a pattern that has no match was meant letter by letter, as the text has it so. */
export const isThereAsPlainText = (text: string, written: string): boolean =>
  written.length <= LONGEST_PART &&
  text.includes(written) &&
  !written.endsWith("$") &&
  PLAIN_TEXT.test(written);

import { type CompiledRegex, compileRegex } from "../../../files/replace/regex-syntax.js";
import { afterCharacter } from "../../../files/replace/search.js";
import { UserError } from "../../../text/errors.js";
import { mask } from "../../../text/secrets.js";
import type { Machine } from "../../runtime/machine.js";
import { toText } from "../../runtime/values/values.js";
import { quote, ScriptError } from "../../script-error.js";
import { POINTLESS_CHECK, QUOTED_VALUE } from "../../warnings/checks.js";
import { EMPTY_MATCH, FOREIGN_SYNTAX } from "../../warnings/variables.js";
import { storeArray } from "../array/index.js";
import { checkArrayLength, ValueArray } from "../array/value-array.js";
import type { Slot } from "../command.js";
import { warnIfUnfindable } from "../file/guessed-encodings.js";
import { isWorthASecondLook, textToSearchAgain } from "../searches/watch.js";
import { fromLineAt } from "../text-excerpt.js";
import { withinTimeLimit } from "../time-limit.js";
import { warnOfCommas, warnOfCutNumber, warnOfNearMatch, warnOfWeakMatch } from "./doubts.js";
import { warnOfLaterMatch } from "./later-matches.js";
import { parseMessageOption } from "./message-option.js";
import { type Pattern, patternOf } from "./pattern.js";

const MATCHES_PER_ROUND = 10_000;

/** Up to `wanted` matches from `start` on. */
function collect(regex: RegExp, text: string, start: number, wanted: number): RegExpExecArray[] {
  const found: RegExpExecArray[] = [];
  regex.lastIndex = start;
  while (found.length < wanted) {
    const match = regex.exec(text);
    if (!match) break;
    if (match[0] === "") regex.lastIndex = afterCharacter(text, match.index);
    found.push(match);
  }
  return found;
}

function search(
  machine: Machine,
  pattern: Pattern,
  text: string,
  start: number,
  wanted: number,
): RegExpExecArray[] {
  const { regex, safeLength } = pattern;
  const found =
    text.length > safeLength
      ? withinTimeLimit(machine, () => collect(regex, text, start, wanted))
      : collect(regex, text, start, wanted);
  machine.checkInterruption();
  if (found.length === 0 && start === 0) warnIfUnfindable(machine, text, pattern.source);
  return found;
}

/** The matches, a round at a time, so that the limits are checked in between. */
function* rounds(machine: Machine, pattern: Pattern, text: string): Generator<RegExpExecArray[]> {
  for (let start = 0; ; ) {
    const found = search(machine, pattern, text, start, MATCHES_PER_ROUND);
    start = pattern.regex.lastIndex;
    machine.allocated(found.length * 64);
    yield found;
    if (found.length < MATCHES_PER_ROUND) return;
  }
}

export const firstMatch = (machine: Machine, pattern: Pattern, text: string): RegExpExecArray | undefined =>
  search(machine, pattern, text, 0, 1)[0];

const isFound = (machine: Machine, written: string, text: string): boolean =>
  search(machine, patternOf(written), text, 0, 1).length > 0;

function warnOfWrapping(machine: Machine, text: string, written: string, unwrapped: string): void {
  if (!isFound(machine, unwrapped, text)) return;
  const [warning, marks] = written.startsWith("/")
    ? ([FOREIGN_SYNTAX, "slashes"] as const)
    : ([QUOTED_VALUE, "quotes"] as const);
  machine.warn(
    warning,
    `the ${marks} are part of the pattern, and the text does match without; write ${unwrapped}`,
  );
}

/** Warns if `^` or `$` was meant for each line: all matches were asked for, and only a line would match. */
function warnOfAnchor(machine: Machine, text: string, written: string, { regex, source }: Pattern): void {
  if (regex.multiline || !(source.startsWith("^") || source.endsWith("$")) || !/\n./.test(text)) return;
  const meant = written.replace(/^(?:\(\?([is]+)\))?/, "(?$1m)");
  if (!isFound(machine, meant, text)) return;
  machine.warn(
    POINTLESS_CHECK,
    `^ and $ are the ends of the whole text, and one of its lines does match; write ${meant}`,
  );
}

export function matchFirst(machine: Machine, text: string, written: string, array: number): void {
  const pattern = patternOf(written);
  const [match] = search(machine, pattern, text, 0, 1);
  if (!match && pattern.unwrapped) warnOfWrapping(machine, text, written, pattern.unwrapped);
  if (!match) warnOfNearMatch(machine, textToSearchAgain(machine, text), written, false);
  else if (isWorthASecondLook(machine, match[0])) warnOfCutNumber(machine, text, match);
  if (match && machine.script.checks) warnOfLaterMatch(machine, pattern, match, array);
  storeArray(machine, array, new ValueArray(match?.map((group) => group ?? ""))).matchedAt = machine.address;
  machine.stack.push(match ? 1 : 0);
}

export function matchAll(machine: Machine, text: string, written: string, array: number, group = 0): void {
  const pattern = patternOf(written);
  if (group !== 0 && !(group in (new RegExp(`|${pattern.source}`, "u").exec("") as RegExpExecArray))) {
    throw new ScriptError(`the pattern ${quote(written)} has no group ${toText(group)}`);
  }
  const matches: string[] = [];
  for (const found of rounds(machine, pattern, text)) {
    if (matches.length === 0 && machine.script.checks)
      for (const match of found) warnOfCutNumber(machine, text, match);
    for (const match of found) matches.push(match[group] ?? "");
    checkArrayLength(matches.length);
  }
  if (matches.length === 0) {
    if (pattern.unwrapped) warnOfWrapping(machine, text, written, pattern.unwrapped);
    else warnOfAnchor(machine, text, written, pattern);
  }
  warnOfNearMatch(machine, textToSearchAgain(machine, text), written, matches.length > 0);
  machine.stack.push(storeArray(machine, array, new ValueArray(matches)).length);
}

const lastReplacements = new WeakMap<Pattern, { replacement: string; expand: CompiledRegex["expand"] }>();

function expanderOf(pattern: Pattern, replacement: string): CompiledRegex["expand"] {
  const last = lastReplacements.get(pattern);
  if (last?.replacement === replacement) return last.expand;
  try {
    const { expand } = compileRegex({ find: pattern.source, replacement });
    lastReplacements.set(pattern, { replacement, expand });
    return expand;
  } catch (error) {
    throw error instanceof UserError ? new ScriptError(error.message) : error;
  }
}

export function replaceMatches(
  machine: Machine,
  text: string,
  written: string,
  replacement: string,
  result?: Slot,
): void {
  const pattern = patternOf(written);
  const expand = expanderOf(pattern, replacement);
  let replaced = "";
  let done = 0;
  let followsFullMatch = false;
  let isDoubled = false;
  for (const found of rounds(machine, pattern, text)) {
    const parts = found.map((match) => {
      const before = text.slice(done, match.index);
      const inserted = expand(match);
      isDoubled ||= followsFullMatch && match[0] === "" && before === "" && inserted !== "";
      followsFullMatch = match[0] !== "";
      done = match.index + match[0].length;
      return before + inserted;
    });
    replaced += machine.checked(parts.join(""));
  }
  if (isDoubled) {
    machine.warn(
      EMPTY_MATCH,
      `${quote(written)} matched again, with no text, right after a match, so the new text stands there twice; ` +
        "write + for *, or start the pattern with ^",
    );
  }
  machine.set(result, machine.checked(replaced + text.slice(done)));
}

export function checkMatch(machine: Machine, text: string, pattern: string, message?: string): void {
  if (!isFound(machine, pattern, text))
    machine.fail(message || "the text does not match the pattern", { expected: pattern, actual: text });
  if (isWorthASecondLook(machine, text)) warnOfWeakMatch(machine, text, pattern);
}

export function checkNoMatch(machine: Machine, text: string, written: string, options = ""): void {
  const message = parseMessageOption(options);
  const pattern = patternOf(written);
  const match = firstMatch(machine, pattern, text);
  if (match) {
    const { place, rest } = fromLineAt(mask(text), mask(text.slice(0, match.index)).length);
    machine.fail(message || `the text matches the pattern${place}`, {
      expected: `no match of ${written}`,
      actual: rest,
    });
  }
  if (pattern.unwrapped) warnOfWrapping(machine, text, written, pattern.unwrapped);
  else warnOfAnchor(machine, text, written, pattern);
  const again = textToSearchAgain(machine, text);
  warnOfCommas(machine, again, written);
  warnOfNearMatch(machine, again, written, false);
}

// Warns of a check that has found its part only inside something that says otherwise: `ready` in `not ready`, `valid`
// in `invalid`, `0 errors` in `10 errors`.

import type { Machine } from "../../runtime/machine.js";
import { quote } from "../../script-error.js";
import { PARTIAL_FIND } from "../../warnings/checks.js";

const CONTEXT = 16;
const MAX_PLACES = 100;
/** A longer run of digits is an id or a stamp, of which a part may well be meant. */
const LONGEST_NUMBER = 7;
const NEGATION = /(?:(?<!\p{L})(?:not[ _-]|never |un|dis|non-?|(?<!n)in(?=[a-z]$))|\p{L}+n't )[a-z]$/iu;

export interface Find {
  start: number;
  end: number;
}

/** What stands at a find, if it is more than the find and means something else. */
function wholeAround(text: string, { start, end }: Find, countsDigits: boolean): string | undefined {
  const found = text.slice(start, end);
  const before = text.slice(Math.max(0, start - CONTEXT), start);
  const after = text.slice(end, end + CONTEXT);
  const negation = NEGATION.exec(before + found.charAt(0))?.[0].slice(0, -1);
  if (negation && found.length > 1 && !/^\p{L}/u.test(after)) return negation + found;
  if (!countsDigits) return undefined;
  const head = /^\d/.test(found) ? (/\d+$/.exec(before)?.[0] ?? "") : "";
  const digitsAfter = /\d$/.test(found) ? (/^\d+/.exec(after)?.[0] ?? "") : "";
  // Further decimals make a number more exact, and not another one.
  const tail = /(^|[^\d.])\d+\.\d+$/.test(found) ? "" : digitsAfter;
  const whole = head + found + tail;
  const isId = new RegExp(`\\d{${LONGEST_NUMBER + 1}}`).test(whole);
  return whole === found || isId ? undefined : whole;
}

/** Warns if every find is only a piece. `countsDigits` says that the script fixes the digits, or how many there are. */
export function warnOfPartialFinds(
  machine: Machine,
  text: string,
  finds: Iterable<Find>,
  countsDigits: boolean,
): void {
  let first: [piece: string, whole: string] | undefined;
  let count = 0;
  for (const find of finds) {
    const whole = wholeAround(text, find, countsDigits);
    if (whole === undefined || ++count > MAX_PLACES) return;
    first ??= [text.slice(find.start, find.end), whole];
  }
  if (!first) return;
  const message = `${quote(first[0])} is found only as a piece of ${quote(first[1])}`;
  machine.warn(
    PARTIAL_FIND,
    `${message}; check what stands around it too, as with TST.Matches and ^, $ or \\b`,
  );
}

export function* findsOf(text: string, part: string): Iterable<Find> {
  for (let start = text.indexOf(part); start !== -1 && part !== ""; start = text.indexOf(part, start + 1))
    yield { start, end: start + part.length };
}

// A system reports success for a text that the field then cuts, filters or ignores. So the field is read again.
// The messages quote no text, as a part of a secret would not be masked.
import { DesktopFailure, ignoreGone } from "./desktop-failure.js";
import type { Waiter } from "./waiter.js";

/** How long a program may take to show the effect of an action. */
export const EFFECT_LIMIT_MS = 3000;
const CURE = "use WIN.Type if it is meant to limit or change its text";
const THOUSANDS_SEPARATORS = /(?<=[1-9]\d{0,2})[\s.,](?=\d{3}(?!\d))/g;
const ONE_NUMBER = /^\D*?(-?(?:\d*[.,])?\d+)\D*$/;
const DECIMAL = /^-?(\d*[.,])?\d+$/;

export type Selection = [start: number, end: number];

/** Tells whether a field's text is the one that an action should have left. */
export type TextTest = (held: string) => boolean;

const withPlainLineEnds = (text: string): string => text.replace(/\r\n?/g, "\n");

/** The values that the one number in a text such as "42 ms" may have. "1,500" has two, and "May" has none. */
export function numbersIn(text: string): number[] {
  const readings = new Set([text, text.replace(THOUSANDS_SEPARATORS, "")]);
  return [...readings].flatMap((reading) => {
    const digits = ONE_NUMBER.exec(reading)?.[1];
    return digits === undefined ? [] : Number(digits.replace(",", "."));
  });
}

/**
 * Passes `wanted`, and what a field of one line may make of it without loss: another case, added punctuation as
 * in a phone number, or the same number with more zeros.
 */
export function isText(wanted: string): TextTest {
  return (held) => {
    if (withPlainLineEnds(held) === withPlainLineEnds(wanted)) return true;
    if (wanted === "" || /[\r\n]/.test(held)) return false;
    // A point that is added to a number changes it.
    const number = DECIMAL.test(wanted) && ONE_NUMBER.exec(held)?.[1];
    if (number) return !/\p{L}/u.test(held) && isPaddedOrGrouped(number, wanted);
    const rest = [...wanted.toLowerCase()].reverse();
    for (const character of held.toLowerCase()) {
      if (character === rest.at(-1)) rest.pop();
      else if (/[\p{L}\p{N}]/u.test(character)) return false;
    }
    return rest.length === 0;
  };
}

/** Zeros count as padding only behind the point: "007" may be a code, and a long number has no exact value. */
function isPaddedOrGrouped(held: string, wanted: string): boolean {
  const bare = (number: string): string =>
    number
      .replace(",", ".")
      .replace(/(\.\d*?)0+$/, "$1")
      .replace(/\.$/, "");
  return bare(held) === bare(wanted) || held.replace(THOUSANDS_SEPARATORS, "") === wanted;
}

/**
 * Passes `before` with `text` in place of the selection, which counts UTF-16 units. Rich text has places that its
 * plain text lacks. Its selection is therefore unknown, and `text` only has to be there.
 */
export function isReplaced(before: string, selection: Selection | undefined, text: string): TextTest {
  if (selection) return isText(before.slice(0, selection[0]) + text + before.slice(selection[1]));
  return (held) => withPlainLineEnds(held).includes(withPlainLineEnds(text));
}

/** Waits until the field's text passes. One that has gone counts too, as a program may act on it at once. */
export async function expectText(
  waiter: Waiter,
  read: () => Promise<string>,
  passes: TextTest,
): Promise<void> {
  let held: string | undefined;
  const isThere = async (): Promise<boolean> => {
    held = await read().catch(ignoreGone);
    return held === undefined || passes(held);
  };
  if (!(await waiter.until(isThere, EFFECT_LIMIT_MS))) throw textNotTaken([...(held ?? "")].length);
}

export function textNotTaken(length: number): DesktopFailure {
  const now = length === 0 ? "is empty" : `holds ${length} ${length === 1 ? "character" : "characters"}`;
  return new DesktopFailure(`the field did not take the text as it is, and ${now}; ${CURE}`);
}

export function numberNotTaken(value: number): DesktopFailure {
  return new DesktopFailure(
    `the spin box did not take the number, and stands at ${value}; is it out of range?`,
  );
}

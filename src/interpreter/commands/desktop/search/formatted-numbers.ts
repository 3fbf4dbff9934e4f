// A spreadsheet publishes 1234.5 where it shows $1,234.50 or ###, so a search cannot rule such a text out.
import type { Widget } from "../../../../native/desktop.js";
import { Unpublished } from "../../../../native/desktop-failure.js";
import { exactTextOf } from "./search-pattern.js";

const CALENDAR_NAMES = (
  "january february march april may june july august september october november december " +
  "monday tuesday wednesday thursday friday saturday sunday"
).split(" ");
const CELL_ADDRESS = /^[A-Z]{1,2}\d+$/i;
const NUMBER_SIGNS = /[\p{Nd}\p{Sc}%#]/u;
/** As in PM, E+03, kr or kg. */
const LONGEST_UNIT = 2;

const isCalendarName = (word: string): boolean =>
  word.length >= 3 && CALENDAR_NAMES.some((name) => name.startsWith(word.toLowerCase()));
const isUnit = (word: string): boolean =>
  word.length <= LONGEST_UNIT || Intl.supportedValuesOf("currency").includes(word.toUpperCase());

/** Whether a pattern could match a number, date or time as a cell shows it. */
export function mayBeFormattedNumber(pattern: string): boolean {
  const text = exactTextOf(pattern) ?? pattern;
  if (CELL_ADDRESS.test(text)) return false;
  const words = text.match(/\p{L}+/gu) ?? [];
  const isNumeric = NUMBER_SIGNS.test(text) || words.some(isCalendarName);
  return isNumeric && words.every((word) => isCalendarName(word) || isUnit(word));
}

/** Throws if a control may show its number otherwise than it publishes it. */
export async function assertNoFormattedNumber(widget: Widget): Promise<void> {
  if (!(await widget.hasNumberFormat?.())) return;
  throw new Unpublished(
    "Calc publishes its number as entered, not as formatted; compare a cell with TST.Control|value, or look for the text with SEE.Text",
  );
}

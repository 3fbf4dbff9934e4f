// A workbook stores a date as a number of days, and only the cell's format tells the two apart.

export type TimeFormat = "date" | "date and time" | "time" | "duration";

const DAY_MS = 86_400_000;
/** Day 0. Excel counts a 29 February 1900, so its earlier days are one off. */
const EPOCH = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };
const FALSE_LEAP_DAY = 60;
/** A spreadsheet shows and compares so many digits. It stores two more, which are noise. */
const SHOWN_DIGITS = 15;

/** The formats that have a number and no code. Those from 27 on are East Asian. */
const BUILT_IN: [TimeFormat, number[]][] = [
  ["date", [14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 52, 53, 54, 57, 58]],
  ["date and time", [22]],
  ["time", [18, 19, 20, 21, 32, 33, 34, 35, 45, 47, 55, 56]],
  ["duration", [46]],
];

/** The kind of time that a cell's number format shows. Undefined for a format of plain numbers. */
export function timeFormatOf(id: number, code: string | undefined): TimeFormat | undefined {
  if (code === undefined) return BUILT_IN.find(([, ids]) => ids.includes(id))?.[0];
  const unquoted = code.replace(/"[^"]*"|[\\_*]./g, "");
  if (/\[(?:h+|m+|s+)\]/i.test(unquoted)) return "duration";
  const letters = unquoted.replace(/\[[^\]]*\]|General|AM\/PM/gi, "");
  const hasTime = /[hs]/i.test(letters);
  if (/[dy]/i.test(letters)) return hasTime ? "date and time" : "date";
  return hasTime ? "time" : /m/i.test(letters) ? "date" : undefined;
}

/** A number of days in ISO 8601, without a zone. Undefined for a number that is not a date. */
export function timeText(days: number, format: TimeFormat, epoch: keyof typeof EPOCH): string | undefined {
  const milliseconds = Math.round(days * DAY_MS);
  if (format === "duration" || (format === "time" && days >= 0 && days < 1)) return clockText(milliseconds);
  const isBeforeLeapDay = epoch === 1900 && days >= 1 && days < FALSE_LEAP_DAY;
  const date = new Date(EPOCH[epoch] + milliseconds + (isBeforeLeapDay ? DAY_MS : 0));
  const year = date.getUTCFullYear();
  if (!(year >= 1 && year <= 9999)) return undefined;
  const text = date.toISOString().replace(/(?:\.000)?Z$/, "");
  return format === "date" ? text.replace("T00:00:00", "") : text;
}

function clockText(milliseconds: number): string | undefined {
  if (!Number.isSafeInteger(milliseconds)) return undefined;
  const length = Math.abs(milliseconds);
  const hours = String(Math.floor(length / 3_600_000)).padStart(2, "0");
  const rest = new Date(length % 3_600_000).toISOString().slice(13, 23).replace(".000", "");
  return `${milliseconds < 0 ? "-" : ""}${hours}${rest}`;
}

const SHORT_DECIMAL = /^-?\d+(?:\.\d*[1-9])?$/;

/**
 * A stored number as a decimal without an exponent. A whole number keeps all digits. Undefined if it is not a
 * number.
 */
export function numberText(stored: string): string | undefined {
  if (SHORT_DECIMAL.test(stored) && (stored.length <= SHOWN_DIGITS || !stored.includes("."))) return stored;
  const number = Number(stored);
  if (!Number.isFinite(number)) return undefined;
  const rounded = Number(number.toPrecision(SHOWN_DIGITS));
  const text = String(rounded);
  return text.includes("e")
    ? rounded.toLocaleString("en-US", { useGrouping: false, maximumSignificantDigits: SHOWN_DIGITS })
    : text;
}

// Turns the ways in which programs and people write a time into ISO 8601, where there is only one reading.

import { quote, ScriptError } from "../../script-error.js";

const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);
/** What openssl prints before the dates of a certificate or a revocation list. */
const LABEL = /^(?:not ?before|not ?after|(?:last|this|next) ?update) ?[=:] ?/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:[t _-]?(\d\d)(\d\d)(\d\d)?)?(z|[+-]\d{4})?$/;
const TIME =
  /(?:,? at |,? |[t_:])(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d(?:[.,]\d+)?))?(?: ?(?<half>[ap])\.?m\b\.?)?(?<yearBeforeZone> \d{4})?(?: ?(?:utc|gmt)?(?<offset>[+-]\d\d(?::?\d\d)?)(?: \([^)]*\)| [a-z]{3,4})?| ?(?<zone>[a-z]{1,4}))?(?<year> \d{4})?$/;
const DATES = [
  /^(?<year>\d{4})([-/.])(?<month>\d\d?|[a-z]+)\2(?<day>\d\d?)$/,
  /^(?<year>\d{4})年(?<month>\d\d?)月(?<day>\d\d?)日$/,
  /^(?<day>\d\d?)\. ?(?<month>\d\d?)\. ?(?<year>\d{4})$/,
  /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?<month>[a-z]+)\.?,?[-/ ]?(?<year>\d{4})$/,
  /^(?<month>[a-z]+)\.? (?<day>\d\d?)(?:st|nd|rd|th)?,? (?<year>\d{4})$/,
];
const EITHER_ORDER = /^(\d\d?)([-/])(\d\d?)\2(\d{4})$/;

const twoDigits = (number: string | number): string => String(number).padStart(2, "0");

function isoDate(date: string, written: string): string | undefined {
  const [, first, mark, second, fullYear] = EITHER_ORDER.exec(date) ?? [];
  if (first && second) {
    const [a, b] = [Number(first), Number(second)];
    if (a <= 12 && b <= 12 && a !== b) {
      const formats = `dd${mark}MM${mark}yyyy or MM${mark}dd${mark}yyyy`;
      throw new ScriptError(`${quote(written)} can be read two ways: give a format, such as ${formats}`);
    }
    return `${fullYear}-${twoDigits(Math.min(a, b))}-${twoDigits(Math.max(a, b))}`;
  }
  for (const spelling of DATES) {
    const { year, month, day } = spelling.exec(date)?.groups ?? {};
    if (!year || !month || !day) continue;
    const number = /\d/.test(month)
      ? month
      : MONTHS.findIndex((name) => month.length >= 3 && name.startsWith(month)) + 1;
    return number === 0 ? undefined : `${year}-${twoDigits(number)}-${twoDigits(day)}`;
  }
  return undefined;
}

export interface UsualDate {
  /** In ISO 8601, without a zone. Whether the day and the time exist is not checked. */
  iso: string;
  hasTime: boolean;
  /** The offset or the abbreviation that the text has. */
  zone: string | undefined;
}

/** Undefined for an unknown spelling. */
export function readUsualSpelling(written: string): UsualDate | undefined {
  const text = written.toLowerCase().replace(LABEL, "").replace(WEEKDAY, "");
  const compact = COMPACT.exec(text);
  if (compact) {
    const [, year, month, day, hour, minute = "00", second = "00", zone] = compact;
    return {
      iso: `${year}-${month}-${day}T${hour ?? "00"}:${minute}:${second}`,
      hasTime: hour !== undefined,
      zone,
    };
  }
  const time = TIME.exec(text);
  const { hour = "0", minute = "00", second = "00", half, offset, zone, ...years } = time?.groups ?? {};
  const date = isoDate(
    text.slice(0, time?.index) + (years.yearBeforeZone ?? "") + (years.year ?? ""),
    written,
  );
  if (!date || (half && Number(hour) > 12)) return undefined;
  const hours = half ? (Number(hour) % 12) + (half === "p" ? 12 : 0) : hour;
  return {
    iso: `${date}T${twoDigits(hours)}:${minute}:${second}`,
    hasTime: time !== null,
    zone: offset ?? zone,
  };
}

// Reads and writes wall times (see zone.ts) with date-fns. It is given UTC dates, so the machine's zone has
// no effect.

import { lazyRequire } from "../../../lazy-require.js";
import { describeError } from "../../../text/errors.js";
import { quote, ScriptError } from "../../script-error.js";
import { RecentResults } from "../lookup.js";
import { toDateFnsFormat } from "./format-letters.js";
import { readUsualSpelling } from "./usual-spellings.js";
import { MINUTE, type Zone, zoneInText } from "./zone.js";

// Loading all of date-fns takes four times as long as loading these parts.
const isoParser = lazyRequire<typeof import("date-fns/parseISO")>("date-fns/parseISO");
const parser = lazyRequire<typeof import("date-fns/parse")>("date-fns/parse");
const formatter = lazyRequire<typeof import("date-fns/format")>("date-fns/format");
const utcDates = lazyRequire<typeof import("@date-fns/utc")>("@date-fns/utc");

export interface WallTime {
  milliseconds: number;
  hasTime: boolean;
  /** The text's own zone, or else the one that was given. */
  zone: Zone;
}

/** Stands for the offset in the text and in the format. date-fns would take any, and not tell which it found. */
const OFFSET_MARK = "\ue000";
const OFFSET = /Z|[+-]\d\d(?::\d\d(?::\d\d)?|\d\d(?:\d\d)?)?/g;
const MAX_FRACTION_DIGITS = 9;

export const squeezed = (text: string): string => text.trim().replace(/\s+/g, " ");
const parseFormats = new RecentResults(
  8,
  (format) => toDateFnsFormat(squeezed(format), "parse").match(/'[^']*'?|([a-z])\1*|./gis) ?? [],
);
const writeFormats = new RecentResults(8, (format) => toDateFnsFormat(format, "format"));

function explainingFormat<T>(format: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new ScriptError(`the date format ${quote(format)} cannot be used: ${describeError(error)}`);
  }
}

function ownZone(text: string, written: string): Zone {
  const zone = zoneInText(written);
  if (zone) return zone;
  if (/^[+-]/.test(written))
    throw new ScriptError(`no time zone has the offset ${written}, in ${quote(text)}`);
  throw new ScriptError(
    `the time zone in ${quote(text)} is unknown or has several meanings: give a format and a zone`,
  );
}

export function readUsualWallTime(text: string, zone: Zone): WallTime {
  const usual = readUsualSpelling(text);
  if (!usual)
    throw new ScriptError(
      `${quote(text)} is not a date in a usual spelling: give a format, such as dd.MM.yy HH:mm`,
    );
  const milliseconds = isoParser().parseISO(`${usual.iso}Z`).getTime();
  if (Number.isNaN(milliseconds))
    throw new ScriptError(`${quote(text)} is a day or a time that does not exist`);
  return { milliseconds, hasTime: usual.hasTime, zone: usual.zone ? ownZone(text, usual.zone) : zone };
}

export function readWallTime(text: string, format: string, givenZone: Zone): WallTime {
  const tokens = parseFormats.of(format);
  const hasTime = tokens.some((token) => /^[HhKk]/.test(token));
  const marked = tokens.map((token) => (/^[Xx]/.test(token) ? OFFSET_MARK : token));
  const read = (rest: string, zone: Zone): number | undefined =>
    explainingFormat(format, () => parseWithFraction(rest, marked, Date.now() + zone.offsetAt(Date.now())));

  if (!marked.includes(OFFSET_MARK)) {
    const milliseconds = read(text, givenZone);
    if (milliseconds !== undefined) return { milliseconds, hasTime, zone: givenZone };
  } else {
    // The `-03` of a date looks like an offset too, but the format does not fit around it.
    for (const { 0: offset, index } of [...text.matchAll(OFFSET)].reverse()) {
      const rest = text.slice(0, index) + OFFSET_MARK + text.slice(index + offset.length);
      const milliseconds = read(rest, zoneInText(offset) ?? givenZone);
      if (milliseconds !== undefined) return { milliseconds, hasTime, zone: ownZone(text, offset) };
    }
  }
  throw new ScriptError(`${quote(text)} is not a date of the format ${quote(format)}`);
}

/** date-fns reads the `.5` of an `SSS` as 5 ms, so the format is given as many letters as the fraction has digits. */
function parseWithFraction(text: string, tokens: string[], now: number): number | undefined {
  const at = tokens.findIndex((token) => token.startsWith("S"));
  const asWritten = parseTokens(text, tokens, now);
  // From 100 ms on, no digit was missing. Before another field, only the written length can tell where it ends.
  const isCertain = asWritten !== undefined && new Date(asWritten).getUTCMilliseconds() >= 100;
  if (at === -1 || isCertain || /^[yuMdHhms]/.test(tokens[at + 1] ?? "")) return asWritten;
  for (let digits = 1; digits <= MAX_FRACTION_DIGITS; digits++) {
    const milliseconds = parseTokens(
      text,
      tokens.map((token, index) => (index === at ? "S".repeat(digits) : token)),
      now,
    );
    if (milliseconds !== undefined) return milliseconds;
  }
  return asWritten;
}

function parseTokens(text: string, tokens: string[], now: number): number | undefined {
  const date = parser().parse(text, tokens.join(""), now, {
    useAdditionalDayOfYearTokens: true,
    in: utcDates().utc,
  });
  // date-fns takes the 31 of 09.04.31 for a yyyy.
  return date.getFullYear() >= 1000 ? date.getTime() : undefined;
}

export function writeMoment(moment: number, format: string, zone: Zone): string {
  const offset = zone.offsetAt(moment);
  const asWallTime = (value: Date | number | string): Date =>
    Object.assign(utcDates().utc(value), { getTimezoneOffset: () => -Math.trunc(offset / MINUTE) });
  const options = { useAdditionalDayOfYearTokens: true, in: asWallTime };
  return explainingFormat(format, () =>
    formatter().format(moment + offset, writeFormats.of(format), options),
  );
}

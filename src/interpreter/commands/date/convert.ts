import { lazyRequire } from "../../../lazy-require.js";
import { describeError } from "../../../text/errors.js";
import type { Machine } from "../../runtime/machine.js";
import { isDecimal, toText, type Value } from "../../runtime/values/values.js";
import { quote, ScriptError } from "../../script-error.js";
import type { Slot } from "../command.js";
import { RecentResults } from "../lookup.js";
import { toDateFnsFormat } from "./format-letters.js";
import { toIso } from "./usual-spellings.js";

// All of date-fns takes four times as long to load as these.
const isoParser = lazyRequire<typeof import("date-fns/parseISO")>("date-fns/parseISO");
const parser = lazyRequire<typeof import("date-fns/parse")>("date-fns/parse");
const formatter = lazyRequire<typeof import("date-fns/format")>("date-fns/format");
const timeZones = lazyRequire<typeof import("@date-fns/tz")>("@date-fns/tz");

const MAX_DATE_LENGTH = 1000;
/** The years 1 to 9999. */
const [EARLIEST, LATEST] = [-62_135_596_800, 253_402_300_799];

const squeezed = (text: string): string => text.trim().replace(/\s+/g, " ");
const parseFormats = new RecentResults(8, (format) => toDateFnsFormat(squeezed(format), "parse"));
const writeFormats = new RecentResults(8, (format) => toDateFnsFormat(format, "format"));

const optionsByZone = new RecentResults(8, (written) => {
  const zone = written.trim();
  if (zone === "") return { useAdditionalDayOfYearTokens: true };
  try {
    if (!/^[+-](0\d|1[0-4]):[0-5]\d$/.test(zone)) new Intl.DateTimeFormat("en", { timeZone: zone });
  } catch {
    throw new ScriptError(`unknown time zone ${quote(zone)}: write one such as UTC, Europe/Paris or +02:00`);
  }
  return { useAdditionalDayOfYearTokens: true, in: timeZones().tz(zone) };
});

function explainingFormat<T>(format: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new ScriptError(`the date format ${quote(format)} cannot be used: ${describeError(error)}`);
  }
}

function readDate(text: string, format: string, zone: string): Date {
  const options = optionsByZone.of(zone);
  if (format === "") {
    const iso = toIso(text);
    if (!iso)
      throw new ScriptError(
        `${quote(text)} is not a date in a usual spelling: give a format, such as dd.MM.yy HH:mm`,
      );
    const date = isoParser().parseISO(iso, options);
    if (Number.isNaN(date.getTime()))
      throw new ScriptError(`${quote(text)} is a day or a time that does not exist`);
    return date;
  }
  const letters = parseFormats.of(format);
  const date = explainingFormat(format, () => parser().parse(text, letters, Date.now(), options));
  // date-fns takes the 31 of 09.04.31 for a yyyy.
  if (date.getFullYear() >= 1000) return date;
  throw new ScriptError(`${quote(text)} is not a date of the format ${quote(format)}`);
}

export function parseDate(machine: Machine, text: string, result?: Slot, format = "", zone = ""): void {
  if (text.length > MAX_DATE_LENGTH) throw new ScriptError(`${quote(text)} is too long for a date`);
  machine.set(result, readDate(squeezed(text), format, zone).getTime() / 1000);
}

export function formatDate(machine: Machine, seconds: Value, format: string, result?: Slot, zone = ""): void {
  const shown = quote(toText(seconds));
  if (!isDecimal(seconds))
    throw new ScriptError(`${shown} is not a number of seconds: read a date with DAT.Parse`);
  const number = Number(seconds);
  if (number < EARLIEST || number > LATEST)
    throw new ScriptError(`${shown} seconds are outside the years 1 to 9999; are they milliseconds?`);
  if (format === "") throw new ScriptError("the date format is empty");
  const [letters, options] = [writeFormats.of(format), optionsByZone.of(zone)];
  machine.set(
    result,
    explainingFormat(format, () => formatter().format(Math.round(number * 1000), letters, options)),
  );
}

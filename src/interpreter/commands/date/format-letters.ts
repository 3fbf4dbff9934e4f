import { quote, ScriptError } from "../../script-error.js";

const MAX_FORMAT_LENGTH = 1000;
/** Quoted text, or a run of one letter. */
const TOKEN = /'[^']*'?|([a-z])\1*/gi;
const UNICODE_LETTERS = "GyuQqMLwdDEecabBhHkKmsSOXxZz";
/** Where date-fns differs from Unicode. In `yyyy-MM-ddTHH` the T is meant as text. */
const RENAMED: Record<string, string> = { T: "'T'", Z: "XX", ZZ: "XX", ZZZ: "XX", ZZZZZ: "XXX" };

/** Translates a format for date-fns, and refuses the mistakes that would silently give another date. */
export function toDateFnsFormat(format: string, use: "parse" | "format"): string {
  if (format.length > MAX_FORMAT_LENGTH)
    throw new ScriptError("a date format may be at most 1,000 characters long");
  const refuse = (advice: string): never => {
    throw new ScriptError(`in the date format ${quote(format)}, ${advice}`);
  };
  const letters = format.replace(/'[^']*'?/g, " ");
  if (/%[a-z]/i.test(letters)) refuse("write Unicode's letters, as in yyyy-MM-dd HH:mm:ss");
  if (letters.includes("Y")) refuse("write yyyy for the year");
  if (/(?<!D)DD?(?!D)/.test(letters)) refuse("write dd for the day (DDD is the day of the year)");
  if (/m/.test(letters) && /[yd]/.test(letters) && !/[Mh]|H/.test(letters))
    refuse("mm is the minutes: write MM for the month");
  if (/[yd][-./]?mm?[-./]?[yd]|^mm?[-./]d/.test(letters)) refuse("mm is the minutes: write MM for the month");
  if (/[hH]:?M/.test(letters)) refuse("MM is the month: write mm for the minutes");
  if (/m:S/.test(letters)) refuse("S is a fraction of a second: write ss for the seconds");
  if (use === "parse" && /h/.test(letters) && !/[abB]/.test(letters))
    refuse("hh counts to 12: write HH, or add a for AM and PM");
  return format.replace(TOKEN, (token, letter?: string) => {
    if (letter && !RENAMED[token] && (!UNICODE_LETTERS.includes(letter) || letter === "Z")) {
      refuse(`${token} has no meaning: put text in single quotes`);
    }
    return use === "format" && /^Z{1,3}$/.test(token) ? "xx" : (RENAMED[token] ?? token);
  });
}

/** What may be a zone in the text after a format's time: the `Z` of `HH:mm:ss'Z'`, a quoted `UTC`, or `+00:00`. */
export function literalZoneOf(format: string): string | undefined {
  if (format.match(TOKEN)?.some((token) => /^[XxZOz]/.test(token))) return undefined;
  const [, offset, word] =
    /[msSa] ?(?:(?:' ?(?:UTC|GMT)?)?([+-]\d\d:?\d\d)|' ?([A-Z]{1,4})(?![\w+-]))/.exec(format) ?? [];
  return offset ?? word;
}

// Numbers as spreadsheets and people write them.

import { expandExponent } from "../decimal-text.js";
import type { DecimalMark } from "./options.js";

/** What a text means with each decimal mark, as a plain decimal. */
export type Readings = Partial<Record<DecimalMark, string>>;

const MAX_LENGTH = 400;
const FULL_WIDTH = /[\uff01-\uff5e]/g;
/** Signs of currencies that are written in letters. Their three-letter codes come from `Intl`. */
const CURRENCY_WORDS = "zł|[Kk]r|Kč|Ft|lei|S?[Ff]r|Rs|Rp|RM|TL|kn|din|[Ee]uros?|руб|р|грн|лв|円|元|원";
const SIGN = `(?:[A-Z]{0,3}\\p{Sc}|(?:${CURRENCY_WORDS})\\.?|${Intl.supportedValuesOf("currency").join("|")})`;
const CURRENCY = new RegExp(`^([-+−(]?)\\s*${SIGN}\\s*|\\s*${SIGN}([-)]?)$`, "u");
/** `1.200,-` is a price without cents. */
const DASH_FOR_CENTS = /(?<=\d[.,])[-–—]{1,2}(?=\)?$)/;
/** Spreadsheets show 0 in an accounting format as `$ -` or `- €`. */
const DASH_FOR_ZERO = /^[-–—]$/;

function spelling(mark: DecimalMark): RegExp {
  const group = `[${mark === "." ? "," : "."} \u00a0\u202f\u2009'’]`;
  const thousands = `[1-9]\\d{0,2}(?<group>${group})\\d{3}(?:\\k<group>\\d{3})*`;
  const indian = mark === "." ? "|[1-9]\\d?(?:,\\d\\d)+,\\d{3}" : "";
  const whole = `(?<whole>\\d*|${thousands}${indian})`;
  return new RegExp(
    `^(?=[${mark}]?\\d)${whole}(?:[${mark}](?<fraction>\\d*))?(?:e(?<exponent>[-+]?\\d{1,3}))?$`,
    "i",
  );
}

const SPELLINGS = { ".": spelling("."), ",": spelling(",") };

const ANY_CURRENCY = new RegExp(SIGN, "u");

/** The currency that a number is written with, if any. */
export const currencyOf = (text: string): string | undefined => ANY_CURRENCY.exec(text)?.[0];

export function readingsOf(text: string): Readings {
  if (text.length > MAX_LENGTH) return {};
  const written = text.trim().replace(FULL_WIDTH, (wide) => wide.normalize("NFKC"));
  const amount = written.replace(CURRENCY, "$1$2");
  if (amount !== written && DASH_FOR_ZERO.test(amount)) return { ".": "0", ",": "0" };
  const signed = amount.replace(DASH_FOR_CENTS, "0");
  // Accountants write a negative amount in brackets, and some systems put the sign last.
  const negative = /^(?:[-−]\s?(.+)|\((.+)\)|(.+)-)$/.exec(signed);
  const unsigned = negative
    ? (negative[1] ?? negative[2] ?? (negative[3] as string))
    : signed.replace(/^\+/, "");
  const read = (mark: DecimalMark): string | undefined => {
    const parts = SPELLINGS[mark].exec(unsigned)?.groups;
    if (!parts) return undefined;
    const { whole = "", fraction = "", exponent = "0" } = parts;
    const digits = expandExponent(whole.replace(/\D/g, ""), fraction, Number(exponent));
    const shortest = digits.includes(".") ? digits.replace(/\.?0*$/, "") : digits;
    return negative && shortest !== "0" ? `-${shortest}` : shortest;
  };
  return { ".": read("."), ",": read(",") };
}

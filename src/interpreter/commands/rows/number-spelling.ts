// Numbers as spreadsheets and people write them.

import { expandExponent } from "../decimal-text.js";
import type { DecimalMark } from "./options.js";

/** What a text means with each decimal mark, as a plain decimal. */
export type Readings = Partial<Record<DecimalMark, string>>;

const MAX_LENGTH = 400;
const FULL_WIDTH = /[\uff01-\uff5e]/g;
const CURRENCY = /^([-+−(]?)\s*\p{Sc}\s*|\s*\p{Sc}(\)?)$/u;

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

export function readingsOf(text: string): Readings {
  if (text.length > MAX_LENGTH) return {};
  const signed = text
    .trim()
    .replace(FULL_WIDTH, (wide) => wide.normalize("NFKC"))
    .replace(CURRENCY, "$1$2");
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

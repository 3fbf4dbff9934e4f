// Values that are not equal, but that a reader takes for the same: `Y` and `yes`, `v1.4` and `1.4`, `FAIL` and
// `FAILED`. near-miss.ts does the like for names.

const LONGEST_VALUE = 200;
/** `paid` and `pad` are two words, but `faild` is a slip. */
const SHORTEST_WITH_SLIP = 6;

const SAME_MEANING = [/^(true|yes|y|on|enabled|1)$/, /^(false|no|n|off|disabled|0)$/];
const STANDS_FOR_NOTHING = /^(null|NULL|None|nil|undefined|NaN|[nN]\/[aA]|#N\/A|-|\[\]|\{\}|""|'')$/;
const ENDING = /(?<=\p{L}{3})(ure|(?<=l)led|ed|e|or|(?<=warn)ing|(?<=crit)ical)$/u;

/** A value without what is only its notation. */
export const plainValue = (value: string): string =>
  value.length > LONGEST_VALUE
    ? value
    : value
        .normalize()
        .trim()
        .toLowerCase()
        .replace(/^(["'])(.+)\1$/, "$2")
        .replace(/^v(?=\d+\.\d)|(?<=\w)[/;]$/g, "")
        .replace(/(?<=\p{L})[\s_-]+(?=\p{L})/gu, " ");

/** Whether a letter after the first was dropped, added, or swapped with the next. */
export function isMistyped(a: string, b: string): boolean {
  const [short, long] = a.length <= b.length ? [a, b] : [b, a];
  let at = 0;
  while (at < short.length && short[at] === long[at]) at++;
  if (at === 0 || at === long.length || !/^\p{L}+$/u.test(a + b)) return false;
  if (short.length < long.length) return short.slice(at) === long.slice(at + 1);
  return short.slice(at) === `${long[at + 1]}${long[at]}${long.slice(at + 2)}`;
}

/** How `seen` resembles the value that a script spells out, in words that follow the two. Undefined if it does not. */
export function resemblance(written: string, seen: string): string | undefined {
  if (written === seen || Math.max(written.length, seen.length) > LONGEST_VALUE) return undefined;
  if (written === "") return STANDS_FOR_NOTHING.test(seen.trim()) ? "both stand for no value" : undefined;
  const [a, b] = [plainValue(written), plainValue(seen)];
  if (a === b) return "differ only in case, spaces or notation";
  // A lone letter may be a grade or a unit, so it is not taken for a number.
  if (a.length + b.length > 2 && SAME_MEANING.some((words) => words.test(a) && words.test(b)))
    return "mean the same, but are not equal";
  if (Math.max(a.length, b.length) >= SHORTEST_WITH_SLIP && isMistyped(a, b))
    return "differ in one letter only";
  if (a.replace(ENDING, "") === b.replace(ENDING, "")) return "are forms of one word";
  const words = /^\p{L}{2,}((, ?|\|| or )\p{L}{2,})+$/u.test(a) ? a.split(/, ?|\|| or /) : [];
  if (words.includes(b)) return "are not equal, as a list is one text";
  const whole = seen.trim().toLowerCase();
  const isFollowedByDetail =
    /^\p{L}{4,}$/u.test(a) && whole.startsWith(a) && /^(:| [(#[–—-])/.test(whole.slice(a.length));
  return isFollowedByDetail ? "differ only in what follows the word" : undefined;
}

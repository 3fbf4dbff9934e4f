import { WORD_CHARACTERS } from "./search.js";

const WORD = `[${WORD_CHARACTERS}]`;
const OUTSIDE_A_CLASS: Record<string, string> = {
  "\\w": WORD,
  "\\W": `[^${WORD_CHARACTERS}]`,
  "\\b": `(?:(?<=${WORD})(?!${WORD})|(?<!${WORD})(?=${WORD}))`,
  "\\B": `(?:(?<=${WORD})(?=${WORD})|(?<!${WORD})(?!${WORD}))`,
};

/** Rewrites `[...]`. A character class cannot hold a negated class, so one with `\W` becomes an alternation. */
function rewriteClass(negation: string, members: string): string {
  let hasNonWord = false;
  const rest = members.replace(/\\./gs, (escaped) => {
    hasNonWord ||= escaped === "\\W";
    // `_` goes first: before a `-` of the user's, it would start a range.
    return escaped === "\\w" ? `_${WORD_CHARACTERS.slice(0, -1)}` : escaped === "\\W" ? "" : escaped;
  });
  if (!hasNonWord) return `[${negation}${rest}]`;
  const others = `[${rest.replace(/^\^/, "\\^")}]`;
  return negation ? `(?:(?!${others})${WORD})` : `(?:(?!${others})[^${WORD_CHARACTERS}]|${others})`;
}

/** Makes `\w`, `\W`, `\b` and `\B` know the letters of every alphabet. For an expression with the `u` flag. */
export function withUnicodeWords(source: string): string {
  return source.replace(/\\.|\[(\^?)((?:\\.|[^\]\\])*)\]/gs, (whole, negation?: string, members?: string) =>
    members === undefined ? (OUTSIDE_A_CLASS[whole] ?? whole) : rewriteClass(negation ?? "", members),
  );
}

// Finds a search pattern among the phrases that were read.
import { distance } from "fastest-levenshtein";
import { type Rect, union } from "../../../../native/geometry.js";
import { exactTextOf, matcherFor } from "../search/search-pattern.js";
import { linesOf } from "./lines.js";
import { type SeenPhrase, type SeenText, textOf } from "./reading.js";

/**
 * The matches in the order of reading. One may run over several phrases of a line, as from a label to its value.
 * It takes the fewest words that hold it, and an exact one takes whole phrases.
 */
export function textMatches(phrases: SeenPhrase[], pattern: string): SeenText[] {
  const matches = matcherFor(pattern);
  const isExact = exactTextOf(pattern) !== undefined;
  return linesOf(phrases).flatMap((line) => {
    const parts = isExact ? line.map(withoutBullet) : line.flatMap(({ words }) => words);
    const found: SeenText[] = [];
    for (let from = 0, end = 1; end <= parts.length; end++) {
      for (let start = end - 1; start >= from; start--) {
        const run = parts.slice(start, end);
        if (!matches(textOf(run))) continue;
        found.push({ text: textOf(run), rect: boxOf(run) });
        from = end;
      }
    }
    return found;
  });
}

const boxOf = (parts: SeenText[]): Rect => parts.map(({ rect }) => rect).reduce(union);

/** The circle of a radio button may be read as the first word of its label. */
function withoutBullet(phrase: SeenPhrase): SeenText {
  const [first, ...label] = phrase.words;
  return label.length > 0 && /^[®©@]$/.test(first?.text ?? "")
    ? { text: textOf(label), rect: boxOf(label) }
    : phrase;
}

/** The different texts that were read, those most like the pattern first. */
export function nearestTexts(phrases: SeenPhrase[], pattern: string): string[] {
  const wanted = (exactTextOf(pattern) ?? pattern).toLowerCase();
  const unlikeness = (text: string): number =>
    distance(text.toLowerCase(), wanted) / Math.max(text.length, wanted.length);
  return [...new Set(phrases.map(({ text }) => text))].sort((a, b) => unlikeness(a) - unlikeness(b));
}

// MRL counts characters (code points), while JavaScript counts UTF-16 units.

const SURROGATE_PAIR = /[\uD800-\uDBFF][\uDC00-\uDFFF]/g;
const HIGH_SURROGATE = /[\uD800-\uDBFF]/;
const NO_PAIRS: readonly number[] = [];
const WORTH_REMEMBERING = 1024;

// A script that walks a long text would otherwise scan all of it at every step.
let remembered = { text: "", pairs: NO_PAIRS };

/** The unit offsets of the characters that take two units. */
function pairOffsets(text: string): readonly number[] {
  const long = text.length >= WORTH_REMEMBERING;
  if (long && text === remembered.text) return remembered.pairs;
  const pairs = HIGH_SURROGATE.test(text)
    ? Array.from(text.matchAll(SURROGATE_PAIR), (match) => match.index)
    : NO_PAIRS;
  if (long) remembered = { text, pairs };
  return pairs;
}

/** How many of the first pairs satisfy `isBefore`, by bisection. */
function countPairs(pairs: readonly number[], isBefore: (offset: number, rank: number) => boolean): number {
  let low = 0;
  let high = pairs.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isBefore(pairs[middle] as number, middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function characterCount(text: string): number {
  return text.length - pairOffsets(text).length;
}

export function charactersBefore(text: string, unitOffset: number): number {
  return unitOffset - countPairs(pairOffsets(text), (offset) => offset < unitOffset);
}

/** Like `slice`, with both ends in characters from 0. */
export function sliceCharacters(text: string, start: number, end: number): string {
  const pairs = pairOffsets(text);
  const toUnits = (index: number): number =>
    index + countPairs(pairs, (offset, rank) => offset - rank < index);
  return text.slice(toUnits(start), toUnits(end));
}

/** Lets go of the remembered text, which may be large. */
export function forgetCharacters(): void {
  remembered = { text: "", pairs: NO_PAIRS };
}

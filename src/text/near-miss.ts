// A near miss is a name that finds nothing, while a name that was probably meant is there. It is the ground for a
// warning, so the rules are narrower than those of suggest.ts, which only adds a hint to an error.

/** In shorter names, such as `id` and `ip`, another letter makes another word. */
const SHORTEST_WITH_SLIP = 4;
const LONGEST_NAME = 200;

/** `unitPrice`, `Unit price` and `e:unit_price` all hold the words `unit` and `price`. */
const wordsOf = (name: string): string[] =>
  name
    .normalize()
    .replace(/(\p{Ll})(?=\p{Lu})/gu, "$1 ")
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];

/** Whether one letter was added, dropped or changed, or two were swapped. `line1` is no slip for `line2`. */
function isOneSlipApart(a: string, b: string): boolean {
  if (Math.max(a.length, b.length) < SHORTEST_WITH_SLIP) return false;
  let start = 0;
  while (start < a.length && a[start] === b[start]) start++;
  let [endA, endB] = [a.length, b.length];
  while (endA > start && endB > start && a[endA - 1] === b[endB - 1]) [endA, endB] = [endA - 1, endB - 1];
  const [partA, partB] = [a.slice(start, endA), b.slice(start, endB)];
  if (/\d/.test(partA + partB)) return false;
  return (
    (partA.length <= 1 && partB.length <= 1) || (partA.length === 2 && partB === `${partA[1]}${partA[0]}`)
  );
}

/**
 * The name among `present` that `wanted` probably stands for: one that differs only in case or punctuation, or else
 * by one letter, or else one that holds `wanted` as whole words, as `Reserved qty` and `e:Error` do.
 */
export function nearMiss(wanted: string, present: Iterable<string>): string | undefined {
  const words = wanted.length > LONGEST_NAME ? [] : wordsOf(wanted);
  if (words.length === 0) return undefined;
  const [letters, phrase] = [words.join(""), ` ${words.join(" ")} `];
  let withSlip: string | undefined;
  let withMoreWords: string | undefined;
  for (const name of present) {
    if (name === wanted || name.length > LONGEST_NAME) continue;
    const otherWords = wordsOf(name);
    const otherLetters = otherWords.join("");
    if (otherLetters === letters) return name;
    if (isOneSlipApart(letters, otherLetters)) withSlip ??= name;
    else if (` ${otherWords.join(" ")} `.includes(phrase)) withMoreWords ??= name;
  }
  return withSlip ?? withMoreWords;
}

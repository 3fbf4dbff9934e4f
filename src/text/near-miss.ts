// A near miss is a name that finds nothing, while a name that was probably meant is there. It is the ground for a
// warning, so the rules are narrower than those of suggest.ts, which only adds a hint to an error.

/** In shorter names, such as `id` and `ip`, another letter makes another word. */
const SHORTEST_WITH_SLIP = 4;
const LONGEST_NAME = 200;

/** `unitPrice`, `Unit price` and `e:unit_price` all hold the words `unit` and `price`. */
const wordsOf = (name: string): string[] =>
  (name.length > LONGEST_NAME ? "" : name)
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

/** The name among `present` that differs from `wanted` only in case or punctuation, or else by one letter. */
export function otherSpelling(wanted: string, present: Iterable<string>): string | undefined {
  const letters = wordsOf(wanted).join("");
  let withSlip: string | undefined;
  for (const name of letters === "" ? [] : present) {
    const otherLetters = name === wanted ? "" : wordsOf(name).join("");
    if (otherLetters === letters) return name;
    if (isOneSlipApart(letters, otherLetters)) withSlip ??= name;
  }
  return withSlip;
}

/**
 * The name among `present` that `wanted` probably stands for: another spelling of it, or else one that holds it as
 * whole words, as `Reserved qty` and `e:Error` do.
 */
export function nearMiss(wanted: string, present: Iterable<string>): string | undefined {
  const names = [...present];
  const phraseOf = (name: string): string => ` ${wordsOf(name).join(" ")} `;
  const phrase = phraseOf(wanted);
  const holdsWanted = (name: string): boolean => name !== wanted && phraseOf(name).includes(phrase);
  return phrase.trim() === "" ? undefined : (otherSpelling(wanted, names) ?? names.find(holdsWanted));
}

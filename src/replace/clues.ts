// Lets the prefilter rule out a UTF-8 file without decoding it. A clue is a run of bytes that every match of a search
// text must contain, whatever its letter case, line ends and accents. A file without any clue has no match.
import { isAscii } from "node:buffer";
import { ComparableText } from "../files/replace/comparable-text.js";
import { KeyScanner } from "../files/replace/key-scanner.js";
import { comparisonOf } from "../files/replace/needles.js";
import { pairsOf, type Search } from "../files/replace/search.js";

export const MAX_CLUE_BYTES = 64;
const SHORTEST_TAIL = 4;
/** Bytes of text and source code, the most frequent first. */
const BY_FREQUENCY = " etrnsoia\nlcdpu.m,f\"h()g/=-b_;:0y1v'x2w{}kSTECA*RIPDNOM";

/** Whether the character matches only its own bytes. Ignoring case, `k` also matches the Kelvin sign. */
function hasOneSpelling(character: string, ignoreCase: boolean): boolean {
  if (character < "\x80") return character !== "\n" && !(ignoreCase && character === "k");
  const hasCase = character.toUpperCase() !== character.toLowerCase();
  return (
    !(ignoreCase && hasCase) && character.normalize("NFD") === character && !/[\p{M}\p{Cs}]/u.test(character)
  );
}

/** The longest clue in a search text, as Latin-1 with a character for each byte. It may be empty. */
function clueOf(comparable: string, ignoreCase: boolean): string {
  let longest = "";
  let current = "";
  for (const character of comparable) {
    current = hasOneSpelling(character, ignoreCase) ? current + character : "";
    if (current.length > longest.length) longest = current;
    if (longest.length >= MAX_CLUE_BYTES) break;
  }
  return Buffer.from(longest).toString("latin1", 0, MAX_CLUE_BYTES);
}

/** `includes` runs from one occurrence of the first byte to the next, so it is quickest if that byte is rare. */
function singleClueTest(clue: string): (bytes: Buffer) => boolean {
  const rarity = (at: number): number => BY_FREQUENCY.indexOf(clue[at] as string) >>> 0;
  let rarest = 0;
  for (let at = 1; at <= clue.length - SHORTEST_TAIL; at++) if (rarity(at) > rarity(rarest)) rarest = at;
  const whole = Buffer.from(clue, "latin1");
  const tail = whole.subarray(rarest);
  return (bytes) => bytes.includes(tail) && bytes.includes(whole);
}

/** Gives a test that is false only for UTF-8 in which the literal search cannot match. */
export function clueTest(search: Search): (bytes: Buffer) => boolean {
  const comparison = comparisonOf(search);
  const clues: string[] = [];
  let mayMatchBeyondAscii = false;
  for (const { find } of pairsOf(search)) {
    const { text } = new ComparableText(find, comparison);
    const clue = clueOf(text, comparison.ignoreCase);
    if (clue) clues.push(clue);
    else if (/[^\0-\x7f]/.test(text)) mayMatchBeyondAscii = true;
    else return () => true;
  }
  const scanner =
    clues.length > 1 || (clues[0] && comparison.ignoreCase)
      ? new KeyScanner(clues, comparison.ignoreCase)
      : undefined;
  const hasClue = scanner
    ? (bytes: Buffer) => scanner.occursIn(bytes)
    : clues[0]
      ? singleClueTest(clues[0])
      : () => false;
  return mayMatchBeyondAscii ? (bytes) => !isAscii(bytes) || hasClue(bytes) : hasClue;
}

// Reads the phrases in a picture, and remembers them by their pixels: a search that waits, and the next search,
// give tesseract only what has changed.
import { createHash } from "node:crypto";
import { type Rect, shifted } from "../../../../native/geometry.js";
import { attemptState } from "../../../runtime/attempt-state.js";
import type { Machine } from "../../../runtime/machine.js";
import { type GreyPicture, inkOf } from "./ink.js";
import { PAGE_MARGIN, pageOf } from "./pages.js";
import { phrasesIn } from "./phrases.js";
import { type RecognisedWord, recognise } from "./tesseract.js";
import type { View } from "./view.js";

/** A word, or several, and where they are on the screen. */
export interface SeenText {
  text: string;
  rect: Rect;
}

export interface SeenPhrase extends SeenText {
  words: SeenText[];
}

/** The heights, in pixels, at which a phrase is read. The next is tried while tesseract is in doubt. */
const READING_HEIGHTS = [40, 28];
const MAX_SCALE = 4;
const SURE = 80;
/** A short reading with less confidence than this is most likely of an icon. */
const CREDIBLE = 60;
const SHORT = 3;
const MAX_REMEMBERED = 20_000;

const memoryOf = attemptState(() => new Map<string, RecognisedWord[]>());

export async function readPhrases(
  machine: Machine,
  { picture, origin, owns }: View,
  language: string,
): Promise<SeenPhrase[]> {
  const memory = memoryOf(machine);
  if (memory.size > MAX_REMEMBERED) memory.clear();
  const phrases = phrasesIn(inkOf(picture))
    .map((phrase) => ({
      ...phrase,
      rect: shifted(phrase.rect, origin),
      key: keyOf(phrase.picture, language),
    }))
    .filter(owns);
  let unsure = [
    ...new Map(phrases.filter(({ key }) => !memory.has(key)).map(({ key, picture }) => [key, picture])),
  ];
  for (const height of READING_HEIGHTS) {
    if (unsure.length === 0) break;
    const scaleOf = (each: GreyPicture): number => Math.min(MAX_SCALE, height / each.height);
    const readings = await recognise(
      machine,
      unsure.map(([, each]) => pageOf(each, scaleOf(each))),
      language,
    );
    for (const [index, [key, each]] of unsure.entries()) {
      const words = (readings[index] ?? []).map((word) => placedIn(each, word, scaleOf(each)));
      if (confidenceOf(words) >= confidenceOf(memory.get(key))) memory.set(key, words);
    }
    unsure = unsure.filter(([key]) => confidenceOf(memory.get(key)) < SURE);
  }
  return phrases.flatMap(({ key, rect }) => phraseAt(rect, memory.get(key) ?? []) ?? []);
}

function keyOf({ width, levels }: GreyPicture, language: string): string {
  return `${language} ${width} ${createHash("sha256").update(levels).digest("base64")}`;
}

/** A reading is as sure as its least sure word. */
function confidenceOf(words: RecognisedWord[] = []): number {
  return words.length === 0 ? -1 : Math.min(...words.map(({ confidence }) => confidence));
}

/** Takes a word from its page back to the phrase's own picture. */
function placedIn({ width, height }: GreyPicture, word: RecognisedWord, scale: number): RecognisedWord {
  const back = (x: number): number => Math.min(width, Math.max(0, Math.round((x - PAGE_MARGIN) / scale)));
  const left = Math.min(back(word.left), width - 1);
  // Tesseract gives a lone letter in both cases if they look alike, as in "Xx".
  const text = width <= 1.2 * height ? word.text.replace(/^(\p{Lu})\1$/iu, "$1") : word.text;
  return { ...word, text, left, right: Math.max(left + 1, back(word.right)) };
}

function phraseAt(rect: Rect, read: RecognisedWord[]): SeenPhrase | undefined {
  const text = textOf(read);
  if (text.length <= SHORT && confidenceOf(read) < CREDIBLE) return undefined;
  const words = read.map(({ text, left, right }) => ({
    text,
    rect: { ...rect, left: rect.left + left, right: rect.left + right },
  }));
  return { text, rect, words };
}

export const textOf = (parts: { text: string }[]): string => parts.map(({ text }) => text).join(" ");

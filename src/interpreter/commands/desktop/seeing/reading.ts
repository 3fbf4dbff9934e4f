// Reads the phrases in a picture, and remembers them by their pixels: a search that waits, and the next search,
// give tesseract only what has changed.
import { createHash } from "node:crypto";
import { type Rect, shifted } from "../../../../native/geometry.js";
import { attemptState } from "../../../runtime/attempt-state.js";
import type { Machine } from "../../../runtime/machine.js";
import { type GreyPicture, inkOf } from "./ink.js";
import { pageOf } from "./pages.js";
import { phrasesIn } from "./phrases.js";
import { type Mode, type RecognisedWord, recognise } from "./tesseract.js";
import type { View } from "./view.js";

/** A word, or several, and where they are on the screen. */
export interface SeenText {
  text: string;
  rect: Rect;
}

export interface SeenPhrase extends SeenText {
  words: SeenText[];
  /** A word with a digit, of which tesseract is not sure. */
  unsureNumber: string | undefined;
}

interface Attempt {
  /** In pixels of the page. */
  height: number;
  margin: number;
  mode: Mode;
  isFor(picture: GreyPicture, earlier: RecognisedWord[] | undefined): boolean;
}

const ATTEMPTS: Attempt[] = [
  { height: 40, margin: 12, mode: "line", isFor: () => true },
  { height: 28, margin: 12, mode: "line", isFor: (_, earlier) => confidenceOf(earlier) < SURE },
  // The search for the line now and then finds none. Without it, every icon would be read as letters.
  {
    height: 36,
    margin: 4,
    mode: "raw",
    isFor: ({ width, height }, earlier) => earlier?.length === 0 && width > 2 * height,
  },
];
const MAX_SCALE = 4;
const SURE = 80;
const SURE_OF_NUMBER = 70;
/** A short reading with less confidence than this is most likely of an icon. */
const CREDIBLE = 60;
const SHORT = 3;
const MAX_REMEMBERED = 20_000;

const memoryOf = attemptState(() => new Map<string, RecognisedWord[]>());

export async function readPhrases(
  machine: Machine,
  { picture, origin, owns }: View,
  language = "eng",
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
  const unread = new Map(
    phrases.filter(({ key }) => !memory.has(key)).map(({ key, picture }) => [key, picture]),
  );
  for (const attempt of ATTEMPTS) {
    const due = [...unread].filter(([key, each]) => attempt.isFor(each, memory.get(key)));
    if (due.length === 0) continue;
    const pages = due.map(([, each]) => pageOf(each, scaleOf(each, attempt), attempt.margin));
    const readings = await recognise(machine, pages, language, attempt.mode);
    for (const [index, [key, each]] of due.entries()) {
      const words = (readings[index] ?? []).map((word) => placedIn(each, word, attempt));
      const earlier = memory.get(key);
      memory.set(key, earlier ? betterOf(earlier, words) : words);
    }
  }
  return phrases.flatMap(({ key, rect }) => phraseAt(rect, memory.get(key) ?? []) ?? []);
}

const scaleOf = (picture: GreyPicture, { height }: Attempt): number =>
  Math.min(MAX_SCALE, height / picture.height);

function keyOf({ width, levels }: GreyPicture, language: string): string {
  return `${language} ${width} ${createHash("sha256").update(levels).digest("base64")}`;
}

/** A reading is as sure as its least sure word. */
function confidenceOf(words: RecognisedWord[] = []): number {
  return words.length === 0 ? -1 : Math.min(...words.map(({ confidence }) => confidence));
}

function betterOf(first: RecognisedWord[], second: RecognisedWord[]): RecognisedWord[] {
  // A reading that leaves something out, such as a minus, is surer for it.
  const hasLostPart = confidenceOf(first) >= CREDIBLE && textOf(first).includes(textOf(second));
  if (hasLostPart || confidenceOf(first) > confidenceOf(second)) return first;
  const isIcon =
    textOf(second).length === 1 && textOf(second) !== textOf(first) && confidenceOf(second) < SURE;
  return isIcon ? [] : second;
}

/** Takes a word from its page back to the phrase's own picture. */
function placedIn(picture: GreyPicture, word: RecognisedWord, attempt: Attempt): RecognisedWord {
  const { width, height } = picture;
  const back = (x: number): number =>
    Math.min(width, Math.max(0, Math.round((x - attempt.margin) / scaleOf(picture, attempt))));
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
  const unsureNumber = read.find((word) => /\d/.test(word.text) && word.confidence < SURE_OF_NUMBER)?.text;
  return { text, rect, words, unsureNumber };
}

export const textOf = (parts: { text: string }[]): string => parts.map(({ text }) => text).join(" ");

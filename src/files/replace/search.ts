/** What to replace. Plain data, so that it can be sent to a worker thread. */
export interface Search {
  find: string;
  replacement: string;
  ignoreCase?: boolean;
  /** `spaces`: only between white space or the file's ends. `word`: not beside a letter, digit or `_`. */
  boundary?: "spaces" | "word";
  firstOnly?: boolean;
  /** The character at which the search starts, from 1; negative counts from the end. */
  start?: number;
  /** Makes `find` a regular expression, which may work this long on one file. */
  regexSeconds?: number;
  /** The encoding of files without a BOM, instead of the detected one. */
  encoding?: string;
}

/** Receives a text from start to end, as parts that stay and matches that go. */
export interface EditSink {
  keep(text: string): void;
  replace(match: string, replacement: string): void;
}

/** Takes a text in pieces that end between characters. */
export interface Replacer {
  push(text: string): void;
  end(): void;
}

/** An accent that follows its letter as a separate mark is part of the word. */
const WORD_CHARACTER = "[\\p{L}\\p{M}\\p{N}_]";

/** Regular expressions for what must not come before and after a match. */
export function boundaryAssertions(boundary: Search["boundary"]): [before: string, after: string] {
  if (!boundary) return ["", ""];
  const forbidden = boundary === "word" ? WORD_CHARACTER : "[^ \\t\\r\\n]";
  return [`(?<!${forbidden})`, `(?!${forbidden})`];
}

const HAS_PAIRS = /[\ud800-\udbff]/;

/** Walks over at most `count` characters: gives how many there were, and the index after them. */
export function walkCharacters(text: string, count: number): { characters: number; index: number } {
  if (count === 0 || !HAS_PAIRS.test(text)) {
    const index = Math.min(count, text.length);
    return { characters: index, index };
  }
  let characters = 0;
  let index = 0;
  for (; characters < count && index < text.length; characters++) index = afterCharacter(text, index);
  return { characters, index };
}

export const afterCharacter = (text: string, index: number): number =>
  index + ((text.codePointAt(index) ?? 0) > 0xffff ? 2 : 1);

export interface Pair {
  find: string;
  replacement: string;
}

/** What to replace. Plain data, so that it can be sent to a worker thread. */
export interface Search extends Pair {
  /** Literal pairs that apply in the same pass. Where several match at one place, the longest wins. */
  furtherPairs?: Pair[];
  /** A line feed in either text stands for the file's own line end, unless one of them holds a CR. */
  ownLineEnds?: boolean;
  /** Compares code points: `é` does not match `e` with a combining accent, and `e` does. */
  byCodePoint?: boolean;
  /** In a regular expression, `\w` and `\b` know the letters of every alphabet. */
  unicode?: boolean;
  ignoreCase?: boolean;
  /** Writes each replacement in the letter case of its match. Set `ignoreCase` too. */
  preserveCase?: boolean;
  /** A regular expression sees each line by itself, without its line end. */
  byLine?: boolean;
  /** `spaces`: only between white space or the file's ends. `word`: not beside a letter, digit or `_`. */
  boundary?: "spaces" | "word";
  firstOnly?: boolean;
  /** The character at which the search starts, from 1; negative counts from the end. */
  start?: number;
  /** Makes `find` a regular expression, which may work this long on one file. */
  regexSeconds?: number;
  /** The encoding of files that have no BOM and are not UTF-8, instead of the guessed one. */
  encoding?: string;
}

export const pairsOf = (search: Search): Pair[] => [search, ...(search.furtherPairs ?? [])];

/** What a regular expression did that its writer is unlikely to have meant. */
export type RegexTrap =
  "ascii-words" | "line-ends" | "crosses-lines" | "takes-cr" | "empty-match" | "split-mark";

/** What a replacer knows of its file. */
export interface FileContext {
  charactersToSkip: number;
  /** The line end that most of the file's first lines have. */
  lineEnd(): string;
  onTrap(trap: RegexTrap): void;
}

const LINE_ENDS = /\r\n|\n/g;

/** Gives the replacement the line ends of the match, in order, or the file's if the match has none. */
export function withOwnLineEnds(replacement: string, match: string, file: FileContext): string {
  if (!replacement.includes("\n")) return replacement;
  const ends = match.match(LINE_ENDS) ?? [file.lineEnd()];
  let count = 0;
  return replacement.replace(/\n/g, () => ends[Math.min(count++, ends.length - 1)] as string);
}

const BEFORE_MARK = /(?<=[\p{L}\p{M}])\p{M}/uy;

/** Whether a cut at this index would part a letter from its mark. */
export function splitsLetter(text: string, index: number): boolean {
  if (!(text.charCodeAt(index) >= 0x300)) return false;
  BEFORE_MARK.lastIndex = index;
  return BEFORE_MARK.test(text);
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

/** What words are made of, for use in a character class. A combining accent is part of its word. */
export const WORD_CHARACTERS = "\\p{L}\\p{M}\\p{N}_";

/** Regular expressions for what must not come before and after a match. */
export function boundaryAssertions(boundary: Search["boundary"]): [before: string, after: string] {
  if (!boundary) return ["", ""];
  const forbidden = boundary === "word" ? `[${WORD_CHARACTERS}]` : "[^ \\t\\r\\n]";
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

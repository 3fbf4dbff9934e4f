// Replaces the matches of a regular expression, within its time limit, and notes what it did that was hardly meant.
import { inCaseOf } from "./letter-case.js";
import { type Matches, matchesInLines, matchesInText } from "./regex-matches.js";
import { type CompiledRegex, compileRegex } from "./regex-syntax.js";
import {
  type EditSink,
  type FileContext,
  type Replacer,
  type Search,
  splitsLetter,
  walkCharacters,
  withOwnLineEnds,
} from "./search.js";
import { finishesWithin } from "./time-limit.js";

/** How much text a regular expression may see at once: a file, or with `byLine` a line. */
export const MAX_REGEX_TEXT: number = 128 * 2 ** 20;
/** With `byLine`, the lines that have arrived are searched whenever they are this long. */
const LINES_AT_ONCE_LENGTH = 2 ** 20;
const MATCHES_PER_ROUND = 10_000;
const compiled = new WeakMap<Search, CompiledRegex>();

const lineEndsIn = (text: string): number => text.split("\n").length - 1;

/** Collects the whole text first, because a match may be of any length. With `byLine`, it streams whole lines. */
export class RegexReplacer implements Replacer {
  private readonly regex: CompiledRegex;
  private pending = "";
  private charactersToSkip: number;
  private isDone = false;
  /** The expression's `--unicode` form is tried only to warn, so it must not use up the expression's own time. */
  private readonly millisecondsUsed = new Map<RegExp, number>();

  constructor(
    private readonly search: Search,
    private readonly file: FileContext,
    private readonly sink: EditSink,
  ) {
    this.regex = compiled.get(search) ?? compileRegex(search);
    compiled.set(search, this.regex);
    this.charactersToSkip = file.charactersToSkip;
  }

  push(text: string): void {
    const isDue = this.search.byLine && this.pending.length >= LINES_AT_ONCE_LENGTH;
    const cut = isDue ? text.lastIndexOf(this.file.lineEnd().slice(-1)) + 1 : 0;
    if (cut > 0) {
      this.replaceIn(this.pending + text.slice(0, cut));
      this.pending = "";
    }
    this.pending += text.slice(cut);
    if (this.pending.length > MAX_REGEX_TEXT)
      throw new Error("it has a line of over 128 MiB, the limit for --lines");
  }

  end(): void {
    this.replaceIn(this.pending);
  }

  private replaceIn(text: string): void {
    const { regex, search, sink, file } = this;
    const { characters, index: from } = walkCharacters(text, this.charactersToSkip);
    this.charactersToSkip -= characters;
    if (this.isDone || this.charactersToSkip > 0) {
      sink.keep(text);
      return;
    }
    let passedOn = 0;
    let previousEnd = -1;
    for (const match of this.matches(regex.pattern, text, from)) {
      this.isDone = search.firstOnly === true;
      const [found] = match;
      const end = match.index + found.length;
      const replacement = this.replacementOf(match);
      if (!search.byCodePoint && movesMark(text, match.index, end, replacement)) {
        file.onTrap("split-mark");
        continue;
      }
      if (found === "" && end === previousEnd && replacement !== "") file.onTrap("empty-match");
      if (!search.byLine) this.noteLineEnds(found, replacement, text[end]);
      sink.keep(text.slice(passedOn, match.index));
      sink.replace(found, replacement);
      passedOn = previousEnd = end;
    }
    sink.keep(text.slice(passedOn));
    if (this.differsWithUnicode(text, from)) file.onTrap("ascii-words");
  }

  private replacementOf(match: RegExpExecArray): string {
    const { regex, file } = this;
    const model = this.search.preserveCase ? regex.replacedText(match) : undefined;
    return regex.expand(match, (part) => {
      const cased = model === undefined ? part : inCaseOf(model, part);
      return regex.usesOwnLineEnds ? withOwnLineEnds(cased, match[0], file) : cased;
    });
  }

  private noteLineEnds(found: string, replacement: string, next: string | undefined): void {
    const { trimsLines, names } = this.regex;
    if (found === replacement) return;
    if (trimsLines && lineEndsIn(found) > lineEndsIn(replacement)) this.file.onTrap("line-ends");
    else if (!names.lineEnd && crossesLines(found, replacement)) this.file.onTrap("crosses-lines");
    else if (!names.cr && next === "\n" && found.endsWith("\r") && !replacement.endsWith("\r"))
      this.file.onTrap("takes-cr");
  }

  private differsWithUnicode(text: string, from: number): boolean {
    const { pattern, unicodePattern } = this.regex;
    if (!unicodePattern || !/[^\0-\x7f]/.test(text)) return false;
    try {
      const others = this.matches(unicodePattern, text, from);
      for (const match of this.matches(pattern, text, from, unicodePattern)) {
        const twin = others.next().value;
        if (twin?.index !== match.index || twin[0] !== match[0]) return true;
      }
      return !others.next().done;
    } catch {
      // This expression is tried only to warn, so its running out of time must not fail the file.
      return false;
    }
  }

  /** Finds the matches a round at a time under the time limit, which cannot span a `yield`. */
  private *matches(pattern: RegExp, text: string, from: number, chargedTo = pattern): Matches {
    const { byLine, firstOnly, regexSeconds = 0 } = this.search;
    const all = byLine
      ? matchesInLines(pattern, text, from, this.file.lineEnd() === "\r" ? "cr" : this.regex.lineEnds)
      : matchesInText(pattern, text, from);
    const wanted = firstOnly ? 1 : MATCHES_PER_ROUND;
    for (let hasMore = true; hasMore; ) {
      const found: RegExpExecArray[] = [];
      const used = this.millisecondsUsed.get(chargedTo) ?? 0;
      const started = performance.now();
      if (
        !finishesWithin(regexSeconds * 1000 - used, () => take(all, wanted, found)) ||
        used > regexSeconds * 1000
      ) {
        throw new Error(`the regular expression took more than ${regexSeconds} s (see --timeout)`);
      }
      this.millisecondsUsed.set(chargedTo, used + performance.now() - started);
      hasMore = found.length === MATCHES_PER_ROUND;
      yield* found;
    }
  }
}

function take(matches: Matches, wanted: number, found: RegExpExecArray[]): void {
  while (found.length < wanted) {
    const { value } = matches.next();
    if (!value) return;
    found.push(value);
  }
}

/** Whether a match holds a line end. One in the white space around it does not count if the replacement keeps that. */
function crossesLines(found: string, replacement: string): boolean {
  if (!found.includes("\n")) return false;
  const before = found.slice(0, found.length - found.trimStart().length);
  const after = found.slice(found.trimEnd().length);
  const start = replacement.startsWith(before) ? before.length : 0;
  const end = found.length - (replacement.endsWith(after) ? after.length : 0);
  return found.slice(start, end).includes("\n");
}

/** Whether the accent after a match would come to stand on another letter. Taking accents away is no such case. */
function movesMark(text: string, start: number, end: number, replacement: string): boolean {
  if (!splitsLetter(text, end) || /^\p{M}+$/u.test(text.slice(start, end))) return false;
  const last = (replacement || text.slice(0, start)).slice(-1);
  return last !== text[end - 1];
}

import { type CompiledRegex, compileRegex } from "./regex-syntax.js";
import {
  afterCharacter,
  type EditSink,
  type FileContext,
  type Replacer,
  type Search,
  splitsLetter,
  walkCharacters,
  withOwnLineEnds,
} from "./search.js";
import { finishesWithin } from "./time-limit.js";

const MATCHES_PER_ROUND = 10_000;
const compiled = new WeakMap<Search, CompiledRegex>();

const lineEndsIn = (text: string): number => text.split("\n").length - 1;

/** Collects the whole text first, because a match may be of any length. */
export class RegexReplacer implements Replacer {
  private text = "";

  constructor(
    private readonly search: Search,
    private readonly file: FileContext,
    private readonly sink: EditSink,
  ) {}

  push(text: string): void {
    this.text += text;
  }

  end(): void {
    const { text, search, sink, file } = this;
    const regex = compiled.get(search) ?? compileRegex(search);
    compiled.set(search, regex);
    let passedOn = 0;
    for (const match of this.matches(regex.pattern)) {
      const [found] = match;
      const end = match.index + found.length;
      const adapt = regex.usesOwnLineEnds ? (part: string) => withOwnLineEnds(part, found, file) : undefined;
      const replacement = regex.expand(match, adapt);
      if (!search.byCodePoint && movesMark(text, match.index, end, replacement)) {
        file.onTrap("split-mark");
        continue;
      }
      if (regex.trimsLines && lineEndsIn(found) > lineEndsIn(replacement)) file.onTrap("line-ends");
      sink.keep(text.slice(passedOn, match.index));
      sink.replace(found, replacement);
      passedOn = end;
    }
    sink.keep(text.slice(passedOn));
    if (regex.unicodePattern && this.matchesDiffer(regex.pattern, regex.unicodePattern))
      file.onTrap("ascii-words");
  }

  private matchesDiffer(pattern: RegExp, other: RegExp): boolean {
    if (!/[^\0-\x7f]/.test(this.text)) return false;
    try {
      const others = this.matches(other);
      for (const match of this.matches(pattern)) {
        const twin = others.next().value;
        if (twin?.index !== match.index || twin[0] !== match[0]) return true;
      }
      return !others.next().done;
    } catch {
      // An expression that was not asked for must not fail the file by its time limit.
      return false;
    }
  }

  private *matches(pattern: RegExp): Generator<RegExpExecArray, undefined> {
    const { text, search } = this;
    const wanted = search.firstOnly ? 1 : MATCHES_PER_ROUND;
    const { characters, index } = walkCharacters(text, this.file.charactersToSkip);
    if (characters < this.file.charactersToSkip) return;
    pattern.lastIndex = index;
    let millisecondsLeft = (search.regexSeconds ?? 0) * 1000;
    for (let hasMore = true; hasMore; ) {
      const found: RegExpExecArray[] = [];
      const started = performance.now();
      if (!finishesWithin(millisecondsLeft, () => collectMatches(pattern, text, wanted, found))) {
        throw new Error(`the regular expression took more than ${search.regexSeconds} s (see --timeout)`);
      }
      millisecondsLeft -= performance.now() - started;
      hasMore = found.length === MATCHES_PER_ROUND;
      yield* found;
    }
  }
}

/** Whether the mark after a match would come to stand on another letter. Taking marks away is no such case. */
function movesMark(text: string, start: number, end: number, replacement: string): boolean {
  if (!splitsLetter(text, end) || /^\p{M}+$/u.test(text.slice(start, end))) return false;
  const last = (replacement || text.slice(0, start)).slice(-1);
  return last !== text[end - 1];
}

function collectMatches(pattern: RegExp, text: string, wanted: number, found: RegExpExecArray[]): void {
  while (found.length < wanted) {
    const match = pattern.exec(text);
    if (!match) return;
    if (match[0] === "") {
      pattern.lastIndex = afterCharacter(text, match.index);
      // As in sed, no line starts after the last line end, and an empty file has none.
      if (match.index === text.length && /^[\r\n]?$/.test(text.slice(-1))) return;
    }
    found.push(match);
  }
}

import { ComparableText } from "./comparable-text.js";
import { inCaseOf } from "./letter-case.js";
import { Needles } from "./needles.js";
import {
  boundaryAssertions,
  type EditSink,
  type FileContext,
  type Pair,
  type Replacer,
  type Search,
  splitsLetter,
  walkCharacters,
  withOwnLineEnds,
} from "./search.js";

/** How much text before a match is kept to test a word boundary: one character, of up to two UTF-16 units. */
const NEIGHBOUR_UNITS = 2;
/** The end of a piece that is not searched yet, because accents in the next piece may combine with it. */
const UNSETTLED_UNITS = 8;

const compiled = new WeakMap<Search, { needles: Needles; boundaries: [RegExp, RegExp] | undefined }>();

function compile(search: Search): NonNullable<ReturnType<typeof compiled.get>> {
  const [before, after] = boundaryAssertions(search.boundary);
  const boundaries =
    search.boundary && ([new RegExp(before, "uy"), new RegExp(after, "uy")] as [RegExp, RegExp]);
  const result = { needles: new Needles(search), boundaries };
  compiled.set(search, result);
  return result;
}

/** Replaces literal texts as the file streams by. It holds little more of the text than the longest match needs. */
export class LiteralReplacer implements Replacer {
  private readonly needles: Needles;
  private readonly boundaries: [RegExp, RegExp] | undefined;
  private charactersToSkip: number;
  /** The text that is not passed on yet, after `passedOn` units that serve as its left neighbour. */
  private window = "";
  private passedOn = 0;
  private isDone = false;

  constructor(
    private readonly search: Search,
    private readonly file: FileContext,
    private readonly sink: EditSink,
  ) {
    ({ needles: this.needles, boundaries: this.boundaries } = compiled.get(search) ?? compile(search));
    this.charactersToSkip = file.charactersToSkip;
  }

  push(text: string): void {
    this.window += text;
    if (this.charactersToSkip > 0) {
      const { characters, index } = walkCharacters(text, this.charactersToSkip);
      this.charactersToSkip -= characters;
      this.keepUpTo(this.passedOn + index);
    }
    // A match is certain only once its right neighbour has arrived. Waiting until there is twice
    // that much keeps the work linear when the search text is longer than a chunk.
    const undecided = this.needles.longest + UNSETTLED_UNITS;
    if (this.window.length - this.passedOn > 2 * undecided) this.scan(undecided);
    const drop = Math.max(0, this.passedOn - NEIGHBOUR_UNITS);
    this.window = this.window.slice(drop);
    this.passedOn -= drop;
  }

  end(): void {
    this.scan(0);
  }

  /** Deals with every match that starts before the last `undecided` units. */
  private scan(undecided: number): void {
    const { window, needles, search, passedOn: offset } = this;
    if (this.isDone) {
      this.keepUpTo(window.length);
      return;
    }
    let rest = window.slice(offset);
    if (needles.comparison.anyLineEnd && this.file.lineEnd() === "\r") rest = rest.replaceAll("\r", "\n");
    const comparable = new ComparableText(rest, needles.comparison);
    const { text } = comparable;
    const limit = Math.max(0, text.length - undecided);
    for (let from = 0; !this.isDone; ) {
      const at = needles.next(text, from);
      if (at < 0 || at >= limit) break;
      from = at + 1;
      if (comparable.isInsideRewrite(at)) continue;
      const start = offset + comparable.originalIndex(at);
      for (const needle of needles.at(text, at)) {
        const after = at + needle.text.length;
        const end = offset + comparable.originalIndex(after);
        if (comparable.isInsideRewrite(after) || !this.isWholeWord(start, end)) continue;
        this.replace(start, end, needle);
        from = after;
        this.isDone = search.firstOnly === true;
        break;
      }
    }
    const settled = offset + comparable.originalIndex(limit);
    const splitsPair = (window.codePointAt(settled - 1) ?? 0) > 0xffff;
    this.keepUpTo(splitsPair ? settled - 1 : settled);
  }

  private replace(start: number, end: number, pair: Pair): void {
    this.keepUpTo(start);
    this.passedOn = end;
    const match = this.window.slice(start, end);
    const replacement = this.search.preserveCase
      ? inCaseOf(match, pair.replacement, pair.find)
      : pair.replacement;
    this.sink.replace(
      match,
      this.needles.usesOwnLineEnds ? withOwnLineEnds(replacement, match, this.file) : replacement,
    );
  }

  private isWholeWord(start: number, end: number): boolean {
    const { window } = this;
    // No match may part a letter from its accent, unless the search text itself starts with an accent.
    if (!this.search.byCodePoint && splitsLetter(window, end) && !splitsLetter(window, start)) return false;
    if (!this.boundaries) return true;
    const [before, after] = this.boundaries;
    before.lastIndex = start;
    after.lastIndex = end;
    return before.test(window) && after.test(window);
  }

  private keepUpTo(index: number): void {
    if (index <= this.passedOn) return;
    this.sink.keep(this.window.slice(this.passedOn, index));
    this.passedOn = index;
  }
}

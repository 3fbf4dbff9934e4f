import { boundaryAssertions, type EditSink, type Replacer, type Search, walkCharacters } from "./search.js";

/** One character may take two UTF-16 units. */
const NEIGHBOUR_UNITS = 2;

/** Lower case in which every character keeps its index: İ would grow, and Σ has two small forms. */
function foldCase(text: string): string {
  return text
    .split("İ")
    .map((part) => part.toLowerCase().replaceAll("ς", "σ"))
    .join("İ");
}

/** Uses `indexOf`, because a regular expression cannot hold a long search text. */
export class LiteralReplacer implements Replacer {
  private readonly needle: string;
  private readonly boundaries: [RegExp, RegExp] | undefined;
  /** The text that is not passed on yet, after `passedOn` units that serve as its left neighbour. */
  private window = "";
  private passedOn = 0;
  private isDone = false;

  constructor(
    private readonly search: Search,
    private charactersToSkip: number,
    private readonly sink: EditSink,
  ) {
    this.needle = search.ignoreCase ? foldCase(search.find) : search.find;
    const [before, after] = boundaryAssertions(search.boundary);
    this.boundaries = search.boundary && [new RegExp(before, "uy"), new RegExp(after, "uy")];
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
    const undecided = this.needle.length;
    if (this.window.length - this.passedOn > 2 * undecided) this.scan(this.window.length - undecided);
    const drop = Math.max(0, this.passedOn - NEIGHBOUR_UNITS);
    this.window = this.window.slice(drop);
    this.passedOn -= drop;
  }

  end(): void {
    this.scan(this.window.length);
  }

  /** Deals with every match that starts before `limit`. */
  private scan(limit: number): void {
    const { window, needle, search } = this;
    const haystack = search.ignoreCase && !this.isDone ? foldCase(window) : window;
    for (let from = this.passedOn; !this.isDone; ) {
      const at = haystack.indexOf(needle, from);
      if (at < 0 || at >= limit) break;
      from = at + 1;
      if (!this.standsAlone(at, at + needle.length)) continue;
      this.keepUpTo(at);
      from = this.passedOn = at + needle.length;
      this.sink.replace(window.slice(at, from), search.replacement);
      this.isDone = search.firstOnly === true;
    }
    const splitsPair = (window.codePointAt(limit - 1) ?? 0) > 0xffff;
    this.keepUpTo(splitsPair ? limit - 1 : limit);
  }

  private standsAlone(start: number, end: number): boolean {
    if (!this.boundaries) return true;
    const [before, after] = this.boundaries;
    before.lastIndex = start;
    after.lastIndex = end;
    return before.test(this.window) && after.test(this.window);
  }

  private keepUpTo(index: number): void {
    if (index <= this.passedOn) return;
    this.sink.keep(this.window.slice(this.passedOn, index));
    this.passedOn = index;
  }
}

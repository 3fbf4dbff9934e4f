import { ComparableText, type Comparison } from "./comparable-text.js";
import { KeyScanner } from "./key-scanner.js";
import { type Pair, pairsOf, type Search } from "./search.js";

export interface Needle extends Pair {
  /** The text to find, as it is compared. */
  text: string;
}

const hasCr = ({ find, replacement }: Pair): boolean => find.includes("\r") || replacement.includes("\r");

/** All pairs are compared with one form of the file's text, so a CR in any pair makes line ends exact for all. */
const usesOwnLineEnds = (search: Search): boolean =>
  search.ownLineEnds === true && !pairsOf(search).some(hasCr);

export function comparisonOf(search: Search): Comparison {
  const finds = pairsOf(search).map(({ find }) => find);
  return {
    ignoreCase: search.ignoreCase === true,
    anyLineEnd: usesOwnLineEnds(search) && finds.some((find) => find.includes("\n")),
    // A search text that starts with a combining accent can only be found in text that is not composed first.
    anyForm:
      !search.byCodePoint &&
      finds.some((find) => /[^\0-\x7f]/.test(find)) &&
      !finds.some((find) => /^[\u0300-\u036f\u3099\u309a]/.test(find)),
  };
}

/** The texts that a literal search looks for. A regular expression could not hold a very long text, or very many. */
export class Needles {
  readonly comparison: Comparison;
  readonly usesOwnLineEnds: boolean;
  readonly longest: number;
  private readonly byText = new Map<string, Needle>();
  /** The lengths of the texts, the longest first. */
  private readonly lengths: number[];
  private readonly only: Needle[] | undefined;
  private readonly scanner: KeyScanner | undefined;

  constructor(search: Search) {
    this.comparison = comparisonOf(search);
    this.usesOwnLineEnds = usesOwnLineEnds(search);
    for (const { find, replacement } of pairsOf(search)) {
      const { text } = new ComparableText(find, this.comparison);
      this.byText.set(text, { text, find, replacement });
    }
    const texts = [...this.byText.keys()];
    this.lengths = [...new Set(texts.map(({ length }) => length))].sort((a, b) => b - a);
    this.longest = this.lengths[0] as number;
    if (texts.length === 1) this.only = [...this.byText.values()];
    else this.scanner = new KeyScanner(texts);
  }

  /** The next index at which a needle may start, or -1. */
  next(text: string, from: number): number {
    return this.scanner?.firstPossibleStart(text, from) ?? text.indexOf(this.only?.[0]?.text as string, from);
  }

  /** The needles that start at an index that `next` gave, the longest first. */
  at(text: string, index: number): Needle[] {
    if (this.only) return this.only;
    const found: Needle[] = [];
    for (const length of this.lengths) {
      const needle = index + length <= text.length && this.byText.get(text.slice(index, index + length));
      if (needle) found.push(needle);
    }
    return found;
  }
}

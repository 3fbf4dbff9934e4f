// Collects the first changed lines of a file for the report's page, cut down to what stands around each match.
import type { EditSink } from "./search.js";

/** Text that stays, or a match and its replacement. */
export type LinePart = string | [before: string, after: string];

export interface Excerpt {
  /** Lines are numbered as they were before the change. A match that spans lines makes them one entry. */
  lines: { number: number; parts: LinePart[] }[];
  /** Whether the file has changes beyond these. */
  isCut: boolean;
}

export const EXCERPT_LIMITS = {
  linesPerFile: 20,
  matchesPerFile: 50,
  /** The limit for a match, a replacement, or the text between two matches. */
  charactersPerPart: 160,
  /** The limit for the JSON of all excerpts of a run. */
  charactersPerRun: 4_000_000,
} as const;

const HALF_PART = EXCERPT_LIMITS.charactersPerPart / 2;

/** Keeps both ends, so that text can be added to the result and shortened again. */
function shortened(text: string): string {
  return text.length > 2 * HALF_PART + 1 ? `${text.slice(0, HALF_PART)}…${text.slice(-HALF_PART)}` : text;
}

function countLineFeeds(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

export class ExcerptBuilder implements EditSink {
  private readonly excerpt: Excerpt = { lines: [], isCut: false };
  private lineNumber = 1;
  /** Lines are counted late, which spares counting those after the last match. */
  private uncounted = "";
  private matches = 0;
  /** The parts of the current line, if it has a change. */
  private parts: LinePart[] | undefined;
  /** The text since the line's start or its last match. */
  private kept = "";

  readonly keep = (text: string): void => {
    if (this.excerpt.isCut) return;
    const firstEnd = text.indexOf("\n");
    if (firstEnd < 0) {
      this.kept = shortened(this.kept + text);
      return;
    }
    this.endLine(text.slice(0, firstEnd));
    this.countLines();
    this.uncounted = text;
    this.kept = shortened(text.slice(text.lastIndexOf("\n") + 1));
  };

  readonly replace = (match: string, replacement: string): void => {
    const { excerpt } = this;
    if (excerpt.isCut || match === replacement) {
      this.keep(match);
      return;
    }
    const hasRoom = this.parts !== undefined || excerpt.lines.length < EXCERPT_LIMITS.linesPerFile;
    if (!hasRoom || ++this.matches > EXCERPT_LIMITS.matchesPerFile) {
      this.endLine("…");
      excerpt.isCut = true;
      return;
    }
    this.countLines();
    if (!this.parts) {
      this.parts = [];
      excerpt.lines.push({ number: this.lineNumber, parts: this.parts });
    }
    this.parts.push(this.kept, [shortened(match), shortened(replacement)]);
    this.kept = "";
    this.lineNumber += countLineFeeds(match);
    if (match.endsWith("\n") && (replacement === "" || replacement.endsWith("\n"))) this.endLine("");
  };

  finish(): Excerpt {
    this.endLine("");
    return this.excerpt;
  }

  private countLines(): void {
    this.lineNumber += countLineFeeds(this.uncounted);
    this.uncounted = "";
  }

  private endLine(rest: string): void {
    this.parts?.push(shortened(this.kept + rest).replace(/\r$/, ""));
    this.parts = undefined;
  }
}

// The two ways in which a regular expression goes through a text: as a whole, or line by line as sed does.
import { afterCharacter } from "./search.js";

export type Matches = Generator<RegExpExecArray, undefined>;

/** What ends a line. With `lf`, the CR of a CRLF is the line's last character. */
export type LineEnds = "lf or crlf" | "lf" | "cr";

/** The matches of a global pattern, from the index `from` on. */
export function* matchesInText(pattern: RegExp, text: string, from: number): Matches {
  for (let next = from; ; ) {
    pattern.lastIndex = next;
    const match = pattern.exec(text);
    if (!match) return;
    next = match[0] === "" ? afterCharacter(text, match.index) : pattern.lastIndex;
    // As in sed, no line starts after the last line end, and an empty file has none.
    if (match.index === text.length && /^[\r\n]?$/.test(text.slice(-1))) return;
    yield match;
  }
}

/** The pattern sees one line at a time, without its line end. The matches' indexes count from the start of `text`. */
export function* matchesInLines(pattern: RegExp, text: string, from: number, lineEnds: LineEnds): Matches {
  const separator = lineEnds === "cr" ? "\r" : "\n";
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    end = text.indexOf(separator, start);
    const hasCrLf = lineEnds === "lf or crlf" && text[end - 1] === "\r";
    if (end < 0) end = text.length;
    const line = text.slice(start, hasCrLf ? end - 1 : end);
    for (let next = Math.max(0, from - start), previousEnd = -1; ; ) {
      pattern.lastIndex = next;
      const match = pattern.exec(line);
      if (!match) break;
      const isEmpty = match[0] === "";
      next = isEmpty ? afterCharacter(line, match.index) : pattern.lastIndex;
      if (isEmpty && match.index === previousEnd) continue;
      previousEnd = pattern.lastIndex;
      match.index += start;
      yield match;
    }
  }
}

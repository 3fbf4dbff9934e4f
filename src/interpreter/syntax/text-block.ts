// The lines between STR.Block and STR.End, which are text and no statements.

import type { Span } from "./source-file.js";

export const TEXT_BLOCK_CLOSER = "STR.End";
const OPENS = /^\s*STR\.Block\s*(\||$)/i;
const CLOSES = /^\s*STR\.End(\s+'.*|\s*)$/i;

export interface TextBlock {
  /** The lines of text, without their common indentation. */
  lines: Span[];
  /** Whether the line after them is a STR.End. */
  isClosed: boolean;
}

const indentationOf = (text: string): string => /^[ \t]*/.exec(text)?.[0] ?? "";

function commonStart(first: string, second: string): string {
  let length = 0;
  while (length < first.length && first[length] === second[length]) length++;
  return first.slice(0, length);
}

/**
 * Another STR.Block ends the search for STR.End, or a forgotten one would silently turn statements into text.
 * A block without its end is taken to have the lines that are indented below its opener.
 */
export function readTextBlock(opener: Span): TextBlock {
  const all = opener.file.lines;
  const textAt = (index: number): string => all[index] as string;
  let end = opener.line;
  while (end < all.length && !CLOSES.test(textAt(end)) && !OPENS.test(textAt(end))) end++;
  const isClosed = CLOSES.test(all[end] ?? "");
  let texts = all.slice(opener.line, end);
  if (!isClosed) {
    const outside = texts.findIndex(
      (text) => text.trim() !== "" && indentationOf(text).length < opener.column,
    );
    if (outside !== -1) texts = texts.slice(0, outside);
  }
  const [first = "", ...others] = texts.filter((text) => text.trim() !== "").map(indentationOf);
  const { length } = others.reduce(commonStart, first);
  const lines = texts.map((text, index) => ({
    ...opener,
    line: opener.line + index + 1,
    column: (text.trim() === "" ? text.length : length) + 1,
    endColumn: text.length + 1,
  }));
  return { lines, isClosed };
}

/** Whether the line at `index`, which is being typed in an editor, lies inside a text block. */
export function isInTextBlock(lines: string[], index: number): boolean {
  for (let at = index; at >= 0; at--) {
    if (CLOSES.test(lines[at] ?? "")) return false;
    if (!OPENS.test(lines[at] ?? "")) continue;
    const column = indentationOf(lines[at] as string).length + 1;
    const block = readTextBlock({ file: { path: "", lines }, line: at + 1, column, endColumn: column });
    return at < index && index <= at + block.lines.length;
  }
  return false;
}

import type { Position, Range } from "vscode-languageserver";

/** Lines and columns count from 1 in mrl and from 0 in the protocol. Both count UTF-16 units. */
export function rangeOf({
  line,
  column = 1,
  endColumn = column,
}: {
  line: number;
  column?: number;
  endColumn?: number;
}): Range {
  return lineRange(Math.max(line - 1, 0), column - 1, endColumn - 1);
}

export function lineRange(line: number, from: number, to: number): Range {
  return { start: { line, character: from }, end: { line, character: to } };
}

/** Whether the cursor is in the range or just past its end. */
export function touches({ start, end }: Range, { line, character }: Position): boolean {
  return line === start.line && character >= start.character && character <= end.character;
}

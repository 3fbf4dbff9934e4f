import { MAX_SCRIPT_BYTES } from "../limits.js";
import { ScriptError } from "../script-error.js";

export interface SourceFile {
  path: string;
  lines: string[];
}

/** A span of one line, a whole line if it has no columns, or the whole file if `line` is 0. */
export interface Place {
  file: SourceFile;
  line: number;
  /** The first column, from 1, in UTF-16 units. */
  column?: number;
  /** The first column past the span. */
  endColumn?: number;
  /** The `#INC:` line that brought the file in. */
  includedFrom?: Place | undefined;
  /** The warnings that `'@allow` accepts here, from a header or from a comment at the statement. */
  allowed?: readonly string[] | undefined;
}

export type Span = Place & { column: number; endColumn: number };

/** Another span of the same line. */
export function spanAt({ file, line, includedFrom, allowed }: Place, column: number, length: number): Span {
  return { file, line, column, endColumn: column + length, includedFrom, allowed };
}

/** The span of `text`, which starts at `column`, without the white space around it. */
export function trimmedSpan(place: Place, column: number, text: string): Span {
  const inner = text.trim();
  return inner === ""
    ? spanAt(place, column, text.length)
    : spanAt(place, column + text.indexOf(inner), inner.length);
}

export function textOf({ file, line, column, endColumn }: Span): string {
  return (file.lines[line - 1] ?? "").slice(column - 1, endColumn - 1);
}

export const SCRIPT_TOO_LARGE = "a script with its includes may hold at most 16 MiB";

export interface SizedFile extends SourceFile {
  bytes: number;
}

/** Splits a text into lines. Throws a ScriptError if it is too large or binary. */
export function fileFromText(path: string, text: string, bytes = Buffer.byteLength(text)): SizedFile {
  if (bytes > MAX_SCRIPT_BYTES) throw new ScriptError(SCRIPT_TOO_LARGE);
  if (text.includes("\0"))
    throw new ScriptError("this is a binary file, not a script (write $nul$ for a NUL)");
  // DOS editors and `copy /a` end a text file with Ctrl+Z.
  const content = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  const lines = content.split(content.includes("\r") ? /\r\n|\n|\r/ : "\n");
  if (lines.at(-1) === "") lines.pop();
  return { path, lines, bytes };
}

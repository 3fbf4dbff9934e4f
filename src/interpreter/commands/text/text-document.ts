import { decodeText, type TextEncoding, UTF8 } from "../../../files/encoding.js";
import { FileTooLargeError, readRegularFile } from "../../../files/read-file.js";
import { MAX_TEXT_FILE_BYTES, MAX_VALUE_CHARACTERS, VALUE_TOO_LONG } from "../../limits.js";
import { characterCount } from "../../runtime/characters.js";
import { withLineEnds } from "../../runtime/long-text.js";
import { Offsets } from "../../runtime/offsets.js";
import { ScriptError } from "../../runtime/outcome.js";

export type LineEnd = "\r\n" | "\n" | "\r";

/** Where a text came from, so that it can be saved in the same way. */
export interface TextOrigin {
  path: string | undefined;
  encoding: TextEncoding;
  lineEnd: LineEnd;
}

const NO_FILE: TextOrigin = { path: undefined, encoding: UTF8, lineEnd: "\r\n" };
const CR = 13;
const LF = 10;

/** Reads a file as one value. Past the limit it throws a ScriptError, otherwise the system's error. */
export function readTextFile(path: string): { text: string; encoding: TextEncoding } {
  try {
    const decoded = decodeText(readRegularFile(path, MAX_TEXT_FILE_BYTES));
    const { text } = decoded;
    if (text.length <= MAX_VALUE_CHARACTERS || characterCount(text) <= MAX_VALUE_CHARACTERS) return decoded;
  } catch (error) {
    if (!(error instanceof FileTooLargeError)) throw error;
  }
  throw new ScriptError(`${path} is too large: ${VALUE_TOO_LONG}`);
}

/** The content of the TXT. buffer or of a LOF. slot. */
export class TextDocument {
  /** Where each line starts, and then where the text ends. Built at first use. */
  private starts: Offsets | undefined;

  constructor(
    private content = "",
    readonly origin: TextOrigin = NO_FILE,
    /** Converting a large file is slow, and reading it by line does not need it. */
    private needsCrlf = false,
  ) {}

  static load(path: string): TextDocument {
    const { text, encoding } = readTextFile(path);
    const lineEnd = (/\r\n|\n|\r/.exec(text)?.[0] ?? "\r\n") as LineEnd;
    return new TextDocument(text, { path, encoding, lineEnd }, true);
  }

  get size(): number {
    return this.content.length;
  }

  /** A loaded file's line ends read as CRLF. */
  get text(): string {
    if (this.needsCrlf) {
      this.content = withLineEnds(this.content, "\r\n");
      this.needsCrlf = false;
      this.starts = undefined;
    }
    return this.content;
  }

  /** The text with the line ends of its file. One that has no file is saved as it is. */
  get textToSave(): string {
    return this.origin.path === undefined ? this.content : withLineEnds(this.content, this.origin.lineEnd);
  }

  get lineCount(): number {
    this.starts ??= lineStarts(this.content);
    return this.starts.length - 1;
  }

  /** Line `number`, from 1, without its line end; empty if there is none. */
  line(number: number): string {
    if (number < 1 || number > this.lineCount) return "";
    const { content } = this;
    const starts = this.starts as Offsets;
    const start = starts.at(number - 1);
    let end = starts.at(number);
    if (content.charCodeAt(end - 1) === LF) end--;
    if (end > start && content.charCodeAt(end - 1) === CR) end--;
    return content.slice(start, end);
  }
}

function lineStarts(text: string): Offsets {
  const { length } = text;
  const starts = new Offsets(length >> 5);
  starts.push(0);
  let lf = -1;
  let cr = -1;
  for (let start = 0; start < length; ) {
    if (lf < start) lf = positionOrEnd(text, "\n", start);
    if (cr < start) cr = positionOrEnd(text, "\r", start);
    start = Math.min(cr + 1 < lf ? cr + 1 : lf + 1, length);
    starts.push(start);
  }
  return starts;
}

function positionOrEnd(text: string, mark: string, from: number): number {
  const found = text.indexOf(mark, from);
  return found === -1 ? text.length : found;
}

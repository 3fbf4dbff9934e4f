import type { TextEncoding } from "../../../files/encoding.js";
import { positionOrEnd } from "../../../files/line-reader.js";
import { withLineEnds } from "../../runtime/long-text.js";
import { Offsets } from "../../runtime/offsets.js";

/** Where a text came from, so that it can be saved in the same way. */
export interface TextOrigin {
  path: string;
  encoding: TextEncoding;
  /** As it was loaded, with its own line ends. */
  text: string;
}

const CR = 13;
const LF = 10;

/** The content of the TXT. buffer or of a LOF. slot. */
export class TextDocument {
  /** Where each line starts, and then where the text ends. Built at first use. */
  private starts: Offsets | undefined;
  /** Converting a large file is slow, and reading it by line does not need it. */
  private withCrlf: string | undefined;

  constructor(
    readonly content = "",
    readonly origin?: TextOrigin,
    private readonly isAsLoaded = false,
  ) {}

  static loaded(origin: TextOrigin): TextDocument {
    return new TextDocument(origin.text, origin, true);
  }

  /** A loaded file's line ends read as CRLF. */
  get text(): string {
    if (!this.isAsLoaded) return this.content;
    this.withCrlf ??= withLineEnds(this.content, "\r\n");
    return this.withCrlf;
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

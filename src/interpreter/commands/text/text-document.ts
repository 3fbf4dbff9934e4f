import type { TextEncoding } from "../../../files/encodings/encoding.js";
import { characterCount } from "../../runtime/values/characters.js";
import { withLineEnds } from "../../runtime/values/long-text.js";
import { LineIndex } from "./line-index.js";

/** Where a text came from, so that it can be saved in the same way. */
export interface TextOrigin {
  readonly path: string;
  readonly encoding: TextEncoding;
  /** Whether the file is gzip. */
  readonly isCompressed: boolean;
  /** The text as it was loaded, with its own line ends. */
  readonly text: string;
  /** The file's bytes, if they are ASCII. Lines can be read from them without decoding the whole file. */
  readonly asciiBytes?: Buffer | undefined;
}

/** The content of the TXT. buffer or of a LOF. slot: a text that was set, or else that of its file. */
export class TextDocument {
  private index: LineIndex | undefined;
  /**
   * The text with CRLF, made at first use: converting a large file is slow, and reading by line does not need
   * it.
   */
  private withCrlf: string | undefined;

  constructor(
    readonly origin?: TextOrigin,
    private readonly edited?: string,
    /** The text's length in characters, once it is known. */
    public knownLength?: number,
  ) {}

  get content(): string {
    return this.edited ?? this.origin?.text ?? "";
  }

  /** The text as scripts see it: a loaded file's line ends read as CRLF. */
  get text(): string {
    this.withCrlf ??= this.edited ?? withLineEnds(this.content, "\r\n");
    return this.withCrlf;
  }

  get length(): number {
    this.knownLength ??= characterCount(this.text);
    return this.knownLength;
  }

  get lines(): LineIndex {
    this.index ??= new LineIndex(this.edited ?? this.origin?.asciiBytes ?? this.content);
    return this.index;
  }
}

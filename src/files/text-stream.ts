import { isAscii, isUtf8 } from "node:buffer";
import fs from "node:fs";
import { DataError } from "./data-error.js";
import type { Codec, Spellings } from "./encodings/codec.js";
import { codecFor } from "./encodings/codecs.js";
import { SAMPLE_BYTES } from "./encodings/detect-utf16.js";
import { detectEncodingOfChunks, encodingFromHead, type TextEncoding } from "./encodings/encoding.js";
import { withStrayBytesRead } from "./encodings/stray-bytes.js";
import { openRegularFile, readAt } from "./read-file.js";

const PIECE_BYTES = 64 * 1024;
const MAX_LINE_BYTES = 64 * 1024 * 1024;
/** How much text beyond ASCII decides the encoding. */
const EVIDENCE_BYTES = 256 * 1024;
const LF = 10;

export interface StreamOptions {
  /** The encoding of a file without a BOM, instead of the detected one. */
  encoding?: string | undefined;
  /** Called after each read. It may throw to stop the work. */
  onRead?: ((bytes: number) => void) | undefined;
  /** Called with the encoding, once the file turns out to be more than ASCII. */
  onDetect?: ((encoding: TextEncoding) => void) | undefined;
}

/** Reads a text file of any size in pieces of whole lines. What is appended meanwhile is not read. */
export class TextStream {
  private readonly descriptor: number;
  private readonly end: number;
  private position = 0;
  private buffer = Buffer.allocUnsafe(PIECE_BYTES);
  /** Undefined for as long as the file has been ASCII. */
  private codec: Codec | undefined;
  private readonly spellings: Spellings = new Map();
  private isOpen = true;

  constructor(
    path: string,
    private readonly options: StreamOptions = {},
  ) {
    const { descriptor, stats } = openRegularFile(path);
    this.descriptor = descriptor;
    // Files under /proc have content although their size is 0.
    this.end = stats.size || (this.head(1).length > 0 ? Number.POSITIVE_INFINITY : 0);
    try {
      this.readHead();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  head(length: number): Buffer {
    return readAt(this.descriptor, Buffer.allocUnsafe(length), 0);
  }

  /**
   * The next whole lines, never empty; undefined at the end. `line` is the first one's number, for an error.
   */
  nextPiece(line: number): string | undefined {
    const bytes = this.wholeLines(line);
    if (bytes.length === 0) return undefined;
    if (!this.codec && !isAscii(bytes)) this.detect(this.head(SAMPLE_BYTES));
    this.position += bytes.length;
    if (!this.codec) return bytes.toString("latin1");
    const text = this.codec.decode(bytes, this.spellings);
    return this.codec === codecFor("utf-8") && !isUtf8(bytes) ? withStrayBytesRead(text) : text;
  }

  close(): void {
    if (this.isOpen) fs.closeSync(this.descriptor);
    this.isOpen = false;
  }

  private readHead(): void {
    const head = this.head(SAMPLE_BYTES);
    if (this.options.encoding || encodingFromHead(head)) this.detect(head);
  }

  private detect(head: Buffer): void {
    const encoding = detectEncodingOfChunks(head, () => this.evidence(), this.options.encoding);
    this.codec = codecFor(encoding.name);
    if (encoding.bom) this.position = this.codec.bom.length;
    this.options.onDetect?.(encoding);
  }

  private read(buffer: Buffer, position: number): Buffer {
    const wanted = buffer.subarray(0, Math.max(0, Math.min(buffer.length, this.end - position)));
    const bytes = readAt(this.descriptor, wanted, position);
    this.options.onRead?.(bytes.length);
    return bytes;
  }

  private wholeLines(line: number): Buffer {
    for (;;) {
      const bytes = this.read(this.buffer, this.position);
      if (bytes.length < this.buffer.length) return bytes;
      const end = this.endOfLast("\n", bytes) || this.endOfLast("\r", bytes.subarray(0, -4));
      if (end > 0) return bytes.subarray(0, end);
      if (bytes.length > MAX_LINE_BYTES) throw new DataError("a line may be at most 64 MiB long", line);
      this.buffer = Buffer.allocUnsafe(Math.min(bytes.length * 4, MAX_LINE_BYTES + 8));
    }
  }

  /**
   * The offset after the last `lineEnd`, or 0. No multi-byte encoding uses the bytes of CR or LF inside a
   * character.
   */
  private endOfLast(lineEnd: string, bytes: Buffer): number {
    const mark = this.codec?.encode(lineEnd) ?? Buffer.from(lineEnd);
    let at = bytes.lastIndexOf(mark);
    while (at > 0 && at % mark.length !== 0) at = bytes.lastIndexOf(mark, at - 1);
    return at === -1 ? 0 : at + mark.length;
  }

  /**
   * The next parts of the file that are not ASCII, however far apart they lie, to detect the encoding from.
   */
  private evidence(): Buffer[] {
    const parts: Buffer[] = [];
    const buffer = Buffer.allocUnsafe(PIECE_BYTES);
    for (let at = this.position, size = 0; size < EVIDENCE_BYTES; ) {
      const bytes = this.read(buffer, at);
      if (bytes.length === 0) break;
      const lines = bytes.subarray(0, bytes.lastIndexOf(LF) + 1 || bytes.length);
      at += lines.length;
      if (isAscii(lines)) continue;
      parts.push(Buffer.from(lines));
      size += lines.length;
    }
    return parts;
  }
}

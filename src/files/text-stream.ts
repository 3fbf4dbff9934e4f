import { isAscii, isUtf8 } from "node:buffer";
import fs from "node:fs";
import { GzipContent, isGzip } from "./archives/gzip.js";
import { DataError } from "./data-error.js";
import { describeBinary } from "./encodings/binary-formats.js";
import type { Codec, Spellings } from "./encodings/codec.js";
import { codecFor } from "./encodings/codecs.js";
import { SAMPLE_BYTES } from "./encodings/detect-utf16.js";
import { detectEncodingOfChunks, encodingFromHead, type TextEncoding } from "./encodings/encoding.js";
import { findWidthChange, startingOrder, type TextWidth, widthOf } from "./encodings/mixed-text.js";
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
  /** Called with the encoding, if none is named, once the file turns out to be more than ASCII. */
  onDetect?: ((encoding: TextEncoding) => void) | undefined;
  /** Called with a description of the file, if it is not text. It is read all the same. */
  onBinary?: ((description: string) => void) | undefined;
}

/**
 * Reads a text file of any size in pieces of whole lines; of a gzip file, its content. What is appended meanwhile is
 * not read.
 */
export class TextStream {
  /** The first bytes of the text. */
  readonly head: Buffer;
  private readonly descriptor: number;
  private readonly end: number;
  private readonly gzip: GzipContent | undefined;
  private position = 0;
  private buffer = Buffer.allocUnsafe(PIECE_BYTES);
  /** Undefined for as long as the file has been ASCII. */
  private codec: Codec | undefined;
  /** The width of the text at `position`. Undefined in a file where it cannot change. */
  private width: TextWidth | undefined = "8-bit";
  /** The codec of the 8-bit lines, while lines in UTF-16 are read. */
  private eightBitCodec: Codec | undefined;
  private readonly spellings: Spellings = new Map();
  private isOpen = true;

  constructor(
    path: string,
    private readonly options: StreamOptions = {},
  ) {
    const { descriptor, stats } = openRegularFile(path);
    this.descriptor = descriptor;
    try {
      const start = readAt(descriptor, Buffer.allocUnsafe(SAMPLE_BYTES), 0);
      // Files under /proc have content although their size is 0.
      this.end = stats.size || (start.length > 0 ? Number.POSITIVE_INFINITY : 0);
      this.gzip = isGzip(start) ? new GzipContent(descriptor, this.end) : undefined;
      this.head = this.gzip?.read(Buffer.allocUnsafe(SAMPLE_BYTES), 0) ?? start;
      const binary = describeBinary(this.head, options.encoding);
      if (binary) options.onBinary?.(binary);
      if (options.encoding || encodingFromHead(this.head)) this.detect(this.head);
      if (binary) this.width = undefined;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Never empty. `line` is the number of the line that it will start with, for an error. */
  nextPiece(line: number): string | undefined {
    const bytes = this.wholeLines(line);
    if (bytes.length === 0) return undefined;
    if (!this.codec && !isAscii(bytes)) this.detect(this.head);
    this.position += bytes.length;
    if (!this.codec) return bytes.toString("latin1");
    const text = this.codec.decode(bytes, this.spellings);
    return this.codec === codecFor("utf-8") && !isUtf8(bytes) ? withStrayBytesRead(text) : text;
  }

  close(): void {
    if (this.isOpen) fs.closeSync(this.descriptor);
    this.isOpen = false;
  }

  private detect(head: Buffer): void {
    const encoding = detectEncodingOfChunks(head, () => this.evidence(), this.options.encoding);
    this.codec = codecFor(encoding.name);
    this.width &&= widthOf(encoding.name);
    this.eightBitCodec = codecFor("utf-8");
    if (encoding.bom) this.position = this.codec.bom.length;
    else if (this.codec.unitBytes === 2 && !this.options.encoding) {
      this.changeWidth(startingOrder(head) ?? (encoding.name as TextWidth));
    }
    if (!this.options.encoding) this.options.onDetect?.(encoding);
  }

  private read(buffer: Buffer, position: number): Buffer {
    const wanted = buffer.subarray(0, Math.max(0, Math.min(buffer.length, this.end - position)));
    const bytes = this.gzip ? this.gzip.read(buffer, position) : readAt(this.descriptor, wanted, position);
    this.options.onRead?.(bytes.length);
    return bytes;
  }

  private changeWidth(width: TextWidth): void {
    if (this.width === "8-bit") this.eightBitCodec = this.codec;
    this.codec = width === "8-bit" ? this.eightBitCodec : codecFor(width);
    this.width = width;
  }

  private wholeLines(line: number): Buffer {
    for (;;) {
      const bytes = this.read(this.buffer, this.position);
      const isLast = bytes.length < this.buffer.length;
      const change = this.width && findWidthChange(bytes, this.width, isLast);
      if (change && change.at > 0) return bytes.subarray(0, change.at);
      if (change) {
        this.position += change.next;
        this.changeWidth(change.width);
        continue;
      }
      if (isLast) return bytes;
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
      const utf16 = findWidthChange(bytes, "8-bit", false);
      const lines = bytes.subarray(0, utf16?.at ?? (bytes.lastIndexOf(LF) + 1 || bytes.length));
      at += lines.length;
      if (!isAscii(lines)) {
        parts.push(Buffer.from(lines));
        size += lines.length;
      }
      if (utf16) break;
    }
    return parts;
  }
}

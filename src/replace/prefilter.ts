// Most files of a tree are UTF-8 without a match, or binary. The prefilter settles those in one reused buffer, without
// decoding them. In any doubt, and after any error, it leaves the file to the engine.
import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import { binaryFormatOf } from "../files/encodings/binary-formats.js";
import { codecFor } from "../files/encodings/codecs.js";
import { encodingFromHead } from "../files/encodings/encoding.js";
import { completeUtf8Length, decodeUtf8, isContinuation } from "../files/encodings/utf8.js";
import { CHUNK_BYTES, READ_WITHOUT_BLOCKING, readAt } from "../files/read-file.js";
import { type LineEnds, matchesInLines } from "../files/replace/regex-matches.js";
import { compileRegex } from "../files/replace/regex-syntax.js";
import type { Search } from "../files/replace/search.js";
import { finishesWithin } from "../files/replace/time-limit.js";
import { clueTest, MAX_CLUE_BYTES } from "./clues.js";

const REGEX_GROUP_MS = 200;
/** A network or FUSE volume may cut a read short, but only after whole blocks. Any other length is the file's end. */
const BLOCK_BYTES = 512;
/** Only a file of up to this size is ever taken for UTF-16 when it has neither a NUL byte nor a BOM. */
const ONE_WORD_BYTES = 128;

/** Why the prefilter drops a file. A file that may match gives its content if it is small, and else `undefined`. */
export type Screening = "no match" | "binary" | Buffer | undefined;

export interface PrefilterOptions {
  includeBinary?: boolean;
  /** The prefilter gives up on a file after this many bytes. */
  maxBytes?: number;
  checkInterruption?: () => void;
}

function readsAsciiAsAscii(encoding: string): boolean {
  const ascii = Buffer.from(Array.from({ length: 128 }, (_, byte) => byte));
  const codec = codecFor(encoding);
  return codec.unitBytes === 1 && codec.decode(ascii) === ascii.toString();
}

export class Prefilter {
  private readonly buffer = Buffer.allocUnsafeSlow(CHUNK_BYTES);
  private readonly isOff: boolean;
  private readonly hasClue: (bytes: Buffer) => boolean;
  /** The regular expression, and its `--unicode` form: where only that matches, the engine has a warning to give. */
  private readonly patterns: RegExp[] = [];
  /** Set if the regular expression sees each line by itself. */
  private readonly lineEnds: LineEnds | undefined;

  constructor(
    search: Search,
    private readonly options: PrefilterOptions = {},
  ) {
    this.isOff = search.encoding !== undefined && !readsAsciiAsAscii(search.encoding);
    const regex = search.regexSeconds === undefined ? undefined : compileRegex(search);
    this.hasClue = regex ? () => true : clueTest(search);
    this.lineEnds = search.byLine ? regex?.lineEnds : undefined;
    if (regex) this.patterns = regex.unicodePattern ? [regex.pattern, regex.unicodePattern] : [regex.pattern];
  }

  /** Takes several files, because each time limit for a regular expression starts a thread. They share one. */
  screen(files: string[]): Screening[] {
    const screenings = files.map((file) => (this.isOff ? undefined : this.screenFile(file)));
    if (this.patterns.length > 0) this.ruleOutByRegex(screenings);
    return screenings;
  }

  private screenFile(file: string): Screening {
    try {
      const descriptor = fs.openSync(file, READ_WITHOUT_BLOCKING);
      try {
        return this.screenContent(descriptor);
      } finally {
        fs.closeSync(descriptor);
      }
    } catch {
      return undefined;
    }
  }

  private screenContent(descriptor: number): Screening {
    const head = this.readHead(descriptor);
    if (head.length === 0) return undefined;
    const isWhole = head.length < CHUNK_BYTES;
    // A device reads like a file, and must fail as what it is.
    if (!isWhole && !fs.fstatSync(descriptor).isFile()) return undefined;
    const hasNul = head.includes(0);
    if (binaryFormatOf(head) || (hasNul && !encodingFromHead(head))) {
      return this.options.includeBinary ? undefined : "binary";
    }
    if (!isWhole) return this.screenLarge(descriptor, head);
    const isPlain = !hasNul && isUtf8(head) && (head.length > ONE_WORD_BYTES || !encodingFromHead(head));
    return isPlain && !this.hasClue(head) ? "no match" : Buffer.from(head);
  }

  /** Spares most files the second read that would only confirm their end. */
  private readHead(descriptor: number): Buffer {
    const { buffer } = this;
    const count = fs.readSync(descriptor, buffer, 0, buffer.length, 0);
    const rest = count % BLOCK_BYTES === 0 ? readAt(descriptor, buffer.subarray(count), count).length : 0;
    return buffer.subarray(0, count + rest);
  }

  private screenLarge(descriptor: number, head: Buffer): Screening {
    const { maxBytes = Number.POSITIVE_INFINITY, checkInterruption } = this.options;
    for (
      let bytes = head, position = 0;
      position < maxBytes;
      bytes = readAt(descriptor, this.buffer, position)
    ) {
      checkInterruption?.();
      const isLast = bytes.length < CHUNK_BYTES;
      const text = isLast ? bytes : bytes.subarray(0, completeUtf8Length(bytes));
      if (text.includes(0) || !isUtf8(text) || this.hasClue(text)) break;
      if (isLast) return "no match";
      // The chunks overlap, so that no border hides a clue.
      let step = text.length - MAX_CLUE_BYTES;
      while (isContinuation(text[step])) step--;
      position += step;
    }
    return undefined;
  }

  private mayMatch(pattern: RegExp, text: string): boolean {
    if (!this.lineEnds) return text.search(pattern) >= 0;
    // The engine decides whether such a file's lines end in CR.
    if (!text.includes("\n") && text.includes("\r")) return true;
    return !matchesInLines(pattern, text, 0, this.lineEnds).next().done;
  }

  private ruleOutByRegex(screenings: Screening[]): void {
    const texts = screenings.map((bytes) =>
      typeof bytes === "object" && isUtf8(bytes) && !encodingFromHead(bytes) ? decodeUtf8(bytes) : undefined,
    );
    try {
      finishesWithin(REGEX_GROUP_MS, () => {
        texts.forEach((text, index) => {
          if (text !== undefined && !this.patterns.some((pattern) => this.mayMatch(pattern, text)))
            screenings[index] = "no match";
        });
      });
    } catch {
      // The engine will meet the same fault, and report it for the right file.
    }
  }
}

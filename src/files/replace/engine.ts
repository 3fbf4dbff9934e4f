import { isUtf8 } from "node:buffer";
import type { Write } from "../atomic-write.js";
import { codecFor } from "../codecs.js";
import { SAMPLE_BYTES } from "../detect-utf16.js";
import {
  bomOf,
  encodingFromBom,
  encodingFromHead,
  type TextEncoding,
  UTF8,
  WINDOWS_1252,
} from "../encoding.js";
import type { SourceFile } from "../source-file.js";
import { completeUtf8Length, utf8Evidence } from "../utf8.js";
import { LiteralReplacer } from "./literal-replacer.js";
import { RegexReplacer } from "./regex-replacer.js";
import { type EditSink, type Search, walkCharacters } from "./search.js";

const MAX_REGEX_FILE_BYTES = 128 * 2 ** 20;
/** V8 gives each text of over 128 KiB fresh pages, which costs more than searching it. */
const PIECE_LENGTH = 16 * 1024;

export const DISCARD: EditSink = { keep() {}, replace() {} };

interface Tally {
  matches: number;
  /** False if every match is replaced by itself. */
  changesText: boolean;
}

function* inPieces(chunks: Iterable<Buffer>): Generator<Buffer> {
  for (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += PIECE_LENGTH) yield chunk.subarray(at, at + PIECE_LENGTH);
  }
}

/** The chunks, cut anew so that none ends inside a character. Only the last may. */
function* wholeCharacters(
  chunks: Iterable<Buffer>,
  completeLength: (bytes: Buffer) => number,
): Generator<Buffer> {
  let rest: Buffer | undefined;
  for (const chunk of chunks) {
    const bytes = rest ? Buffer.concat([rest, chunk]) : chunk;
    const length = completeLength(bytes);
    rest = length < bytes.length ? Buffer.from(bytes.subarray(length)) : undefined;
    yield bytes.subarray(0, length);
  }
  if (rest) yield rest;
}

function detectEightBitEncoding(source: SourceFile): TextEncoding {
  if (source.whole && isUtf8(source.whole)) return UTF8;
  let evidence = 0;
  for (const bytes of wholeCharacters(source.chunks(), completeUtf8Length)) evidence += utf8Evidence(bytes);
  return evidence >= 0 ? UTF8 : WINDOWS_1252;
}

/** One search in one file. It streams: memory does not grow with the file, unless the search is a regex. */
export class FileSearch {
  /** Undefined while the choice between UTF-8 and Windows-1252, which reads the whole file, is open. */
  private knownEncoding: TextEncoding | undefined;

  constructor(
    private readonly source: SourceFile,
    private readonly search: Search,
  ) {
    const head = source.whole ?? source.head(SAMPLE_BYTES);
    this.knownEncoding = search.encoding
      ? (encodingFromBom(head) ?? { name: search.encoding, bom: false })
      : encodingFromHead(head);
  }

  get encoding(): TextEncoding {
    this.knownEncoding ??= detectEightBitEncoding(this.source);
    return this.knownEncoding;
  }

  isBinary(): boolean {
    if (this.knownEncoding && codecFor(this.knownEncoding.name).unitBytes > 1) return false;
    if (this.source.whole) return this.source.whole.includes(0);
    for (const chunk of this.source.chunks()) if (chunk.includes(0)) return true;
    return false;
  }

  /** Reads no further than the first match. */
  hasMatch(): boolean {
    return this.edit(DISCARD, { untilFirstMatch: true }).matches > 0;
  }

  /** Passes the whole text through `sink`. Gives the bytes of a cut-off last character, which are not text. */
  edit(sink: EditSink, { untilFirstMatch = false } = {}): Tally & { trailingBytes: Buffer | undefined } {
    const isRegex = this.search.regexSeconds !== undefined;
    if (isRegex && this.source.stats.size > MAX_REGEX_FILE_BYTES) {
      throw new Error("it is larger than 128 MiB, the limit for --regex (a literal search has no limit)");
    }
    const tally: Tally = { matches: 0, changesText: false };
    const replacer = new (isRegex ? RegexReplacer : LiteralReplacer)(this.search, this.charactersToSkip(), {
      keep: sink.keep,
      replace(match, replacement) {
        tally.matches++;
        tally.changesText ||= match !== replacement;
        sink.replace(match, replacement);
      },
    });
    const trailingBytes = this.readText(
      (text) => replacer.push(text),
      () => untilFirstMatch && tally.matches > 0,
    );
    replacer.end();
    return { ...tally, trailingBytes };
  }

  /** Produces the new content. Throws an EncodingError if the file's encoding cannot hold a replacement. */
  writeTo(write: Write): Tally {
    const codec = codecFor(this.encoding.name);
    let pending = "";
    const add = (text: string): void => {
      pending += text;
      if (pending.length < PIECE_LENGTH) return;
      write(codec.encode(pending));
      pending = "";
    };
    if (this.encoding.bom) write(codec.bom);
    const { trailingBytes, ...tally } = this.edit({
      keep: add,
      replace: (_match, replacement) => add(replacement),
    });
    write(codec.encode(pending));
    if (trailingBytes) write(trailingBytes);
    return tally;
  }

  private readText(receive: (text: string) => void, isEnough?: () => boolean): Buffer | undefined {
    const { decode, completeLength, unitBytes } = codecFor(this.encoding.name);
    const pieces = inPieces(this.source.chunks(bomOf(this.encoding).length));
    for (const bytes of wholeCharacters(pieces, completeLength)) {
      const textLength = bytes.length - (bytes.length % unitBytes);
      receive(decode(bytes.subarray(0, textLength)));
      if (textLength < bytes.length) return bytes.subarray(textLength);
      if (isEnough?.()) break;
    }
    return undefined;
  }

  private charactersToSkip(): number {
    const { start = 0 } = this.search;
    if (start >= 0) return Math.max(0, start - 1);
    let total = 0;
    this.readText((text) => {
      total += walkCharacters(text, Number.POSITIVE_INFINITY).characters;
    });
    return Math.max(0, total + start);
  }
}

// The replace engine, shared by `mrl replace` and FIL.Rif. It works out one file's new content, and writes nothing.
//
// A `Search` (search.ts) says what to replace. `FileSearch` detects the file's encoding, decodes it piece by piece
// and feeds the text to a `Replacer`: literal-replacer.ts or regex-replacer.ts. That cuts the text into parts that
// stay and matches that go, and hands both to an `EditSink`. One sink encodes the result as the file was encoded;
// another builds a diff (unified-diff.ts). A plain ASCII search in UTF-8 skips the decoding (byte-splice.ts).

import { binaryFormatOf } from "../encodings/binary-formats.js";
import { EncodingError, type Spellings, wholeCharacters } from "../encodings/codec.js";
import { codecFor } from "../encodings/codecs.js";
import { SAMPLE_BYTES } from "../encodings/detect-utf16.js";
import {
  bomOf,
  describeDoubt,
  detectEncoding,
  detectEncodingOfChunks,
  encodingFromBom,
  encodingFromHead,
  type TextEncoding,
  WINDOWS_1252,
} from "../encodings/encoding.js";
import { MULTI_BYTE_NAMES } from "../encodings/multi-byte-codecs.js";
import { sha256OfOutput } from "../sha256.js";
import type { SourceFile } from "../source-file.js";
import type { Write } from "../writing/atomic-write.js";
import { refuseMatchInAppendedLines } from "./appended-lines.js";
import { spliceBytes } from "./byte-splice.js";
import { LiteralReplacer } from "./literal-replacer.js";
import { MAX_REGEX_TEXT, RegexReplacer } from "./regex-replacer.js";
import {
  type EditSink,
  type FileContext,
  pairsOf,
  type RegexTrap,
  type Search,
  walkCharacters,
} from "./search.js";

/** Text is decoded in pieces of this size. V8 maps fresh memory for a string of over 128 KiB, which is slow. */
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

/** The result of a search depends on which of several encodings the file has. */
export class EncodingDoubtError extends EncodingError {
  override readonly name: string = "EncodingDoubtError";
}

/** A search with `é` or `ß` in it settles the doubt between Western text and a few East Asian characters. */
function narrowBySearch(encoding: TextEncoding, search: Search): TextEncoding {
  if (!encoding.alternatives) return encoding;
  const candidates = [encoding.name, ...encoding.alternatives].filter(
    (name) => !MULTI_BYTE_NAMES.includes(name),
  );
  const isWestern = pairsOf(search).some(({ find, replacement }) => /[À-ÖØ-öø-ÿ]/.test(find + replacement));
  return isWestern && candidates.join() === WINDOWS_1252.name ? WINDOWS_1252 : encoding;
}

/** One search in one file. It streams: memory does not grow with the file, unless a regex must see it whole. */
export class FileSearch {
  readonly traps: Set<RegexTrap> = new Set();
  private readonly head: Buffer;
  private knownLineEnd: string | undefined;

  /** Without `knownEncoding`, the encoding is detected at first need, which may read the whole file. */
  constructor(
    private readonly source: SourceFile,
    private readonly search: Search,
    private knownEncoding?: TextEncoding,
  ) {
    this.head = source.whole ?? source.head(SAMPLE_BYTES);
  }

  get encoding(): TextEncoding {
    const { source, search, head } = this;
    this.knownEncoding ??= narrowBySearch(
      source.whole
        ? detectEncoding(head, search.encoding)
        : detectEncodingOfChunks(head, () => source.chunks(), search.encoding),
      search,
    );
    return this.knownEncoding;
  }

  get binaryFormat(): string | undefined {
    return binaryFormatOf(this.head);
  }

  isBinary(): boolean {
    if (this.binaryFormat) return true;
    const { encoding: named } = this.search;
    const declared = named ? (encodingFromBom(this.head)?.name ?? named) : encodingFromHead(this.head)?.name;
    if (declared && codecFor(declared).unitBytes > 1) return false;
    if (this.source.whole) return this.source.whole.includes(0);
    for (const chunk of this.source.chunks()) if (chunk.includes(0)) return true;
    return false;
  }

  /** Reads no further than the first match. */
  hasMatch(): boolean {
    return this.edit(DISCARD, { untilFirstMatch: true }).matches > 0;
  }

  /** Where the encoding is in doubt, every reading of the file must lead to the same bytes. */
  assertEncodingIsCertainEnough(): void {
    refuseMatchInAppendedLines(this.source, this.encoding.name, this.search);
    const { alternatives } = this.encoding;
    if (!alternatives) return;
    // Without a match the file stays as it is, so other alphabets' code pages are not tried. The caller warns of that.
    const rivals = this.hasMatch()
      ? alternatives
      : alternatives.filter((name) => name === WINDOWS_1252.name || MULTI_BYTE_NAMES.includes(name));
    if (rivals.length === 0) return;
    const result = this.resultSha256();
    for (const name of rivals) {
      if (new FileSearch(this.source, this.search, { name, bom: false }).resultSha256() === result) continue;
      throw new EncodingDoubtError(`${describeDoubt(this.encoding)}, and the result depends on which`);
    }
  }

  /** Passes the whole text through `sink`. Gives the bytes of a cut-off last character, which are not text. */
  edit(
    sink: EditSink,
    { untilFirstMatch = false, spellings = new Map() as Spellings } = {},
  ): Tally & { trailingBytes: Buffer | undefined } {
    const isRegex = this.search.regexSeconds !== undefined;
    if (isRegex && !this.search.byLine && this.source.stats.size > MAX_REGEX_TEXT) {
      throw new Error(
        "it is larger than 128 MiB, the limit for --regex (a literal search has no limit, nor has --lines)",
      );
    }
    const tally: Tally = { matches: 0, changesText: false };
    const context: FileContext = {
      charactersToSkip: this.charactersToSkip(),
      lineEnd: () => this.lineEnd(),
      onTrap: (trap) => this.traps.add(trap),
    };
    const replacer = new (isRegex ? RegexReplacer : LiteralReplacer)(this.search, context, {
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
      spellings,
    );
    replacer.end();
    return { ...tally, trailingBytes };
  }

  /** Produces the new content, and shows the edits to `observer`. Throws an EncodingError if the file's encoding cannot hold a replacement. */
  writeTo(write: Write, observer?: EditSink): Tally {
    const { source, search } = this;
    const parts = source.whole && this.encoding.name === "utf-8" && spliceBytes(source.whole, search);
    if (!parts) return this.decodeAndWrite(write, observer);
    for (const [index, part] of parts.entries()) {
      write(part);
      if (index % 2 === 1) observer?.replace(search.find, search.replacement);
      else observer?.keep(part.toString("utf8", index === 0 ? bomOf(this.encoding).length : 0));
    }
    const matches = parts.length >> 1;
    return { matches, changesText: matches > 0 && search.find !== search.replacement };
  }

  private decodeAndWrite(write: Write, observer: EditSink | undefined): Tally {
    const codec = codecFor(this.encoding.name);
    const spellings: Spellings = new Map();
    let pending = "";
    const add = (text: string): void => {
      pending += text;
      if (pending.length < PIECE_LENGTH) return;
      write(codec.encode(pending, spellings));
      pending = "";
    };
    if (this.encoding.bom) write(codec.bom);
    const { trailingBytes, ...tally } = this.edit(
      {
        keep(text) {
          add(text);
          observer?.keep(text);
        },
        replace(match, replacement) {
          add(replacement);
          observer?.replace(match, replacement);
        },
      },
      { spellings },
    );
    write(codec.encode(pending, spellings));
    if (trailingBytes) write(trailingBytes);
    return tally;
  }

  /** The hash of the new content. Undefined if the encoding cannot hold a replacement. */
  private resultSha256(): string | undefined {
    try {
      return sha256OfOutput((write) => this.writeTo(write));
    } catch (error) {
      if (error instanceof EncodingError) return undefined;
      throw error;
    }
  }

  private lineEnd(): string {
    if (this.knownLineEnd) return this.knownLineEnd;
    const counts = { "\n": 0, "\r\n": 0, "\r": 0 };
    let previous = "";
    const count = (text: string): void => {
      for (const [end] of (previous + text).matchAll(/\r\n|\n|\r/g)) counts[end as keyof typeof counts]++;
      previous = text.endsWith("\r") ? "\r" : "";
    };
    this.readText(count, () => counts["\n"] + counts["\r\n"] > 0);
    const hasOnlyCr = counts["\r"] > 0 && counts["\n"] + counts["\r\n"] === 0;
    this.knownLineEnd = hasOnlyCr ? "\r" : counts["\r\n"] > counts["\n"] ? "\r\n" : "\n";
    return this.knownLineEnd;
  }

  private readText(
    receive: (text: string) => void,
    isEnough?: () => boolean,
    spellings: Spellings = new Map(),
  ): Buffer | undefined {
    const { decode, completeLength, unitBytes } = codecFor(this.encoding.name);
    const pieces = inPieces(this.source.chunks(bomOf(this.encoding).length));
    for (const bytes of wholeCharacters(pieces, completeLength)) {
      const textLength = bytes.length - (bytes.length % unitBytes);
      receive(decode(bytes.subarray(0, textLength), spellings));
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

// Text encodings. This file detects a file's encoding, and decodes and encodes it so that unchanged text
// gives the same bytes back, even invalid ones.
//
// Detection tries a BOM, UTF-16 without one (detect-utf16.ts), UTF-8 (utf8.ts), an XML declaration
// (declared-encoding.ts), and last guesses a code page (guess-code-page.ts). codecs.ts has the `Codec` of
// each encoding.

import { isAscii, isUtf8 } from "node:buffer";
import { EncodingError, type Spellings, wholeCharacters } from "./codec.js";
import { codecFor, UNICODE_CODECS } from "./codecs.js";
import { correctDeclared, declaredEncoding } from "./declared-encoding.js";
import { detectUtf16 } from "./detect-utf16.js";
import { guessCodePage } from "./guess-code-page.js";
import { hasStrayBytes, MULTI_BYTE_NAMES } from "./multi-byte-codecs.js";
import { CONVINCING_UTF8_EVIDENCE, completeUtf8Length, utf8Evidence } from "./utf8.js";

export { EncodingError };

export interface TextEncoding {
  /** utf-8, utf-16le, utf-16be, utf-32le, utf-32be, or a code page such as windows-1252 or shift_jis. */
  readonly name: string;
  readonly bom: boolean;
  /** Present if the file's XML declaration settled it. */
  readonly isDeclared?: true;
  /** Present if the encoding is in doubt: what else it could well be. */
  readonly alternatives?: readonly string[];
  /** Present if the alternatives rest on the spelling of a few words only. */
  readonly isOnlySuspected?: true;
  /** Present if the file spells a character of an East Asian code page in the less usual way. */
  readonly spellings?: Spellings;
}

export const UTF8: TextEncoding = { name: "utf-8", bom: false };
export const WINDOWS_1252: TextEncoding = { name: "windows-1252", bom: false };

export function encodingFromBom(head: Buffer): TextEncoding | undefined {
  for (const [name, { bom }] of UNICODE_CODECS) {
    if (head[0] === bom[0] && bom.equals(head.subarray(0, bom.length))) return { name, bom: true };
  }
  return undefined;
}

/** The encoding, where the first bytes settle it. UTF-8 and the code pages can differ at any byte. */
export function encodingFromHead(head: Buffer): TextEncoding | undefined {
  const marked = encodingFromBom(head);
  if (marked) return marked;
  const name = detectUtf16(head);
  return name && { name, bom: false };
}

/** The bytes of a file, from its start, as often as they are asked for. */
export type ReadChunks = () => Iterable<Buffer>;

/** Below this much evidence, what looks like UTF-8 with stray bytes may be a few East Asian characters. */
const WEAK_UTF8_EVIDENCE = 12;

function weighUtf8(chunks: ReadChunks): { isValid: boolean; evidence: number } {
  const pieces = (): Iterable<Buffer> => wholeCharacters(chunks(), completeUtf8Length);
  let isValid = true;
  let evidence = 0;
  for (const bytes of pieces()) {
    isValid = isUtf8(bytes);
    if (!isValid) break;
    evidence ||= Number(!isAscii(bytes));
  }
  if (isValid) return { isValid, evidence };
  // The evidence is weighed only for invalid UTF-8, as that goes byte by byte.
  evidence = 0;
  for (const bytes of pieces()) evidence += utf8Evidence(bytes);
  return { isValid, evidence };
}

/**
 * The encoding of a file of any size. `head` is at least its first `SAMPLE_BYTES`. An encoding that the user
 * `named`, or else one that an XML declaration names, counts unless the file has a BOM, or is UTF-8 beyond ASCII.
 */
export function detectEncodingOfChunks(head: Buffer, chunks: ReadChunks, named?: string): TextEncoding {
  const settled = named ? encodingFromBom(head) : encodingFromHead(head);
  if (settled) return settled;
  if (named && (named === UTF8.name || (codecFor(named).unitBytes > 1 && head.includes(0)))) {
    return { name: named, bom: false };
  }
  const { isValid, evidence } = weighUtf8(chunks);
  if (evidence >= CONVINCING_UTF8_EVIDENCE || (isValid && evidence > 0)) return UTF8;
  if (named) return { name: named, bom: false };
  const claimed = declaredEncoding(head);
  const declared = claimed && correctDeclared(claimed, chunks());
  if (declared) return { name: declared, bom: false, isDeclared: true };
  if (isValid || evidence >= WEAK_UTF8_EVIDENCE) return UTF8;
  const guess = guessCodePage(chunks());
  if (evidence < 0) return { ...guess, bom: false };
  const rivals = [guess.name, ...(guess.alternatives ?? [])].filter((name) =>
    MULTI_BYTE_NAMES.includes(name),
  );
  return MULTI_BYTE_NAMES.includes(guess.name) ? { ...UTF8, alternatives: rivals } : UTF8;
}

export function detectEncoding(bytes: Buffer, named?: string): TextEncoding {
  if (!named && isUtf8(bytes) && !declaredEncoding(bytes)) return encodingFromHead(bytes) ?? UTF8;
  return detectEncodingOfChunks(bytes, () => [bytes], named);
}

/** Says which encodings a file could be in. For an encoding with `alternatives`. */
export function describeDoubt({ name, alternatives = [] }: TextEncoding): string {
  return `its encoding could be ${[name, ...alternatives].join(" or ")}`;
}

/** Whether the encoding was guessed from the text's letters, and is neither declared nor Unicode. */
export function isGuessed({ name, isDeclared }: TextEncoding): boolean {
  return !isDeclared && !UNICODE_CODECS.has(name);
}

export function canHold(encodingName: string, text: string): boolean {
  try {
    codecFor(encodingName).encode(text);
    return true;
  } catch (error) {
    if (error instanceof EncodingError) return false;
    throw error;
  }
}

export function bomOf(encoding: TextEncoding): Buffer {
  const { bom } = codecFor(encoding.name);
  return encoding.bom ? bom : bom.subarray(0, 0);
}

/**
 * Detects the encoding and decodes. `encodeText` gives the same bytes back: invalid ones in UTF-8 are read as
 * lone surrogates. Throws an `EncodingError` for UTF-16 or UTF-32 that is cut off inside a character.
 */
export function decodeText(bytes: Buffer, named?: string): { text: string; encoding: TextEncoding } {
  const encoding = detectEncoding(bytes, named);
  const codec = codecFor(encoding.name);
  const body = encoding.bom ? bytes.subarray(codec.bom.length) : bytes;
  const text = codec.decode(body);
  if (!MULTI_BYTE_NAMES.includes(encoding.name) || !hasStrayBytes(text)) return { text, encoding };
  const spellings: Spellings = new Map();
  return { text: codec.decode(body, spellings), encoding: { ...encoding, spellings } };
}

/** Throws an `EncodingError` that names the first character the encoding cannot hold. */
export function encodeText(text: string, encoding: TextEncoding): Buffer {
  const bytes = codecFor(encoding.name).encode(text, encoding.spellings);
  return encoding.bom ? Buffer.concat([bomOf(encoding), bytes]) : bytes;
}

import { isUtf8 } from "node:buffer";
import { codecFor, UNICODE_CODECS } from "./codecs.js";
import { detectUtf16 } from "./detect-utf16.js";
import { utf8Evidence } from "./utf8.js";

export { EncodingError } from "./codecs.js";

export interface TextEncoding {
  /** utf-8, utf-16le, utf-16be, utf-32le, utf-32be, windows-1252, or a code page that the user named. */
  readonly name: string;
  readonly bom: boolean;
}

export const UTF8: TextEncoding = { name: "utf-8", bom: false };
export const WINDOWS_1252: TextEncoding = { name: "windows-1252", bom: false };

export function encodingFromBom(head: Buffer): TextEncoding | undefined {
  for (const [name, { bom }] of UNICODE_CODECS) {
    if (head[0] === bom[0] && bom.equals(head.subarray(0, bom.length))) return { name, bom: true };
  }
  return undefined;
}

/** The encoding, where the first bytes settle it. UTF-8 and Windows-1252 can differ at any byte. */
export function encodingFromHead(head: Buffer): TextEncoding | undefined {
  const marked = encodingFromBom(head);
  if (marked) return marked;
  const name = detectUtf16(head);
  return name && { name, bom: false };
}

export function detectEncoding(bytes: Buffer): TextEncoding {
  return encodingFromHead(bytes) ?? (isUtf8(bytes) || utf8Evidence(bytes) >= 0 ? UTF8 : WINDOWS_1252);
}

export function bomOf(encoding: TextEncoding): Buffer {
  const { bom } = codecFor(encoding.name);
  return encoding.bom ? bom : bom.subarray(0, 0);
}

/**
 * `encodeText` gives the same bytes back, even invalid ones in UTF-8, which are read as lone surrogates.
 * Throws an `EncodingError` for UTF-16 or UTF-32 that is cut off inside a character.
 */
export function decodeText(bytes: Buffer): { text: string; encoding: TextEncoding } {
  const encoding = detectEncoding(bytes);
  const codec = codecFor(encoding.name);
  return { text: codec.decode(encoding.bom ? bytes.subarray(codec.bom.length) : bytes), encoding };
}

/** Throws an `EncodingError` that names the first character the encoding cannot hold. */
export function encodeText(text: string, encoding: TextEncoding): Buffer {
  const bytes = codecFor(encoding.name).encode(text);
  return encoding.bom ? Buffer.concat([bomOf(encoding), bytes]) : bytes;
}

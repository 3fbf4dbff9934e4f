import { isAscii, isUtf8 } from "node:buffer";

// A byte that belongs to no valid sequence is read as a lone surrogate, U+DC80 to U+DCFF, and is
// written back as that byte (Python's "surrogateescape"). So reading and writing change nothing.
const STRAY_BYTE_BASE = 0xdc00;
const STRAY_BYTE = /[\udc80-\udcff]/u;

/** The length of the valid sequence that starts with the non-ASCII byte at `at`, or 0. */
function sequenceLength(bytes: Buffer, at: number): number {
  const lead = bytes[at] ?? 0;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const second = bytes[at + 1] ?? 0;
  const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (second < lowest || second > highest) return 0;
  const length = announcedLength(lead);
  for (let next = 2; next < length; next++) if (!isContinuation(bytes[at + next])) return 0;
  return length;
}

const announcedLength = (lead: number): number => (lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2);
export const isContinuation = (byte: number | undefined): boolean => ((byte ?? 0) & 0xc0) === 0x80;

/** How many of the bytes can be decoded without knowing what follows them. */
export function completeUtf8Length(bytes: Buffer): number {
  for (let back = 1; back <= 3; back++) {
    const byte = bytes[bytes.length - back] ?? 0;
    if (isContinuation(byte)) continue;
    return byte >= 0xc2 && announcedLength(byte) > back ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

/** No text in a code page comes near this much `utf8Evidence`. */
export const CONVINCING_UTF8_EVIDENCE = 60;

/** Positive if the bytes are UTF-8, stray bytes allowed; negative if they are a code page; 0 for ASCII. */
export function utf8Evidence(bytes: Buffer): number {
  if (isAscii(bytes)) return 0;
  let evidence = 0;
  for (let at = 0; at < bytes.length; at++) {
    const lead = bytes[at] as number;
    if (lead < 0x80) continue;
    const length = sequenceLength(bytes, at);
    // Windows-1252 text forms a sequence by chance in `ß“`, but hardly one such as `Ã©` or `â‚¬`.
    evidence += length === 0 ? -3 : length === 2 && lead > 0xc3 ? 2 : 6;
    if (length > 0) at += length - 1;
  }
  return evidence;
}

export function decodeUtf8(bytes: Buffer): string {
  if (isAscii(bytes)) return bytes.toString("latin1");
  if (isUtf8(bytes)) return bytes.toString("utf8");
  const units = Buffer.allocUnsafe(bytes.length * 2);
  let end = 0;
  for (let at = 0; at < bytes.length; ) {
    const lead = bytes[at] as number;
    const length = lead < 0x80 ? 1 : sequenceLength(bytes, at);
    if (length > 1) end += units.write(bytes.toString("utf8", at, at + length), end, "utf16le");
    else end = units.writeUInt16LE(length === 1 ? lead : STRAY_BYTE_BASE + lead, end);
    at += length || 1;
  }
  return units.toString("utf16le", 0, end);
}

export function encodeUtf8(text: string): Buffer {
  if (!STRAY_BYTE.test(text)) return Buffer.from(text, "utf8");
  const bytes = Buffer.allocUnsafe(Buffer.byteLength(text));
  let end = 0;
  for (const character of text) {
    const code = character.codePointAt(0) as number;
    if (code < 0x80 || (code >= 0xdc80 && code <= 0xdcff)) bytes[end++] = code & 0xff;
    else end += bytes.write(character, end);
  }
  return bytes.subarray(0, end);
}

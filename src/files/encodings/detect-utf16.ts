import { utf8Evidence } from "./utf8.js";

/** How much of a file's start is looked at. */
export const SAMPLE_BYTES = 4096;

/**
 * Whether a code is a control character that texts do not use: not tab, a line end, form feed, Ctrl+Z or
 * escape.
 */
const isControl = (code: number): boolean =>
  code < 0x20 && (code < 0x09 || code > 0x0d) && code !== 0x1a && code !== 0x1b;

/** Latin, Greek, Cyrillic, Hebrew, Arabic and Thai. Their high byte would be a control code in 8-bit text. */
const isAlphabetic = (unit: number): boolean => unit < 0x0900 || unit >> 8 === 0x0e;

/** How many alphabetic characters the sample has in this byte order; 0 unless it reads as text. */
function score(sample: Buffer, bigEndian: boolean): number {
  const units = sample.length >> 1;
  let alphabetic = 0;
  let unlikely = 0;
  let hasCrLf = false;
  let previous = 0;
  for (let at = 0; at < units * 2; at += 2) {
    const unit = bigEndian ? sample.readUInt16BE(at) : sample.readUInt16LE(at);
    const brokenPair = ((previous & 0xfc00) === 0xd800) !== ((unit & 0xfc00) === 0xdc00);
    const privateUse = unit >= 0xe000 && unit < 0xf900;
    if (isControl(unit) || brokenPair || privateUse || unit >= 0xfffe) unlikely++;
    else if (isAlphabetic(unit)) alphabetic++;
    hasCrLf ||= previous === 0x0d && unit === 0x0a;
    previous = unit;
  }
  if (unlikely * 20 > alphabetic) return 0;
  const isEven = sample.length % 2 === 0;
  if (alphabetic * 2 > units && alphabetic >= (isEven ? 2 : 8)) return alphabetic;
  return isEven && (hasCrLf || looksIdeographic(sample)) ? alphabetic : 0;
}

/** Chinese, Japanese and Korean in UTF-16 are not UTF-8, and have more high bytes than Western text. */
function looksIdeographic(sample: Buffer): boolean {
  const highBytes = sample.reduce((count, byte) => count + (byte >> 7), 0);
  return highBytes * 6 > sample.length && utf8Evidence(sample) < 0;
}

/** Recognises UTF-16 that has no BOM from the first bytes of a file. */
export function detectUtf16(head: Buffer): "utf-16le" | "utf-16be" | undefined {
  const sample = head.length > SAMPLE_BYTES ? head.subarray(0, SAMPLE_BYTES) : head;
  // In UTF-16, spaces and line ends have a NUL byte. Only a single word in another alphabet has none.
  if (!sample.includes(0) && !(sample.length <= 128 && sample.some(isControl))) return undefined;
  const little = score(sample, false);
  const big = score(sample, true);
  if (little === 0 && big === 0) return undefined;
  return little >= big ? "utf-16le" : "utf-16be";
}

// Recognises binary files that hold no NUL byte, by which most others are known. A changed byte would still
// break their offsets or checksums. The file-type packages are no use here: by signatures such as "MZ" and
// "BM" they take ordinary text for binary.

import { codecFor } from "./codecs.js";
import { SAMPLE_BYTES } from "./detect-utf16.js";
import { encodingFromHead } from "./encoding.js";

const SIGNATURE_BYTES = 32;

/** Regular expressions for the first bytes of each format, read as Latin-1. */
const SIGNATURES = {
  PDF: "(?:\\xef\\xbb\\xbf)?\\s{0,8}%[PF]DF-\\d",
  PNG: "\\x89PNG\\r\\n",
  JPEG: "\\xff\\xd8\\xff",
  GIF: "GIF8[79]a[^]?[\\0-\\x08\\x0e-\\x1f\\x80-\\xff]",
  Netpbm: "P[4-6]\\s+(?:#|\\d+\\s+\\d+\\s)",
  RIFF: "RIFF[^]{4}(?:WAVE|WEBP|AVI )",
  MP3: "ID3[\\x02-\\x04]",
  ZIP: "PK[\\x03\\x05\\x07][\\x04\\x06\\x08]",
  gzip: "\\x1f\\x8b\\x08",
  compress: "\\x1f\\x9d",
  bzip2: "BZh[1-9]1AY&SY",
  xz: "\\xfd7zXZ\\0",
  SQLite: "SQLite format 3\\0",
  Zstandard: "\\x28\\xb5\\x2f\\xfd",
  LZ4: "\\x04\\x22\\x4d\\x18",
  "7z": "7z\\xbc\\xaf\\x27\\x1c",
  RAR: "Rar!\\x1a\\x07",
  ar: "!<arch>\\n",
  ELF: "\\x7fELF",
  "Office 97": "\\xd0\\xcf\\x11\\xe0\\xa1\\xb1",
  OpenSSL: "Salted__[^]{0,16}[\\0-\\x08\\x0e-\\x1f\\x80-\\xff]",
};
const FORMATS = Object.keys(SIGNATURES);
const ANY_SIGNATURE = new RegExp(`^(?:(${Object.values(SIGNATURES).join(")|(")}))`);

/** The name of the binary format that a file with these first bytes has. */
export function binaryFormatOf(head: Buffer): string | undefined {
  const match = ANY_SIGNATURE.exec(head.toString("latin1", 0, SIGNATURE_BYTES));
  return match ? FORMATS[match.indexOf(match[0], 1) - 1] : undefined;
}

const TAR_MARK = { at: 257, text: "ustar" };

/**
 * Describes bytes that are not text, as in `ZIP data`. NUL bytes are not proof enough: a log has them after a
 * crash, and so does a list of names from `find -print0`.
 */
export function describeBinary(bytes: Buffer, namedEncoding?: string): string | undefined {
  const head = bytes.subarray(0, SAMPLE_BYTES);
  const format = binaryFormatOf(head);
  if (format) return `${format} data`;
  if (!head.includes(0)) return undefined;
  if (head.toString("latin1", TAR_MARK.at, TAR_MARK.at + TAR_MARK.text.length) === TAR_MARK.text)
    return "tar data";
  if (encodingFromHead(head) || (namedEncoding && codecFor(namedEncoding).unitBytes > 1)) return undefined;
  const controls = head.filter((byte) => (byte > 0 && byte < 7) || (byte > 13 && byte < 26)).length;
  return controls * 50 > head.length ? "binary data" : undefined;
}

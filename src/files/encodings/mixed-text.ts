// A log that two programs append to can have UTF-16 in some lines and 8-bit text in others: PowerShell's `>>` writes
// the one, and that of cmd.exe the other. Read in one encoding, the other lines would be hidden from every search.

import { isUtf8 } from "node:buffer";

const LF = 10;
const CR = 13;
const TAB = 9;
const ESCAPE = 27;
/** A run of bytes that goes on past the bytes at hand is judged by at least this much of it. */
const TELLING_BYTES = 64;

/** `8-bit` stands for ASCII, UTF-8 and the code pages. */
export type TextWidth = "utf-16le" | "utf-16be" | "8-bit";

/** The width of an encoding. Undefined for UTF-32, which no program appends to. */
export function widthOf(encodingName: string): TextWidth | undefined {
  if (encodingName === "utf-16le" || encodingName === "utf-16be") return encodingName;
  return encodingName.startsWith("utf-32") ? undefined : "8-bit";
}

export interface WidthChange {
  /** Where the text of the present width ends. */
  at: number;
  /** Where the next starts, which is after its BOM. */
  next: number;
  width: TextWidth;
}

/** The first change of width in `bytes`, which start with a line. `isLast` says that the file ends with them. */
export function findWidthChange(bytes: Buffer, width: TextWidth, isLast: boolean): WidthChange | undefined {
  return width === "8-bit" ? findUtf16(bytes) : findEightBit(bytes, width === "utf-16be", isLast);
}

const UTF16_STARTS: [RegExp, TextWidth][] = [
  [/^\xff\xfe|^(?:[\t\n\r -\xff]\0){4}/, "utf-16le"],
  [/^\xfe\xff|^(?:\0[\t\n\r -\xff]){4}/, "utf-16be"],
];

function utf16At(bytes: Buffer, at: number): WidthChange | undefined {
  const start = bytes.toString("latin1", at, at + 8);
  const width = UTF16_STARTS.find(([pattern]) => pattern.test(start))?.[1];
  return width && { at, next: /^(?:\xff\xfe|\xfe\xff)/.test(start) ? at + 2 : at, width };
}

/**
 * The byte order at the start of a file without a BOM. Detection counts over many lines, and after 8-bit lines of an
 * odd length, one order looks like the other.
 */
export function startingOrder(head: Buffer): TextWidth | undefined {
  return utf16At(head, 0)?.width;
}

function findUtf16(bytes: Buffer): WidthChange | undefined {
  for (let nul = bytes.indexOf(0); nul !== -1; ) {
    const change = utf16At(bytes, bytes.lastIndexOf(LF, nul) + 1);
    const lineEnd = bytes.indexOf(LF, nul);
    if (change || lineEnd === -1) return change;
    nul = bytes.indexOf(0, lineEnd);
  }
  return undefined;
}

/** Every line of UTF-16 ends with a NUL beside its LF, so 8-bit lines are a run of bytes without one. */
function findEightBit(bytes: Buffer, bigEndian: boolean, isLast: boolean): WidthChange | undefined {
  const high = bigEndian ? 0 : 1;
  for (let at = 0; at < bytes.length; at += 2) {
    if (bytes[at + high] === 0 || bytes[at + 1 - high] === 0) continue;
    const nul = bytes.indexOf(0, at);
    const end = nul === -1 ? bytes.length : nul;
    const isEightBit = end - at >= 3 && isEightBitRun(bytes, at, end, isLast);
    if (isEightBit && !(bigEndian && mayBeChinese(bytes.subarray(at, end))))
      return { at, next: at, width: "8-bit" };
    at = end - (end % 2);
  }
  return undefined;
}

/** In UTF-16BE, 上 and 刊 end in the byte of LF, so that 晚上 is also the line `fZN`. Real lines have spaces or a CR. */
const mayBeChinese = (run: Buffer): boolean =>
  run.length % 2 === 0 && run.length < TELLING_BYTES && !/ |\r\n/.test(run.toString("latin1"));

function isEightBitRun(bytes: Buffer, start: number, end: number, isLast: boolean): boolean {
  const run = bytes.subarray(start, end);
  const lines = run.subarray(0, run.lastIndexOf(LF) + 1);
  if (end < bytes.length) return isText(lines) && utf16At(bytes, start + lines.length) !== undefined;
  if (!isLast) return lines.length >= TELLING_BYTES && isText(lines);
  // Two 8-bit letters can also be one Chinese character in UTF-16, so a short run at the end needs more
  // evidence.
  const isLong = lines.length === run.length && run.length >= 6;
  const isPlain = isLong || run.length % 2 === 1 || /\w \w|\r\n/.test(run.toString("latin1"));
  return isPlain && isText(run);
}

function isText(bytes: Buffer): boolean {
  let [beyondAscii, lineEnds] = [0, 0];
  for (const byte of bytes) {
    if (byte === LF) lineEnds++;
    else if (byte >= 0x80) beyondAscii++;
    else if (byte < 0x20 && byte !== CR && byte !== TAB && byte !== ESCAPE) return false;
  }
  // In UTF-16, every second byte of Punjabi and Gujarati is that of LF.
  return (
    bytes.length >= 3 && lineEnds * 3 <= bytes.length && (beyondAscii * 6 <= bytes.length || isUtf8(bytes))
  );
}

export interface TextPart {
  bytes: Buffer;
  width: TextWidth;
}

/** A whole file without its BOM, in parts of one width each. */
export function splitByWidth(bytes: Buffer, first: TextWidth): TextPart[] {
  const parts: TextPart[] = [];
  for (let [rest, width] = [bytes, first]; rest.length > 0; ) {
    const change = findWidthChange(rest, width, true);
    parts.push({ bytes: rest.subarray(0, change?.at), width });
    if (!change) break;
    [rest, width] = [rest.subarray(change.next), change.width];
  }
  return parts;
}

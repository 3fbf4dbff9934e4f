import fs from "node:fs";
import { isGzip } from "../archives/gzip.js";
import { codecFor, EncodingError } from "../encodings/codecs.js";
import { declaredEncoding } from "../encodings/declared-encoding.js";
import { SAMPLE_BYTES } from "../encodings/detect-utf16.js";
import {
  describeDoubt,
  detectEncodingOfChunks,
  encodingFromHead,
  type TextEncoding,
  UTF8,
} from "../encodings/encoding.js";
import { guessCodePage } from "../encodings/guess-code-page.js";
import { encodeNewFile } from "../encodings/new-file.js";
import { CONVINCING_UTF8_EVIDENCE, isContinuation, utf8Evidence } from "../encodings/utf8.js";
import { CHUNK_BYTES, openRegularFile, readAt, readChunks } from "../read-file.js";
import { assertWritable } from "./atomic-write.js";
import { writeAll } from "./write-all.js";

/**
 * Detects the encoding from a file's end, reading back only until sure, so that a loop of appends stays
 * quick.
 */
function encodingOfEnd(
  descriptor: number,
  size: number,
  head: Buffer,
  named: string | undefined,
): TextEncoding {
  let evidence = 0;
  let blockBytes = 1024;
  let end = size;
  while (end > 0 && Math.abs(evidence) < CONVINCING_UTF8_EVIDENCE) {
    const start = Math.max(0, end - blockBytes);
    const block = readAt(descriptor, Buffer.allocUnsafe(end - start), start);
    let partial = 0;
    while (start > 0 && partial < 3 && isContinuation(block[partial])) partial++;
    evidence += utf8Evidence(block.subarray(partial));
    end = start + partial;
    blockBytes = Math.min(blockBytes * 2, CHUNK_BYTES);
  }
  if ((named || declaredEncoding(head)) && evidence < CONVINCING_UTF8_EVIDENCE) {
    return detectEncodingOfChunks(head, () => readChunks(descriptor, end, size), named);
  }
  if (evidence >= 0) return UTF8;
  // The guess starts at a line's start, as only from there can a code page's bytes be cut into characters.
  const lookBack = Math.max(0, end - CHUNK_BYTES);
  const lineStart =
    lookBack + readAt(descriptor, Buffer.allocUnsafe(end - lookBack), lookBack).lastIndexOf(10) + 1;
  return { ...guessCodePage(readChunks(descriptor, lineStart, size)), bom: false };
}

function encodeLikeFile(text: string, descriptor: number, size: number, named: string | undefined): Buffer {
  const head = readAt(descriptor, Buffer.allocUnsafe(Math.min(size, SAMPLE_BYTES)), 0);
  if (isGzip(head))
    throw new Error("it is gzip data, which added text would damage; use TXT.Load and TXT.Save");
  const isAscii = Buffer.byteLength(text) === text.length;
  const isWide = named !== undefined && codecFor(named).unitBytes > 1;
  const settled = isWide
    ? detectEncodingOfChunks(head, () => readChunks(descriptor, 0, head.length), named)
    : encodingFromHead(head);
  const encoding = settled ?? (isAscii ? UTF8 : encodingOfEnd(descriptor, size, head, named));
  const codec = codecFor(encoding.name);
  if (size % codec.unitBytes !== 0)
    throw new EncodingError(`it is ${encoding.name}, but ends inside a character`);
  const bytes = codec.encode(text);
  if (encoding.alternatives?.some((name) => codecFor(name).decode(bytes) !== text)) {
    throw new EncodingError(`${describeDoubt(encoding)}, and the text to add differs between them`);
  }
  return bytes;
}

/** Appends in the file's own encoding, or starts the file as `encodeNewFile` does. Hold the file's lock. */
export function appendText(file: string, text: string, named?: string): void {
  const { O_RDWR, O_APPEND, O_CREAT, O_NONBLOCK = 0 } = fs.constants;
  const { descriptor, stats } = openRegularFile(file, O_RDWR | O_APPEND | O_CREAT | O_NONBLOCK);
  try {
    assertWritable(file, stats);
    const bytes =
      stats.size === 0 ? encodeNewFile(text, named) : encodeLikeFile(text, descriptor, stats.size, named);
    try {
      writeAll(descriptor, bytes);
    } catch (error) {
      // A full disk may have taken part of the text, which is removed. Windows cannot shorten a file opened
      // to append, so this goes by path.
      fs.truncateSync(file, stats.size);
      throw error;
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

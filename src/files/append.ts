import fs from "node:fs";
import { assertWritable, writeAll } from "./atomic-write.js";
import { codecFor, EncodingError } from "./codecs.js";
import { SAMPLE_BYTES } from "./detect-utf16.js";
import { encodingFromHead, UTF8, WINDOWS_1252 } from "./encoding.js";
import { CHUNK_BYTES, openRegularFile, readAt } from "./read-file.js";
import { isContinuation, utf8Evidence } from "./utf8.js";

const CONVINCING_EVIDENCE = 60;

/** Reads backwards until it is sure, so that a loop of appends does not read the file over and over. */
function endsInUtf8(descriptor: number, size: number): boolean {
  let evidence = 0;
  let blockBytes = 1024;
  for (let end = size; end > 0 && Math.abs(evidence) < CONVINCING_EVIDENCE; ) {
    const start = Math.max(0, end - blockBytes);
    const block = readAt(descriptor, Buffer.allocUnsafe(end - start), start);
    let partial = 0;
    while (start > 0 && partial < 3 && isContinuation(block[partial])) partial++;
    evidence += utf8Evidence(block.subarray(partial));
    end = start + partial;
    blockBytes = Math.min(blockBytes * 2, CHUNK_BYTES);
  }
  return evidence >= 0;
}

function encodeLikeFile(text: string, descriptor: number, size: number): Buffer {
  const head = readAt(descriptor, Buffer.allocUnsafe(Math.min(size, SAMPLE_BYTES)), 0);
  const isAscii = Buffer.byteLength(text) === text.length;
  const { name } = encodingFromHead(head) ?? (isAscii || endsInUtf8(descriptor, size) ? UTF8 : WINDOWS_1252);
  const codec = codecFor(name);
  if (size % codec.unitBytes !== 0) throw new EncodingError(`it is ${name}, but ends inside a character`);
  return codec.encode(text);
}

/** Appends in the file's own encoding, or creates the file as UTF-8. Hold the file's lock. */
export function appendText(file: string, text: string): void {
  const { O_RDWR, O_APPEND, O_CREAT, O_NONBLOCK = 0 } = fs.constants;
  const { descriptor, stats } = openRegularFile(file, O_RDWR | O_APPEND | O_CREAT | O_NONBLOCK);
  try {
    assertWritable(file, stats);
    const bytes = encodeLikeFile(text, descriptor, stats.size);
    try {
      writeAll(descriptor, bytes);
    } catch (error) {
      // A full disk takes part of the text. By path, as Windows cannot shorten a file opened to append.
      fs.truncateSync(file, stats.size);
      throw error;
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

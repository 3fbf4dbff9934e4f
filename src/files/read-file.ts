// This folder reads and changes users' files, and knows nothing of scripts or runs.
//
// This file reads regular files, and refuses pipes and devices instead of hanging on them. text-stream.ts and
// line-reader.ts read text of any size by line, source-file.ts reads a file in order to rewrite it, and
// glob.ts finds files. Below are encodings/, writing/ (atomic writes and locks), replace/, csv/ and workbook/
// (tables), and archives/ (zip and gzip). sqlite-package.ts loads SQLite, for the store and for scripts.

import fs from "node:fs";

export class FileTooLargeError extends Error {
  override readonly name: string = "FileTooLargeError";

  constructor(readonly maxBytes: number) {
    const mebibytes = maxBytes / 2 ** 20;
    super(`it is larger than ${Number.isInteger(mebibytes) ? `${mebibytes} MiB` : `${maxBytes} bytes`}`);
  }
}

export class NotAFileError extends Error {
  override readonly name: string = "NotAFileError";

  constructor(stats: fs.Stats | fs.BigIntStats) {
    const kind = stats.isDirectory() ? "folder" : stats.isFIFO() ? "pipe" : "device or socket";
    super(`it is a ${kind}, not a regular file`);
  }
}

/** Without O_NONBLOCK, opening a pipe waits for a writer. Windows has neither the flag nor the need. */
export const READ_WITHOUT_BLOCKING: number = fs.constants.O_RDONLY | (fs.constants.O_NONBLOCK ?? 0);

/** Fills `buffer` from `position` on, and returns the part that was filled before the file ended. */
export function readAt(descriptor: number, buffer: Buffer, position: number): Buffer {
  let filled = 0;
  while (filled < buffer.length) {
    const count = fs.readSync(descriptor, buffer, filled, buffer.length - filled, position + filled);
    if (count === 0) return buffer.subarray(0, filled);
    filled += count;
  }
  return buffer;
}

/** Stored originals are cut at this size, and undo relies on that. */
export const CHUNK_BYTES: number = 256 * 1024;

/** Reads a range of a file in chunks. Each is valid only until the next is read. */
export function* readChunks(
  descriptor: number,
  from: number,
  to: number,
  chunkBytes = CHUNK_BYTES,
): Generator<Buffer> {
  const buffer = Buffer.allocUnsafe(Math.max(0, Math.min(chunkBytes, to - from)));
  for (let at = from; at < to; at += buffer.length) {
    yield readAt(descriptor, buffer.subarray(0, Math.min(buffer.length, to - at)), at);
  }
}

/** Opens a file, and throws if it is no regular file. The caller closes the descriptor. */
export function openRegularFile(
  path: string,
  flags = READ_WITHOUT_BLOCKING,
): { descriptor: number; stats: fs.Stats } {
  const descriptor = fs.openSync(path, flags);
  try {
    const stats = fs.fstatSync(descriptor);
    if (!stats.isFile()) throw new NotAFileError(stats);
    return { descriptor, stats };
  } catch (error) {
    fs.closeSync(descriptor);
    throw error;
  }
}

/**
 * Reads a whole file. Like system errors, its errors do not name the path: callers put that before
 * `describeError`.
 */
export function readRegularFile(path: string, maxBytes: number): Buffer {
  const { descriptor, stats } = openRegularFile(path);
  try {
    if (stats.size > maxBytes) throw new FileTooLargeError(maxBytes);
    if (stats.size > 0) return readAt(descriptor, Buffer.allocUnsafe(stats.size), 0);
    return readUnknownSize(descriptor, maxBytes);
  } finally {
    fs.closeSync(descriptor);
  }
}

const SMALL_FILE_BYTES = 32 * 1024;
let smallFileBuffer: Buffer | undefined;

/**
 * Like `readRegularFile`, but quicker for a small file, and the bytes are valid only until the next call. It
 * skips the fstat: what is no regular file fails to be read at a position, or is empty or endless.
 */
export function borrowRegularFile(path: string, maxBytes: number): Buffer {
  // On Windows, reading a pipe or the console would wait.
  if (process.platform === "win32") return readRegularFile(path, maxBytes);
  smallFileBuffer ??= Buffer.allocUnsafeSlow(SMALL_FILE_BYTES);
  const descriptor = fs.openSync(path, READ_WITHOUT_BLOCKING);
  try {
    const bytes = readAt(descriptor, smallFileBuffer, 0);
    if (bytes.length > 0 && bytes.length < Math.min(SMALL_FILE_BYTES, maxBytes)) return bytes;
  } catch {
    // `readRegularFile` below gives the proper error.
  } finally {
    fs.closeSync(descriptor);
  }
  return readRegularFile(path, maxBytes);
}

/** Files under /proc have content although their size is 0. */
function readUnknownSize(descriptor: number, maxBytes: number): Buffer {
  const parts: Buffer[] = [];
  for (let total = 0; total <= maxBytes; ) {
    const part = readAt(descriptor, Buffer.allocUnsafe(4000), total);
    if (part.length === 0) return Buffer.concat(parts);
    parts.push(part);
    total += part.length;
  }
  throw new FileTooLargeError(maxBytes);
}

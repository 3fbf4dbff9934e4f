import { lazyRequire } from "../../lazy-require.js";
import { errorCode } from "../../text/errors.js";
import { FileTooLargeError } from "../read-file.js";
import { cutOff, damaged, Inflater } from "./inflater.js";

const zlib = lazyRequire<typeof import("node:zlib")>("node:zlib");

export const isGzip = (head: Buffer): boolean => head[0] === 0x1f && head[1] === 0x8b && (head[2] ?? 8) === 8;

export const gzip = (bytes: Buffer): Buffer => zlib().gzipSync(bytes);

/** The content of all members. Throws a FileTooLargeError as soon as it grows past `maxBytes`. */
export function gunzip(bytes: Buffer, maxBytes: number): Buffer {
  try {
    return zlib().gunzipSync(bytes, { maxOutputLength: maxBytes, chunkSize: 256 * 1024 });
  } catch (error) {
    const code = errorCode(error);
    if (code === "ERR_BUFFER_TOO_LARGE") throw new FileTooLargeError(maxBytes);
    // The errno of a zlib error is not the system's, so `describeError` would misname it.
    throw code === "Z_BUF_ERROR" ? cutOff() : damaged((error as Error).message);
  }
}

/** The content of a gzip file of any size, by position. To go back before the last read, it has to start again. */
export class GzipContent {
  private inflater: Inflater;
  /** The bytes that were read last, and their position in the content. */
  private held = Buffer.alloc(0);
  private heldAt = 0;

  constructor(
    private readonly descriptor: number,
    private readonly size: number,
  ) {
    this.inflater = new Inflater(descriptor, 0, size, "gzip");
  }

  /** Fills `buffer` from `position`, and gives the part that was filled, as `readAt` does. */
  read(buffer: Buffer, position: number): Buffer {
    if (position < this.heldAt) {
      this.inflater = new Inflater(this.descriptor, 0, this.size, "gzip");
      this.held = Buffer.alloc(0);
      this.heldAt = 0;
    }
    for (let at = this.heldAt + this.held.length; at < position; at += buffer.length) {
      this.inflater.read(buffer.subarray(0, Math.min(buffer.length, position - at)));
    }
    const kept = this.held.subarray(Math.min(position - this.heldAt, this.held.length));
    const added = this.inflater.read(buffer.subarray(Math.min(kept.length, buffer.length)));
    this.held = Buffer.concat([kept, added]);
    this.heldAt = position;
    return buffer.subarray(0, this.held.copy(buffer));
  }
}

// Decompresses part of a file as it is asked for. The loops of a script read without waiting, and Node's own zlib
// can only do that for a whole buffer at once, so this uses pako, which is zlib in JavaScript.

import { lazyRequire } from "../../lazy-require.js";
import { DataError } from "../data-error.js";
import { readAt } from "../read-file.js";

const pako = lazyRequire<typeof import("pako")>("pako");

const INPUT_BYTES = 64 * 1024;
/** How zlib is told the format. A gzip file has checksums of its own, which zlib checks. */
const WINDOW_BITS = { gzip: 31, deflate: -15 };

export const cutOff = (): DataError => new DataError("its compressed data is cut off");
export const damaged = (cause: string): DataError =>
  new DataError(`its compressed data is damaged (${cause})`);

export class Inflater {
  private readonly stream = new (pako().ZStream)();
  private readonly input = Buffer.allocUnsafe(INPUT_BYTES);
  private isAtEndOfMember = false;

  /** The compressed data lies from `position` to `end`. */
  constructor(
    private readonly descriptor: number,
    private position: number,
    private readonly end: number,
    private readonly format: keyof typeof WINDOW_BITS,
  ) {
    pako().zlibInflateInit2(this.stream, WINDOW_BITS[format]);
  }

  /** Fills `buffer`, and gives the part that was filled before the data ended. */
  read(buffer: Buffer): Buffer {
    const { stream } = this;
    const { zlibInflate, Z_NO_FLUSH, Z_OK, Z_BUF_ERROR, Z_STREAM_END } = pako();
    stream.output = buffer as Uint8Array<ArrayBuffer>;
    stream.next_out = 0;
    stream.avail_out = buffer.length;
    while (stream.avail_out > 0) {
      if (this.isAtEndOfMember && !this.startNextMember()) break;
      const hasInput = this.fillInput();
      const status = zlibInflate(stream, Z_NO_FLUSH);
      if (status === Z_STREAM_END) this.isAtEndOfMember = true;
      else if (status === Z_BUF_ERROR && !hasInput) throw cutOff();
      else if (status !== Z_OK && status !== Z_BUF_ERROR) throw damaged(stream.msg);
    }
    return buffer.subarray(0, stream.next_out);
  }

  private fillInput(): boolean {
    const { stream, input, position } = this;
    if (stream.avail_in > 0) return true;
    stream.input = readAt(
      this.descriptor,
      input.subarray(0, Math.min(INPUT_BYTES, this.end - position)),
      position,
    );
    stream.next_in = 0;
    stream.avail_in = stream.input.length;
    this.position += stream.avail_in;
    return stream.avail_in > 0;
  }

  /** Gzip files that were joined are one file. Zeros may pad it. */
  private startNextMember(): boolean {
    const { stream } = this;
    while (this.format === "gzip" && this.fillInput()) {
      if (stream.input[stream.next_in] !== 0) {
        pako().zlibInflateReset(stream);
        this.isAtEndOfMember = false;
        return true;
      }
      stream.next_in++;
      stream.avail_in--;
    }
    return false;
  }
}

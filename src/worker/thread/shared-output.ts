import { joinHeadAndTail, KEPT_BYTES } from "../output-log.js";

const HEADER_BYTES = 8;
const LINE_FEED = 10;

/** The running script's output, in memory that outlives its thread: the head, and then the tail as a ring. */
export class SharedOutput {
  private readonly header: Float64Array;
  private readonly bytes: Buffer;

  constructor(readonly memory: SharedArrayBuffer = new SharedArrayBuffer(HEADER_BYTES + 2 * KEPT_BYTES)) {
    this.header = new Float64Array(memory, 0, 1);
    this.bytes = Buffer.from(memory, HEADER_BYTES);
  }

  /** All bytes that were printed, also those that were not kept. */
  get totalBytes(): number {
    return this.header[0] as number;
  }

  clear(): void {
    this.header[0] = 0;
  }

  print(line: string): void {
    const { bytes } = this;
    let total = this.totalBytes;
    const at = offsetOf(total);
    // A UTF-16 unit takes at most three bytes.
    if (at + 3 * line.length < bytes.length) {
      const length = bytes.write(line, at);
      bytes[at + length] = LINE_FEED;
      total += length + 1;
    } else {
      const source = Buffer.from(`${line}\n`);
      for (let done = 0; done < source.length; ) {
        const copied = source.copy(bytes, offsetOf(total), done);
        done += copied;
        total += copied;
      }
    }
    this.header[0] = total;
  }

  /** The last `most` bytes. A character that is cut at their start is dropped. */
  tail(most: number): string {
    const { bytes, totalBytes } = this;
    const start = Math.max(0, totalBytes - most);
    const tail = Buffer.from(
      Array.from({ length: totalBytes - start }, (_, at) => bytes[offsetOf(start + at)] as number),
    );
    return tail.toString().replace(/^\ufffd+/, "");
  }

  text(): string {
    const { bytes, totalBytes } = this;
    if (totalBytes <= bytes.length) return bytes.toString("utf8", 0, totalBytes);
    const oldest = offsetOf(totalBytes);
    const tail = Buffer.concat([bytes.subarray(oldest), bytes.subarray(KEPT_BYTES, oldest)]);
    return joinHeadAndTail(bytes.subarray(0, KEPT_BYTES), tail, totalBytes);
  }
}

const offsetOf = (index: number): number => (index < KEPT_BYTES ? index : KEPT_BYTES + (index % KEPT_BYTES));

import { formatCount } from "../text/format.js";
import { maskWith } from "../text/secrets.js";

/** This much of the start of an output is kept, and as much of its end. */
export const KEPT_BYTES = 512 * 1024;
const SPILL_LENGTH = 64 * 1024;
const LINE_FEED = 10;
const NOTHING = Buffer.alloc(0);

const isContinuation = (byte: number | undefined): boolean => ((byte ?? 0) & 0xc0) === 0x80;

/** A script's output: the first and the last 512 KiB of it. */
export class OutputLog {
  private pending = "";
  private head: Buffer = NOTHING;
  private readonly tail: Buffer[] = [];
  private tailBytes = 0;
  private totalBytes = 0;
  private lateSecrets: string[] | undefined;

  print(line: string): void {
    this.pending += `${line}\n`;
    if (this.pending.length >= SPILL_LENGTH) this.spill();
  }

  maskLater(value: string): void {
    this.lateSecrets ??= [];
    this.lateSecrets.push(value);
  }

  text(): string {
    return this.lateSecrets ? maskWith(this.keptText(), this.lateSecrets) : this.keptText();
  }

  private keptText(): string {
    if (this.totalBytes === 0) return this.pending;
    this.spill();
    if (this.totalBytes <= 2 * KEPT_BYTES) return Buffer.concat([this.head, ...this.tail]).toString();
    return joinHeadAndTail(this.head, Buffer.concat(this.tail).subarray(-KEPT_BYTES), this.totalBytes);
  }

  private spill(): void {
    const bytes = Buffer.from(this.pending);
    this.pending = "";
    this.totalBytes += bytes.length;
    const room = KEPT_BYTES - this.head.length;
    if (room > 0) this.head = Buffer.concat([this.head, bytes.subarray(0, room)]);
    const rest = bytes.subarray(room);
    // A view would keep the whole of a huge line in memory, so its end is copied.
    const kept = rest.length > KEPT_BYTES ? Buffer.from(rest.subarray(-KEPT_BYTES)) : rest;
    this.tail.push(kept);
    this.tailBytes += kept.length;
    while (this.tailBytes - (this.tail[0] as Buffer).length >= KEPT_BYTES) {
      this.tailBytes -= (this.tail.shift() as Buffer).length;
    }
  }
}

/** The text of an output whose middle was not kept. */
export function joinHeadAndTail(firstBytes: Buffer, lastBytes: Buffer, totalBytes: number): string {
  const head = wholeLinesAtStart(firstBytes);
  const tail = wholeLinesAtEnd(lastBytes);
  const lineEnd = head.at(-1) === LINE_FEED ? "" : "\n";
  const leftOut = formatCount(totalBytes - head.length - tail.length);
  return `${head}${lineEnd}[... ${leftOut} bytes of output left out ...]\n${tail}`;
}

/** Cuts at a line end if one is near, and otherwise between two characters. */
function wholeLinesAtStart(bytes: Buffer): Buffer {
  let end = bytes.lastIndexOf(LINE_FEED) + 1;
  if (bytes.length - end > SPILL_LENGTH) {
    for (end = bytes.length - 1; isContinuation(bytes[end]); ) end--;
  }
  return bytes.subarray(0, end);
}

function wholeLinesAtEnd(bytes: Buffer): Buffer {
  let start = bytes.indexOf(LINE_FEED) + 1;
  if (start > SPILL_LENGTH) {
    for (start = 0; isContinuation(bytes[start]); ) start++;
  }
  return bytes.subarray(start);
}

// Output that must not hold a run up. A reader such as `less`, or a terminal after Ctrl+S, can stop reading for
// hours, and a direct write would block the thread that hands out scripts and stores their results.

import fs from "node:fs";
import { errorCode } from "../../text/errors.js";

const MAX_WAITING_LENGTH = 64 * 1024 * 1024;
const PIECE_LENGTH = 64 * 1024;
const RETRY_MS = 20;

export interface Destination {
  readonly descriptor: 1 | 2;
  readonly isClosed: boolean;
  close(error: unknown): void;
}

/** Writes texts in the background. Standard output and error share one queue, so that they keep their order. */
export class WriteQueue {
  private readonly pieces: { to: Destination; text: string }[] = [];
  private waitingLength = 0;
  private isWriting = false;
  /** How many texts were dropped since the last one that was kept. */
  private dropped = 0;

  /** Whether the reader has fallen behind. */
  get isBehind(): boolean {
    return this.pieces.length > 0;
  }

  add(to: Destination, text: string): void {
    // Standard error has the lines of single scripts, which the reports repeat. The summary is always kept.
    if (to.descriptor === 2 && this.waitingLength > MAX_WAITING_LENGTH) {
      this.dropped++;
      return;
    }
    const note = this.dropped > 0 ? `mrl: ${this.dropped} lines were left out, as nobody read them\n` : "";
    this.dropped = 0;
    const last = this.pieces.at(-1);
    if (last?.to === to && last.text.length < PIECE_LENGTH) last.text += note + text;
    else this.pieces.push({ to, text: note + text });
    this.waitingLength += note.length + text.length;
    if (!this.isWriting) this.writeNext();
  }

  private writeNext(): void {
    const piece = this.pieces.shift();
    this.isWriting = piece !== undefined;
    if (!piece) return;
    this.waitingLength -= piece.text.length;
    this.write(piece.to, Buffer.from(piece.text));
  }

  private write(to: Destination, bytes: Buffer): void {
    if (to.isClosed || bytes.length === 0) {
      queueMicrotask(() => this.writeNext());
      return;
    }
    fs.write(to.descriptor, bytes, (error, written) => {
      if (errorCode(error) === "EAGAIN") {
        setTimeout(() => this.write(to, bytes), RETRY_MS);
        return;
      }
      if (error) to.close(error);
      this.write(to, bytes.subarray(written));
    });
  }
}

import { LineReader, type Pieces, piecesOf } from "../../../files/line-reader.js";
import { Offsets } from "../../runtime/values/offsets.js";

const CR = 13;
const LF = 10;
const PIECE_BYTES = 64 * 1024;

/** Finds the lines of a text by their number. The text may be the bytes of an ASCII file, to save a copy. */
export class LineIndex {
  /** Where each line starts, and then where the text ends. */
  private readonly starts: Offsets;
  /** The part of the text, from `windowStart`, that has been decoded into a string. */
  private window: string;
  private windowStart = 0;

  constructor(private readonly source: string | Buffer) {
    this.starts = new Offsets(source.length >> 5);
    this.window = typeof source === "string" ? source : "";
    const lines = new LineReader(typeof source === "string" ? piecesOf(source) : this.piecesOfBytes(source));
    while (lines.next()) this.starts.push(this.windowStart + lines.start);
    this.starts.push(source.length);
  }

  get count(): number {
    return this.starts.length - 1;
  }

  /** Line `number`, from 1, without its line end; empty if there is none. */
  line(number: number): string {
    if (number < 1 || number > this.count) return "";
    const from = this.starts.at(number - 1);
    const to = this.starts.at(number);
    const windowEnd = this.windowStart + this.window.length;
    // The window grows only while a script reads line after line. Jumping about would gain nothing from it.
    if (from < this.windowStart || to > windowEnd) {
      const readsOn = from >= this.windowStart && from <= windowEnd;
      this.moveWindow(from, readsOn ? to + Math.min(PIECE_BYTES, this.window.length * 2) : to);
    }
    const { window } = this;
    const start = from - this.windowStart;
    let end = to - this.windowStart;
    if (window.charCodeAt(end - 1) === LF) end--;
    if (end > start && window.charCodeAt(end - 1) === CR) end--;
    return window.slice(start, end);
  }

  private moveWindow(from: number, to: number): void {
    this.window = (this.source as Buffer).toString("latin1", from, to);
    this.windowStart = from;
  }

  private piecesOfBytes(bytes: Buffer): Pieces {
    return {
      nextPiece: () => {
        const from = this.windowStart + this.window.length;
        if (from === bytes.length) return undefined;
        this.moveWindow(from, bytes.indexOf(LF, from + PIECE_BYTES) + 1 || bytes.length);
        return this.window;
      },
    };
  }
}

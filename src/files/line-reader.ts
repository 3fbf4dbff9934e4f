/** Text in pieces that end after a line end, or where the text does. */
export interface Pieces {
  nextPiece(line: number): string | undefined;
}

const LF = 10;

export function positionOrEnd(text: string, mark: string, from: number): number {
  const found = text.indexOf(mark, from);
  return found === -1 ? text.length : found;
}

/** Walks lines that end in CRLF, LF or CR. The current one is `text.slice(start, end)`. */
export class LineReader {
  text = "";
  start = 0;
  end = 0;
  /** The number of the current line, from 1. */
  line = 0;
  private following = 0;
  private nextLf = -1;
  private nextCr = -1;

  constructor(private readonly pieces: Pieces) {}

  next(): boolean {
    if (this.following >= this.text.length && !this.nextPiece()) return false;
    const { text, following } = this;
    if (this.nextLf < following) this.nextLf = positionOrEnd(text, "\n", following);
    if (this.nextCr < following) this.nextCr = positionOrEnd(text, "\r", following);
    const endsInCr = this.nextCr < this.nextLf;
    const end = endsInCr ? this.nextCr : this.nextLf;
    this.start = following;
    this.end = end;
    this.following = endsInCr && end + 1 < text.length && text.charCodeAt(end + 1) === LF ? end + 2 : end + 1;
    this.line++;
    return true;
  }

  get current(): string {
    return this.text.slice(this.start, this.end);
  }

  private nextPiece(): boolean {
    const piece = this.pieces.nextPiece(this.line + 1);
    if (piece === undefined) return false;
    this.text = piece;
    this.following = 0;
    this.nextLf = this.nextCr = -1;
    return true;
  }
}

/** A text that is at hand, as one piece. */
export function piecesOf(text: string): Pieces {
  const pieces = text === "" ? [] : [text];
  return { nextPiece: () => pieces.pop() };
}

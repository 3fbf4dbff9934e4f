// Splits lines into records, as RFC 4180 describes. The CSV packages that are quick give no line numbers
// and pass over broken quotes, and those that are strict take several times as long as CPython.

import { DataError } from "../data-error.js";
import { LineReader, type Pieces, positionOrEnd } from "../line-reader.js";
import type { Records } from "./records.js";

const MAX_FIELDS = 65_536;
const MAX_RECORD_CHARACTERS = 16 * 1024 * 1024;
const QUOTE = 34;
const SPACE = 32;
/** Matches a field that counts as empty. It may hold the end-of-file mark of DOS. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: that mark is one
const BLANK = /^[\s\x1a]*$/;

export interface Dialect {
  /** One character. */
  delimiter: string;
  /** Whether a double quote at the start of a field opens a quotation. */
  quotes: boolean;
  /** Whether spaces around an unquoted field are dropped. */
  trim: boolean;
  /** A line that starts with this is passed over. */
  comment?: string | undefined;
  /** Whether the line `""` is a record. That is how an empty value is written in a table of one column. */
  keepsEmptyQuotation?: boolean | undefined;
}

/** Fields are cut out only when they are asked for. A line break in a field reads as LF. */
export class RecordReader implements Records {
  /** Where the current record starts. */
  line = 0;
  width = 0;
  private readonly lines: LineReader;
  /**
   * For a record without quotes: the piece of text that holds it, where each field starts, and where one more
   * would.
   */
  private text = "";
  private starts = new Int32Array(64);
  /** The next line is split into this, so that the record is still there if only blank lines follow. */
  private spareStarts = new Int32Array(64);
  /** The fields of a record that has quotes. */
  private unquoted: string[] | undefined;
  /**
   * The positions of the next quote and the next delimiter in the piece, so that nothing is searched twice.
   */
  private nextQuote = -1;
  private nextDelimiter = -1;

  constructor(
    pieces: Pieces,
    private readonly dialect: Dialect,
  ) {
    this.lines = new LineReader(pieces);
  }

  /** Passes over lines, whatever is in them, so that the next record starts on `line`. */
  skipTo(line: number): void {
    while (this.lines.line < line - 1 && this.nextLine());
  }

  next(): boolean {
    const { lines, line, width, text, starts, unquoted } = this;
    const { comment } = this.dialect;
    this.starts = this.spareStarts;
    this.spareStarts = starts;
    while (this.nextLine()) {
      if (comment && lines.text.startsWith(comment, lines.start)) continue;
      this.line = lines.line;
      if (this.nextQuote < lines.start) this.nextQuote = positionOrEnd(lines.text, '"', lines.start);
      if (this.nextQuote < lines.end && this.dialect.quotes) this.splitQuoted();
      else this.split();
      if (!this.isBlank()) return true;
    }
    this.spareStarts = this.starts;
    Object.assign(this, { line, width, text, starts, unquoted });
    return false;
  }

  field(index: number): string {
    if (this.unquoted) return this.unquoted[index] as string;
    const text = this.text.slice(this.starts[index], (this.starts[index + 1] as number) - 1);
    return this.dialect.trim ? text.trim() : text;
  }

  fields(): string[] {
    if (this.unquoted) return this.unquoted;
    const fields: string[] = [];
    for (let index = 0; index < this.width; index++) fields.push(this.field(index));
    return fields;
  }

  private nextLine(): boolean {
    if (!this.lines.next()) return false;
    if (this.lines.start === 0) this.nextQuote = this.nextDelimiter = -1;
    return true;
  }

  private isBlank(): boolean {
    const first = this.lines.text.charCodeAt(this.lines.start);
    if (!this.unquoted && first > SPACE && first < 127 && this.starts[1] !== this.lines.start + 1)
      return false;
    if (this.unquoted && this.width === 1 && this.dialect.keepsEmptyQuotation) return false;
    for (let index = 0; index < this.width; index++) if (!BLANK.test(this.field(index))) return false;
    return true;
  }

  /** The position of the next delimiter, or the line's end. */
  private endOfField(from: number): number {
    const { text, end } = this.lines;
    if (this.nextDelimiter < from) this.nextDelimiter = positionOrEnd(text, this.dialect.delimiter, from);
    return Math.min(this.nextDelimiter, end);
  }

  private split(): void {
    const { text, start, end } = this.lines;
    this.text = text;
    let width = 0;
    this.starts[0] = start;
    for (let at = start; at <= end; ) {
      at = this.endOfField(at) + 1;
      if (++width === this.starts.length) this.makeRoom();
      this.starts[width] = at;
    }
    this.width = width;
    this.unquoted = undefined;
  }

  private makeRoom(): void {
    if (this.starts.length > MAX_FIELDS) throw this.tooWide();
    const starts = new Int32Array(MAX_FIELDS + 1);
    starts.set(this.starts);
    this.starts = starts;
  }

  private tooWide(): DataError {
    return new DataError("a record may have at most 65,536 fields", this.line);
  }

  private splitQuoted(): void {
    const { lines } = this;
    const fields: string[] = [];
    for (let at = lines.start; at <= lines.end; at++) {
      const first = this.afterSpaces(at);
      if (lines.text.charCodeAt(first) === QUOTE) at = this.readQuotation(first + 1, fields);
      else {
        const end = this.endOfField(at);
        const text = lines.text.slice(at, end);
        fields.push(this.dialect.trim ? text.trim() : text);
        at = end;
      }
      if (fields.length > MAX_FIELDS) throw this.tooWide();
    }
    this.width = fields.length;
    this.unquoted = fields;
  }

  private afterSpaces(from: number): number {
    let at = from;
    if (this.dialect.delimiter !== " ") while (this.lines.text.charCodeAt(at) === SPACE) at++;
    return at;
  }

  /** Adds the field, and gives the position of the delimiter or the line end after it. */
  private readQuotation(from: number, fields: string[]): number {
    const { lines } = this;
    const openedOn = lines.line;
    let value = "";
    for (let at = from; ; ) {
      if (this.nextQuote < at) this.nextQuote = positionOrEnd(lines.text, '"', at);
      const quote = this.nextQuote;
      if (value.length > MAX_RECORD_CHARACTERS) {
        throw quoteError("a quote opens here and is not closed within 16 Mi characters", openedOn);
      }
      if (quote >= lines.end) {
        value += `${lines.text.slice(at, lines.end)}\n`;
        if (!this.nextLine()) throw quoteError("a quote opens here and is never closed", openedOn);
        at = lines.start;
      } else if (lines.text.charCodeAt(quote + 1) === QUOTE) {
        value += lines.text.slice(at, quote + 1);
        at = quote + 2;
      } else {
        fields.push(value + lines.text.slice(at, quote));
        const end = this.afterSpaces(quote + 1);
        if (end === this.endOfField(end)) return end;
        throw brokenQuotation(openedOn, lines.line);
      }
    }
  }
}

function brokenQuotation(openedOn: number, line: number): DataError {
  const message =
    line === openedOn
      ? 'text follows a closing quote (a quote inside a quoted field is written "")'
      : `a quote opens here and is not closed: the next quote, on line ${line}, has text after it`;
  return quoteError(message, openedOn);
}

function quoteError(message: string, line: number): DataError {
  return new DataError(message, line, "if quotes are ordinary characters in this file, give Quote=none");
}

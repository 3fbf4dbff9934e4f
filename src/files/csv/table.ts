// Reads CSV and TSV files as people save them. It gives the records of the clean file, or throws a
// DataError with the cause and the line.

import { plural } from "../../text/format.js";
import { DataError } from "../data-error.js";
import { type StreamOptions, TextStream } from "../text-stream.js";
import { detectLayout, type LayoutOptions } from "./layout.js";
import { RecordReader } from "./record-reader.js";

export { DataError };

export interface TableOptions extends LayoutOptions, StreamOptions {
  /** Whether a record that is too short gets empty fields. */
  padsRecords?: boolean | undefined;
}

const SAMPLE_CHARACTERS = 32 * 1024;
const WORKBOOK_SIGNATURES = ["504b0304", "d0cf11e0"];
const DELIMITER_NAMES: Record<string, string> = { "\t": "tab", ";": "semicolon", "|": "pipe", ",": "comma" };

/** A table of any size, read record by record. The caller closes it. */
export class CsvTable {
  /** The header's names without outer spaces; none for a file without a header. */
  readonly columns: string[] = [];
  /** The current record, after `next`. */
  readonly record: RecordReader;
  private readonly stream: TextStream;
  private readonly delimiter: string;
  private width: number | undefined;
  /** The line that set the width. */
  private firstLine = 0;

  constructor(
    path: string,
    private readonly options: TableOptions = {},
  ) {
    const stream = new TextStream(path, options);
    this.stream = stream;
    try {
      let sample: string | undefined = readSample(stream);
      const layout = detectLayout(sample, options);
      const nextPiece = (line: number): string | undefined => {
        const piece = sample || stream.nextPiece(line);
        sample = undefined;
        return piece;
      };
      this.record = new RecordReader({ nextPiece }, layout);
      this.record.skipTo(layout.firstLine);
      this.delimiter = layout.delimiter;
      if (options.header === "none") return;
      if (!this.record.next()) throw new DataError("it has no header, and no records");
      this.columns = this.record.fields().map((name) => name.trim());
      this.width = layout.width ?? this.columns.length;
      this.columns.length = Math.min(this.columns.length, this.width);
      this.firstLine = this.record.line;
    } catch (error) {
      stream.close();
      throw error;
    }
  }

  next(): boolean {
    const { record } = this;
    if (!record.next()) return false;
    if (record.width === this.width) return true;
    if (this.width === undefined) {
      this.width = record.width;
      this.firstLine = record.line;
    } else if (this.options.padsRecords && record.width < this.width) record.padTo(this.width);
    else throw this.ragged(this.width);
    return true;
  }

  close(): void {
    this.stream.close();
  }

  private ragged(width: number): DataError {
    const { record, columns, delimiter, firstLine } = this;
    const model = columns.length === width ? `the header on line ${firstLine} has` : "those before it have";
    const name = DELIMITER_NAMES[delimiter] ?? JSON.stringify(delimiter);
    const message = `the record has ${plural(record.width, "field")}, but ${model} ${width} (delimiter: ${name})`;
    return new DataError(message, record.line);
  }
}

function readSample(stream: TextStream): string {
  if (WORKBOOK_SIGNATURES.includes(stream.head(4).toString("hex"))) {
    throw new DataError("it is a workbook or an archive, not text; save it as CSV");
  }
  let sample = "";
  while (sample.length < SAMPLE_CHARACTERS) {
    const piece = stream.nextPiece(sample.split(/\r\n|\r|\n/).length);
    if (piece === undefined) break;
    sample += piece;
  }
  if (sample.slice(0, 1024).includes("\0")) throw new DataError("it holds NUL characters, so it is not text");
  return sample;
}

export interface Table {
  columns: string[];
  rows: { line: number; fields: string[] }[];
}

/** A whole table at once. With a header, each row has one field for each column. */
export function readTable(path: string, options: TableOptions = {}): Table {
  const table = new CsvTable(path, options);
  try {
    const { columns, record } = table;
    const rows: Table["rows"] = [];
    while (table.next()) {
      rows.push({ line: record.line, fields: record.fields().slice(0, columns.length || undefined) });
    }
    return { columns, rows };
  } finally {
    table.close();
  }
}

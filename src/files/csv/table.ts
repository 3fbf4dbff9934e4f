// Reads tables as people save them. It gives the records of the clean file, tells of a reading that is in doubt, or
// throws a DataError with the cause and the line.
//
// layout.ts finds the delimiter and the header by weighing all readings of the first records, and record-reader.ts
// splits the lines. sheet-table.ts does the same for a workbook.
// Whatever the format, the checks of each record's width and of the last row are made here.

import fs from "node:fs";
import { plural } from "../../text/format.js";
import { isZip } from "../archives/zip.js";
import { DataError } from "../data-error.js";
import { openRegularFile, readAt } from "../read-file.js";
import type { StreamOptions } from "../text-stream.js";
import { columnLetters } from "../workbook/sheet-reader.js";
import { delimiterName, NO_DELIMITER } from "./delimiters.js";
import type { TableDoubt } from "./layout.js";
import { type CellKinds, type Records, type StoredRecord, withoutFooter } from "./records.js";
import { isLikeRecord, totalLabel } from "./row-kinds.js";
import { openSheetTable, type SheetOptions } from "./sheet-table.js";
import type { TableSource } from "./table-source.js";
import { openTextTable } from "./text-table.js";

export { DataError, type TableDoubt };

/** When an error advises skipping a footer, at most this many records are taken for one. */
const MAX_FOOTER_RECORDS = 10;

export interface TableOptions extends SheetOptions, StreamOptions {
  /** Whether a record may have any number of fields. */
  keepsRaggedRecords?: boolean | undefined;
  onDoubt?: ((doubt: TableDoubt) => void) | undefined;
}

/** By its content, whatever its name. */
export function isWorkbook(path: string): boolean {
  const { descriptor } = openRegularFile(path);
  try {
    return isZip(readAt(descriptor, Buffer.alloc(4), 0));
  } finally {
    fs.closeSync(descriptor);
  }
}

function openSource(path: string, options: TableOptions): TableSource {
  if (isWorkbook(path)) return openSheetTable(path, options);
  if (options.sheet !== undefined) throw new DataError("it is no workbook, so it has no sheets");
  return openTextTable(path, options);
}

/** A table of any size, read record by record. The caller closes it. */
export class TableReader {
  /** The header's names without outer spaces; none for a file without a header. */
  readonly columns: string[] = [];
  /** How many fields each record has. Without a header, it is 0 before the first. */
  width = 0;
  private readonly source: TableSource;
  private readonly records: Records;
  /** The line that set the width. */
  private firstLine = 0;
  private count = 0;

  constructor(
    path: string,
    private readonly options: TableOptions = {},
  ) {
    this.source = openSource(path, options);
    try {
      const { records, width, doubts } = this.source;
      this.records = records;
      if (options.header !== "none") {
        if (!records.next()) throw new DataError("it has no header, and no records");
        records.kinds?.forEach((_, index) => void this.refuseUncalculated(index));
        this.columns = records.fields().map((name) => name.trim());
        this.width = width ?? this.columns.length;
        this.columns.length = Math.min(this.columns.length, this.width);
        this.firstLine = records.line;
      }
      if (options.footer)
        this.records = withoutFooter(records, options.footer, (first) => this.doubtFooter(first));
      for (const doubt of doubts) options.onDoubt?.(doubt);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** False if an option, the line `sep=;` or the format of the file settles how it is split. */
  get isDelimiterGuessed(): boolean {
    return this.source.isDelimiterGuessed;
  }

  /** The lines above the header that were taken for a title. */
  get titles(): readonly StoredRecord[] {
    return this.source.titles;
  }

  /** Where the current record starts. */
  get line(): number {
    return this.records.line;
  }

  /** Of the current record, in a workbook. */
  get kinds(): CellKinds | undefined {
    return this.records.kinds;
  }

  /** Of the current record. In a workbook, and after a delimiter that ends each record, it can exceed `width`. */
  get fieldCount(): number {
    return this.records.width;
  }

  next(): boolean {
    const { records } = this;
    if (!records.next()) {
      this.doubtLastRow();
      return false;
    }
    this.count++;
    if (records.width !== this.width) this.meetOtherWidth();
    return true;
  }

  /** `index` counts from 0. */
  field(index: number): string {
    if (this.records.kinds) this.refuseUncalculated(index);
    return index < this.records.width ? this.records.field(index) : "";
  }

  /** The current record's fields. A short record is padded to `width`, unless ragged records are kept. */
  fields(): string[] {
    this.records.kinds?.forEach((_, index) => void this.refuseUncalculated(index));
    const fields = this.records.fields();
    const missing = this.options.keepsRaggedRecords ? 0 : this.width - fields.length;
    return missing > 0 ? [...fields, ...Array<string>(missing).fill("")] : fields;
  }

  close(): void {
    this.source.close();
  }

  private refuseUncalculated(index: number): void {
    if (this.records.kinds?.[index] !== "uncalculated") return;
    const cell = `${columnLetters(index)}${this.line}`;
    throw new DataError(
      `the formula in ${cell} has no stored result; open the workbook in a spreadsheet program and save it`,
      this.line,
    );
  }

  private meetOtherWidth(): void {
    const { records, width } = this;
    if (width === 0) {
      this.width = this.source.width ?? records.width;
      this.firstLine = records.line;
      return;
    }
    const isPadded = this.options.padsRecords && records.width < width;
    if (isPadded || this.options.keepsRaggedRecords || this.source.delimiter === undefined) return;
    throw this.ragged();
  }

  private ragged(): DataError {
    const { records, columns, width, firstLine } = this;
    const { line, width: found } = records;
    const model = columns.length === width ? `the header on line ${firstLine} has` : "those before it have";
    const name = delimiterName(this.source.delimiter ?? NO_DELIMITER);
    const message = `the record has ${plural(found, "field")}, but ${model} ${width} (delimiter: ${name})`;
    return new DataError(message, line, this.adviceOnRagged(line, found));
  }

  private adviceOnRagged(line: number, found: number): string {
    const { width, count, options } = this;
    const hasHeader = options.header !== "none";
    const advice: string[] = [];
    if (count <= (hasHeader ? 1 : 2)) {
      advice.push(`${hasHeader ? `Header=${line}` : `Skip=${line - 1}`} if the table starts here`);
    }
    const following = this.countFollowing();
    if (following !== undefined)
      advice.push(`Footer=${(options.footer ?? 0) + following + 1} if it ends before`);
    advice.push(found < width ? "Ragged=pad to fill short records" : "Delimiter= if that is the wrong one");
    return `give ${advice.join(", or ")}`;
  }

  /** How many records follow, if they are as few as a footer has. */
  private countFollowing(): number | undefined {
    try {
      for (let count = 0; count < MAX_FOOTER_RECORDS; count++) if (!this.records.next()) return count;
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
    }
    return undefined;
  }

  private doubtFooter({ line, fields }: StoredRecord): void {
    if (this.count === 0 || !isLikeRecord(fields, this.records.fields())) return;
    const message = `has a row on line ${line} that looks like the records above it, but Footer= passes over it`;
    this.options.onDoubt?.({ kind: "footer", message });
  }

  private doubtLastRow(): void {
    const { footer, onDoubt } = this.options;
    const label = this.count > 1 && footer === undefined ? totalLabel(this.records.fields()) : undefined;
    if (label === undefined) return;
    const row = `a row labelled ${JSON.stringify(label.slice(0, 40))} on line ${this.line}`;
    onDoubt?.({
      kind: "total",
      message: `ends with ${row}, which was read as a record; give Footer=1 to pass over it, or Footer=0 to keep it`,
    });
  }
}

export interface Table {
  columns: string[];
  rows: { line: number; fields: string[] }[];
}

/** A whole table at once. With a header, each row has one field for each column. */
export function readTable(path: string, options: TableOptions = {}): Table {
  const table = new TableReader(path, options);
  try {
    const { columns } = table;
    const rows: Table["rows"] = [];
    while (table.next()) {
      rows.push({ line: table.line, fields: table.fields().slice(0, columns.length || undefined) });
    }
    return { columns, rows };
  } finally {
    table.close();
  }
}

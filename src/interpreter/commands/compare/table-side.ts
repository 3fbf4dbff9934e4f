import { type CellKinds, isFilled } from "../../../files/csv/records.js";
import { DataError, type TableOptions, TableReader } from "../../../files/csv/table.js";
import { formatCount } from "../../../text/format.js";
import { quote, ScriptError } from "../../script-error.js";
import { attempt, explained } from "../file/access.js";
import { DecimalMarks } from "../rows/decimal-marks.js";
import { readingsOf } from "../rows/number-spelling.js";

/** Stands between the fields of a packed row. A field that holds it is refused. */
const SEPARATOR = "\0";

/** The compared fields of a record. One string takes far less memory than an array of them, and compares at once. */
export interface PackedRow {
  fields: string;
  line: number;
  kinds: CellKinds | undefined;
}

export const unpack = (packed: string): string[] => packed.split(SEPARATOR);

/** One of the two tables that `TST.Table` compares. The caller closes it. */
export class TableSide {
  /** The columns' names, or their numbers in a table without a header. */
  readonly names: readonly string[];
  private readonly table: TableReader;
  private readonly marks: DecimalMarks;
  /** A table without a header shows its width only in its first record, which is therefore read ahead. */
  private readAhead: boolean | undefined;
  private readonly scratch: string[] = [];

  constructor(
    readonly file: string,
    options: TableOptions,
  ) {
    this.table = attempt(`read ${file}`, () => new TableReader(file, options));
    this.marks = new DecimalMarks(file, options);
    try {
      if (options.header === "none") this.readAhead = this.next();
    } catch (error) {
      this.close();
      throw error;
    }
    const { columns, width } = this.table;
    this.names =
      options.header === "none" ? Array.from({ length: width }, (_, at) => String(at + 1)) : columns;
  }

  /** The text above the header, which no check sees. */
  get title(): string {
    return this.table.titles.map(({ fields }) => fields.filter(isFilled).join(" ").trim()).join("\n");
  }

  get line(): number {
    return this.table.line;
  }

  next(): boolean {
    const { table, readAhead } = this;
    if (readAhead !== undefined) {
      this.readAhead = undefined;
      return readAhead;
    }
    try {
      if (!table.next()) return false;
      if (this.names && table.fieldCount > this.names.length) this.refuseFieldsBeyondColumns();
      return true;
    } catch (error) {
      throw explained(`read ${this.file}`, error);
    }
  }

  /** The current record's fields in those columns, as one string. */
  pack(columns: readonly number[]): string {
    const { scratch } = this;
    try {
      if (columns.length === 1) return this.field(columns[0] as number);
      if (scratch.length !== columns.length) scratch.length = columns.length;
      for (let at = 0; at < columns.length; at++) scratch[at] = this.field(columns[at] as number);
      return scratch.join(SEPARATOR);
    } catch (error) {
      throw explained(`read ${this.file}`, error);
    }
  }

  row(columns: readonly number[]): PackedRow {
    return { fields: this.pack(columns), line: this.table.line, kinds: this.table.kinds };
  }

  /** A field of `row` as a plain decimal, or undefined if it is no number. */
  numberIn(row: PackedRow, column: number, text: string): string | undefined {
    if (row.kinds?.[column] === "number") return text;
    const readings = readingsOf(text);
    const mark = this.marks.markFor(readings, column);
    if (mark) return readings[mark];
    throw new ScriptError(
      `${quote(text)} on line ${formatCount(row.line)} of ${this.file} can be ${readings["."]} or ${readings[","]}: ` +
        "give the option Decimal=point or Decimal=comma",
    );
  }

  close(): void {
    this.table.close();
  }

  private field(column: number): string {
    const text = this.table.field(column);
    if (text.includes(SEPARATOR))
      throw new DataError("it holds NUL characters, so it is not text", this.line);
    return text;
  }

  /** Refuses a record with more filled fields than there are columns, as those would not be compared. */
  private refuseFieldsBeyondColumns(): void {
    const { table, names } = this;
    for (let column = names.length; column < table.fieldCount; column++) {
      if (table.field(column).trim() === "") continue;
      throw new DataError(
        `it has a value in column ${column + 1}, beyond the table's ${names.length}`,
        table.line,
      );
    }
  }
}

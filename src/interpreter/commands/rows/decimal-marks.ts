import { type TableOptions, TableReader } from "../../../files/csv/table.js";
import { plainNumber } from "../../runtime/values/decimals.js";
import { attempt } from "../file/access.js";
import { type Readings, readingsOf } from "./number-spelling.js";
import type { DecimalMark } from "./options.js";

/** Settles whether `1,234` in a table is above a thousand or below two. */
export class DecimalMarks {
  /** The decimal marks that each column's values prove, by the column's index. */
  private readonly proven = new Map<number, Set<DecimalMark>>();

  constructor(
    private readonly file: string,
    private readonly options: TableOptions,
  ) {}

  /** The mark by which to read a field of that column. Undefined if it has two readings, and nothing tells which. */
  markFor({ ".": withPoint, ",": withComma }: Readings, column: number): DecimalMark | undefined {
    if (this.options.decimal) return this.options.decimal;
    if (withPoint === undefined) return ",";
    if (withComma === undefined || withPoint === withComma) return ".";
    const marks = this.proven.get(column) ?? attempt(`read ${this.file}`, () => this.scan(column));
    this.proven.set(column, marks);
    return marks.size === 1 ? marks.values().next().value : undefined;
  }

  private scan(column: number): Set<DecimalMark> {
    const marks = new Set<DecimalMark>();
    const table = new TableReader(this.file, { ...this.options, onDoubt: undefined });
    try {
      while (marks.size < 2 && table.next()) {
        // A workbook's number cells say nothing about how its texts are spelled.
        if (table.kinds?.[column]) continue;
        const text = table.field(column);
        const provesNothingNew = !text.includes(",") && (marks.has(".") || !text.includes("."));
        if (provesNothingNew && !Number.isNaN(plainNumber(text))) continue;
        const { ".": withPoint, ",": withComma } = readingsOf(text);
        if (!withPoint !== !withComma) marks.add(withPoint ? "." : ",");
      }
      return marks;
    } finally {
      table.close();
    }
  }
}

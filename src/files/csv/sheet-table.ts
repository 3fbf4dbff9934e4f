import { Workbook } from "../workbook/workbook.js";
import { givenStart, type LayoutOptions, placeTable } from "./layout.js";
import { isFilled, type StoredRecord, StoredRecords } from "./records.js";
import { SAMPLE_RECORDS } from "./sample.js";
import type { TableSource } from "./table-source.js";

export interface SheetOptions extends LayoutOptions {
  /** The name of a workbook's sheet. */
  sheet?: string | undefined;
  onRead?: ((bytes: number) => void) | undefined;
}

/** A sheet of a workbook. */
export function openSheetTable(path: string, options: SheetOptions): TableSource {
  const workbook = new Workbook(path, options.onRead);
  try {
    const rows = wantedRows(workbook.rows(options.sheet), options);
    const next = (): StoredRecord | undefined => rows.next().value;
    const { footer = 0 } = options;
    const ahead: StoredRecord[] = [];
    for (let row = next(); row; row = ahead.length < SAMPLE_RECORDS + footer ? next() : undefined)
      ahead.push(row);
    const sample = ahead.slice(0, Math.max(1, ahead.length - footer));
    const { firstLine, titles, doubts } = placeTable(withoutMargin(sample), options);
    const inTable = ({ line }: StoredRecord): boolean => line >= firstLine;
    const width = widthOf(sample.filter(inTable));
    const waiting = ahead.filter(inTable).map((row) => padded(row, width));
    const records = new StoredRecords(() => waiting.shift() ?? next());
    return {
      records,
      delimiter: undefined,
      isDelimiterGuessed: false,
      width,
      titles,
      doubts,
      close: () => workbook.close(),
    };
  } catch (error) {
    workbook.close();
    throw error;
  }
}

function* wantedRows(
  rows: Iterable<StoredRecord>,
  options: SheetOptions,
): Generator<StoredRecord, undefined> {
  const { comment, trim } = options;
  const start = givenStart(options) ?? 1;
  for (const row of rows) {
    if (row.line < start || (comment && row.fields[0]?.startsWith(comment))) continue;
    yield trim ? { ...row, fields: row.fields.map((field) => field.trim()) } : row;
  }
  return undefined;
}

const widthOf = (rows: StoredRecord[]): number => Math.max(0, ...rows.map(({ fields }) => fields.length));

const padded = (row: StoredRecord, width: number): StoredRecord => ({
  ...row,
  fields: [...row.fields, ...Array<string>(Math.max(0, width - row.fields.length)).fill("")],
});

/** Empty columns on the left would make a title look as wide as the table. */
function withoutMargin(rows: StoredRecord[]): StoredRecord[] {
  const margin = Math.min(...rows.map(({ fields }) => fields.findIndex(isFilled)));
  const width = widthOf(rows);
  return rows.map((row) => ({ line: row.line, fields: padded(row, width).fields.slice(margin) }));
}

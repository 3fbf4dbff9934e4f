// Works out from the start of a file what its delimiter is and where its table begins.

import { DataError } from "../data-error.js";
import { piecesOf } from "../line-reader.js";
import { type Dialect, RecordReader } from "./record-reader.js";

/** Of two that fit equally well, the first is less likely to be part of the text. */
const DELIMITERS = ["\t", ";", "|", ","];
/** For a file of one column. No line holds it. */
const NO_DELIMITER = "\n";
const SAMPLE_RECORDS = 60;
const MAX_TITLE_RECORDS = 20;
const SEP_LINE = /^"?sep=([^\r\n])"?[,;\t]*(?:\r\n|\r|\n|$)/i;
const NUMBER_OR_DATE = /^[^\p{L}]*\d[^\p{L}]*$/u;

export interface LayoutOptions {
  delimiter?: string | undefined;
  /** The line that the header is on, or that there is none. */
  header?: number | "none" | undefined;
  quotes?: boolean | undefined;
  trim?: boolean | undefined;
  comment?: string | undefined;
}

export interface Layout extends Dialect {
  /** The line of the header; without one, a line at or before the first record. */
  firstLine: number;
  /** How many fields each record has, where a delimiter ends either the header or all records. */
  width?: number | undefined;
}

interface SampleRecord {
  line: number;
  fields: string[];
}

interface Reading {
  delimiter: string;
  /** From the header on. */
  table: SampleRecord[];
  titles: number;
  /** The share of the records that are as wide as the header. */
  fit: number;
}

export function detectLayout(sample: string, options: LayoutOptions): Layout {
  const { header, comment, quotes = true } = options;
  const declared = SEP_LINE.exec(sample)?.[1];
  const start = typeof header === "number" ? header : declared ? 2 : 1;
  const given = options.delimiter ?? declared;
  const readings = (given ? [given] : DELIMITERS).map((delimiter): Reading => {
    const { records, isBroken } = readSample(sample, { delimiter, quotes, comment, trim: false }, start);
    const titles = header === undefined ? countTitles(records) : 0;
    const table = records.slice(titles);
    const width = recordWidth(table) ?? table[0]?.fields.length;
    const fitting = table.filter(({ fields }, index) => index === 0 || fields.length === width).length;
    return { delimiter, table, titles, fit: fitting / (table.length + Number(isBroken)) };
  });
  const best = readings
    .filter(({ table }) => given || (table[0]?.fields.length ?? 0) > 1)
    .sort((a, b) => b.fit - a.fit || a.titles - b.titles)[0];
  const [first] = best?.table ?? [];
  return {
    delimiter: best?.delimiter ?? NO_DELIMITER,
    quotes,
    comment,
    trim: options.trim ?? isPadded(first?.fields ?? []),
    firstLine: first?.line ?? start,
    width: best && header !== "none" ? recordWidth(best.table) : undefined,
  };
}

function readSample(
  sample: string,
  dialect: Dialect,
  start: number,
): { records: SampleRecord[]; isBroken: boolean } {
  const reader = new RecordReader(piecesOf(sample), dialect);
  const records: SampleRecord[] = [];
  reader.skipTo(start);
  try {
    while (records.length < SAMPLE_RECORDS && reader.next()) {
      records.push({ line: reader.line, fields: reader.fields() });
    }
    return { records, isBroken: false };
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    return { records, isBroken: true };
  }
}

const isFilled = (field: string): boolean => field.trim() !== "";
const filledWidth = ({ fields }: SampleRecord): number => fields.findLastIndex(isFilled) + 1;
const countValues = ({ fields }: SampleRecord): number =>
  fields.filter((field) => NUMBER_OR_DATE.test(field)).length;

/** How many records stand above the header. In doubt none do, and the table is then refused as ragged. */
function countTitles(records: SampleRecord[]): number {
  for (let count = 1; count < Math.min(records.length, MAX_TITLE_RECORDS + 1); count++) {
    const [above, header, next] = [
      records.slice(0, count),
      records[count] as SampleRecord,
      records[count + 1],
    ];
    const width = filledWidth(header);
    const widest = Math.max(...above.map(filledWidth));
    if (width <= widest || (next && next.fields.length < width)) continue;
    const values = countValues(header);
    const isUnlikeData = next !== undefined && values < countValues(next);
    const isSetApart = header.line > (above.at(-1) as SampleRecord).line + 1;
    const isComment = above.every(({ fields }) => fields[0]?.startsWith("#"));
    const isPlainTitle = widest === 1 || isSetApart || isComment;
    // A header with unnamed last columns is as narrow as a title that a spreadsheet has filled up.
    const isClearlyNarrower = widest * 2 <= width && values === 0;
    if (isPlainTitle ? values === 0 || (isUnlikeData && isSetApart) : isUnlikeData && isClearlyNarrower) {
      return count;
    }
  }
  return 0;
}

/** Some programs end the header with a delimiter but not the records, or the other way round. */
function recordWidth([header, ...records]: SampleRecord[]): number | undefined {
  const width = records[0]?.fields.length;
  if (!header || width === undefined || records.some(({ fields }) => fields.length !== width))
    return undefined;
  if (width < header.fields.length) return width >= filledWidth(header) ? width : undefined;
  // One record alone may have an empty last field and a stray delimiter before it.
  const endsEmpty = records.length > 1 && records.every((each) => filledWidth(each) <= header.fields.length);
  return endsEmpty ? width : undefined;
}

/** A file with spaces after its delimiters, or with aligned columns, shows that in its first line. */
function isPadded(fields: string[]): boolean {
  const padded = fields.filter((field) => field !== field.trim()).length;
  return padded > 0 && padded * 2 >= fields.length;
}

// Reads the rows of a `--pairs` table. A misread pair damages files, so where a script would get a warning, this
// refuses.

import path from "node:path";
import { DETECTED_DELIMITERS, delimiterName } from "../files/csv/delimiters.js";
import { filledWidth, type StoredRecord } from "../files/csv/records.js";
import { DataError, readTable, type TableOptions, TableReader } from "../files/csv/table.js";
import { describeDoubt, type TextEncoding } from "../files/encodings/encoding.js";

const HEADINGS =
  /^(old|from|find|search|before|source|original|pattern|alt|von|suchen?|ancien)([ _]?(name|text|value|for))?\n(new|to|replace|replacement|after|target|neu|nach|ersetzen|nouveau)([ _]?(name|text|value|with))?$/i;
const MAX_TITLE_ROWS = 5;

export interface PairsTableOptions {
  /** Whether the first row holds headings. Undefined: no, but refuse a row that looks so. */
  header: boolean | undefined;
  delimiter?: string | undefined;
  sheet?: string | undefined;
  encoding?: string | undefined;
}

/** Without the headings. Throws a DataError. */
export function readPairRows(file: string, options: PairsTableOptions): StoredRecord[] {
  const rows = readInOneWay(file, options);
  if (options.header !== false) refuseTitle(rows, options.header === true);
  if (options.header) return rows.slice(1);
  const [first] = rows;
  if (options.header === undefined && first && rows.length > 1 && isHeadings(first)) {
    throw new DataError(
      "this row looks like headings; add --header to skip it, or --no-header if it is a pair",
      first.line,
    );
  }
  return rows;
}

const isHeadings = ({ fields }: StoredRecord): boolean =>
  HEADINGS.test(
    fields
      .map((field) => field.trim())
      .join("\n")
      .trim(),
  );
const isPair = ({ fields }: StoredRecord): boolean => fields.length >= 2 && filledWidth(fields) <= 2;

function readInOneWay(file: string, { delimiter, sheet, encoding }: PairsTableOptions): StoredRecord[] {
  const options: TableOptions = {
    header: "none",
    trim: false,
    sheet,
    encoding,
    onDetect: refuseDoubtfulEncoding,
  };
  const read = (each: string | undefined): StoredRecord[] =>
    readTable(file, { ...options, delimiter: each }).rows;
  if (delimiter || hasCertainDelimiter(file, options)) return read(delimiter);

  // A delimiter that splits every row is a candidate even if some rows are no pairs: those may be mistakes.
  const candidates = Object.values(DETECTED_DELIMITERS).filter((each) => {
    const rows = rowsIfReadable(file, { ...options, delimiter: each, keepsRaggedRecords: true });
    return rows.every(({ fields }) => fields.length > 1) && rows.some(isPair);
  });
  if (candidates.length <= 1) return read(candidates[0]);
  if (candidates.includes("\t") && path.extname(file).toLowerCase() === ".tsv") return read("\t");
  const flags = candidates.map((each) => `--delimiter ${delimiterName(each)}`).join(" or ");
  throw new DataError(`its rows can be split in more than one way; add ${flags}`);
}

function refuseDoubtfulEncoding(encoding: TextEncoding): void {
  if (encoding.alternatives)
    throw new Error(`${describeDoubt(encoding)}; add --encoding, or save it as UTF-8`);
}

function rowsIfReadable(file: string, options: TableOptions): StoredRecord[] {
  try {
    return readTable(file, options).rows;
  } catch (error) {
    if (error instanceof DataError) return [];
    throw error;
  }
}

function hasCertainDelimiter(file: string, options: TableOptions): boolean {
  const table = new TableReader(file, options);
  table.close();
  return !table.isDelimiterGuessed;
}

/** A title would be applied as a pair, or be skipped in place of the headings, which are then applied. */
function refuseTitle(rows: StoredRecord[], skipsFirst: boolean): void {
  const [first, second] = rows;
  if (!first || !second || isHeadings(first)) return;
  const isTitle = ({ fields, line }: StoredRecord, index: number): boolean =>
    filledWidth(fields) === 1 || fields[1]?.startsWith(" ") === true || rows[index + 1]?.line !== line + 1;
  const headings = rows.slice(0, MAX_TITLE_ROWS + 1).findIndex(isHeadings);
  const isAboveHeadings = headings > 0 && (skipsFirst || rows.slice(0, headings).every(isTitle));
  // Headings name both columns. `Renames, April 2031` does not.
  const isSentence = ({ fields }: StoredRecord): boolean => /^ \S+ \S|^ \d/.test(fields[1] ?? "");
  const isNoHeadings =
    skipsFirst && (filledWidth(first.fields) === 1 || (isSentence(first) && !isSentence(second)));
  if (!isAboveHeadings && !isNoHeadings) return;
  const advice = skipsFirst ? "--header skips one row only" : "add --no-header if every row is a pair";
  throw new DataError(
    `this row looks like a title, and not like headings or a pair; remove it (${advice})`,
    first.line,
  );
}

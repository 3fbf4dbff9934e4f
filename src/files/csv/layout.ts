// Works out from the start of a file what its delimiter is and where its table begins. Every reading is weighed:
// each delimiter and none, with each number of title lines. The cheapest is taken, and if another comes close, the
// layout says so and names the options that settle it.

import { piecesOf } from "../line-reader.js";
import { DETECTED_DELIMITERS, delimiterName, NO_DELIMITER } from "./delimiters.js";
import { type Dialect, RecordReader } from "./record-reader.js";
import type { StoredRecord } from "./records.js";
import { type Knowledge, type Sample, sampleOf } from "./sample.js";
import { bareLine } from "./weigh-delimiter.js";
import { type Reading, recordWidth, weighReading } from "./weigh-reading.js";

const MAX_TITLE_RECORDS = 30;
/** A reading that costs this much less than every other is beyond doubt. */
const CLEAR_LEAD = 2;
/** A reading that drops lines or splits none is in doubt from this cost on, however bad the others are. */
const POOR_COST = 5;
/** A table with a footer, or with a damaged record, still counts against a poor reading. */
const MAX_RIVAL_MISFITS = 0.25;
const SEP_LINE = /^"?sep=([^\r\n])"?[,;\t]*(?:\r\n|\r|\n|$)/i;

export interface LayoutOptions {
  delimiter?: string | undefined;
  /** The line of the header, or `none` for a table without one. */
  header?: number | "none" | undefined;
  /** How many lines stand above the table. */
  skip?: number | undefined;
  /** How many records at the end are no part of the table. */
  footer?: number | undefined;
  quotes?: boolean | undefined;
  trim?: boolean | undefined;
  comment?: string | undefined;
  /** Whether a record that is too short gets empty fields. */
  padsRecords?: boolean | undefined;
  /** The decimal mark of the numbers. */
  decimal?: "." | "," | undefined;
}

/** A sign that a table may have been read wrongly. */
export interface TableDoubt {
  kind: "layout" | "header" | "total" | "footer";
  /** Worded to follow the file's name. */
  message: string;
}

export interface Placement {
  /** The line of the header; without one, a line at or before the first record. */
  firstLine: number;
  /** The records above it that were taken for a title. */
  titles: StoredRecord[];
  doubts: TableDoubt[];
}

export interface Layout extends Dialect, Placement {
  isDelimiterGuessed: boolean;
  /** How many fields each record has, where a delimiter ends either the header or all records. */
  width?: number | undefined;
}

/** The line that the user says the table starts on. */
export function givenStart({ header, skip }: LayoutOptions): number | undefined {
  return typeof header === "number" ? header : skip === undefined ? undefined : skip + 1;
}

export function detectLayout(text: string, options: LayoutOptions): Layout {
  const { comment, quotes = true, footer = 0 } = options;
  const declared = SEP_LINE.exec(text)?.[1];
  const start = givenStart(options) ?? (declared ? 2 : 1);
  const given = options.delimiter ?? declared;
  const detected = Object.values(DETECTED_DELIMITERS).filter((delimiter) => text.includes(delimiter));
  const lines = text.split(/\r\n|\r|\n/);
  const samples = (given ? [given] : [...detected, NO_DELIMITER]).map((delimiter): Sample => {
    const keepsEmptyQuotation = delimiter === NO_DELIMITER;
    const reader = new RecordReader(piecesOf(text), {
      delimiter,
      quotes,
      comment,
      trim: false,
      keepsEmptyQuotation,
    });
    reader.skipTo(start);
    const { records, isBroken } = sampleOf(reader, footer);
    return {
      delimiter,
      records,
      isBroken,
      lines: records.map(({ line }) => bareLine(lines[line - 1] ?? "")),
    };
  });
  // Leaves out delimiters that the first row lacks: they give the same table as no delimiter, or a ragged
  // one.
  const splitsFirstRow = ({ delimiter, table }: Reading): boolean =>
    given !== undefined || delimiter === NO_DELIMITER || table[0]?.fields.length !== 1;
  const { best, doubts } = choose(weighAll(samples, options).filter(splitsFirstRow), options);
  const [first] = best.table;
  return {
    delimiter: best.delimiter ?? NO_DELIMITER,
    isDelimiterGuessed: given === undefined,
    quotes,
    comment,
    trim: options.trim ?? isPadded(first?.fields ?? []),
    keepsEmptyQuotation: first?.fields.length === 1,
    firstLine: best.titles.length > 0 && first ? first.line : start,
    width: options.header === "none" ? undefined : recordWidth(best.table),
    titles: best.titles,
    doubts,
  };
}

/** Where the table begins among the first rows of a workbook's sheet. */
export function placeTable(records: StoredRecord[], options: LayoutOptions): Placement {
  const sample: Sample = { delimiter: undefined, records, isBroken: false, lines: [] };
  const { best, doubts } = choose(weighAll([sample], options), options);
  return { firstLine: best.table[0]?.line ?? 1, titles: best.titles, doubts };
}

function weighAll(samples: Sample[], options: LayoutOptions): Reading[] {
  const known: Knowledge = {
    hasHeader: options.header !== "none",
    padsRecords: options.padsRecords === true,
    hasDecimalComma: options.decimal === ",",
  };
  const mostTitles = givenStart(options) === undefined ? MAX_TITLE_RECORDS : 0;
  return samples.flatMap((sample) => {
    const readings: Reading[] = [];
    for (let titles = 0; titles <= mostTitles; titles++) {
      const reading = weighReading(sample, titles, known);
      if (reading) readings.push(reading);
    }
    return readings;
  });
}

function choose(readings: Reading[], options: LayoutOptions): { best: Reading; doubts: TableDoubt[] } {
  const ranked = readings.toSorted((a, b) => a.cost - b.cost);
  const best = ranked.find((reading) => reading.mayBeTaken) as Reading;
  const isBold = best.titles.length > 0 || best.delimiter === NO_DELIMITER;
  const isPoor = isBold && best.cost >= POOR_COST;
  const isRival = (other: Reading): boolean => {
    if (other === best || other.table.length === 0) return false;
    if (best.startsWithTitle && other.titles.length > best.titles.length) return true;
    if (findsMoreValues(other, best)) return true;
    if (isPoor) return other.misfitShare <= MAX_RIVAL_MISFITS;
    return other.cost < best.cost + CLEAR_LEAD && other.misfitShare === 0;
  };
  const rival = ranked.find(isRival);
  const doubts: TableDoubt[] = [];
  if (rival) doubts.push(layoutDoubt(best, rival, options));
  if (best.hasRecordAsHeader && typeof options.header !== "number") doubts.push(headerDoubt(best));
  return { best, doubts };
}

/** Whether `other` splits off a column of numbers, dates or the like, which `best` leaves inside its texts. */
function findsMoreValues(other: Reading, best: Reading): boolean {
  if (!other.hasColumnOfValues || best.hasColumnOfValues) return false;
  // Titles and a footer can outnumber a short table. But in one column, a comma may be a decimal one.
  if (best.delimiter === NO_DELIMITER) return other.delimiter !== ",";
  return other.delimiter !== best.delimiter && other.titles.length === best.titles.length;
}

function layoutDoubt(best: Reading, rival: Reading, { header }: LayoutOptions): TableDoubt {
  const differs = (part: (reading: Reading) => unknown): boolean => part(best) !== part(rival);
  const lineOf = ({ table }: Reading): number => table[0]?.line ?? 1;
  const optionsFor = (reading: Reading): string => {
    const delimiter = `Delimiter=${delimiterName(reading.delimiter ?? NO_DELIMITER)}`;
    const start = header === "none" ? `Skip=${lineOf(reading) - 1}` : `Header=${lineOf(reading)}`;
    return [differs((each) => each.delimiter) && delimiter, differs(lineOf) && start]
      .filter(Boolean)
      .join(";");
  };
  return {
    kind: "layout",
    message: `was read as with ${optionsFor(best)}, but ${optionsFor(rival)} fits too; give the right one as an option`,
  };
}

function headerDoubt({ table, titles }: Reading): TableDoubt {
  const line = table[0]?.line ?? 1;
  const without = titles.length > 0 ? `Header=none;Skip=${line - 1}` : "Header=none";
  return {
    kind: "header",
    message: `has a header on line ${line} that looks like a record; give ${without} if it is one, or else Header=${line}`,
  };
}

/** A file with spaces after its delimiters, or with aligned columns, shows that in its first line. */
function isPadded(fields: string[]): boolean {
  const padded = fields.filter((field) => field !== field.trim()).length;
  return padded > 0 && padded * 2 >= fields.length;
}

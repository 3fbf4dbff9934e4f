// How much speaks against one reading of a file's first records. The costs only mean something beside each
// other: layout.ts takes the cheapest reading, and doubts it when another is close.

import { filledWidth, isFilled, isSetApart, type StoredRecord } from "./records.js";
import {
  type HeaderSigns,
  headerSigns,
  isUsualColumnName,
  isWordedAsTitle,
  looksLikeRecord,
  valueKind,
} from "./row-kinds.js";
import { hasSpacesAfter, type Knowledge, type Sample } from "./sample.js";
import { weighDelimiter } from "./weigh-delimiter.js";

const COST = {
  /** The costs of taking lines above the header for titles. */
  title: {
    firstCell: 2,
    furtherCell: 1,
    /** Added for a cell that looks like a column's name, such as `result`. */
    likeColumnName: 3,
    comment: 0.25,
    /** For a block with a blank line below it, and then for each of its lines. */
    setApart: 1,
    setApartLine: 0.25,
    halfAsWide: 4,
    /** For a title that is as wide as the table, or nearly. */
    wide: 5,
    wideSetApart: 3,
    withoutRecords: 3,
    bareWord: 3,
  },
  header: { likeRecord: 1, likeRecordBelowTitle: 7, unnamedColumn: 2.5, mostUnnamed: 6 },
  /** For records of the wrong width: `any` counts once, and `all` times the share of such records. */
  misfit: { any: 1, all: 8 },
  unreadable: 10,
};
/** What speaks for a header. It is subtracted from the cost. */
const CREDIT = { contrast: 3, usualName: 1.5, mostNames: 3, otherCase: 1, mostCases: 2 };
/** A reading whose title lines cost more than this is not weighed. */
const MAX_TITLE_COST = { taken: 30, rival: 10 };

export interface Reading {
  delimiter: string | undefined;
  titles: StoredRecord[];
  /** The records from the header on. */
  table: StoredRecord[];
  cost: number;
  /** False if it would drop a line that may well be data. Such a reading can only raise doubt about another. */
  mayBeTaken: boolean;
  /** The share of the records at which reading would end with an error. */
  misfitShare: number;
  startsWithTitle: boolean;
  hasRecordAsHeader: boolean;
  /** Its rows, but for a last one, have the same fields, and one of those holds values such as numbers. */
  hasColumnOfValues: boolean;
}

/** The reading in which the first `titleCount` records stand above the table. */
export function weighReading(sample: Sample, titleCount: number, known: Knowledge): Reading | undefined {
  const { delimiter, records, isBroken } = sample;
  const [titles, table] = [records.slice(0, titleCount), records.slice(titleCount)];
  const [first, ...rest] = table;
  const reading = {
    delimiter,
    titles,
    table,
    mayBeTaken: true,
    misfitShare: Number(isBroken),
    startsWithTitle: false,
    hasRecordAsHeader: false,
    hasColumnOfValues: false,
  };
  if (!first) return titleCount > 0 ? undefined : { ...reading, cost: isBroken ? COST.unreadable : 0 };
  const above = weighTitles(titles, first, rest[0]);
  if (above.cost > (above.doubt === "always" ? MAX_TITLE_COST.rival : MAX_TITLE_COST.taken)) return undefined;

  const width = (known.hasHeader && recordWidth(table)) || first.fields.length;
  const isMisfit = ({ fields }: StoredRecord): boolean =>
    delimiter !== undefined && (known.padsRecords ? fields.length > width : fields.length !== width);
  const misfits = rest.filter(isMisfit).length + Number(isBroken);
  const body = rest.filter((record) => !isMisfit(record)).map(({ fields }) => fields);
  const signs = known.hasHeader ? headerSigns(first.fields, body) : undefined;
  const hasRecordAsHeader = signs !== undefined && looksLikeRecord(signs);
  const credit = signs && !hasRecordAsHeader ? headerCredit(signs) : 0;

  let cost = above.cost - credit + weighDelimiter(sample, titleCount, known, hasRecordAsHeader);
  const misfitShare = misfits && misfits / (rest.length + Number(isBroken));
  if (misfits > 0) cost += COST.misfit.any + COST.misfit.all * misfitShare;
  if (hasRecordAsHeader) cost += titleCount > 0 ? COST.header.likeRecordBelowTitle : COST.header.likeRecord;
  // One word above rows that are all alike may as well name a column of lists.
  const isBareWord =
    titles.length === 1 && !hasSpacesAfter(first.fields) && /^\p{L}+$/u.test(titles[0]?.fields.join() ?? "");
  if (isBareWord && credit === 0 && !isSetApart(titles[0] as StoredRecord, first))
    cost += COST.title.bareWord;
  if (known.hasHeader) cost += weighUnnamedColumns(first.fields, body);
  const isEvident = above.doubt === "none" || (above.doubt === "unless clear" && credit >= CREDIT.contrast);
  const mayBeTaken = titleCount === 0 || (known.hasHeader && isEvident);
  return {
    ...reading,
    cost,
    mayBeTaken,
    misfitShare,
    hasRecordAsHeader,
    hasColumnOfValues:
      !isBroken && !rest.slice(0, -1).some(isMisfit) && hasColumnOfValues(first.fields, body),
    startsWithTitle: startsWithTitle(table, known),
  };
}

function hasColumnOfValues(first: string[], body: string[][]): boolean {
  const isOfValues = (field: string, index: number): boolean =>
    valueKind(field) !== undefined && body.every((fields) => valueKind(fields[index] ?? "") !== undefined);
  return first.length > 1 && body.length > 0 && first.some(isOfValues);
}

/** Whether the first row, which this reading keeps in the table, looks like a title. */
function startsWithTitle([first, ...rest]: StoredRecord[], { hasHeader }: Knowledge): boolean {
  const [second, third] = rest;
  if (!first || !second) return false;
  const written = first.fields.slice(0, filledWidth(first.fields));
  const text = written.join(",");
  const below = rest.map(({ fields }) => fields);
  if (written.length > 1) {
    const isSentence = hasSpacesAfter(written) && isWordedAsTitle(text);
    return isSentence && ((hasHeader && written.length === 2) || !below.some(hasSpacesAfter));
  }
  if (hasHeader && isUsualColumnName(text)) return false;
  if (first.fields.length > 1) {
    const mayBeTitle =
      hasHeader ||
      (valueKind(text) === undefined && below.slice(1).every((fields) => filledWidth(fields) > 1));
    return mayBeTitle && below.some((fields) => filledWidth(fields) > 1);
  }
  if (isSetApart(first, second) && !(third && isSetApart(second, third))) return true;
  if (hasHeader) return isWordedAsTitle(text) || hasNameAboveValues(below);
  const isAboveValues = headerSigns(written, below.slice(third ? 1 : 0)).contrasts > 0;
  return isAboveValues || (isWordedAsTitle(text) && !below.some(([other = ""]) => isWordedAsTitle(other)));
}

/** Whether one column begins with a text or two, and then holds only values. */
function hasNameAboveValues(rows: string[][]): boolean {
  const isValue = ([field = ""]: string[]): boolean => valueKind(field) !== undefined;
  const start = rows.findIndex(isValue);
  const values = rows.slice(start);
  if (start < 1 || start > 2 || values.length < 2 || !values.every(isValue)) return false;
  return headerSigns(rows[start - 1] as string[], values).contrasts > 0;
}

function headerCredit({ contrasts, usualNames, otherCases }: HeaderSigns): number {
  const unlike = contrasts > 0 ? CREDIT.contrast : Math.min(CREDIT.mostCases, otherCases * CREDIT.otherCase);
  return unlike + Math.min(CREDIT.mostNames, usualNames * CREDIT.usualName);
}

/** A first column without a name is usual: it holds the names of the rows. */
function weighUnnamedColumns(header: string[], body: string[][]): number {
  const unnamed = header.filter(
    (name, index) => index > 0 && !isFilled(name) && body.some((fields) => isFilled(fields[index] ?? "")),
  );
  return Math.min(COST.header.mostUnnamed, unnamed.length * COST.header.unnamedColumn);
}

interface Titles {
  cost: number;
  /** Whether the lines could be data: not at all, unless a clear header follows, or in any case. */
  doubt: "none" | "unless clear" | "always";
}

function weighTitles(titles: StoredRecord[], header: StoredRecord, next: StoredRecord | undefined): Titles {
  const last = titles.at(-1);
  if (!last) return { cost: 0, doubt: "none" };
  const { title } = COST;
  const width = filledWidth(header.fields);
  const isApart = isSetApart(last, header);
  const result: Titles = {
    cost: (isApart ? title.setApart : 0) + (next ? 0 : title.withoutRecords),
    doubt: "none",
  };
  titles.forEach(({ fields }, index) => {
    const written = fields.slice(0, filledWidth(fields));
    const [text = ""] = written;
    // `Sales report, April` is one cell above a table that has no spaces after its delimiters.
    const isSentence = hasSpacesAfter(written) && !hasSpacesAfter(header.fields);
    const cells = isSentence ? 1 : written.length;
    if (text.startsWith("#") && (cells === 1 || cells !== width)) result.cost += title.comment;
    else if (cells >= width && cells > 1) result.cost += isApart ? title.wideSetApart : title.wide;
    else if (isApart) result.cost += title.setApartLine;
    else if (cells === 1) result.cost += index === 0 ? title.firstCell : title.furtherCell;
    else result.cost += cells * 2 <= width ? title.halfAsWide : title.wide;
    const isName = cells === 1 && index === 0 && (/^[\p{Ll}_]+$/u.test(text) || isUsualColumnName(text));
    if (isName && !(isApart && width > 1)) result.cost += title.likeColumnName;

    const isPlain = cells === 1 || isApart || text.startsWith("#");
    if (cells >= width || (!isPlain && cells * 2 > width)) result.doubt = "always";
    else if ((!isPlain || (isSentence && fields.length === width)) && result.doubt === "none") {
      result.doubt = "unless clear";
    }
  });
  return result;
}

/** Some programs end the header with a delimiter but not the records, or the other way round. */
export function recordWidth([header, ...records]: StoredRecord[]): number | undefined {
  const width = records[0]?.fields.length;
  if (!header || width === undefined || records.some(({ fields }) => fields.length !== width))
    return undefined;
  if (width < header.fields.length) return width >= filledWidth(header.fields) ? width : undefined;
  // A single record proves nothing: it may have a stray delimiter and an empty last field.
  const endsEmpty =
    records.length > 1 && records.every(({ fields }) => filledWidth(fields) <= header.fields.length);
  return endsEmpty ? width : undefined;
}

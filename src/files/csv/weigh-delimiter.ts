// How much speaks against a delimiter: what it cuts apart that belongs together, and the other delimiters that it
// leaves inside fields. The costs are on the scale of weigh-reading.ts.

import { NO_DELIMITER } from "./delimiters.js";
import type { StoredRecord } from "./records.js";
import { valueKind } from "./row-kinds.js";
import { hasSpacesAfter, type Knowledge, type Sample } from "./sample.js";

const COST = {
  cut: {
    spaceAfter: 1,
    twoNames: 1.5,
    sentence: 2,
    brackets: 10,
    decimal: 3,
    declaredDecimal: 9,
    nameAboveAmounts: 6,
  },
  /** The cost of another delimiter that is left inside a field of the first row. */
  left: { "\t": 6, ";": 4, "|": 4, ",": 3 },
  /** For a table of one column: the cost of a delimiter in its name, and in its values, times their share. */
  oneColumn: { name: 12, firstValue: 6, proseName: 6, values: 8, proseValues: 4 },
};

const share = <T>(items: readonly T[], test: (item: T) => boolean): number =>
  items.length === 0 ? 0 : items.filter(test).length / items.length;

const DECIMAL_COMMA = /^\s*[-+]?(?:\d+|\d{1,3}(?:\.\d{3})+),\d+\s*$/;
const GROUPED_NUMBER = /^\s*[-+]?\p{Sc}?\d{1,3}(?:,\d{3})+(?:\.\d+)?\s*$/u;
const MAX_WEIGHED_LENGTH = 2000;

/** A line without its quotations and brackets, and without the `;` of `&auml;`. */
export const bareLine = (line: string): string =>
  line.slice(0, MAX_WEIGHED_LENGTH).replace(/"[^"]*"|\([^()]*\)|\[[^[\]]*\]|&#?\w+;/g, "x");

/** The delimiters in a field that belong to neither a number nor a sentence. */
function delimitersIn(field: string): ("\t" | ";" | "|" | ",")[] {
  if (DECIMAL_COMMA.test(field) || GROUPED_NUMBER.test(field) || valueKind(field) === "date") return [];
  return [...new Set(field.match(/\t|\||[,;](?! +(?!\d+ *(?:[,;]|$))\S)/g))] as ReturnType<
    typeof delimitersIn
  >;
}

export function weighDelimiter(
  sample: Sample,
  titleCount: number,
  known: Knowledge,
  isFirstARecord: boolean,
): number {
  const { delimiter, records, lines } = sample;
  if (delimiter === undefined) return 0;
  const hasHeader = known.hasHeader && !isFirstARecord;
  if (delimiter === NO_DELIMITER) return weighOneColumn(lines.slice(titleCount), hasHeader, known);
  const titleCost = weighLeftIn(lines.slice(0, Math.min(titleCount, 1)), delimiter);
  const table = records.slice(titleCount);
  const cutCost = weighCuts(table, lines.slice(titleCount), delimiter, known);
  return titleCost + cutCost + weighLeftIn(lines.slice(titleCount, titleCount + 1), delimiter);
}

function weighLeftIn(lines: string[], delimiter: string): number {
  const left = lines.flatMap((line) => line.split(delimiter).flatMap(delimitersIn));
  return Math.max(0, ...left.map((other) => COST.left[other]));
}

function weighOneColumn(lines: string[], hasHeader: boolean, known: Knowledge): number {
  const { name, firstValue, proseName, values: inValues, proseValues } = COST.oneColumn;
  const costOf = (line: string, delimited: number, prose: number): number => {
    if (delimitersIn(line).length > 0) return delimited;
    if (/[,;] /.test(line)) return prose;
    // Below a header with one name, `1,5` is one number. Without a header it may be two.
    return !hasHeader && !known.hasDecimalComma && line.includes(",") ? prose : 0;
  };
  const values = lines.slice(Number(hasHeader));
  const sum = values.reduce((total, line) => total + costOf(line, inValues, proseValues), 0);
  const first = lines[0] ?? "";
  const firstCost = hasHeader
    ? costOf(first, name, proseName)
    : // Whether lines are records of several fields or not, the first shows it.
      delimitersIn(first).length > 0
      ? firstValue
      : 0;
  return firstCost + sum / Math.max(1, values.length);
}

function weighCuts(table: StoredRecord[], lines: string[], delimiter: string, known: Knowledge): number {
  const { cut } = COST;
  const rows = table.map(({ fields }) => fields);
  const [first = []] = rows;
  let cost = 0;
  if (delimiter !== "\t" && hasSpacesAfter(first)) {
    cost += cut.spaceAfter;
    const isSentence = (fields: string[]): boolean => /^ +(?:\p{Ll}|\S+ \S)/u.test(fields[1] ?? "");
    if (share(rows, isSentence) > 0.5) cost += cut.sentence;
    // `Smith, John` may be one field, and there is no header to settle it.
    else if (!known.hasHeader && first.length === 2 && !first.some(valueKind)) cost += cut.twoNames;
  }
  const count = (text: string, marks: RegExp): number => text.match(marks)?.length ?? 0;
  if (first.filter((field) => count(field, /[([]/g) !== count(field, /[)\]]/g)).length > 1)
    cost += cut.brackets;
  return delimiter === "," ? cost + weighCutNumbers(rows, lines, known) : cost;
}

function weighCutNumbers(rows: string[][], lines: string[], known: Knowledge): number {
  const { cut } = COST;
  const [first = []] = rows;
  if (known.hasDecimalComma) {
    const isCut = DECIMAL_COMMA.test(lines[0] ?? "") || hasSpacesAfter(first);
    return isCut ? cut.declaredDecimal * share(lines, (line) => DECIMAL_COMMA.test(line)) : 0;
  }
  const isAmount = (line: string): boolean =>
    (DECIMAL_COMMA.test(line) && /,\d\d\s*$/.test(line)) || (GROUPED_NUMBER.test(line) && line.includes("."));
  // `1,20 ⏎ 2,35` is rather a numbered list than two prices.
  const countsUp = (list: string[][]): boolean =>
    list.length > 1 && list.every(([id], index) => Number(id) === Number(list[0]?.[0]) + index);
  if (lines.every(isAmount)) return countsUp(rows) ? 0 : cut.decimal;
  // `price, net` is one name if it stands above amounts, which have no space after their commas.
  const isOneName = hasSpacesAfter(first) && lines.length > 1 && lines.slice(1).every(isAmount);
  return isOneName && !countsUp(rows.slice(1)) ? cut.nameAboveAmounts : 0;
}

import type { StoredRecord } from "../files/csv/records.js";
import { DataError } from "../files/data-error.js";
import { ComparableText } from "../files/replace/comparable-text.js";
import { comparisonOf } from "../files/replace/needles.js";
import type { Pair, Search } from "../files/replace/search.js";
import { SeveralSheetsError } from "../files/workbook/workbook.js";
import { describeError, UserError } from "../text/errors.js";
import { plural } from "../text/format.js";
import { type PairsTableOptions, readPairRows } from "./pairs-table.js";

const MAX_PAIRS = 100_000;

export type PairsOptions = PairsTableOptions & Pick<Search, "ignoreCase" | "byCodePoint">;

/** `name` is the file as the user wrote it. Throws a UserError with the line of a mistake. */
export function readPairs(file: string, name: string, options: PairsOptions): [Pair, ...Pair[]] {
  const mistake = (line: number, message: string): UserError =>
    new UserError(`${name}${line > 0 ? `:${line}` : ""}: ${message}`);
  let rows: StoredRecord[];
  try {
    rows = readPairRows(file, options);
  } catch (error) {
    const advice = error instanceof SeveralSheetsError ? "; name one with --sheet" : "";
    throw mistake(error instanceof DataError ? error.line : 0, describeError(error) + advice);
  }
  if (rows.length > MAX_PAIRS) throw mistake(0, `it has more than ${plural(MAX_PAIRS, "pair")}`);

  const pairs = rows.map(({ line, fields }): Pair => {
    const [find = "", replacement, ...rest] = fields;
    if (replacement === undefined || rest.some(Boolean)) {
      throw mistake(
        line,
        `a pair is the text to find and its replacement, but this row has ${plural(fields.length, "field")}`,
      );
    }
    if (find === "") throw mistake(line, "the text to find is empty");
    return { find, replacement };
  });
  const [firstPair, ...furtherPairs] = pairs;
  if (!firstPair) throw mistake(0, "it has no pairs");

  const comparison = comparisonOf({ ...options, ...firstPair, furtherPairs });
  const indexByText = new Map<string, number>();
  pairs.forEach(({ find, replacement }, index) => {
    const { text } = new ComparableText(find, comparison);
    const earlier = indexByText.get(text) ?? index;
    indexByText.set(text, earlier);
    if (pairs[earlier]?.replacement === replacement) return;
    throw mistake(
      rows[index]?.line ?? 0,
      `line ${rows[earlier]?.line} gives the same text another replacement`,
    );
  });
  return [firstPair, ...furtherPairs];
}

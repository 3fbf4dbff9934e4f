// `TST.Table`. With a key, the expected rows are held in a map and the actual ones are streamed past it. Without one,
// both tables are streamed side by side.

import path from "node:path";
import { isWorkbook } from "../../../files/csv/table.js";
import { formatCount } from "../../../text/format.js";
import type { Machine } from "../../runtime/machine.js";
import { isWithin } from "../../runtime/values/values.js";
import { quote, ScriptError } from "../../script-error.js";
import { NO_ROUNDS } from "../../warnings/evidence.js";
import { TITLES_DIFFER } from "../../warnings/tables.js";
import { attempt } from "../file/access.js";
import { currencyOf } from "../rows/number-spelling.js";
import { tableOptions } from "../rows/reader-options.js";
import { labelFor } from "../searches/trouble-words.js";
import { DifferenceList } from "./differences.js";
import { KeyedRows } from "./keyed-rows.js";
import { type ColumnPairs, matchColumns } from "./table-columns.js";
import { parseTableOptions, type TableCheckOptions } from "./table-options.js";
import { type PackedRow, TableSide, unpack } from "./table-side.js";

export function compareTables(
  machine: Machine,
  actualFile: string,
  expectedFile: string,
  written = "",
): void {
  if (actualFile === expectedFile) throw new ScriptError(`${actualFile} is compared with itself`);
  const options = parseTableOptions(written);
  const files = [actualFile, expectedFile];
  const workbooks = files.filter((file) => attempt(`read ${file}`, () => isWorkbook(file)));
  const sides: TableSide[] = [];
  try {
    for (const file of files) {
      // A workbook may be compared with a CSV file.
      const sheet = workbooks.length === 0 || workbooks.includes(file) ? options.sheet : undefined;
      sides.push(new TableSide(file, { ...tableOptions(machine, file), ...options, sheet }));
    }
    const comparison = new TableComparison(...(sides as [TableSide, TableSide]), options);
    tellOfTitles(machine, sides);
    const rows = options.key ? comparison.compareByKey() : comparison.compareInOrder();
    comparison.differences.failIfAny(machine, "the tables", options.message);
    if (rows === 0) machine.warn(NO_ROUNDS, "neither table has a record, so no value was compared");
  } finally {
    for (const side of sides) side.close();
  }
}

function tellOfTitles(machine: Machine, sides: TableSide[]): void {
  const titled = sides.filter(({ title }) => title !== "");
  for (const { file, title } of titled)
    machine.print(`[TST] not compared, above the header of ${path.basename(file)}: ${quote(title)}`);
  // A title often has the date of its export.
  const differ = new Set(titled.map(({ title }) => title.replace(/\d+/g, "0"))).size > 1;
  const reportsError =
    titled.length === 1 && labelFor(machine, titled[0]?.title ?? "", "error") !== undefined;
  if (!differ && !reportsError) return;
  const titles = titled.map(({ title }) => quote(title)).join(" against ");
  machine.warn(
    TITLES_DIFFER,
    `the tables differ above their headers, by ${titles}; to accept that, give Header=`,
  );
}

class TableComparison {
  readonly differences = new DifferenceList();
  private readonly key: ColumnPairs;
  private readonly compared: ColumnPairs;

  constructor(
    private readonly actual: TableSide,
    private readonly expected: TableSide,
    private readonly options: TableCheckOptions,
  ) {
    ({ key: this.key, compared: this.compared } = matchColumns(actual, expected, options, this.differences));
  }

  /** Compares the rows by position, and gives their number. */
  compareInOrder(): number {
    const { actual, expected, compared } = this;
    let [hasActual, hasExpected, count] = [true, true, 0];
    for (;;) {
      hasActual &&= actual.next();
      hasExpected &&= expected.next();
      if (!hasActual && !hasExpected) return count;
      count++;
      const found = hasActual ? actual.row(compared.actual) : undefined;
      const wanted = hasExpected ? expected.row(compared.expected) : undefined;
      if (found?.fields !== wanted?.fields) this.addDifferences(found, wanted, undefined);
    }
  }

  /** Compares the rows by key, and gives the number of expected rows. */
  compareByKey(): number {
    const { actual, expected, key, compared } = this;
    const rows = new KeyedRows();
    while (expected.next()) {
      const id = expected.pack(key.expected);
      const earlier = rows.expectedRow(rows.numberOf(id));
      if (earlier) throw this.repeatedKey(expected, id, earlier.line);
      rows.addExpected(expected.row(compared.expected));
    }
    while (actual.next()) {
      const id = actual.pack(key.actual);
      const number = rows.numberOf(id);
      const earlierLine = rows.actualLines[number];
      if (earlierLine) throw this.repeatedKey(actual, id, earlierLine);
      rows.actualLines[number] = actual.line;
      const found = actual.row(compared.actual);
      if (found.fields !== rows.expectedFields(number))
        this.addDifferences(found, rows.expectedRow(number), id);
    }
    rows.actualLines.forEach((line, number) => {
      if (line === 0) this.addDifferences(undefined, rows.expectedRow(number), rows.keys[number]);
    });
    return rows.expectedCount;
  }

  private repeatedKey(side: TableSide, id: string, firstLine: number): ScriptError {
    const lines = `${formatCount(firstLine)} and ${formatCount(side.line)}`;
    const advice = "name more columns in Key=, with commas between";
    return new ScriptError(
      `the key ${this.keyText(id, quote)} is repeated in ${side.file}, on lines ${lines}; ${advice}`,
    );
  }

  private keyText(id: string, shown = (text: string): string => text): string {
    return unpack(id)
      .map((value, at) => `${this.key.names[at]}=${shown(value)}`)
      .join(", ");
  }

  private addDifferences(
    found: PackedRow | undefined,
    wanted: PackedRow | undefined,
    id: string | undefined,
  ): void {
    const { differences, compared } = this;
    const place = (): string => {
      if (id !== undefined) return this.keyText(id);
      return found
        ? `line ${formatCount(found.line)}`
        : `the expected line ${formatCount(wanted?.line ?? 0)}`;
    };
    if (!found || !wanted) {
      const shown = (row?: PackedRow): string | undefined =>
        row && (unpack(row.fields).join(", ") || "a row");
      if (differences.isFull) differences.addUnlisted();
      else differences.add({ place: place(), expected: shown(wanted), actual: shown(found) });
      return;
    }
    const actualFields = unpack(found.fields);
    for (const [at, expected] of unpack(wanted.fields).entries()) {
      const actual = actualFields[at] as string;
      if (actual === expected || this.areEqualNumbers(at, found, actual, wanted, expected)) continue;
      if (differences.isFull) differences.addUnlisted();
      else differences.add({ place: `${place()}, column ${compared.names[at]}`, expected, actual });
    }
  }

  /** Fields are texts, unless there is a tolerance, or a workbook has stored a number without its spelling. */
  private areEqualNumbers(
    at: number,
    found: PackedRow,
    actual: string,
    wanted: PackedRow,
    expected: string,
  ): boolean {
    const { tolerance } = this.options;
    const [actualColumn, expectedColumn] = [
      this.compared.actual[at] as number,
      this.compared.expected[at] as number,
    ];
    if (tolerance === undefined && !found.kinds?.[actualColumn] && !wanted.kinds?.[expectedColumn])
      return false;
    const left = this.actual.numberIn(found, actualColumn, actual);
    const right = left === undefined ? undefined : this.expected.numberIn(wanted, expectedColumn, expected);
    if (left === undefined || right === undefined) return false;
    const currencies = [currencyOf(actual), currencyOf(expected)];
    if (currencies.every(Boolean) && currencies[0] !== currencies[1]) return false;
    return left === right || isWithin(left, right, tolerance ?? 0);
  }
}

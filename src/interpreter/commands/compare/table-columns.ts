// Which columns of two tables belong together, and which of those are the key or are left out.

import { quote, ScriptError } from "../../script-error.js";
import { whatIsThere } from "../lookup.js";
import { comparableName, findColumn, MISSING } from "../rows/columns.js";
import type { DifferenceList } from "./differences.js";
import type { TableCheckOptions } from "./table-options.js";
import type { TableSide } from "./table-side.js";

/** Some columns, with the index that each has in either table. */
export interface ColumnPairs {
  names: string[];
  actual: number[];
  expected: number[];
}

const noPairs = (): ColumnPairs => ({ names: [], actual: [], expected: [] });

const indexOf = (name: string, { names }: TableSide): number => findColumn(name, names, names.length);

function missing(option: string, name: string, side: TableSide): ScriptError {
  const there = whatIsThere(name, side.names, side.names.length);
  return new ScriptError(`${option}= names the column ${quote(name)}, which ${side.file} lacks: ${there}`);
}

/** The columns' indexes by name. Columns that share a name, or have none, are told apart by their order. */
function identified({ names }: TableSide, leftOut: number[]): Map<string, number> {
  const columns = new Map<string, number>();
  const counts = new Map<string, number>();
  for (const [index, written] of names.entries()) {
    if (leftOut.includes(index)) continue;
    const name = comparableName(written);
    counts.set(name, (counts.get(name) ?? 0) + 1);
    columns.set(`${counts.get(name)} ${name}`, index);
  }
  return columns;
}

/** A column that only one table has is added to the differences. */
export function matchColumns(
  actual: TableSide,
  expected: TableSide,
  { key: keyNames = [], ignored = [] }: TableCheckOptions,
  differences: DifferenceList,
): { key: ColumnPairs; compared: ColumnPairs } {
  const key = noPairs();
  for (const name of keyNames) {
    // A table without a header and without rows has no columns to lack.
    const lacking = [expected, actual].find(
      (side) => side.names.length > 0 && indexOf(name, side) === MISSING,
    );
    if (lacking) throw missing("Key", name, lacking);
    key.names.push(labelOf(expected, indexOf(name, expected)));
    key.actual.push(indexOf(name, actual));
    key.expected.push(indexOf(name, expected));
  }
  const unknown = ignored.find(
    (name) => indexOf(name, actual) === MISSING && indexOf(name, expected) === MISSING,
  );
  if (unknown !== undefined) throw missing("Ignore", unknown, expected);

  const others = (side: TableSide): Map<string, number> =>
    identified(
      side,
      [...keyNames, ...ignored].map((name) => indexOf(name, side)),
    );
  const inActual = others(actual);
  const compared = noPairs();
  for (const [identity, index] of others(expected)) {
    const name = labelOf(expected, index);
    const partner = inActual.get(identity);
    inActual.delete(identity);
    if (partner === undefined) differences.add({ place: `the column ${name}`, expected: "a column" });
    else {
      compared.names.push(name);
      compared.actual.push(partner);
      compared.expected.push(index);
    }
  }
  for (const index of inActual.values()) {
    differences.add({ place: `the column ${labelOf(actual, index)}`, actual: "a column" });
  }
  if (differences.count + keyNames.length + compared.names.length === 0 && ignored.length > 0) {
    throw new ScriptError("Ignore= names every column, so nothing would be compared");
  }
  return { key, compared };
}

const labelOf = ({ names }: TableSide, index: number): string => names[index] || String(index + 1);

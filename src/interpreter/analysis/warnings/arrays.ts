// An array that nothing fills reads as empty, so a check for something bad in it passes.

import { ARRAY_COUNT } from "../../limits.js";
import { quote } from "../../script-error.js";
import { parameterPlace } from "../../syntax/parse.js";
import { IGNORED_STATEMENT } from "../../warnings/flow.js";
import { UNSET_ARRAY } from "../../warnings/variables.js";
import type { Statement } from "../listing.js";
import type { Analysis } from "./analysis.js";
import { isIncludeFile, isNumber, nameOf } from "./statements.js";

const READERS = new Set([
  "ARR.Get",
  "ARR.Count",
  "ARR.Join",
  "ARR.Find",
  "ARR.Show",
  "ARR.Sort",
  "FOR.Items",
]);

export function warnOfArrays({ file, listing: { statements }, diagnostics }: Analysis): void {
  /** The array that the script filled last, which is nearly always the one that it reads. */
  let latest: string | undefined;
  let filled: Set<number> | undefined;
  for (const statement of statements) {
    const { params, written } = statement;
    if (params[0]?.name !== "array") continue;
    const text = written[0] as string;
    if (nameOf(statement) === "ARR.Parse") {
      const problem = whyIgnored(text, written);
      if (problem) {
        diagnostics.report(
          IGNORED_STATEMENT,
          parameterPlace(statement, 0),
          `this line does nothing, because ${problem}`,
        );
        // It was meant to fill an array, and that may be any.
        filled = new Set([Number.NaN]);
      }
      latest = text;
    } else if (text !== latest && READERS.has(nameOf(statement)) && isNumber(text) && !isIncludeFile(file)) {
      filled ??= filledArrays(statements);
      const number = Math.floor(Number(text));
      if (filled.has(number) || filled.has(Number.NaN) || number < 0 || number >= ARRAY_COUNT) continue;
      filled.add(number);
      const message = `nothing fills array ${number}, so it is empty; write the number of one that is filled, or ARR.Clr|${number} first`;
      diagnostics.report(UNSET_ARRAY, parameterPlace(statement, 0), message);
    }
  }
}

/** A negative number is left alone: that is how the manual shows a statement doing nothing. */
function whyIgnored(array: string, written: string[]): string | undefined {
  if (array.length === 1 && array >= "0" && array <= "9") return undefined;
  if (array.includes("$")) {
    const looksShifted = written.length === 2 && /^([,;: ]|\$\w+\$)$/.test(written[1] as string);
    return looksShifted ? `the array's number comes first: ARR.Parse|1|${written.join("|")}` : undefined;
  }
  if (array === "" || (isNumber(array) && Number(array) < ARRAY_COUNT)) return undefined;
  return `${quote(array)} is no array; write a number from 0 to ${ARRAY_COUNT - 1}`;
}

/** With NaN if a variable names one, which may then be any. */
function filledArrays(statements: Statement[]): Set<number> {
  const fillers = statements.filter((statement) => !READERS.has(nameOf(statement)));
  return new Set(
    fillers.flatMap(({ params, written }) =>
      params.flatMap(({ name }, index) => (name === "array" ? [Math.floor(Number(written[index]))] : [])),
    ),
  );
}

// Warns of an array that nothing fills. It reads as empty, so a check for something bad in it passes.

import { ARRAY_COUNT } from "../../limits.js";
import { isNumber } from "../../syntax/lookalikes.js";
import { parameterPlace } from "../../syntax/parse.js";
import { UNSET_ARRAY } from "../../warnings/variables.js";
import type { Statement } from "../listing.js";
import type { Analysis } from "./analysis.js";
import { isIncludeFile } from "./statements.js";

/** Stands for an array whose number is a variable, or is wrong, so that any array may be meant. */
const ANY = -1;

function arrayIn(written: string | undefined): number {
  const number = Math.floor(Number(written));
  return number >= 0 && number < ARRAY_COUNT ? number : ANY;
}

export function warnOfArrays({ file, listing: { statements }, diagnostics }: Analysis): void {
  let filled: Set<number> | undefined;
  for (let position = 0; position < statements.length; position++) {
    const statement = statements[position] as Statement;
    const { params, written } = statement;
    if (params[0]?.role !== "arrayToRead") continue;
    filled ??= filledArrays(statements);
    const number = arrayIn(written[0]);
    if (number === ANY || filled.has(number) || filled.has(ANY)) continue;
    if (!isNumber(written[0] as string) || isIncludeFile(file)) continue;
    filled.add(number);
    const message = `nothing fills array ${number}, so it is empty; write the number of one that is filled, or ARR.Clr|${number} first`;
    diagnostics.report(UNSET_ARRAY, parameterPlace(statement, 0), message);
  }
}

function filledArrays(statements: Statement[]): Set<number> {
  const filled = new Set<number>();
  for (let position = 0; position < statements.length; position++) {
    const { params, written } = statements[position] as Statement;
    for (let index = 0; index < params.length; index++)
      if (params[index]?.role === "arrayToFill") filled.add(arrayIn(written[index]));
  }
  return filled;
}

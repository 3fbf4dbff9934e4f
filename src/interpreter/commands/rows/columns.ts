import { quote, ScriptError } from "../../script-error.js";

export const MISSING = -1;

/** Names of columns are equal in any case, and however they are spaced. */
export const comparableName = (name: string): string =>
  name.trim().replace(/\s+/g, " ").normalize().toLowerCase();

/** The index of a column by its header or its number, or `MISSING`. A header wins, so that one can be called 2031. */
export function findColumn(name: string, columns: readonly string[], width: number): number {
  const wanted = comparableName(name);
  const found = columns.flatMap((column, index) => (comparableName(column) === wanted ? [index] : []));
  if (found.length > 1) {
    const numbers = found.map((index) => index + 1).join(" and ");
    throw new ScriptError(
      `the header ${quote(name)} is doubled, in columns ${numbers}: ask for one by its number`,
    );
  }
  const number = /^\d+$/.test(wanted) ? Number(wanted) : 0;
  return found[0] ?? (number >= 1 && number <= width ? number - 1 : MISSING);
}

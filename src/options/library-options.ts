// Checks the options of a library call, by the tables that the flags are checked by.

import path from "node:path";
import { FORMAT_NAMES, type ReportTargets } from "../../reports/formats.js";
import { suggest } from "../text/suggest.js";
import type { Given, Options } from "./option.js";

/** The options in `given` that `table` declares, checked as their flags would be. Throws a UserError. */
export function checkOptions<Table extends Options>(table: Table, given: object): Given<Table> {
  const entries = Object.entries(given)
    .filter(([name, value]) => value !== undefined && Object.hasOwn(table, name))
    .map(([name, value]) => [name, table[name]?.parse(value, `the option ${name}`)]);
  return Object.fromEntries(entries);
}

/** A message for each option that the library's function `caller` does not have, also within `reports`. */
export function unknownOptions(caller: string, given: object, known: readonly string[]): string[] {
  const formats: string[] = FORMAT_NAMES;
  const hasReports = known.includes("reports");
  const hint = (name: string): string =>
    hasReports && formats.includes(name) ? `; did you mean reports.${name}?` : suggest(name, known);
  const reports = hasReports && "reports" in given ? given.reports : undefined;
  return [
    ...Object.keys(given)
      .filter((name) => !known.includes(name))
      .map((name) => `${name}${hint(name)}`),
    ...Object.keys(reports ?? {})
      .filter((name) => !formats.includes(name))
      .map((name) => `reports.${name}${suggest(name, formats, "reports.")}`),
  ].map((what) => `${caller} has no option ${what}`);
}

/** The `reports` of a call, with its paths resolved against the call's folder. */
export function resolveTargets(cwd: string, reports: ReportTargets = {}): ReportTargets {
  return Object.fromEntries(
    Object.entries(reports).map(([format, target]) => [format, target && path.resolve(cwd, target)]),
  );
}

import { suggest } from "../text/suggest.js";

const REPORT_FORMATS = ["html", "json", "junit", "markdown", "csv"];

/** A message for each option that the library's function `caller` does not have, also within `reports`. */
export function unknownOptions(caller: string, given: object, known: readonly string[]): string[] {
  const hasReports = known.includes("reports");
  const hint = (name: string): string =>
    hasReports && REPORT_FORMATS.includes(name) ? `; did you mean reports.${name}?` : suggest(name, known);
  const reports = hasReports && "reports" in given ? given.reports : undefined;
  return [
    ...Object.keys(given)
      .filter((name) => !known.includes(name))
      .map((name) => `${name}${hint(name)}`),
    ...Object.keys(reports ?? {})
      .filter((name) => !REPORT_FORMATS.includes(name))
      .map((name) => `reports.${name}${suggest(name, REPORT_FORMATS, "reports.")}`),
  ].map((what) => `${caller} has no option ${what}`);
}

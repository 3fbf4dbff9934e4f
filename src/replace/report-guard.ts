// A report is written last, so one that lands on a file of the run would destroy what undo is there to keep.
import fs from "node:fs";
import path from "node:path";
import { openRegularFile, readAt } from "../files/read-file.js";
import { resultPath } from "../results/results.js";
import { UserError } from "../text/errors.js";
import type { RunSetting } from "./process-files.js";

/** The HTML report has its own guard. */
const FILE_FORMATS = ["json", "junit", "markdown", "csv"] as const;
const START_BYTES = 1024;
const REPORT_STARTS = [
  /^\{"version":\d+,\r?\n"run":\{"id":\d+,"kind":/,
  /^<\?xml [^>]*>\r?\n<testsuites name="mrl" /,
  /^## .*(\r?\n){2}\*\*.*\*\* in .* Run \d+, started /,
  /^\ufeffpath,status,(matches,reason\r?\n|attempts,duration_ms,)/,
];

export interface GuardedFiles {
  /** Those that an earlier call left at a report's path. */
  earlierReports: Set<string>;
  warnings: string[];
}

/** The same for every name of a regular file. */
function identityOf(file: string): string | undefined {
  try {
    const stats = fs.statSync(file, { bigint: true });
    if (!stats.isFile()) return undefined;
    return stats.ino ? `${stats.dev}:${stats.ino}` : path.resolve(file);
  } catch {
    return undefined;
  }
}

function isEmptyOrReport(file: string): boolean {
  try {
    const { descriptor } = openRegularFile(file);
    try {
      const start = readAt(descriptor, Buffer.alloc(START_BYTES), 0).toString();
      return start === "" || REPORT_STARTS.some((pattern) => pattern.test(start));
    } finally {
      fs.closeSync(descriptor);
    }
  } catch {
    return false;
  }
}

/** Throws a UserError if a report would overwrite one of the run's `files` that is no report itself. */
export function guardReportTargets({ cwd, reports }: RunSetting, files: readonly string[]): GuardedFiles {
  const guarded: GuardedFiles = { earlierReports: new Set(), warnings: [] };
  let identities: (string | undefined)[] | undefined;
  for (const format of FILE_FORMATS) {
    const target = reports[format] && path.resolve(cwd, reports[format]);
    const identity = target && identityOf(target);
    if (!target || !identity) continue;
    identities ??= files.map(identityOf);
    const names = files.filter((_, index) => identities?.[index] === identity);
    const shown = resultPath(cwd, target);
    if (isEmptyOrReport(target)) {
      for (const name of names) guarded.earlierReports.add(name);
    } else if (names.length > 0) {
      throw new UserError(
        `the ${format} report would overwrite ${shown}, one of the files to work on; give the report a name of its own`,
      );
    } else {
      guarded.warnings.push(`the ${format} report overwrites ${shown}, which was not one of mrl's reports`);
    }
  }
  return guarded;
}

// Reports are made from the store alone, so that any stored run can get them at any time.
//
//   formats.ts          the table of formats; each has a writer in a file or folder of its name
//   overwrite-guard.ts  keeps a report from replacing an input
//   summary.ts          a run's verdict, counts and headline, which every format and the terminal show
//   html/               writes the page and its data; page/ is the code that runs in the browser

import fs from "node:fs";
import path from "node:path";
import { combineReruns } from "../src/store/combined-run.js";
import { getRun } from "../src/store/runs.js";
import type { Store } from "../src/store/store.js";
import { describeError, errorCode } from "../src/text/errors.js";
import { askedReports, FORMATS, type ReportFormat, type ReportTargets } from "./formats.js";
import { TakenFiles } from "./overwrite-guard.js";
import { type RunSummary, summarize } from "./summary.js";

export type { ReportFormat, ReportTargets };

export type ReportOutcome =
  | { format: ReportFormat; file: string; warning?: string | undefined; problem?: undefined }
  | { format: ReportFormat; problem: string };

function makeFolder(folder: string): void {
  try {
    fs.mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw errorCode(error) === "EEXIST" ? new Error(`${folder} is a file, not a folder`) : error;
  }
}

/**
 * Lets `read` see a run at one moment, as its reports show it. With `combine`, or if the run was started with
 * --combine, that is the whole suite with its reruns.
 */
export function readRun<T>(
  store: Store,
  { id, combine }: { id: number; combine?: boolean | undefined },
  read: (run: RunSummary) => T | Promise<T>,
): Promise<T> {
  return store.snapshot(() => {
    const run = getRun(store, id);
    if (combine ?? run.options.combine) combineReruns(store, run);
    return read(summarize(store, getRun(store, id)));
  });
}

/** Writes every report that has a target. One that fails does not stop the others. */
export function writeReports(store: Store, id: number, targets: ReportTargets): Promise<ReportOutcome[]> {
  return readRun(store, { id }, (run) => writeReportsOf(store, run, targets));
}

/** Writes the reports of a run that has already been read. Call it inside `readRun`. */
export async function writeReportsOf(
  store: Store,
  run: RunSummary,
  targets: ReportTargets,
): Promise<ReportOutcome[]> {
  const taken = new TakenFiles(store.file);
  const outcomes: ReportOutcome[] = [];
  for (const { format, target, file } of askedReports(targets)) {
    try {
      if (taken.ownerOf(target)) taken.assertFree(target);
      // The folder is made first: until it exists, nobody can tell where `new/../name` leads.
      makeFolder(path.dirname(file));
      taken.assertFree(file);
      const warning = (await (await FORMATS[format].load()).write(store, run, file)) as string | undefined;
      taken.add(file, `the ${format} report`);
      outcomes.push({ format, file, warning });
    } catch (error) {
      outcomes.push({
        format,
        problem: `cannot write the ${format} report to ${target}: ${describeError(error)}`,
      });
    }
  }
  return outcomes;
}

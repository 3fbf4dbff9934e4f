import { describeError } from "../src/errors.js";
import { getRun, type Run } from "../src/store/runs.js";
import type { Store } from "../src/store/store.js";

/** Where each report goes. `html` is a folder; the others are files. */
export interface ReportTargets {
  html?: string;
  json?: string;
  junit?: string;
  markdown?: string;
  csv?: string;
}

export type ReportFormat = keyof ReportTargets;

/** Writes one report from the store alone, and returns the file to open. */
export type ReportWriter = (store: Store, run: Run, target: string) => string | Promise<string>;

export type ReportOutcome =
  { format: ReportFormat; file: string; problem?: undefined } | { format: ReportFormat; problem: string };

const WRITERS: Partial<Record<ReportFormat, () => Promise<{ write: ReportWriter }>>> = {
  json: () => import("./json.js"),
};

/** Writes every report that has a target. One that fails does not stop the others. */
export function writeReports(store: Store, runId: number, targets: ReportTargets): Promise<ReportOutcome[]> {
  return store.snapshot(async () => {
    const run = getRun(store, runId);
    const outcomes: ReportOutcome[] = [];
    for (const [format, load] of Object.entries(WRITERS) as [ReportFormat, typeof WRITERS.json & {}][]) {
      const target = targets[format];
      if (target === undefined) continue;
      try {
        outcomes.push({ format, file: await (await load()).write(store, run, target) });
      } catch (error) {
        outcomes.push({
          format,
          problem: `cannot write the ${format} report to ${target}: ${describeError(error)}`,
        });
      }
    }
    return outcomes;
  });
}

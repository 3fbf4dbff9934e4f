import { describeError } from "../src/errors.js";
import { getRun } from "../src/store/runs.js";
import type { Store } from "../src/store/store.js";
import { type RunSummary, summarize } from "./summary.js";
import { pageIn, type ReportFormat, type ReportTargets, TakenFiles } from "./targets.js";

export type { ReportFormat, ReportTargets };

/** Writes one report from the store alone. The folder of `file` exists. */
export type ReportWriter = (store: Store, run: RunSummary, file: string) => void | Promise<void>;

export type ReportOutcome =
  { format: ReportFormat; file: string; problem?: undefined } | { format: ReportFormat; problem: string };

const WRITERS: Record<ReportFormat, () => Promise<{ write: ReportWriter }>> = {
  html: () => import("./html/index.js"),
  json: () => import("./json.js"),
  junit: () => import("./junit.js"),
  markdown: () => import("./markdown.js"),
  csv: () => import("./csv.js"),
};

/** Writes every report that has a target. One that fails does not stop the others. */
export function writeReports(store: Store, runId: number, targets: ReportTargets): Promise<ReportOutcome[]> {
  return store.snapshot(async () => {
    const run = summarize(store, getRun(store, runId));
    const taken = new TakenFiles(store.file);
    const outcomes: ReportOutcome[] = [];
    for (const format of Object.keys(WRITERS) as ReportFormat[]) {
      const target = targets[format];
      if (target === undefined) continue;
      const file = format === "html" ? pageIn(target) : target;
      try {
        for (const name of new Set([target, file])) taken.prepare(name);
        await (await WRITERS[format]()).write(store, run, file);
        taken.add(file, `the ${format} report`);
        outcomes.push({ format, file });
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

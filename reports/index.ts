import { getRun } from "../src/store/runs.js";
import type { Store } from "../src/store/store.js";
import { describeError } from "../src/text/errors.js";
import { summarize } from "./summary.js";
import { pageIn, type ReportFormat, type ReportTargets, TakenFiles } from "./targets.js";
import type { ReportWriter } from "./write-file.js";

export type { ReportFormat, ReportTargets };

export type ReportOutcome =
  | { format: ReportFormat; file: string; warning?: string | undefined; problem?: undefined }
  | { format: ReportFormat; problem: string };

const WRITERS: Record<ReportFormat, () => Promise<{ write: ReportWriter }>> = {
  html: () => import("./html/index.js"),
  json: () => import("./json.js"),
  junit: () => import("./junit/index.js"),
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
        const warning = (await (await WRITERS[format]()).write(store, run, file)) as string | undefined;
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
  });
}

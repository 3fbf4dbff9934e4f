import { getRun } from "../src/store/runs.js";
import type { Store } from "../src/store/store.js";
import { describeError } from "../src/text/errors.js";
import { askedReports, FORMATS, type ReportFormat, type ReportTargets } from "./formats.js";
import { summarize } from "./summary.js";
import { TakenFiles } from "./targets.js";

export type { ReportFormat, ReportTargets };

export type ReportOutcome =
  | { format: ReportFormat; file: string; warning?: string | undefined; problem?: undefined }
  | { format: ReportFormat; problem: string };

/** Writes every report that has a target. One that fails does not stop the others. */
export function writeReports(store: Store, runId: number, targets: ReportTargets): Promise<ReportOutcome[]> {
  return store.snapshot(async () => {
    const run = summarize(store, getRun(store, runId));
    const taken = new TakenFiles(store.file);
    const outcomes: ReportOutcome[] = [];
    for (const { format, target, file } of askedReports(targets)) {
      try {
        for (const name of new Set([target, file])) taken.prepare(name);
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
  });
}

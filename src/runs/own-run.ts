// The life of a stored run, the same for scripts, replace, undo and merge: start, work, reports, release.
// Until the release this process owns the run, so no other process resumes or prunes it.

import { type ReportTargets, writeReports } from "../../reports/index.js";
import { keepAwake } from "../native/win32/keep-awake.js";
import { disownRun, getRun, type Run, releaseRun } from "../store/runs.js";
import type { Store } from "../store/store.js";

export type WrittenReports = Awaited<ReturnType<typeof writeReports>>;

export interface RunSteps<Result> {
  /** Creates or reopens the run, and gives its id. It is called inside one transaction. */
  start(): number;
  /** Stores the results and the run's end. */
  work(run: Run): Result | Promise<Result>;
  /** Called after the run's end and before its reports, to print a summary. */
  onEnd?: ((run: Run, result: Result) => void | Promise<void>) | undefined;
  reports: ReportTargets;
}

export interface EndedRun<Result> {
  run: Run;
  result: Result;
  reports: WrittenReports;
}

/**
 * Takes a run through its steps. The release comes last, so that a run which is killed before its reports can
 * be resumed to get them.
 */
export async function ownRun<Result>(store: Store, steps: RunSteps<Result>): Promise<EndedRun<Result>> {
  const id = store.write(steps.start);
  const allowSleep = keepAwake();
  try {
    const result = await steps.work(getRun(store, id));
    const run = getRun(store, id);
    await steps.onEnd?.(run, result);
    const reports = await writeReports(store, id, steps.reports);
    releaseRun(store, id);
    return { run, result, reports };
  } catch (error) {
    disownRun(store, id);
    throw error;
  } finally {
    allowSleep();
  }
}

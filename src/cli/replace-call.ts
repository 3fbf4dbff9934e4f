import { formatCount } from "../format.js";
import type { ChangeObserver } from "../replace/run-replace.js";
import type { ChangeSummary } from "../replace/summary.js";
import { type Run, releaseRun } from "../store/runs.js";
import type { Store } from "../store/store.js";
import { override, readConfig } from "./config.js";
import { EXIT } from "./exit-codes.js";
import { flag, type Given } from "./flags.js";
import { ProgressDisplay } from "./progress-display.js";
import { writeAndListReports } from "./report-step.js";
import { DB_FLAG, REPORT_FLAGS } from "./shared-flags.js";
import { Interrupts } from "./signals.js";

export const CHANGE_FLAGS = {
  workers: flag.count("threads in the pool (one a processor, at most 4)", 1, 256),
  ...DB_FLAG,
  ...REPORT_FLAGS,
};

/** What a call of `mrl replace` and one of `mrl undo` share: progress, signals, reports and the exit code. */
export class ChangeCall implements ChangeObserver {
  private readonly interrupts = new Interrupts();
  readonly signal: AbortSignal = this.interrupts.signal;
  readonly display: ProgressDisplay = new ProgressDisplay();

  constructor(private readonly given: Given<typeof CHANGE_FLAGS>) {}

  readonly onProgress = ({ done, total, changed }: ChangeSummary): void => {
    const detail = `${formatCount(changed.length)} changed${this.signal.aborted ? "  stopping" : ""}`;
    this.display.update(done, total, detail);
  };

  async reportAndRelease(store: Store, run: Run, summary: ChangeSummary): Promise<number> {
    // The other reports in the configuration are those of the test suite, and must not be overwritten.
    const { html, noHtml } = readConfig();
    const { allWritten } = await writeAndListReports(store, run, override({ html, noHtml }, this.given));
    releaseRun(store, run.id);
    return allWritten ? this.exitCode(summary) : (this.interrupts.exitCode ?? EXIT.trouble);
  }

  exitCode(summary: ChangeSummary): number {
    return this.interrupts.exitCode ?? (summary.failed.size > 0 ? EXIT.red : EXIT.green);
  }
}

import { databaseFile, readConfig } from "../../options/config-file.js";
import type { Given } from "../../options/option.js";
import { REPORT_OPTIONS, reportTargets } from "../../options/output-options.js";
import { REPLACE_RUN_OPTIONS } from "../../options/replace-options.js";
import { override } from "../../options/run-options.js";
import type { EndedReplace, RunSetting } from "../../replace/process-files.js";
import { formatCount } from "../../text/format.js";
import { EXIT } from "../exit-codes.js";
import { Interrupts } from "../signals.js";
import { ProgressDisplay } from "../terminal/progress-display.js";
import { listReports } from "../terminal/report-list.js";

export const REPLACE_RUN_FLAGS = {
  ...REPLACE_RUN_OPTIONS,
  ...REPORT_OPTIONS,
};

/** What a call of `mrl replace` and one of `mrl undo` share: progress, signals, reports and the exit code. */
export async function callWithProgress(
  given: Given<typeof REPLACE_RUN_FLAGS>,
  printEnd: NonNullable<RunSetting["onEnd"]>,
  start: (setting: RunSetting) => Promise<EndedReplace>,
): Promise<{ exitCode: number; ended: EndedReplace }> {
  let interrupts: Interrupts | undefined;
  const stop = new AbortController();
  const { signal } = stop;
  const display = new ProgressDisplay();
  // The other reports in the configuration are those of the test suite, and must not be overwritten.
  const { html, noHtml, workers } = readConfig();
  const ended = await start({
    cwd: process.cwd(),
    db: databaseFile(given),
    workers: given.workers ?? workers,
    reports: reportTargets(override({ html, noHtml }, given)),
    signal,
    // Signals are caught only from here on, so that Ctrl+C ends a long search for files at once.
    onStart() {
      interrupts = new Interrupts();
      interrupts.signal.addEventListener("abort", () => stop.abort(interrupts?.signal.reason));
    },
    onProgress({ done, total, changed }) {
      display.update(
        done,
        total,
        `${formatCount(changed.length)} changed${signal.aborted ? "  stopping" : ""}`,
      );
    },
    onEnd(summary, run) {
      display.stop();
      printEnd(summary, run);
    },
  }).finally(() => display.stop());
  const { run, reports, summary } = ended;
  const allWritten = !run || listReports({ run, reports }).allWritten;
  const exitCode = !allWritten ? EXIT.trouble : summary.failed.size > 0 ? EXIT.red : EXIT.green;
  return { exitCode: interrupts?.exitCode ?? exitCode, ended };
}

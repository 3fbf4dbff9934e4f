import { reasonOf } from "../../../reports/failure-wording.js";
import type { ReportTargets } from "../../../reports/index.js";
import { reportTargets } from "../../options/output-options.js";
import { startQueue } from "../../queue/start-queue.js";
import { type Counts, isFailure, placeOf, titleOf, totalOf } from "../../results/results.js";
import type { Progress } from "../../scheduler/progress.js";
import type { FinishedAttempt } from "../../scheduler/run-loop.js";
import type { Caller } from "../../scheduler/run-suite.js";
import type { Run } from "../../store/runs.js";
import type { Store } from "../../store/store.js";
import { formatCounts, formatDuration } from "../../text/format.js";
import { clip, printableLine } from "../../text/printable.js";
import { ProgressDisplay } from "../terminal/progress-display.js";
import { paintStatus } from "../terminal/status-text.js";
import { stderr } from "../terminal/terminal.js";
import { InterimReports } from "./interim-reports.js";
import { printSummary } from "./run-summary.js";

const REASON_LENGTH = 300;

/** Shows a run while it goes: its progress, a line for each script that does not simply pass, and its reports. */
export class RunDisplay implements Caller {
  readonly reportTargets: Caller["reportTargets"] = reportTargets;
  readonly startQueue: Caller["startQueue"] = startQueue;
  private readonly reports = new InterimReports();
  private readonly display = new ProgressDisplay();
  private readonly colors = stderr.colors;

  constructor(
    readonly signal: AbortSignal,
    private readonly verbose: boolean,
  ) {}

  onStart(store: Store, { id }: Run, targets: ReportTargets): Promise<void> {
    return this.reports.start(store, id, targets);
  }

  async onEnd(store: Store, run: Run, counts: Counts): Promise<void> {
    await this.stop();
    printSummary(store, run, counts);
  }

  onAttempt(finished: FinishedAttempt): void {
    const { status, number, attempt } = finished;
    if (!this.verbose && !isFailure(attempt.status) && !isFailure(status) && status !== "flaky") return;
    const shown = status === "not-run" ? attempt.status : status;
    const sequel = isFailure(attempt.status) ? "will be retried" : "will be repeated";
    const note = status === "not-run" ? `, attempt ${number}, ${sequel}` : "";
    const detail = this.colors.dim(`(${formatDuration(attempt.durationMs)}${note})`);
    const failure = isFailure(attempt.status) ? attempt.failure : undefined;
    const reason = failure
      ? `\n        ${printableLine(clip(`${placeOf(failure)}: ${reasonOf(failure)}`, REASON_LENGTH))}`
      : "";
    this.display.log(
      `${paintStatus(this.colors, shown, shown.padEnd(7))} ${printableLine(titleOf(finished))} ${detail}${reason}`,
    );
  }

  onNotice(text: string): void {
    this.display.log(printableLine(text));
  }

  onProgress(progress: Progress): void {
    const { counts } = progress;
    const total = totalOf(counts);
    const done = total - counts["not-run"];
    const remaining = progress.remainingMs();
    const eta =
      remaining === undefined ? "" : `ETA ${formatDuration(Math.max(1, Math.ceil(remaining / 1000)) * 1000)}`;
    const soFar = done > 0 ? formatCounts({ ...counts, "not-run": 0 }) : "";
    this.display.update(
      done,
      total,
      [soFar, this.signal.aborted ? "stopping" : eta].filter(Boolean).join("  "),
    );
  }

  stop(): Promise<void> {
    this.display.stop();
    return this.reports.stop();
  }
}

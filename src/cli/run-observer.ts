import { formatCounts, formatDuration } from "../format.js";
import { printableLine } from "../printable.js";
import { isFailure, totalOf } from "../results.js";
import type { Progress } from "../scheduler/progress.js";
import type { FinishedAttempt, RunObserver } from "../scheduler/run-loop.js";
import type { Run } from "../store/runs.js";
import type { Store } from "../store/store.js";
import type { InterimReports } from "./interim-reports.js";
import { ProgressDisplay } from "./progress-display.js";
import { paintStatus } from "./status-text.js";
import { stderr } from "./terminal.js";

/** Shows a run while it goes: its progress, a line for each script that does not simply pass, and its reports. */
export class LiveRun implements RunObserver {
  private readonly display = new ProgressDisplay();
  private readonly colors = stderr.colors;

  constructor(
    readonly signal: AbortSignal,
    private readonly verbose: boolean,
    private readonly reports: InterimReports,
  ) {}

  onStart(store: Store, { id }: Run): Promise<void> {
    return this.reports.start(store, id);
  }

  onAttempt({ path, status, number, attempt }: FinishedAttempt): void {
    if (!this.verbose && !isFailure(attempt.status) && status !== "flaky") return;
    const shown = status === "not-run" ? attempt.status : status;
    const note = status === "not-run" ? `, attempt ${number}, will be retried` : "";
    const detail = this.colors.dim(`(${formatDuration(attempt.durationMs)}${note})`);
    this.display.log(`${paintStatus(this.colors, shown, shown.padEnd(7))} ${printableLine(path)} ${detail}`);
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

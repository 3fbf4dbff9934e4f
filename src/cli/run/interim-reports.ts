import fs from "node:fs";
import { type ReportTargets, writeReports } from "../../../reports/index.js";
import { removeStaleReports } from "../../../reports/overwrite-guard.js";
import { builtFile } from "../../built-files.js";
import { ProcessHost } from "../../scheduler/children/process-host.js";
import type { Store } from "../../store/store.js";

const FIRST_PAUSE_MS = 2000;
const LONGEST_PAUSE_MS = 300_000;
const PAUSE_GROWTH = 5;

/**
 * Writes the reports now and then while a run goes on. A run that is killed thus leaves reports that say it
 * is unfinished, and not last night's green ones. While scripts run, another process writes them, so that no
 * commit has to wait.
 */
export class InterimReports {
  private timer: NodeJS.Timeout | undefined;
  private writer: ProcessHost | undefined;

  async start(store: Store, runId: number, targets: ReportTargets): Promise<void> {
    const flags = Object.entries(targets).flatMap(([format, target]) =>
      target ? [`--${format}=${target}`] : [],
    );
    if (flags.length === 0) return;
    // An earlier run's reports are replaced before the first script starts, so that their verdict is not
    // taken for ours.
    if (Object.values(targets).some((target) => target && fs.existsSync(target))) {
      for (const { format, problem } of await writeReports(store, runId, targets))
        if (problem) removeStaleReports({ [format]: targets[format] }, Date.now());
    }
    const args = [
      "report",
      String(runId),
      `--db=${store.file}`,
      ...flags,
      ...(targets.html ? [] : ["--no-html"]),
    ];
    this.writeAfter(FIRST_PAUSE_MS, args);
  }

  /** Call it before the final reports, which a late writer would replace. */
  async stop(): Promise<void> {
    clearTimeout(this.timer);
    this.writer?.kill();
    await this.writer?.ended;
  }

  private writeAfter(pauseMs: number, args: string[]): void {
    this.timer = setTimeout(() => {
      this.writer ??= this.startWriter(args);
      this.writeAfter(Math.min(pauseMs * PAUSE_GROWTH, LONGEST_PAUSE_MS), args);
    }, pauseMs);
  }

  /**
   * Starts the process that writes the reports. Its failure is not shown, as the final reports would show it
   * too.
   */
  private startWriter(args: string[]): ProcessHost | undefined {
    try {
      // A writer that outlived a killed run could replace the reports of the resumed run.
      const writer = new ProcessHost({ entry: builtFile("mrl.js"), args, ties: "killedWithUs" });
      void writer.ended.then(() => {
        this.writer = undefined;
      });
      return writer;
    } catch {
      return undefined;
    }
  }
}

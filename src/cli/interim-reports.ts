import { type ChildProcess, spawn } from "node:child_process";
import fs from "node:fs";
import { type ReportTargets, writeReports } from "../../reports/index.js";
import { builtFile } from "../built-files.js";
import { sessionOf } from "../native/posix/sessions.js";
import { watchTree } from "../native/posix/watchdog.js";
import type { Store } from "../store/store.js";

const FIRST_PAUSE_MS = 2000;
const LONGEST_PAUSE_MS = 300_000;
const PAUSE_GROWTH = 5;
/** A writer that outlived a killed run could replace the resumed run's reports. Windows ends it unasked. */
const NEEDS_WATCHDOG = process.platform !== "win32";

/**
 * Writes the reports now and then while a run goes on. A run that is killed thus leaves reports that say it
 * is unfinished, and not last night's green ones. While scripts run, another process writes them, so that no
 * commit has to wait.
 */
export class InterimReports {
  private timer: NodeJS.Timeout | undefined;
  private writer: { process: ChildProcess; ended: Promise<unknown> } | undefined;

  async start(store: Store, runId: number, targets: ReportTargets): Promise<void> {
    const flags = Object.entries(targets).flatMap(([format, target]) =>
      target ? [`--${format}=${target}`] : [],
    );
    if (flags.length === 0) return;
    // An earlier run's verdict goes before the first script starts.
    if (Object.values(targets).some((target) => target && fs.existsSync(target)))
      await writeReports(store, runId, targets);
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
    this.writer?.process.kill("SIGKILL");
    await this.writer?.ended;
  }

  private writeAfter(pauseMs: number, args: string[]): void {
    this.timer = setTimeout(() => {
      this.writer ??= this.startWriter(args);
      this.writeAfter(Math.min(pauseMs * PAUSE_GROWTH, LONGEST_PAUSE_MS), args);
    }, pauseMs);
  }

  /** Its failure is not shown: the final reports would fail in the same way, and say so. */
  private startWriter(args: string[]): InterimReports["writer"] {
    try {
      const child = spawn(process.execPath, [builtFile("mrl.js"), ...args], {
        stdio: "ignore",
        windowsHide: true,
        detached: NEEDS_WATCHDOG,
      });
      const id = crypto.randomUUID();
      if (NEEDS_WATCHDOG && child.pid) watchTree(id, [sessionOf(child.pid)]);
      const ended = new Promise((resolve) => child.on("error", resolve).on("exit", resolve)).then(() => {
        watchTree(id, undefined);
        this.writer = undefined;
      });
      return { process: child, ended };
    } catch {
      return undefined;
    }
  }
}

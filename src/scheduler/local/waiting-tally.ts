import type { ThreadTime } from "../../worker/messages.js";

/** The advice is given only if a run waited for this share of its time, and this long on each worker. */
const LEAST_SHARE = 2 / 3;
const LEAST_MS_PER_WORKER = 2000;
const SUGGESTED_PER_WORKER = 10;

/** Adds up how long the pool's scripts waited, to tell whether --concurrency would help. */
export class WaitingTally {
  private scripts = 0;
  private runningMs = 0;
  private waitedMs = 0;

  constructor(private readonly workers: number) {}

  /** Scripts with a lock would wait for each other instead, so their waits do not count. */
  add(scripts: number, { active, idle }: ThreadTime, hasLocks: boolean): void {
    this.scripts += scripts;
    this.runningMs += active + idle;
    if (!hasLocks) this.waitedMs += idle;
  }

  /** Waiting for a program that keeps a processor busy cannot be overlapped, so `programsMs` does not count. */
  advice(programsMs: number): string | undefined {
    const { scripts, workers, runningMs } = this;
    const idleMs = this.waitedMs - programsMs;
    if (scripts < 2 * workers || idleMs < LEAST_MS_PER_WORKER * workers || idleMs < LEAST_SHARE * runningMs)
      return undefined;
    const percent = Math.floor((100 * idleMs) / runningMs);
    const flag = `--concurrency ${Math.min(scripts, SUGGESTED_PER_WORKER * workers)}`;
    return `The scripts spent ${percent}% of their time waiting. If more of them may run at once, try ${flag}.`;
  }
}

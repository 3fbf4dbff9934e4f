import type { Counts, Lane, Status } from "../results/results.js";
import type { Expectation } from "../store/run-scripts.js";
import type { Job } from "../worker/protocol.js";

const RESULTS_TO_JUDGE_OVERHEAD = 100;

/** How far a run is, and how long the rest may take. */
export class Progress {
  private readonly expectedMs: Record<Lane, number> = { pool: 0, desktop: 0 };
  /** Counts and time of the scripts that have no stored duration. */
  private readonly unknown = { left: 0, done: 0, doneMs: 0 };
  private readonly results = { count: 0, busyMs: 0, since: performance.now() };
  private lastResultAt = performance.now();

  constructor(
    /** Scripts that have no result yet count as `not-run`. */
    readonly counts: Counts,
    jobs: readonly Job[],
    private readonly expectations: ReadonlyMap<number, Expectation>,
    private readonly width: Record<Lane, number>,
  ) {
    this.expect(jobs, 1);
  }

  /** Counts cases in place of their scripts. `expectations` must already hold those of the cases. */
  replace(scripts: readonly Job[], cases: readonly Job[]): void {
    this.counts["not-run"] += cases.length - scripts.length;
    this.expect(scripts, -1);
    this.expect(cases, 1);
  }

  /** A set-up is counted only once it has a status. */
  addSetup(status: Status, earlierStatus: Status | undefined): void {
    if (earlierStatus) this.counts[earlierStatus]--;
    this.counts[status]++;
  }

  add({ scriptId }: Job, status: Status, { lane, durationMs }: Expectation): void {
    this.counts["not-run"]--;
    this.counts[status]++;
    this.lastResultAt = performance.now();
    const shareMs = durationMs / this.lanes(lane);
    this.results.count++;
    this.results.busyMs += shareMs;
    const expected = this.expectations.get(scriptId);
    if (expected) {
      this.expectedMs[expected.lane] -= expected.durationMs;
    } else {
      this.unknown.left--;
      this.unknown.done++;
      this.unknown.doneMs += shareMs;
    }
  }

  /**
   * The estimated time left, if there is anything to go by. New scripts are taken to be like the new ones so
   * far.
   */
  remainingMs(now = performance.now()): number | undefined {
    const { left, done, doneMs } = this.unknown;
    if (done === 0 && this.expectations.size === 0) return undefined;
    const known = Math.max(
      this.expectedMs.pool / this.lanes("pool"),
      this.expectedMs.desktop / this.lanes("desktop"),
    );
    const work = known + (done > 0 ? (left * doneMs) / done : 0);
    return Math.max(0, work + this.overheadMs() - (now - this.lastResultAt));
  }

  private expect(jobs: readonly Job[], sign: 1 | -1): void {
    this.unknown.left += sign * jobs.length;
    if (this.expectations.size === 0) return;
    for (const { scriptId } of jobs) {
      const expected = this.expectations.get(scriptId);
      if (!expected) continue;
      this.expectedMs[expected.lane] += sign * expected.durationMs;
      this.unknown.left -= sign;
    }
  }

  /**
   * The estimated time between the remaining scripts. It dominates where they are tiny or go through a queue.
   */
  private overheadMs(): number {
    const { count, busyMs, since } = this.results;
    if (count < RESULTS_TO_JUDGE_OVERHEAD) return 0;
    return (Math.max(0, this.lastResultAt - since - busyMs) / count) * this.counts["not-run"];
  }

  private lanes(lane: Lane): number {
    return Math.max(1, Math.min(this.width[lane], this.counts["not-run"]));
  }
}

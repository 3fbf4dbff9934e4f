import TinyQueue from "tinyqueue";
import { type AttemptStatus, isFailure, type Lane, type Status } from "../results/results.js";
import type { Job, JobEnd, Needs } from "../worker/protocol.js";

interface Entry {
  job: Job;
  /** The job's place in the order of starting. A job that comes back keeps it, and so goes to the front. */
  rank: number;
  isWaiting: boolean;
}

/** When a script runs again, and what its attempts add up to. The names are those of the flags. */
export interface RepeatRules {
  repeat?: number | undefined;
  failOnFlaky?: boolean | undefined;
  retryDelay?: number | undefined;
}

const LEAST_SHARE = 64;
const NO_LOCKS: string[] = [];

const newQueue = (): TinyQueue<Entry> => new TinyQueue<Entry>([], (a, b) => a.rank - b.rank);
const laneOf = ({ needs }: Job): Lane => (needs?.desktop ? "desktop" : "pool");
const locksOf = ({ needs }: Job): string[] => needs?.locks ?? NO_LOCKS;

/** Decides what runs next, and what the end of a job means. It knows no threads, clocks or database. */
export class Dispatcher {
  /** The scripts without a final result, by id. */
  private readonly open = new Map<number, Entry>();
  private readonly lanes: Record<Lane, TinyQueue<Entry>> = { pool: newQueue(), desktop: newQueue() };
  /** The jobs that wait for a lock, by its name. */
  private readonly parked = new Map<string, TinyQueue<Entry>>();
  /** The running jobs that hold locks. Which locks are held is derived from this, so none can leak. */
  private readonly runningWithLocks = new Set<Job>();
  /** The retries that wait for `--retry-delay`, oldest first. `advance` sets each one's time. */
  private delayed: { entry: Entry; dueMs?: number }[] = [];
  private firstRank = 0;
  private running = 0;
  private failures = 0;
  private whyStopped: string | undefined;

  constructor(
    jobs: readonly Job[],
    private readonly maxFailures = Number.POSITIVE_INFINITY,
    private readonly rules: RepeatRules = {},
  ) {
    jobs.forEach((job, rank) => void this.add({ job, rank, isWaiting: true }));
  }

  /** Adds jobs before all others. */
  addFirst(jobs: readonly Job[]): void {
    for (const job of jobs.toReversed()) this.add({ job, rank: --this.firstRank, isWaiting: true });
  }

  /**
   * Forgets a job without locks, and tells whether it is running. If it is, call `endWithdrawn` when it ends.
   */
  withdraw({ scriptId }: Job): boolean {
    const entry = this.open.get(scriptId);
    if (!entry) return false;
    const isRunning = !entry.isWaiting;
    entry.isWaiting = false;
    this.open.delete(scriptId);
    return isRunning;
  }

  endWithdrawn(): void {
    this.running--;
  }

  isOpen({ scriptId }: Job): boolean {
    return this.open.has(scriptId);
  }

  /** Why the run was stopped. Undefined if it got through all its scripts, even if it was told to stop. */
  get stopReason(): string | undefined {
    return this.open.size === 0 ? undefined : this.whyStopped;
  }

  get isDone(): boolean {
    return this.running === 0 && (this.open.size === 0 || this.whyStopped !== undefined);
  }

  stop(reason: string): void {
    this.whyStopped ??= reason;
  }

  /**
   * Hands out up to `most` jobs. One with locks gets a batch of its own, so that it holds them only while it
   * runs.
   */
  take(lane: Lane, most: number): Job[] {
    const jobs: Job[] = [];
    const queue = this.lanes[lane];
    // A batch takes at most half of a long queue. Otherwise the run would end with one worker on one large
    // batch.
    const share = Math.min(most, Math.max(LEAST_SHARE, queue.length >> 1));
    while (jobs.length < share && this.whyStopped === undefined) {
      const entry = queue.peek();
      if (!entry) break;
      const { job } = entry;
      const hasLocks = locksOf(job).length > 0;
      if (hasLocks && jobs.length > 0) break;
      queue.pop();
      // Stale entries are skipped: `learn` and `withdraw` do not remove a job from its old queue.
      if (!entry.isWaiting || laneOf(job) !== lane || (hasLocks && this.parkIfLocked(entry))) continue;
      entry.isWaiting = false;
      this.running++;
      jobs.push(job);
      if (hasLocks) {
        this.runningWithLocks.add(job);
        break;
      }
    }
    return jobs;
  }

  /** Whether a job is waiting, and nobody has yet compiled it to see if it needs a desktop or locks. */
  isUnexamined({ scriptId }: Job): boolean {
    const entry = this.open.get(scriptId);
    return entry?.isWaiting === true && entry.job.needs === undefined;
  }

  /** Routes an unexamined job without waiting for a worker to hand it back. */
  learn(job: Job, needs: Needs): void {
    if (!this.isUnexamined(job)) return;
    const entry = this.open.get(job.scriptId) as Entry;
    entry.job = { ...entry.job, needs };
    if (needs.desktop) this.lanes.desktop.push(entry);
  }

  /** Takes note that a job from `take` has ended. Returns the script's status: `not-run` if it runs again. */
  end(job: Job, end: JobEnd): Status {
    const entry = this.open.get(job.scriptId) as Entry;
    this.running--;
    this.runningWithLocks.delete(entry.job);
    for (const lock of locksOf(entry.job)) this.wake(lock);

    if (end.kind === "returned") return this.requeue(entry, {});
    if (end.kind === "handedBack") return this.requeue(entry, { needs: end.needs });
    const { status } = end.attempt;
    const { repeat, retryDelay } = this.rules;
    // A retry would hide the very failure that --repeat looks for.
    const runsAgain = repeat
      ? status === "passed" && job.attempt < repeat
      : isFailure(status) && job.attempt <= end.retries;
    if (runsAgain && (repeat || !retryDelay)) return this.requeue(entry, { attempt: job.attempt + 1 });
    if (runsAgain) {
      this.delayed.push({ entry });
      return "not-run";
    }

    this.open.delete(job.scriptId);
    const final = this.finalStatus(job, status);
    if (isFailure(final) && ++this.failures >= this.maxFailures) {
      this.stop(`--max-failures ${this.maxFailures} was reached`);
    }
    return final;
  }

  /** Tells the time, so that delayed retries can become due. Call it every few tens of milliseconds. */
  advance(nowMs: number): void {
    this.delayed = this.delayed.filter((retry) => {
      retry.dueMs ??= nowMs + (this.rules.retryDelay ?? 0) * 1000;
      if (retry.dueMs <= nowMs) this.requeue(retry.entry, { attempt: retry.entry.job.attempt + 1 });
      return retry.dueMs > nowMs;
    });
  }

  private finalStatus({ attempt }: Job, status: AttemptStatus): Status {
    if (attempt === 1 || isFailure(status) || this.rules.repeat) return status;
    // A retry that skips itself has not made up for the failure before it.
    return status === "passed" && !this.rules.failOnFlaky ? "flaky" : "failed";
  }

  private add(entry: Entry): void {
    this.open.set(entry.job.scriptId, entry);
    this.lanes[laneOf(entry.job)].push(entry);
  }

  private requeue(entry: Entry, change: Partial<Job>): Status {
    entry.job = { ...entry.job, ...change };
    entry.isWaiting = true;
    this.lanes[laneOf(entry.job)].push(entry);
    return "not-run";
  }

  private isHeld(lock: string): boolean {
    for (const job of this.runningWithLocks) if (locksOf(job).includes(lock)) return true;
    return false;
  }

  private parkIfLocked(entry: Entry): boolean {
    const locks = locksOf(entry.job);
    const held = locks.find((lock) => this.isHeld(lock));
    if (held === undefined) return false;
    const waiting = this.parked.get(held) ?? newQueue();
    this.parked.set(held, waiting);
    waiting.push(entry);
    // This job may have been woken for another of its locks. That turn passes to the next job waiting for it.
    for (const lock of locks) this.wake(lock);
    return true;
  }

  private wake(lock: string): void {
    const entry = this.isHeld(lock) ? undefined : this.parked.get(lock)?.pop();
    if (entry) this.lanes[laneOf(entry.job)].push(entry);
  }
}

import type { Piscina } from "piscina";
import { builtFile } from "../../built-files.js";
import { describeError, UserError } from "../../errors.js";
import { lazyRequire } from "../../lazy-require.js";
import type { Lane } from "../../results.js";
import { heapLimitMb } from "../../worker/memory-limit.js";
import type { Job } from "../../worker/protocol.js";
import type { ExecutorListener, TakeJobs } from "../executor.js";
import { BATCH_MS, RunningBatch } from "./running-batch.js";

const piscina = lazyRequire<typeof import("piscina")>("piscina");

const MAX_BATCH_JOBS = 512;
const MAX_FALSE_STARTS = 3;
const CLOSE_MS = 5000;

export interface ThreadGroupOptions {
  lane: Lane;
  /** The number of each thread, for the timeline. */
  workers: number[];
  memoryMb: number;
  env?: Record<string, string>;
}

/** One Piscina pool: the script pool, or a desktop's single UI worker. Piscina replaces a thread that dies. */
export class ThreadGroup {
  private pool: Piscina | undefined;
  private readonly batches = new Map<number, RunningBatch>();
  private batchSize = 1;
  private falseStarts = 0;

  constructor(
    private readonly options: ThreadGroupOptions,
    private readonly listener: ExecutorListener,
  ) {}

  /** Threads start at the first job, or earlier through this call. */
  start(): Piscina {
    const { workers, memoryMb, env } = this.options;
    this.pool ??= new (piscina().Piscina)({
      filename: builtFile("script-worker.js"),
      minThreads: workers.length,
      maxThreads: workers.length,
      // The default would freeze a thread's sockets, timers and child processes between tasks.
      atomics: "disabled",
      recordTiming: false,
      resourceLimits: { maxOldGenerationSizeMb: heapLimitMb(memoryMb) },
      ...(env && { env: { ...(process.env as Record<string, string>), ...env } }),
    }).on("error", (error: unknown) => this.noteFalseStart(error));
    return this.pool;
  }

  fill(take: TakeJobs): void {
    for (const worker of this.options.workers) {
      if (this.batches.has(worker)) continue;
      const jobs = take(this.options.lane, this.batchSize);
      if (jobs.length === 0) return;
      this.run(worker, jobs).catch((error: unknown) => this.listener.onBroken(error));
    }
  }

  watch(): void {
    for (const batch of this.batches.values()) batch.watch();
  }

  cancel(): void {
    for (const batch of this.batches.values()) batch.cancel();
  }

  async close(): Promise<void> {
    const { pool } = this;
    if (pool && this.options.lane === "desktop") {
      // A desktop that does not close in time goes with its thread.
      await pool
        .run(undefined, { name: "closeDesktop", signal: AbortSignal.timeout(CLOSE_MS) })
        .catch(() => {});
    }
    await pool?.destroy();
  }

  private async run(worker: number, jobs: Job[]): Promise<void> {
    const { lane } = this.options;
    const batch = new RunningBatch(jobs, { lane, worker }, this.listener);
    this.batches.set(worker, batch);
    const startedAt = performance.now();
    const falseStart = await batch.run(this.start());
    this.batches.delete(worker);
    if (falseStart) this.noteFalseStart(falseStart);
    else this.falseStarts = 0;
    if (lane === "pool") this.batchSize = nextBatchSize(batch.endedJobs, performance.now() - startedAt);
    this.listener.onRoom();
  }

  private noteFalseStart(error: unknown): void {
    // After a thread that never got ready, Piscina starts no other.
    if (++this.falseStarts < MAX_FALSE_STARTS && this.pool?.threads.length) return;
    this.listener.onBroken(new UserError(`a worker thread cannot start: ${describeError(error)}`));
  }
}

/** Aims at half of a batch's time, and at most quadruples what the last one got through. */
function nextBatchSize(jobs: number, milliseconds: number): number {
  const fitting = Math.floor((jobs * BATCH_MS) / 2 / milliseconds);
  return Math.max(1, Math.min(fitting, jobs * 4, MAX_BATCH_JOBS));
}

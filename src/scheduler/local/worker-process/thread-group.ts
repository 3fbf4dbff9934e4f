import { Piscina } from "piscina";
import { builtFile } from "../../../built-files.js";
import { describeError } from "../../../text/errors.js";
import type { Batch } from "../../../worker/batch-protocol.js";
import { writeEvent } from "../../../worker/event-pipe.js";
import { heapLimitMb } from "../../../worker/memory-limit.js";
import { SharedOutput } from "../../../worker/shared-output.js";
import { tellSupervisor } from "./supervisor-link.js";
import { WatchedBatch } from "./watched-batch.js";

const MAX_FALSE_STARTS = 3;
/** The others start with their first batch, as a small suite may never need them. */
const EAGER_THREADS = 2;
const CLOSE_MS = 5000;

export interface ThreadGroupOptions {
  threads: number;
  memoryMb: number;
  env?: Record<string, string> | undefined;
}

/** One Piscina pool: the script pool, or a desktop's single UI worker. Piscina replaces a thread that dies. */
export class ThreadGroup {
  private readonly pool: Piscina;
  private readonly batches = new Set<WatchedBatch>();
  /** By the number of the worker. */
  private readonly outputs: SharedOutput[] = [];
  private falseStarts = 0;

  constructor(readonly options: ThreadGroupOptions) {
    const { threads, memoryMb, env } = options;
    this.pool = new Piscina({
      filename: builtFile("script-worker.js"),
      minThreads: Math.min(threads, EAGER_THREADS),
      maxThreads: threads,
      idleTimeout: Number.POSITIVE_INFINITY,
      // The default would freeze a thread's sockets, timers and child processes between tasks.
      atomics: "disabled",
      recordTiming: false,
      resourceLimits: { maxOldGenerationSizeMb: heapLimitMb(memoryMb) },
      ...(env && { env }),
    }).on("error", (error: unknown) => this.noteFalseStart(error));
  }

  async run(batch: Batch): Promise<void> {
    const output = this.outputs[batch.worker] ?? new SharedOutput();
    this.outputs[batch.worker] = output;
    const watched = new WatchedBatch(batch, this.pool, output);
    this.batches.add(watched);
    const end = await watched.run();
    this.batches.delete(watched);
    const cause = end.death?.cause;
    if (end.claimed === 0 && cause?.kind === "error") await this.noteFalseStart(cause.message);
    else this.falseStarts = 0;
    writeEvent(batch.pipe, end);
    if (batch.quickJobMs) await tellSupervisor({ kind: "ended", id: batch.id });
  }

  watch(): void {
    for (const batch of this.batches) batch.watch();
  }

  cancel(): void {
    for (const batch of this.batches) batch.cancel();
  }

  /** A desktop that does not close in time goes with its thread. */
  async closeDesktop(): Promise<void> {
    const signal = AbortSignal.timeout(CLOSE_MS);
    await this.pool.run(undefined, { name: "closeDesktop", signal }).catch(() => {});
  }

  destroy(): Promise<void> {
    return this.pool.destroy();
  }

  private async noteFalseStart(error: unknown): Promise<void> {
    // After a thread that never got ready, Piscina starts no other.
    if (++this.falseStarts < MAX_FALSE_STARTS && this.pool.threads.length > 0) return;
    await tellSupervisor({ kind: "cannotStart", reason: describeError(error) });
  }
}

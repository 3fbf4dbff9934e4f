import { Piscina } from "piscina";
import { builtFile } from "../../built-files.js";
import { describeError, errorCode } from "../../text/errors.js";
import { writeEvent } from "../event-pipe.js";
import { heapLimitMb } from "../memory-limit.js";
import type { Batch, ThreadDeath, WorkerEvent } from "../messages.js";
import { SharedOutput } from "../thread/shared-output.js";
import { killThisProcess, tellParent } from "./parent-link.js";
import { WatchedBatch } from "./watched-batch.js";

const MAX_FALSE_STARTS = 3;
const CLOSE_DESKTOP_MS = 5000;
/** A thread that takes longer to end is stuck in a native call, and only goes with the process. */
const TERMINATE_MS = 2000;

export interface ThreadOptions {
  memoryMb: number;
  hasDesktop: boolean;
  env: Record<string, string> | undefined;
}

/**
 * One worker, seen from the main thread of its process. Each worker has a Piscina of its own, with one thread, because
 * the scheduler decides which jobs share a thread, and each thread has its own pipe. After a thread's death, the next
 * batch starts a new one.
 */
export class WatchedThread {
  private piscina: Piscina | undefined;
  private readonly batches = new Set<WatchedBatch>();
  /** Of batches that have ended. They are large, and so are used again. */
  private readonly spareOutputs: SharedOutput[] = [];
  private isEnding = false;
  /** How many threads in a row have died before they began a batch. */
  private falseStarts = 0;

  constructor(readonly options: ThreadOptions) {
    this.piscina = this.start();
  }

  async run(batch: Batch): Promise<void> {
    const watched = new WatchedBatch(batch, this.spareOutputs.pop() ?? new SharedOutput());
    this.batches.add(watched);
    // The batch is then reported with the others of the dying thread, as one that never began.
    if (this.isEnding) return;
    try {
      this.piscina ??= this.start();
      await this.piscina.run(watched.task);
      this.batches.delete(watched);
      this.spareOutputs.push(watched.output);
      this.falseStarts = 0;
    } catch (error) {
      await this.end(deathBy(error));
    }
  }

  /** Call it every few tens of milliseconds. */
  watch(): void {
    if (this.isEnding) return;
    for (const batch of this.batches) {
      batch.watch();
      if (batch.isStuck) void this.end({ kind: "overran" }, batch);
    }
  }

  cancel(): void {
    for (const batch of this.batches) batch.cancel();
  }

  /** A desktop that does not close in time goes with its thread. */
  async closeDesktop(): Promise<void> {
    if (!this.options.hasDesktop) return;
    const signal = AbortSignal.timeout(CLOSE_DESKTOP_MS);
    await this.piscina?.run(undefined, { name: "closeDesktop", signal }).catch(() => {});
  }

  async destroy(): Promise<void> {
    await this.piscina?.destroy();
  }

  private start(): Piscina {
    const { memoryMb, env } = this.options;
    return new Piscina({
      filename: builtFile("script-worker.js"),
      minThreads: 1,
      maxThreads: 1,
      concurrentTasksPerWorker: Number.MAX_SAFE_INTEGER,
      // The default would freeze a thread's sockets, timers and child processes between tasks.
      atomics: "disabled",
      recordTiming: false,
      resourceLimits: { maxOldGenerationSizeMb: heapLimitMb(memoryMb) },
      ...(env && { env }),
    }).on("error", (error: unknown) => void this.end(deathBy(error)));
  }

  /** Ends the thread, and then reports its batches: until then, it might write to the same pipe. */
  private async end(cause: ThreadDeath, stuck?: WatchedBatch): Promise<void> {
    if (this.isEnding) return;
    this.isEnding = true;
    await stuck?.reportOverrun();
    const timer = stuck && setTimeout(killThisProcess, TERMINATE_MS);
    await this.destroy();
    clearTimeout(timer);
    this.piscina = undefined;
    this.falseStarts = [...this.batches].some(({ hasBegun }) => hasBegun) ? 0 : this.falseStarts + 1;
    if (cause.kind === "error" && this.falseStarts >= MAX_FALSE_STARTS)
      await tellParent<WorkerEvent>({ kind: "cannotStartThread", reason: cause.message });
    for (const batch of this.batches) writeEvent(batch.task.pipe, batch.endBy(cause));
    this.batches.clear();
    this.isEnding = false;
  }
}

function deathBy(error: unknown): ThreadDeath {
  if (errorCode(error) === "ERR_WORKER_OUT_OF_MEMORY") return { kind: "outOfMemory" };
  return { kind: "error", message: describeError(error) };
}

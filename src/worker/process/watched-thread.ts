import { Piscina } from "piscina";
import { builtFile } from "../../built-files.js";
import { describeError, errorCode } from "../../text/errors.js";
import type { AwakeClock } from "../awake-clock.js";
import { writeEvent } from "../event-pipe.js";
import { heapLimitMb } from "../memory-limit.js";
import type { Batch, CutOffCause, ThreadDeath, WorkerEvent } from "../messages.js";
import { SharedOutput } from "../thread/shared-output.js";
import { killThisProcess, tellParent } from "./parent-link.js";
import { WatchedBatch } from "./watched-batch.js";

const MAX_FALSE_STARTS = 3;
const CLOSE_DESKTOP_MS = 5000;
/** A thread that takes longer to end is stuck in a native call, and only goes with the process. */
const TERMINATE_MS = 2000;

export interface ThreadOptions {
  memoryMb: number;
  clock: AwakeClock;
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
  /** The output buffers of batches that have ended. They are large, and so are used again. */
  private readonly spareOutputs: SharedOutput[] = [];
  private isEnding = false;
  /** How many threads in a row have died before they began a batch. */
  private falseStarts = 0;

  constructor(readonly options: ThreadOptions) {
    this.piscina = this.start();
  }

  async run(batch: Batch): Promise<void> {
    const watched = new WatchedBatch(
      batch,
      this.spareOutputs.pop() ?? new SharedOutput(),
      this.options.clock,
    );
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
    const now = this.options.clock.now();
    const holder = this.holder();
    for (const batch of this.batches) {
      batch.watch(now, holder !== undefined && holder !== batch);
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
    const blame = this.blameFor(cause, stuck);
    if (stuck && blame(stuck) === cause) await stuck.reportOverrun();
    const timer = stuck && setTimeout(killThisProcess, TERMINATE_MS);
    await this.destroy();
    clearTimeout(timer);
    this.piscina = undefined;
    this.falseStarts = [...this.batches].some(({ hasBegun }) => hasBegun) ? 0 : this.falseStarts + 1;
    if (cause.kind === "error" && this.falseStarts >= MAX_FALSE_STARTS)
      await tellParent<WorkerEvent>({ kind: "cannotStartThread", reason: cause.message });
    for (const batch of this.batches) writeEvent(batch.task.pipe, batch.endBy(blame(batch)));
    this.batches.clear();
    this.isEnding = false;
  }

  /** On a shared thread, the batch whose code is running, or was when the thread died. */
  private holder(): WatchedBatch | undefined {
    for (const batch of this.batches) if (batch.holdsThread) return batch;
    return undefined;
  }

  /**
   * A script is blamed only if it had the thread to itself, or was seen to hold it past its time. Whichever script was
   * running when a shared thread died may have done no more than take the last of its memory.
   */
  private blameFor(
    cause: ThreadDeath,
    stuck: WatchedBatch | undefined,
  ): (batch: WatchedBatch) => CutOffCause {
    const isShared =
      [...this.batches].filter(({ hasBegun, task }) => hasBegun && task.sharesThread).length > 1;
    const isCertain = !isShared || stuck?.holdsThread === true;
    const likeliest = stuck ?? this.holder();
    return (batch) => {
      if (likeliest && batch !== likeliest) return { kind: "bystander" };
      return isCertain ? cause : { kind: "suspect" };
    };
  }
}

function deathBy(error: unknown): ThreadDeath {
  if (errorCode(error) === "ERR_WORKER_OUT_OF_MEMORY") return { kind: "outOfMemory" };
  return { kind: "error", message: describeError(error) };
}

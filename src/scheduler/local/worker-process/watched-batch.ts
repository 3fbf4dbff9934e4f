import type { Piscina } from "piscina";
import { FINALLY_SECONDS } from "../../../interpreter/limits.js";
import { describeError, errorCode } from "../../../text/errors.js";
import {
  BATCH_MS,
  type Batch,
  type BatchEnd,
  type BatchMessage,
  type ThreadDeath,
  type ThreadTask,
} from "../../../worker/batch-protocol.js";
import { BatchSignals } from "../../../worker/batch-signals.js";
import type { SharedOutput } from "../../../worker/shared-output.js";
import { endProcess, tellSupervisor } from "./supervisor-link.js";

/** How long a thread may overrun before it is ended. Ending one inside a native call can crash Node. */
const GRACE_MS = 5000;
/** A thread that takes longer to end is stuck in a native call, and only goes with the process. */
const TERMINATE_MS = 2000;
const SAMPLE_MS = 100;

/** A batch on its thread. It is watched through shared memory, which works while the thread is busy. */
export class WatchedBatch {
  private readonly signals = new BatchSignals();
  private readonly abort = new AbortController();
  private readonly startedAt = performance.now();
  /** How many jobs the thread took. Known once the rest is revoked. */
  private claimed: number | undefined;
  private phase = { count: 0, since: 0 };
  private sampledAt = this.startedAt;
  private cancelledAt: number | undefined;
  private termination: Promise<void> | undefined;

  constructor(
    private readonly batch: Batch,
    private readonly pool: Piscina,
    private readonly output: SharedOutput,
  ) {}

  /** Resolves when the thread writes to the batch's pipe no more. */
  async run(): Promise<BatchEnd> {
    const { signals, output } = this;
    const task: ThreadTask = { ...this.batch, signalMemory: signals.memory, outputMemory: output.memory };
    const cause = await this.pool.run(task, { signal: this.abort.signal }).then(
      () => undefined,
      (error: unknown) => this.deathBy(error),
    );
    await this.termination;
    this.claimed ??= signals.revokeUnclaimed();
    const { claimed } = this;
    return { kind: "batchEnd", claimed, death: cause && { cause, snapshot: signals.snapshot(output) } };
  }

  cancel(): void {
    this.cancelledAt ??= performance.now();
    this.signals.cancel();
    this.revokeUnclaimed();
  }

  /** Call it every few tens of milliseconds. */
  watch(): void {
    const now = performance.now();
    const { count, seconds } = this.signals.phase;
    // A supervisor that waits for its terminal or its database is no fault of the script.
    if (count !== this.phase.count || this.signals.isSending) this.phase = { count, since: now };
    const hasStarted = count > 0;
    if (hasStarted && now - this.startedAt > BATCH_MS) this.revokeUnclaimed();
    if (hasStarted && this.batch.isCrashSuspect && now - this.sampledAt > SAMPLE_MS) {
      this.sampledAt = now;
      void this.tell({ kind: "snapshot", snapshot: this.signals.snapshot(this.output) });
    }
    let due = hasStarted ? this.phase.since + seconds * 1000 : Infinity;
    // A stop cuts every phase short, except one as short as that of '@finally.
    if (this.cancelledAt !== undefined && (!hasStarted || seconds > FINALLY_SECONDS))
      due = Math.min(due, Math.max(this.cancelledAt, this.phase.since));
    if (now > due + GRACE_MS) this.termination ??= this.terminate();
  }

  private revokeUnclaimed(): void {
    if (this.claimed !== undefined) return;
    this.claimed = this.signals.revokeUnclaimed();
    void this.tell({ kind: "revoked", claimed: this.claimed });
  }

  private async terminate(): Promise<void> {
    await this.tell({ kind: "overran", snapshot: this.signals.snapshot(this.output) });
    const thread = this.pool.threads.find(({ threadId }) => threadId === this.signals.threadId);
    // If the task has ended meanwhile, this does nothing, and the thread may go on to other work.
    this.abort.abort();
    if (!thread || this.pool.threads.includes(thread)) return;
    const timer = setTimeout(endProcess, TERMINATE_MS);
    await new Promise((resolve) => thread.once("exit", resolve));
    clearTimeout(timer);
  }

  private deathBy(error: unknown): ThreadDeath {
    if (this.abort.signal.aborted) return { kind: "overran" };
    if (errorCode(error) === "ERR_WORKER_OUT_OF_MEMORY") return { kind: "outOfMemory" };
    return { kind: "error", message: describeError(error) };
  }

  private tell(message: BatchMessage): Promise<void> {
    return tellSupervisor({ kind: "batch", id: this.batch.id, message });
  }
}

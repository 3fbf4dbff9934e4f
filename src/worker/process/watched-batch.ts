import { FINALLY_SECONDS } from "../../interpreter/limits.js";
import {
  BATCH_MS,
  type Batch,
  type BatchEnd,
  GRACE_SECONDS,
  type Snapshot,
  type ThreadDeath,
  type WorkerEvent,
} from "../messages.js";
import { BatchSignals, type ThreadTask } from "../thread/batch-signals.js";
import type { SharedOutput } from "../thread/shared-output.js";
import { tellParent } from "./parent-link.js";

const SNAPSHOT_EVERY_MS = 100;

/** A batch, seen from the main thread of its process through shared memory, which works while its thread is busy. */
export class WatchedBatch {
  readonly task: ThreadTask;
  /** Its script has overrun its time by more than the grace, so its thread must be ended. */
  isStuck = false;
  private readonly signals = new BatchSignals();
  private readonly startedAt = performance.now();
  /** How many jobs the thread took. Known once the rest is revoked. */
  private claimed: number | undefined;
  private phase = { count: 0, since: 0 };
  private lastSnapshotAt = this.startedAt;
  private cancelledAt: number | undefined;

  constructor(
    batch: Batch,
    readonly output: SharedOutput,
  ) {
    this.task = { ...batch, signalMemory: this.signals.memory, outputMemory: output.memory };
  }

  get hasBegun(): boolean {
    return this.signals.phase.count > 0;
  }

  cancel(): void {
    this.cancelledAt ??= performance.now();
    this.signals.cancel();
    this.revokeUnclaimed();
  }

  watch(): void {
    const now = performance.now();
    const { count, seconds } = this.signals.phase;
    // A write waits if the scheduler is held up by its terminal or its database, which is no fault of the script.
    if (count !== this.phase.count || this.signals.isSending) this.phase = { count, since: now };
    const hasBegun = count > 0;
    if (hasBegun && now - this.startedAt > BATCH_MS) this.revokeUnclaimed();
    if (hasBegun && this.task.isCrashSuspect && now - this.lastSnapshotAt > SNAPSHOT_EVERY_MS) {
      this.lastSnapshotAt = now;
      void this.sendSnapshot("snapshot");
    }
    let due = hasBegun ? this.phase.since + seconds * 1000 : Infinity;
    // A stop cuts every phase short, except one as short as that of '@finally.
    if (this.cancelledAt !== undefined && (!hasBegun || seconds > FINALLY_SECONDS))
      due = Math.min(due, Math.max(this.cancelledAt, this.phase.since));
    this.isStuck = now > due + GRACE_SECONDS * 1000;
  }

  /** Said before the thread is ended, as ending one inside a native call can crash the process. */
  reportOverrun(): Promise<void> {
    return this.sendSnapshot("overran");
  }

  /** For a batch whose thread has died. */
  endBy(cause: ThreadDeath): BatchEnd {
    this.claimed ??= this.signals.revokeUnclaimed();
    const death = { cause, snapshot: this.snapshot() };
    return { kind: "batchEnd", batch: this.task.id, claimed: this.claimed, death };
  }

  private revokeUnclaimed(): void {
    if (this.claimed !== undefined) return;
    this.claimed = this.signals.revokeUnclaimed();
    void tellParent<WorkerEvent>({ kind: "revoked", batch: this.task.id, claimed: this.claimed });
  }

  private snapshot(): Snapshot {
    return this.signals.snapshot(this.output);
  }

  private sendSnapshot(kind: "snapshot" | "overran"): Promise<void> {
    const job = this.task.id + this.signals.currentJob;
    return tellParent<WorkerEvent>({ kind, job, snapshot: this.snapshot() });
  }
}

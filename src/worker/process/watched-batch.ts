import { FINALLY_SECONDS } from "../../interpreter/limits.js";
import { ACTIVITY_MS, OUTPUT_TAIL_BYTES } from "../../results/results.js";
import type { AwakeClock } from "../awake-clock.js";
import {
  BATCH_MS,
  type Batch,
  type BatchEnd,
  type CutOffCause,
  GRACE_SECONDS,
  type Snapshot,
  type WorkerEvent,
} from "../messages.js";
import { BatchSignals, type ThreadTask } from "../thread/batch-signals.js";
import type { SharedOutput } from "../thread/shared-output.js";
import { tellParent } from "./parent-link.js";

const SNAPSHOT_EVERY_MS = 100;

/** A batch, seen from the main thread of its process through shared memory, which works while its thread is busy. */
export class WatchedBatch {
  readonly task: ThreadTask;
  private readonly signals = new BatchSignals();
  private readonly startedAt: number;
  /** How many jobs the thread took. Known once the rest is revoked. */
  private claimed: number | undefined;
  /** `since` is in the script's own time, which leaves out the delays by its neighbours. */
  private phase = { count: 0, since: 0 };
  private overdueMs = 0;
  private lastWatchAt: number;
  private lastSnapshotAt: number;
  private lastTail = { at: 0, job: 0, bytes: 0 };
  /** The job that was running when the batch was found to be stuck. */
  private stuckJob: number | undefined;

  constructor(
    batch: Batch,
    readonly output: SharedOutput,
    clock: AwakeClock,
  ) {
    const { signals } = this;
    this.task = {
      ...batch,
      signalMemory: signals.memory,
      outputMemory: output.memory,
      clockMemory: clock.memory,
    };
    this.startedAt = clock.now();
    this.lastWatchAt = this.startedAt;
    this.lastSnapshotAt = this.startedAt;
  }

  get hasBegun(): boolean {
    return this.signals.phase.count > 0;
  }

  get holdsThread(): boolean {
    return this.signals.holdsThread;
  }

  /** Its script has overrun its time by more than the grace, so its thread must be ended. */
  get isStuck(): boolean {
    return this.stuckJob !== undefined;
  }

  cancel(): void {
    this.signals.cancel();
    this.revokeUnclaimed();
  }

  /** `isKeptWaiting` is whether another batch holds the thread. This one cannot react then, so its grace does not run. */
  watch(now: number, isKeptWaiting: boolean): void {
    const { signals } = this;
    const { count, seconds } = signals.phase;
    const ownTime = now - signals.delayedMs;
    // A write waits if the scheduler is held up by its terminal or its database, which is no fault of the script.
    if (count !== this.phase.count || signals.isSending) {
      this.phase = { count, since: ownTime };
      this.overdueMs = 0;
    }
    const hasBegun = count > 0;
    if (hasBegun && this.task.size > 1 && now - this.startedAt > BATCH_MS) this.revokeUnclaimed();
    if (hasBegun && now - Math.max(this.startedAt, this.lastTail.at) > ACTIVITY_MS) this.sendOutputTail(now);
    if (hasBegun && this.task.isCrashSuspect && now - this.lastSnapshotAt > SNAPSHOT_EVERY_MS) {
      this.lastSnapshotAt = now;
      void this.sendSnapshot("snapshot");
    }
    // A stop cuts every phase short, except one as short as that of '@finally.
    const isCutShort = signals.isCancelled && (!hasBegun || seconds > FINALLY_SECONDS);
    const isOverdue = isCutShort || (hasBegun && ownTime > this.phase.since + seconds * 1000);
    if (!isOverdue) this.overdueMs = 0;
    else if (!isKeptWaiting) this.overdueMs += now - this.lastWatchAt;
    this.lastWatchAt = now;
    if (this.overdueMs > GRACE_SECONDS * 1000) this.stuckJob ??= signals.currentJob;
  }

  /** Said before the thread is ended, as ending one inside a native call can crash the process. */
  reportOverrun(): Promise<void> {
    return this.sendSnapshot("overran");
  }

  /** For a batch whose thread has died. */
  endBy(given: CutOffCause): BatchEnd {
    this.claimed ??= this.signals.revokeUnclaimed();
    // The stuck job may have ended at the last moment.
    const hasMovedOn = this.isStuck && this.stuckJob !== this.signals.currentJob;
    const cause: CutOffCause = hasMovedOn ? { kind: "bystander" } : given;
    const cutOff = { cause, snapshot: cause.kind === "bystander" ? undefined : this.snapshot() };
    return { kind: "batchEnd", batch: this.task.id, claimed: this.claimed, cutOff };
  }

  private revokeUnclaimed(): void {
    if (this.claimed !== undefined) return;
    this.claimed = this.signals.revokeUnclaimed();
    void tellParent<WorkerEvent>({ kind: "revoked", batch: this.task.id, claimed: this.claimed });
  }

  private sendOutputTail(now: number): void {
    const earlier = this.lastTail;
    const job = this.task.id + this.signals.currentJob;
    this.lastTail = { at: now, job, bytes: this.output.totalBytes };
    if (this.lastTail.bytes !== (earlier.job === job ? earlier.bytes : 0))
      void tellParent<WorkerEvent>({ kind: "outputTail", job, text: this.output.tail(OUTPUT_TAIL_BYTES) });
  }

  private snapshot(): Snapshot {
    return this.signals.snapshot(this.output);
  }

  private sendSnapshot(kind: "snapshot" | "overran"): Promise<void> {
    const job = this.task.id + this.signals.currentJob;
    return tellParent<WorkerEvent>({ kind, job, snapshot: this.snapshot() });
  }
}

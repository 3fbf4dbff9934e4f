import type { Snapshot } from "./batch-protocol.js";
import type { SharedOutput } from "./shared-output.js";

const POSITION = 0;
const NEXT_JOB = 1;
const CANCELLED = 2;
const PHASE = 3;
const PHASE_SECONDS = 4;
const THREAD_ID = 5;
const SENDING = 6;
const CELL_COUNT = 7;

const REVOKED = 2 ** 30;

/** Memory shared between the thread that runs a batch and the main thread that watches it. It works while either is busy. */
export class BatchSignals {
  /** For `Host.position`. */
  readonly cells: Int32Array;

  constructor(readonly memory: SharedArrayBuffer = new SharedArrayBuffer(CELL_COUNT * 4)) {
    this.cells = new Int32Array(memory);
  }

  snapshot(output: SharedOutput): Snapshot {
    const position = Atomics.load(this.cells, POSITION);
    return { time: process.uptime(), position, phaseSeconds: this.phase.seconds, output: output.text() };
  }

  /** The worker asks before each job. */
  claimJob(): boolean {
    return Atomics.add(this.cells, NEXT_JOB, 1) < REVOKED;
  }

  /** The watcher takes back the jobs that have not started, once. Returns how many have. */
  revokeUnclaimed(): number {
    return Atomics.exchange(this.cells, NEXT_JOB, REVOKED);
  }

  cancel(): void {
    Atomics.store(this.cells, CANCELLED, 1);
  }

  get isCancelled(): boolean {
    return Atomics.load(this.cells, CANCELLED) === 1;
  }

  /** The worker promises to be through its next step within this time. */
  beginPhase(seconds: number): void {
    Atomics.store(this.cells, PHASE_SECONDS, Math.min(Math.ceil(seconds), REVOKED));
    Atomics.add(this.cells, PHASE, 1);
  }

  /** `count` is 0 until the thread has taken the batch up. */
  get phase(): { count: number; seconds: number } {
    return { count: Atomics.load(this.cells, PHASE), seconds: Atomics.load(this.cells, PHASE_SECONDS) };
  }

  /** The thread is writing to its pipe, and so waits if the supervisor is held up. */
  get isSending(): boolean {
    return Atomics.load(this.cells, SENDING) === 1;
  }

  set isSending(value: boolean) {
    Atomics.store(this.cells, SENDING, Number(value));
  }

  /** The thread that has taken the batch up. */
  get threadId(): number {
    return Atomics.load(this.cells, THREAD_ID);
  }

  set threadId(id: number) {
    Atomics.store(this.cells, THREAD_ID, id);
  }
}

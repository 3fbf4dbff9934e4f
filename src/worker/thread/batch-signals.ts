import type { Batch, Snapshot } from "../messages.js";
import type { SharedOutput } from "./shared-output.js";

const POSITION = 0;
const NEXT_JOB = 1;
const CURRENT_JOB = 2;
const CANCELLED = 3;
const PHASE = 4;
const PHASE_SECONDS = 5;
const SENDING = 6;
const HOLDS_THREAD = 7;
const DELAYED_MS = 8;
const CELL_COUNT = 9;

/** The value of NEXT_JOB once the rest of a batch is revoked: more jobs than any batch has. */
const REVOKED = 2 ** 30;
const LONGEST_PHASE_SECONDS = 2 ** 30;

/** A batch as its thread gets it, with the memory for `BatchSignals`, `SharedOutput` and `AwakeClock`. */
export interface ThreadTask extends Batch {
  signalMemory: SharedArrayBuffer;
  outputMemory: SharedArrayBuffer;
  clockMemory: SharedArrayBuffer;
}

/** The state of a batch, in memory that its thread shares with the main thread, which watches it. */
export class BatchSignals {
  /** Serves as `Host.position`, so the interpreter writes the address of each statement into the first cell. */
  readonly cells: Int32Array;

  constructor(readonly memory: SharedArrayBuffer = new SharedArrayBuffer(CELL_COUNT * 4)) {
    this.cells = new Int32Array(memory);
  }

  snapshot(output: SharedOutput): Snapshot {
    const position = Atomics.load(this.cells, POSITION);
    return { time: process.uptime(), position, phaseSeconds: this.phase.seconds, output: output.text() };
  }

  /** The thread asks before each job whether it may still run it. */
  claimJob(): boolean {
    const index = Atomics.add(this.cells, NEXT_JOB, 1);
    if (index < REVOKED) Atomics.store(this.cells, CURRENT_JOB, index);
    return index < REVOKED;
  }

  /** The index, within the batch, of the job that was claimed last. */
  get currentJob(): number {
    return Atomics.load(this.cells, CURRENT_JOB);
  }

  /** The main thread takes back the jobs that have not begun. Call it once. Returns how many have begun. */
  revokeUnclaimed(): number {
    return Atomics.exchange(this.cells, NEXT_JOB, REVOKED);
  }

  cancel(): void {
    Atomics.store(this.cells, CANCELLED, 1);
  }

  get isCancelled(): boolean {
    return Atomics.load(this.cells, CANCELLED) === 1;
  }

  /** The script begins a phase, and promises to be through it within this time. */
  beginPhase(seconds: number): void {
    Atomics.store(this.cells, PHASE_SECONDS, Math.min(Math.ceil(seconds), LONGEST_PHASE_SECONDS));
    Atomics.add(this.cells, PHASE, 1);
  }

  /** `count` is 0 until the first job has begun. */
  get phase(): { count: number; seconds: number } {
    return { count: Atomics.load(this.cells, PHASE), seconds: Atomics.load(this.cells, PHASE_SECONDS) };
  }

  /** The thread is writing to its pipe, and so waits if the scheduler is held up. */
  get isSending(): boolean {
    return Atomics.load(this.cells, SENDING) === 1;
  }

  set isSending(value: boolean) {
    Atomics.store(this.cells, SENDING, Number(value));
  }

  /** On a shared thread: the code that is running belongs to this batch. */
  get holdsThread(): boolean {
    return Atomics.load(this.cells, HOLDS_THREAD) === 1;
  }

  set holdsThread(value: boolean) {
    Atomics.store(this.cells, HOLDS_THREAD, Number(value));
  }

  /** On a shared thread: by how much other batches have delayed this one, as of when it last held the thread. */
  get delayedMs(): number {
    return Atomics.load(this.cells, DELAYED_MS);
  }

  set delayedMs(value: number) {
    Atomics.store(this.cells, DELAYED_MS, value);
  }
}

const POSITION = 0;
const NEXT_JOB = 1;
const CANCELLED = 2;
const PHASE = 3;
const PHASE_SECONDS = 4;
const UNSTORED_KIB = 5;
const CELL_COUNT = 6;

const REVOKED = 2 ** 30;
const MAX_UNSTORED_KIB = 16 * 1024;

/** Memory shared between the scheduler and the worker that runs a batch. It works while either is busy. */
export class BatchSignals {
  /** For `Host.position`. */
  readonly cells: Int32Array;

  constructor(readonly memory: SharedArrayBuffer = new SharedArrayBuffer(CELL_COUNT * 4)) {
    this.cells = new Int32Array(memory);
  }

  get position(): number {
    return Atomics.load(this.cells, POSITION);
  }

  /** The worker asks before each job. */
  claimJob(): boolean {
    return Atomics.add(this.cells, NEXT_JOB, 1) < REVOKED;
  }

  /** The scheduler takes back the jobs that have not started, once. Returns how many have. */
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

  /** Holds the worker back while the store is behind, so that messages cannot pile up in memory. */
  waitToSend(bytes: number): void {
    for (;;) {
      const unstored = Atomics.load(this.cells, UNSTORED_KIB);
      if (unstored < MAX_UNSTORED_KIB || this.isCancelled) break;
      Atomics.wait(this.cells, UNSTORED_KIB, unstored, 50);
    }
    Atomics.add(this.cells, UNSTORED_KIB, weight(bytes));
  }

  markStored(bytes: number): void {
    Atomics.sub(this.cells, UNSTORED_KIB, weight(bytes));
    Atomics.notify(this.cells, UNSTORED_KIB);
  }
}

/** Even an empty message takes memory. */
const weight = (bytes: number): number => 1 + Math.ceil(bytes / 1024);

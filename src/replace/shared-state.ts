import { EXCERPT_LIMITS } from "../files/replace/excerpt.js";
import { sha256 } from "../files/sha256.js";

const [STOP, NEXT_TICKET, NOW_SERVING, EXCERPT_CHARACTERS] = [0, 1, 2, 3];
const HEADER_BYTES = 16;
/** How long a thread waits for its turn at the database. The thread before it may have died; SQLite still locks. */
const TURN_PATIENCE_MS = 10_000;

/** Thrown to leave the work on a file when the run is stopping. */
export class Stopped extends Error {}

/** The memory that all threads of a run share. */
export class SharedState {
  private readonly cells: Int32Array;
  /** A hash set of the files that are being changed, never more than half full. */
  private readonly reservedFiles: BigUint64Array;

  constructor(readonly buffer: SharedArrayBuffer) {
    this.cells = new Int32Array(buffer, 0, HEADER_BYTES / 4);
    this.reservedFiles = new BigUint64Array(buffer, HEADER_BYTES);
  }

  static forFiles(count: number): SharedState {
    return new SharedState(new SharedArrayBuffer(HEADER_BYTES + (2 * count + 1) * 8));
  }

  get isStopping(): boolean {
    return Atomics.load(this.cells, STOP) !== 0;
  }

  throwIfStopping(): void {
    if (this.isStopping) throw new Stopped();
  }

  /** Asks all threads to stop. Each first finishes or abandons its current file. */
  stop(): void {
    Atomics.store(this.cells, STOP, 1);
  }

  /** Whether the run's budget for the changed lines on its page is not used up yet. */
  get hasRoomForExcerpt(): boolean {
    return Atomics.load(this.cells, EXCERPT_CHARACTERS) < EXCERPT_LIMITS.charactersPerRun;
  }

  countExcerpt({ length }: string): void {
    Atomics.add(this.cells, EXCERPT_CHARACTERS, length);
  }

  /** True only for the first caller with this identity, so that a file with several names changes once. */
  reserveFile(identity: string): boolean {
    const { reservedFiles } = this;
    const digest = sha256(identity);
    const key = BigInt(`0x${digest.slice(0, 16)}`) || 1n;
    for (let slot = Number.parseInt(digest.slice(16, 24), 16); ; slot++) {
      const found = Atomics.compareExchange(reservedFiles, slot % reservedFiles.length, 0n, key);
      if (found === 0n || found === key) return found === 0n;
    }
  }

  /** Threads write to the database in the order in which they ask. SQLite's own waiting polls, and can starve one. */
  inTurn<T>(work: () => T): T {
    const { cells } = this;
    const ticket = Atomics.add(cells, NEXT_TICKET, 1);
    for (
      let serving = Atomics.load(cells, NOW_SERVING);
      serving < ticket;
      serving = Atomics.load(cells, NOW_SERVING)
    ) {
      if (Atomics.wait(cells, NOW_SERVING, serving, TURN_PATIENCE_MS) === "timed-out") break;
    }
    try {
      return work();
    } finally {
      Atomics.store(cells, NOW_SERVING, Math.max(ticket + 1, Atomics.load(cells, NOW_SERVING)));
      Atomics.notify(cells, NOW_SERVING);
    }
  }
}

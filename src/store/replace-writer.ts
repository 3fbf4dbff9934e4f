import fs from "node:fs";
import { setImmediate } from "node:timers/promises";
import { threadId } from "node:worker_threads";
import { realPath } from "../files/real-path.js";
import { addFileChange, type FileOutcome, toFileChange } from "./file-changes.js";
import { addMove, type Move, removeMove, type StoredMove } from "./moves.js";
import {
  addOriginal,
  addOriginalChunk,
  markRestored,
  type NewOriginal,
  removeOriginal,
} from "./originals.js";
import { type Proof, setPendingChanges } from "./pending-changes.js";
import { endRun, HEARTBEAT_MS, type Run, touchRun } from "./runs.js";
import type { Store } from "./store.js";

/** Limits the size of SQLite's log, and the time for which other processes wait for the write lock. */
const BYTES_PER_COMMIT = 16 * 2 ** 20;
const COMMIT_AFTER_MS = 1000;

/** The id of a stored original, or why it could not be stored. */
export type Backup = number | { error: unknown };

/** The database and the files that SQLite keeps beside it. */
export const databaseFiles = (file: string): string[] => [file, `${file}-wal`, `${file}-shm`];

/** What the threads of one run share: the request to stop, and taking turns at writing. */
export interface WriterThreads {
  readonly isStopping: boolean;
  inTurn<T>(write: () => T): T;
}

/**
 * Stores the work of one thread of a replace or undo run. Originals are committed at once; outcomes wait for
 * the next commit.
 */
export class ReplaceWriter {
  private writes: (() => void)[] = [];
  private committedAt = performance.now();
  private isPrivate = false;

  constructor(
    readonly store: Store,
    readonly run: Run,
    private readonly threads: WriterThreads,
  ) {}

  addOutcome(outcome: FileOutcome): void {
    this.writes.push(() => addFileChange(this.store, this.run.id, toFileChange(this.run.cwd, outcome)));
  }

  /** Says what this thread is about to do, in place of what it announced before. Commit before doing it. */
  announce(changes: [FileOutcome, Proof][]): void {
    const pending = changes.map(([outcome, proof]) => ({
      change: toFileChange(this.run.cwd, outcome),
      proof,
    }));
    this.writes.push(() => setPendingChanges(this.store, this.run.id, threadId, pending));
  }

  /** When it returns, the moves are on disk. A run without undo only commits what is queued. */
  storeMoves(step: number, moves: Move[]): StoredMove[] {
    const { store, run } = this;
    return this.commit(() =>
      moves.map((move) => ({ ...move, id: run.options.noUndo ? 0 : addMove(store, run, step, move) })),
    );
  }

  dropMove(id: number): void {
    this.writes.push(() => removeMove(this.store, id));
  }

  markRestored(id: number): void {
    this.writes.push(() => markRestored(this.store, id));
  }

  /** Removes the stored original of a file that was not changed after all. */
  dropOriginal(id: number): void {
    this.writes.push(() => removeOriginal(this.store, id));
  }

  /** Stores originals. When it resolves, they and all that was queued are on disk. That takes one sync, unless they are large. */
  async backUp(originals: NewOriginal[]): Promise<Backup[]> {
    if (originals.length === 0) {
      this.commitIfPossible();
      return [];
    }
    if (originals.reduce((sum, { bytes }) => sum + bytes, 0) <= BYTES_PER_COMMIT) {
      try {
        return this.commit(() => originals.map((original) => this.copyWhole(original)));
      } catch (error) {
        if (originals.length === 1) return [{ error }];
      }
    }
    if (originals.length === 1) return [await this.copyInSteps(originals[0] as NewOriginal)];
    // The batch is too large, or has failed. Halving it also finds the one file that caused the failure.
    const half = originals.length >> 1;
    return [...(await this.backUp(originals.slice(0, half))), ...(await this.backUp(originals.slice(half)))];
  }

  /**
   * Commits waiting writes and the run's heartbeat when their time has come. Call it every few tens of
   * milliseconds.
   */
  commitIfDue(): void {
    const wait = this.writes.length > 0 ? COMMIT_AFTER_MS : HEARTBEAT_MS;
    if (performance.now() - this.committedAt >= wait) this.commitIfPossible();
  }

  private commitIfPossible(): void {
    try {
      this.commit(() => {});
    } catch {
      // The writes stay queued, so `end` either stores them or reports the fault.
      this.committedAt = performance.now();
    }
  }

  flush(): void {
    if (this.writes.length > 0) this.commit(() => {});
  }

  end(stopReason: string | undefined): void {
    this.commit(() => endRun(this.store, this.run.id, this.durationMs(), stopReason));
  }

  private copyWhole(original: NewOriginal): number {
    const id = addOriginal(this.store, this.run, original);
    for (const _ of this.copyChunks(id, original));
    return id;
  }

  private async copyInSteps(original: NewOriginal): Promise<Backup> {
    let id: number | undefined;
    try {
      id = this.commit(() => addOriginal(this.store, this.run, original));
      const steps = this.copyChunks(id, original);
      try {
        while (!this.commit(() => steps.next().done)) {
          await setImmediate();
          if (this.threads.isStopping) throw new Error("the run was stopped");
        }
      } finally {
        steps.return();
      }
      return id;
    } catch (error) {
      if (id !== undefined) this.dropOriginal(id);
      return { error };
    }
  }

  /** Copies an original's chunks, and yields after every BYTES_PER_COMMIT so that the caller can commit. */
  private *copyChunks(id: number, original: NewOriginal): Generator<void, void> {
    if (original.isPrivate) this.makePrivate();
    let position = 0;
    for (const chunk of original.chunks()) {
      if (chunk.length > 0) addOriginalChunk(this.store, id, position, chunk);
      position += chunk.length;
      if (position % BYTES_PER_COMMIT === 0 && position < original.bytes) yield;
    }
  }

  /** Lets only its owner read the database, so that it does not expose the copy of a private file. */
  private makePrivate(): void {
    // Windows has no modes, and refuses the call for a file that is open.
    if (this.isPrivate || process.platform === "win32") return;
    for (const file of databaseFiles(realPath(this.store.file))) {
      const mode = fs.statSync(file, { throwIfNoEntry: false })?.mode ?? 0;
      if (mode & 0o077) fs.chmodSync(file, mode & 0o700);
    }
    this.isPrivate = true;
  }

  private durationMs(): number {
    return Date.now() - this.run.startedAt;
  }

  private commit<T>(work: () => T): T {
    const result = this.threads.inTurn(() =>
      this.store.write(() => {
        touchRun(this.store, this.run.id, this.durationMs());
        for (const write of this.writes) write();
        return work();
      }),
    );
    this.writes = [];
    this.committedAt = performance.now();
    return result;
  }
}

// The plans that one thread has collected. Writing them first stores their originals with one sync, along with a note
// of what is about to change. Only then is each file written, under its lock and if it is still as it was planned for.
import fs from "node:fs";
import { setTimeout } from "node:timers/promises";
import { Audience } from "../files/privacy.js";
import { FileChangedError } from "../files/source-file.js";
import { withFileLockInBulk } from "../files/writing/file-lock.js";
import { PartlyChangedError, spareFoldersInUse } from "../files/writing/in-place-write.js";
import type { FileOutcome } from "../store/file-changes.js";
import type { Backup, ReplaceWriter } from "../store/replace-writer.js";
import { carryOut, failure, originalOf, type PlannedWrite } from "./planned-write.js";
import type { Item, WorkerSettings } from "./protocol.js";
import { type SharedState, Stopped } from "./shared-state.js";

const BATCH_FILES = 400;
const BATCH_BYTES = 16 * 2 ** 20;
const BATCH_MS = 1000;
/**
 * How often a file is planned again after someone else changed it. So this many replaces can work on one tree
 * at once.
 */
const MAX_ATTEMPTS = 10;
export const MAX_CLOSING_FILES = 8;

export interface PlannedItem {
  plan: PlannedWrite;
  item: Item;
  /** How often the item has been planned. */
  attempt: number;
}

interface Entry extends PlannedItem {
  isPrivate: boolean;
  /** What is recorded if the write succeeds. */
  success: FileOutcome;
}

export interface BatchListener {
  settle(outcome: FileOutcome, restoredOriginal?: number): void;
  /** The batch waits for a promise before it goes on. */
  afterFile(): Promise<void> | undefined;
}

export class WriteBatch {
  private entries: Entry[] = [];
  private bytes = 0;
  private startedAt = 0;
  private readonly closing: Promise<unknown>[] = [];
  private readonly audience: Audience;

  constructor(
    private readonly settings: WorkerSettings,
    private readonly writer: ReplaceWriter,
    private readonly shared: SharedState,
    private readonly listener: BatchListener,
  ) {
    this.audience = new Audience(writer.run.cwd);
  }

  get hasPlans(): boolean {
    return this.entries.length > 0;
  }

  get isDue(): boolean {
    const isFull = this.entries.length >= BATCH_FILES || this.bytes >= BATCH_BYTES;
    return this.hasPlans && (isFull || performance.now() - this.startedAt > BATCH_MS);
  }

  add(planned: PlannedItem): void {
    const { path, mode, matches, old, heldBytes, needsBackup, excerpt: lines } = planned.plan;
    const isPrivate = (needsBackup || lines !== undefined) && !this.audience.mayRead(path, mode);
    const excerpt = lines && isPrivate ? JSON.stringify("private") : lines;
    if (excerpt) this.shared.countExcerpt(excerpt);
    const success = { status: "changed", path, matches, excerpt } as const;
    if (this.entries.push({ ...planned, isPrivate, success }) === 1) this.startedAt = performance.now();
    // A streamed file is written at once, so that the next huge one can go to another thread.
    this.bytes += old && !old.content ? BATCH_BYTES : heldBytes;
  }

  /** Writes the batch, and gives back the items whose files have changed since they were planned. */
  async write(): Promise<PlannedItem[]> {
    const { entries, writer } = this;
    this.entries = [];
    this.bytes = 0;
    writer.announce(entries.map(({ plan, success }) => [success, { sha256: plan.newSha256 }]));
    const toBackUp = entries.filter(({ plan }) => plan.needsBackup);
    const backups = await writer.backUp(toBackUp.map(({ plan, isPrivate }) => originalOf(plan, isPrivate)));
    const backupOf = new Map(toBackUp.map((entry, index) => [entry, backups[index]]));
    const spareFolders = spareFoldersInUse();
    const outdated: PlannedItem[] = [];
    for (const entry of entries) {
      const backup = backupOf.get(entry);
      const fault = typeof backup === "object" ? backup : await this.writeFile(entry.plan, spareFolders);
      if (!fault) this.listener.settle(entry.success, entry.plan.restores);
      else if (this.settleFault(entry, fault.error, backup) === "plan again") outdated.push(entry);
      if (this.closing.length >= MAX_CLOSING_FILES) await this.closing.shift();
      await this.listener.afterFile();
    }
    writer.announce([]);
    return outdated;
  }

  async close(): Promise<void> {
    await Promise.all(this.closing);
  }

  private settleFault(
    { plan, attempt }: Entry,
    error: unknown,
    backup: Backup | undefined,
  ): "plan again" | "done" {
    const isUntouched = !(error instanceof PartlyChangedError);
    if (typeof backup === "number" && isUntouched) this.writer.dropOriginal(backup);
    const isBackupFault = typeof backup === "object";
    if (error instanceof Stopped || (isBackupFault && this.shared.isStopping)) return "done";
    const hasChanged = error instanceof FileChangedError;
    if (hasChanged && attempt < MAX_ATTEMPTS) return "plan again";
    const prefix = isBackupFault && !hasChanged ? "its original cannot be stored for undo: " : "";
    this.listener.settle(failure(plan.path, error, prefix));
    return "done";
  }

  private async writeFile(
    plan: PlannedWrite,
    spareFolders: string[],
  ): Promise<{ error: unknown } | undefined> {
    const { path, old } = plan;
    const { request, hasSpareDescriptors } = this.settings;
    const checkInterruption = (): void => this.shared.throwIfStopping();
    const options = {
      checkInterruption,
      closeReplaced: hasSpareDescriptors ? this.closeInBackground : undefined,
      isBackedUp: request.kind === "undo" || plan.needsBackup,
      keepsTime: request.keepsTime,
      spareFolders,
    };
    try {
      checkInterruption();
      const sleep = (milliseconds: number): Promise<void> => setTimeout(milliseconds).then(checkInterruption);
      await withFileLockInBulk(old ? { target: path, stats: old.stats } : path, sleep, () =>
        carryOut(plan, options),
      );
      return undefined;
    } catch (error) {
      return { error };
    }
  }

  /** Closing a replaced file frees its blocks, which waits for the disk. It was only read, so errors do not matter. */
  private readonly closeInBackground = (descriptor: number): void => {
    this.closing.push(new Promise((resolve) => fs.close(descriptor, resolve)));
  };
}

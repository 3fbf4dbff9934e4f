import { describeError } from "../errors.js";
import { FileChangedError } from "../files/source-file.js";
import type { ReplaceWriter } from "../store/replace-writer.js";
import type { FileOutcome, PlannedChange } from "./change.js";
import type { ChangePool, ReadChunk } from "./pool.js";
import type { ChangeItem, Plans } from "./protocol.js";

const MAX_BATCH_FILES = 1000;
/** While one batch waits for the disk, a thread works on another. */
const BATCHES_PER_THREAD = 2;

export interface PipelineListener {
  onOutcome(outcome: FileOutcome): void;
  /** So many more files are dealt with. */
  onProgress(files: number): void;
}

export type ChangeTarget =
  | { writer: ReplaceWriter; readChunk: ReadChunk }
  /** A dry run. The changes come in the order of the files. */
  | { preview(change: PlannedChange): void };

/** Takes batches of files through the steps of a change: plan, store the originals, apply. */
export class ChangePipeline {
  private readonly identities = new Set<string>();

  constructor(
    private readonly pool: ChangePool,
    private readonly target: ChangeTarget,
    private readonly listener: PipelineListener,
  ) {}

  async process(items: ChangeItem[]): Promise<void> {
    const width = this.pool.size * BATCHES_PER_THREAD;
    let next = 0;
    let previousBatch: Promise<unknown> = Promise.resolve();
    const lane = async (): Promise<void> => {
      while (next < items.length && !this.pool.isStopping) {
        // Batches shrink towards the end, so that the threads finish together.
        const size = Math.min(MAX_BATCH_FILES, Math.ceil((items.length - next) / width) + 16);
        const batch = this.processBatch(items.slice(next, next + size), previousBatch);
        next += size;
        previousBatch = batch.catch(() => this.pool.stop());
        await batch;
      }
    };
    // Even after an error, every lane ends and records what it changed.
    const ends = await Promise.allSettled(Array.from({ length: width }, lane));
    for (const end of ends) if (end.status === "rejected") throw end.reason;
  }

  private async processBatch(batch: ChangeItem[], previousBatch: Promise<unknown>): Promise<void> {
    const { target } = this;
    for (let items = batch; items.length > 0 && !this.pool.isStopping; ) {
      const plans = await this.pool.plan(items);
      if ("preview" in target) {
        await previousBatch;
        for (const change of this.sortOut(items, plans)) {
          target.preview(change);
          this.listener.onOutcome({ status: "changed", path: change.path, matches: change.matches });
        }
      } else {
        await this.carryOut(this.sortOut(items, plans), target.writer, target.readChunk);
      }
      this.listener.onProgress(plans.length);
      items = items.slice(plans.length);
    }
  }

  /** Reports what is settled, and gives the changes. A file that was reached by another name is dropped. */
  private sortOut(items: ChangeItem[], plans: Plans): PlannedChange[] {
    const changes: PlannedChange[] = [];
    plans.forEach((plan, index) => {
      if (!plan) return;
      const item = items[index];
      if (plan.status !== "planned") {
        this.report(plan, typeof item === "object" ? item.id : undefined);
      } else if (!this.identities.has(plan.identity)) {
        this.identities.add(plan.identity);
        changes.push(plan);
      }
    });
    return changes;
  }

  private async carryOut(
    changes: PlannedChange[],
    writer: ReplaceWriter,
    readChunk: ReadChunk,
  ): Promise<void> {
    const toBackUp = changes.filter(({ needsBackup }) => needsBackup);
    const backups = await writer.backUp(toBackUp);
    const backupOf = new Map(toBackUp.map((change, index) => [change, backups[index]]));
    const safe = changes.filter((change) => {
      const backup = backupOf.get(change);
      if (typeof backup !== "object") return true;
      const prefix =
        backup.error instanceof FileChangedError ? "" : "its original cannot be stored for undo: ";
      const reason = prefix + describeError(backup.error);
      if (!this.pool.isStopping) this.report({ status: "failed", path: change.path, reason });
      return false;
    });

    const outcomes = await this.pool.apply(safe, readChunk);
    safe.forEach((change, index) => {
      const outcome = outcomes[index];
      if (outcome) this.report(outcome, change.restores);
      const backup = backupOf.get(change);
      const isTouched = outcome && ("reason" in outcome ? outcome.isPartlyChanged : true);
      if (typeof backup === "number" && !isTouched) writer.dropOriginal(backup);
    });
  }

  report(outcome: FileOutcome, restoredOriginal?: number): void {
    this.listener.onOutcome(outcome);
    if ("preview" in this.target) return;
    const { writer } = this.target;
    if (outcome.status !== "unchanged") writer.addOutcome(outcome);
    if (restoredOriginal !== undefined && outcome.status !== "failed") writer.markRestored(restoredOriginal);
  }
}

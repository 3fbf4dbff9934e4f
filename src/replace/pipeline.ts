// What each thread of a replace or undo run does, the main thread included. It claims files from a shared list and
// plans their new content. When it has a batch of plans, it stores their originals with one sync, and only then
// writes the files, each under its lock.
import fs from "node:fs";
import { setImmediate, setTimeout } from "node:timers/promises";
import { EncodingDoubtError } from "../files/replace/engine.js";
import { FileChangedError } from "../files/source-file.js";
import { withFileLockInBulk } from "../files/writing/file-lock.js";
import { PartlyChangedError } from "../files/writing/in-place-write.js";
import type { FileOutcome } from "../store/file-changes.js";
import { isOriginalLargerThan, type Original } from "../store/originals.js";
import type { ReplaceWriter } from "../store/replace-writer.js";
import { describeError } from "../text/errors.js";
import { BINARY, planReplace, type ReplaceContext } from "./plan-replace.js";
import { planRestore } from "./plan-restore.js";
import { carryOut, IN_MEMORY_BYTES, originalOf, type PlannedWrite } from "./planned-write.js";
import { Prefilter, type Screening } from "./prefilter.js";
import type { FileDiff, Item, Progress, Round, WorkerSettings } from "./protocol.js";
import { SharedState } from "./shared-state.js";

/** The main thread leaves a larger file to a worker, so that it can answer signals promptly. */
const HUGE_BYTES = 32 * 2 ** 20;
const BATCH_FILES = 400;
const BATCH_BYTES = 16 * 2 ** 20;
const BATCH_MS = 1000;
const PROGRESS_EVERY_MS = 40;
export const MAX_CLOSING_FILES = 8;

class Stopped extends Error {}

const noProgress = (): Progress => ({ done: 0, outcomes: [], remarks: [], postponed: [], diffs: [] });
const pathOf = (item: Item): string => (typeof item === "string" ? item : item.path);

function failure(path: string, error: unknown, prefix = ""): FileOutcome {
  const remedy = error instanceof EncodingDoubtError ? " (say which with --encoding)" : "";
  return { status: "failed", path, reason: prefix + describeError(error) + remedy };
}

/** One thread's part in one round. Without a writer it changes nothing. */
export class Pipeline {
  private readonly shared: SharedState;
  private readonly prefilter: Prefilter | undefined;
  private progress = noProgress();
  private progressSentAt = performance.now();
  private batch: PlannedWrite[] = [];
  private batchBytes = 0;
  private batchStartedAt = 0;
  private readonly closing: Promise<unknown>[] = [];

  constructor(
    private readonly settings: WorkerSettings,
    private readonly round: Round,
    private readonly writer: ReplaceWriter | undefined,
    private readonly sendProgress: (progress: Progress) => void,
  ) {
    const { request } = settings;
    this.shared = new SharedState(round.shared);
    if (request.kind === "undo") return;
    this.prefilter = new Prefilter(request.search, {
      includeBinary: request.includeBinary,
      maxBytes: round.postponesHuge ? HUGE_BYTES : undefined,
      checkInterruption: this.checkInterruption,
    });
  }

  /** Works until no item is left. Its last progress is sent even after a stop or an error. */
  async run(): Promise<void> {
    const { items, next, claimSize } = this.round;
    try {
      for (
        let start = Atomics.add(next, 0, claimSize);
        start < items.length;
        start = Atomics.add(next, 0, claimSize)
      ) {
        await this.planClaim(start, items.slice(start, start + claimSize));
      }
      await this.writeBatch();
    } catch (error) {
      if (!(error instanceof Stopped)) throw error;
    } finally {
      await Promise.all(this.closing);
      this.sendProgress(this.progress);
    }
  }

  private readonly checkInterruption = (): void => {
    if (this.shared.isStopping) throw new Stopped();
  };

  private async planClaim(start: number, items: Item[]): Promise<void> {
    this.checkInterruption();
    const screenings = this.prefilter?.screen(items as string[]) ?? [];
    const diffs: FileDiff[] = [];
    for (let index = 0; index < items.length; index++) {
      const screening = screenings[index];
      if (screening === "no match") {
        this.progress.done++;
        continue;
      }
      const plan = this.planItem(items[index] as Item, screening);
      if (plan && this.writer) this.addToBatch(plan);
      else if (plan) diffs.push(this.preview(plan));
      if (this.isBatchDue()) await this.writeBatch();
      if (this.isProgressDue()) await this.sendProgressAndYield();
    }
    if (!this.writer) this.progress.diffs.push([start, diffs]);
    if (this.isBatchDue()) await this.writeBatch();
    if (this.isProgressDue()) await this.sendProgressAndYield();
  }

  /** Gives no plan for a file that needs no write, fails or is postponed. */
  private planItem(item: Item, screening: Exclude<Screening, "no match">): PlannedWrite | undefined {
    this.checkInterruption();
    let plan: PlannedWrite | FileOutcome | null;
    try {
      if (!screening && this.round.postponesHuge && this.isHuge(item)) {
        this.progress.postponed.push(item);
        return undefined;
      }
      plan =
        screening === "binary"
          ? { status: "skipped", path: pathOf(item), reason: BINARY }
          : this.plan(item, screening);
    } catch (error) {
      if (error instanceof Stopped) throw error;
      plan = failure(pathOf(item), error);
    }
    if (plan?.status === "planned") return plan;
    this.settle(plan, typeof item === "string" ? undefined : item.id);
    return undefined;
  }

  private plan(item: Item, content: Buffer | undefined): PlannedWrite | FileOutcome | null {
    const { request } = this.settings;
    const options = { checkInterruption: this.checkInterruption, inMemoryBytes: IN_MEMORY_BYTES, content };
    if (request.kind === "undo")
      return planRestore((this.writer as ReplaceWriter).store, item as Original, request, options);
    const context: ReplaceContext = {
      request,
      reserveFile: (identity) => this.shared.reserveFile(identity),
      remark: (remark) => this.progress.remarks.push(remark),
    };
    return planReplace(item as string, context, options);
  }

  private isHuge(item: Item): boolean {
    if ((fs.statSync(pathOf(item), { throwIfNoEntry: false })?.size ?? 0) > HUGE_BYTES) return true;
    return (
      typeof item !== "string" &&
      isOriginalLargerThan((this.writer as ReplaceWriter).store, item.id, HUGE_BYTES)
    );
  }

  private preview({ path, matches, hunks }: PlannedWrite): FileDiff {
    this.settle({ status: "changed", path, matches });
    return { path, matches, hunks };
  }

  private addToBatch(plan: PlannedWrite): void {
    if (this.batch.push(plan) === 1) this.batchStartedAt = performance.now();
    // A streamed file is written at once, so that the next huge one can go to another thread.
    this.batchBytes += plan.old && !plan.old.content ? BATCH_BYTES : plan.heldBytes;
  }

  private isBatchDue(): boolean {
    const { length } = this.batch;
    return (
      length > 0 &&
      (length >= BATCH_FILES ||
        this.batchBytes >= BATCH_BYTES ||
        performance.now() - this.batchStartedAt > BATCH_MS)
    );
  }

  private async writeBatch(): Promise<void> {
    const { batch, writer } = this;
    if (!writer) return;
    this.batch = [];
    this.batchBytes = 0;
    const toBackUp = batch.filter(({ needsBackup }) => needsBackup);
    const backups = await writer.backUp(toBackUp.map(originalOf));
    const backupOf = new Map(toBackUp.map((plan, index) => [plan, backups[index]]));
    for (const plan of batch) {
      const backup = backupOf.get(plan);
      let isTouched = false;
      if (typeof backup !== "object") isTouched = await this.write(plan);
      else if (!this.shared.isStopping) {
        const prefix =
          backup.error instanceof FileChangedError ? "" : "its original cannot be stored for undo: ";
        this.settle(failure(plan.path, backup.error, prefix));
      }
      if (typeof backup === "number" && !isTouched) writer.dropOriginal(backup);
      if (this.closing.length >= MAX_CLOSING_FILES) await this.closing.shift();
      if (this.isProgressDue()) await this.sendProgressAndYield();
    }
  }

  /** Gives whether the file is no longer as it was. */
  private async write(plan: PlannedWrite): Promise<boolean> {
    const { path, old, matches } = plan;
    const { request, hasSpareDescriptors } = this.settings;
    const { checkInterruption } = this;
    const options = {
      checkInterruption,
      closeReplaced: hasSpareDescriptors ? this.closeInBackground : undefined,
      isBackedUp: request.kind === "undo" || plan.needsBackup,
    };
    try {
      checkInterruption();
      const sleep = (milliseconds: number): Promise<void> => setTimeout(milliseconds).then(checkInterruption);
      await withFileLockInBulk(old ? { target: path, stats: old.stats } : path, sleep, () =>
        carryOut(plan, options),
      );
      this.settle({ status: "changed", path, matches }, plan.restores);
      return true;
    } catch (error) {
      if (!(error instanceof Stopped)) this.settle(failure(path, error));
      return error instanceof PartlyChangedError;
    }
  }

  /** Closing a replaced file frees its blocks, which waits for the disk. It was only read, so errors do not matter. */
  private readonly closeInBackground = (descriptor: number): void => {
    this.closing.push(new Promise((resolve) => fs.close(descriptor, resolve)));
  };

  private settle(outcome: FileOutcome | null, restoredOriginal?: number): void {
    this.progress.done++;
    if (!outcome) return;
    this.progress.outcomes.push(outcome);
    if (outcome.status !== "unchanged") this.writer?.addOutcome(outcome);
    if (restoredOriginal !== undefined && outcome.status !== "failed")
      this.writer?.markRestored(restoredOriginal);
  }

  private isProgressDue(): boolean {
    return performance.now() - this.progressSentAt >= PROGRESS_EVERY_MS;
  }

  /** Yielding to the event loop lets the main thread take signals and the workers' progress. */
  private async sendProgressAndYield(): Promise<void> {
    this.sendProgress(this.progress);
    this.progress = noProgress();
    this.writer?.commitIfDue();
    await setImmediate();
    this.progressSentAt = performance.now();
  }
}

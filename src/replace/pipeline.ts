// What each thread of a replace or undo run does, the main thread included. It claims files from a shared list, plans
// their new content, and collects the plans in a batch, which write-batch.ts stores and writes. A file that someone
// else has changed in between is planned again.
import fs from "node:fs";
import { setImmediate } from "node:timers/promises";
import type { FileOutcome } from "../store/file-changes.js";
import { isOriginalLargerThan, type Original } from "../store/originals.js";
import type { ReplaceWriter } from "../store/replace-writer.js";
import { BINARY, planReplace, type ReplaceContext } from "./plan-replace.js";
import { planRestore } from "./plan-restore.js";
import { failure, IN_MEMORY_BYTES, type PlannedWrite } from "./planned-write.js";
import { Prefilter, type Screening } from "./prefilter.js";
import type { FileDiff, Item, Progress, Round, WorkerSettings } from "./protocol.js";
import { SharedState, Stopped } from "./shared-state.js";
import { WriteBatch } from "./write-batch.js";

/** The main thread leaves a larger file to a worker, so that it can answer signals promptly. */
const HUGE_BYTES = 32 * 2 ** 20;
const PROGRESS_EVERY_MS = 40;

const noProgress = (): Progress => ({ done: 0, outcomes: [], remarks: [], postponed: [], diffs: [] });
const pathOf = (item: Item): string => (typeof item === "string" ? item : item.path);

/** One thread's part in one round. Without a writer it changes nothing. */
export class Pipeline {
  private readonly shared: SharedState;
  private readonly prefilter: Prefilter | undefined;
  private progress = noProgress();
  private progressSentAt = performance.now();
  private readonly batch: WriteBatch | undefined;

  constructor(
    private readonly settings: WorkerSettings,
    private readonly round: Round,
    private readonly writer: ReplaceWriter | undefined,
    private readonly sendProgress: (progress: Progress) => void,
  ) {
    const { request } = settings;
    this.shared = new SharedState(round.shared);
    this.batch =
      writer &&
      new WriteBatch(settings, writer, this.shared, {
        settle: (outcome, restoredOriginal) => this.settle(outcome, restoredOriginal),
        afterFile: () => (this.isProgressDue() ? this.sendProgressAndYield() : undefined),
      });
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
      while (this.batch?.hasPlans) await this.writeBatch();
    } catch (error) {
      if (!(error instanceof Stopped)) throw error;
    } finally {
      await this.batch?.close();
      this.sendProgress(this.progress);
    }
  }

  private readonly checkInterruption = (): void => this.shared.throwIfStopping();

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
      const diff = this.takeItem(items[index] as Item, screening);
      if (diff) diffs.push(diff);
      if (this.batch?.isDue) await this.writeBatch();
      if (this.isProgressDue()) await this.sendProgressAndYield();
    }
    if (!this.writer) this.progress.diffs.push([start, diffs]);
    if (this.batch?.isDue) await this.writeBatch();
    if (this.isProgressDue()) await this.sendProgressAndYield();
  }

  /** Plans one file. It then waits in the batch, or is postponed, or is settled. A dry run gets its diff. */
  private takeItem(item: Item, screening: Exclude<Screening, "no match">, attempt = 1): FileDiff | undefined {
    this.checkInterruption();
    let plan: PlannedWrite | FileOutcome | null;
    try {
      if (attempt === 1 && !screening && this.round.postponesHuge && this.isHuge(item)) {
        this.progress.postponed.push(item);
        return undefined;
      }
      plan =
        screening === "binary"
          ? { status: "skipped", path: pathOf(item), reason: BINARY }
          : this.plan(item, screening, attempt > 1);
    } catch (error) {
      if (error instanceof Stopped) throw error;
      plan = failure(pathOf(item), error);
    }
    if (plan?.status !== "planned") this.settle(plan, typeof item === "string" ? undefined : item.id);
    else if (this.batch) this.batch.add({ plan, item, attempt });
    else return this.preview(plan);
    return undefined;
  }

  private plan(
    item: Item,
    content: Buffer | undefined,
    isRepeat: boolean,
  ): PlannedWrite | FileOutcome | null {
    const { request } = this.settings;
    const options = { checkInterruption: this.checkInterruption, inMemoryBytes: IN_MEMORY_BYTES, content };
    if (request.kind === "undo")
      return planRestore((this.writer as ReplaceWriter).store, item as Original, request, options);
    const context: ReplaceContext = {
      request,
      reserveFile: (identity) => this.shared.reserveFile(identity) || isRepeat,
      remark: (remark) => isRepeat || this.progress.remarks.push(remark),
      wantsExcerpt: this.writer !== undefined && this.shared.hasRoomForExcerpt,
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

  private async writeBatch(): Promise<void> {
    const outdated = (await this.batch?.write()) ?? [];
    for (const { item, attempt } of outdated) this.takeItem(item, undefined, attempt + 1);
  }

  private settle(outcome: FileOutcome | null, restoredOriginal?: number): void {
    this.progress.done++;
    if (!outcome) return;
    // The changed lines go only to the store.
    this.progress.outcomes.push("excerpt" in outcome ? { ...outcome, excerpt: undefined } : outcome);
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

import fs from "node:fs";
import os from "node:os";
import { Worker } from "node:worker_threads";
import { builtFile } from "../built-files.js";
import type { ReplaceWriter } from "../store/replace-writer.js";
import { describeError, errorCode, UserError } from "../text/errors.js";
import { MAX_CLOSING_FILES, Pipeline } from "./pipeline.js";
import type { ChangeRequest, Item, Progress, Round, WorkerMessage, WorkerSettings } from "./protocol.js";
import type { SharedState } from "./shared-state.js";

/** Beyond a few threads, the disk sets the pace. */
const MAX_DEFAULT_THREADS = 4;
/** Its event loop, its connection, the file at hand with its lock and its copy, and those that are being closed. */
const DESCRIPTORS_PER_THREAD = 12 + MAX_CLOSING_FILES;
const DESCRIPTORS_FOR_THE_STORE = 5;
const MAX_CLAIM_SIZE = 64;
const CLAIMS_PER_THREAD = 16;
/** Less work is done before a worker would have started. */
export const FILES_WORTH_A_WORKER = 500;
const MS_WORTH_A_WORKER = 100;

/** Fewer than wanted where the limit on open files is low. Node cannot ask for that limit, so this tries it out. */
function affordableThreads(wanted: number): number {
  const opened: number[] = [];
  try {
    while (opened.length < DESCRIPTORS_FOR_THE_STORE + wanted * DESCRIPTORS_PER_THREAD) {
      opened.push(fs.openSync(os.devNull, "r"));
    }
    return wanted;
  } catch (error) {
    if (errorCode(error) !== "EMFILE") return wanted;
    return Math.floor((opened.length - DESCRIPTORS_FOR_THE_STORE) / DESCRIPTORS_PER_THREAD);
  } finally {
    for (const descriptor of opened) fs.closeSync(descriptor);
  }
}

export interface RoundSetting {
  shared: SharedState;
  /** The main thread's. Without one, nothing is written. */
  writer: ReplaceWriter | undefined;
  onProgress(progress: Progress, round: Round): void;
}

/** The threads of one replace or undo run. Call `close` in a `finally`. */
export class ReplaceThreads {
  private readonly size: number;
  private readonly settings: WorkerSettings;
  /** A regular expression can run for seconds, during which the main thread would be deaf to signals. */
  private readonly mainTakesPart: boolean;
  /** `failed` settles, with the cause, when the worker ends. */
  private readonly workers: { worker: Worker; failed: Promise<unknown> }[] = [];

  constructor(request: ChangeRequest, wanted: number | undefined) {
    const affordable = affordableThreads(wanted ?? Math.min(os.availableParallelism(), MAX_DEFAULT_THREADS));
    this.size = Math.max(1, affordable);
    this.settings = { request, hasSpareDescriptors: affordable > 0 };
    this.mainTakesPart = request.kind === "undo" || request.search.regexSeconds === undefined;
    if (!this.mainTakesPart) this.growTo(1);
  }

  /** Call it as soon as the work is known to be large, so that they start while the files are still being found. */
  startWorkers(): void {
    this.growTo(this.size - Number(this.mainTakesPart));
  }

  /** Huge files come last, and go to the workers one at a time. */
  async process(items: Item[], setting: RoundSetting): Promise<void> {
    if (items.length >= FILES_WORTH_A_WORKER) this.startWorkers();
    const claimSize = Math.min(MAX_CLAIM_SIZE, Math.ceil(items.length / this.size / CLAIMS_PER_THREAD)) || 1;
    const huge = await this.runRound({ items, claimSize, postponesHuge: this.mainTakesPart }, setting);
    if (huge.length === 0 || setting.shared.isStopping) return;
    this.growTo(Math.min(this.size, huge.length));
    await this.runRound({ items: huge, claimSize: 1, postponesHuge: false }, setting);
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.splice(0).map(({ worker }) => worker.terminate()));
  }

  private growTo(count: number): void {
    while (this.workers.length < count) {
      const worker = new Worker(builtFile("replace-worker.js"), {
        workerData: this.settings,
        trackUnmanagedFds: false,
      });
      const failed = new Promise((resolve) =>
        worker.on("error", resolve).on("exit", () => resolve("it ended early")),
      );
      this.workers.push({ worker, failed });
    }
  }

  /** Gives the postponed items. Even after an error, every thread ends and records what it changed. */
  private async runRound(
    list: Pick<Round, "items" | "claimSize" | "postponesHuge">,
    { shared, writer, onProgress }: RoundSetting,
  ): Promise<Item[]> {
    const stored = writer && { file: writer.store.file, run: writer.run };
    const round: Round = {
      ...list,
      next: new Int32Array(new SharedArrayBuffer(4)),
      shared: shared.buffer,
      stored,
    };
    const postponed: Item[] = [];
    const errors: unknown[] = [];
    const parts: Promise<void>[] = [];
    const fail = (error: unknown): void => {
      errors.push(error);
      shared.stop();
    };
    const startedAt = performance.now();
    let invited = 0;
    const inviteNewWorkers = (): void => {
      for (; invited < this.workers.length; invited++)
        parts.push(this.runOnWorker(invited, round, receive).catch(fail));
    };
    const receive = (progress: Progress): void => {
      postponed.push(...progress.postponed);
      onProgress(progress, round);
      const hasUnclaimed = Atomics.load(round.next, 0) < round.items.length && !shared.isStopping;
      if (!hasUnclaimed || performance.now() - startedAt < MS_WORTH_A_WORKER) return;
      this.startWorkers();
      inviteNewWorkers();
    };
    inviteNewWorkers();
    if (round.postponesHuge) await new Pipeline(this.settings, round, writer, receive).run().catch(fail);
    for (const part of parts) await part;
    if (errors.length > 0) throw errors[0];
    return postponed;
  }

  private runOnWorker(index: number, round: Round, receive: (progress: Progress) => void): Promise<void> {
    const { worker, failed } = this.workers[index] as (typeof this.workers)[number];
    return new Promise((resolve, reject) => {
      const listen = (message: WorkerMessage): void => {
        if ("progress" in message) {
          receive(message.progress);
          return;
        }
        worker.off("message", listen);
        if (message.problem === undefined) resolve();
        else reject(new UserError(message.problem));
      };
      worker.on("message", listen).postMessage(round);
      failed.then((cause) => reject(new UserError(`a worker thread failed: ${describeError(cause)}`)));
    });
  }
}

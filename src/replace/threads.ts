// Spreads the files of a replace or undo over threads: the main thread, and a Piscina pool that starts only when the
// work is large enough to pay for it. A Piscina task is not one file, which would cost more than searching it. It is
// one thread's whole part in a round, during which the thread takes files from a list that all share.
import fs from "node:fs";
import os from "node:os";
import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";
import type { Piscina } from "piscina";
import { builtFile } from "../built-files.js";
import { lazyRequire } from "../lazy-require.js";
import type { ReplaceWriter } from "../store/replace-writer.js";
import { describeError, errorCode, UserError } from "../text/errors.js";
import { Pipeline } from "./pipeline.js";
import type { ChangeRequest, Item, Progress, Round, WorkerSettings, WorkerTask } from "./protocol.js";
import type { SharedState } from "./shared-state.js";
import { MAX_CLOSING_FILES } from "./write-batch.js";

const piscina = lazyRequire<typeof import("piscina")>("piscina");

/** More threads than this only wait for the disk. */
const MAX_DEFAULT_THREADS = 4;
/** For a thread's event loop, its database connection, and one file with its lock and its temporary copy. */
const DESCRIPTORS_PER_THREAD = 12 + MAX_CLOSING_FILES;
const DESCRIPTORS_FOR_THE_STORE = 5;
const MAX_CLAIM_SIZE = 64;
const CLAIMS_PER_THREAD = 16;
/** The main thread gets through fewer files than this before a worker has started. */
export const FILES_WORTH_A_WORKER = 500;
/** A round of few files that lasts this long gets workers after all. */
const MS_WORTH_A_WORKER = 100;

/** How many of the wanted threads the limit on open files allows. Node cannot ask for that limit, so this tries it. */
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
  /** The main thread's writer. A dry run has none, and changes no file. */
  writer: ReplaceWriter | undefined;
  onProgress(progress: Progress, round: Round): void;
}

/** The threads of one replace or undo run. Call `close` in a `finally`. */
export class ReplaceThreads {
  /** How many threads may work on files at once, the main one included. */
  private readonly size: number;
  private readonly settings: WorkerSettings;
  /** False for a regular expression: that can run for seconds, during which the main thread would miss signals. */
  private readonly mainTakesPart: boolean;
  private pool: Piscina<WorkerTask, string | undefined> | undefined;
  /** Why a worker ended while it had no task, as one does that cannot load its code. */
  private startError: unknown;

  constructor(request: ChangeRequest, wanted: number | undefined) {
    const affordable = affordableThreads(wanted ?? Math.min(os.availableParallelism(), MAX_DEFAULT_THREADS));
    this.size = Math.max(1, affordable);
    this.settings = { request, hasSpareDescriptors: affordable > 0 };
    this.mainTakesPart = request.kind === "undo" || request.search.regexSeconds === undefined;
    if (!this.mainTakesPart) this.poolOfAtLeast(1);
  }

  /** Call it as soon as the work is known to be large, so that workers start while files are still being listed. */
  startWorkers(): void {
    const workers = this.size - Number(this.mainTakesPart);
    if (workers > 0) this.poolOfAtLeast(workers);
  }

  /** Huge files get a second round, without the main thread and with one file a claim. */
  async process(items: Item[], setting: RoundSetting): Promise<void> {
    const claimSize = Math.min(MAX_CLAIM_SIZE, Math.ceil(items.length / this.size / CLAIMS_PER_THREAD)) || 1;
    const threads = items.length >= FILES_WORTH_A_WORKER ? this.size : 1;
    const huge = await this.runRound(
      { items, claimSize, postponesHuge: this.mainTakesPart },
      threads,
      setting,
    );
    if (huge.length === 0 || setting.shared.isStopping) return;
    const hugeRound = { items: huge, claimSize: 1, postponesHuge: false };
    await this.runRound(hugeRound, Math.min(this.size, huge.length), setting);
  }

  async close(): Promise<void> {
    await this.pool?.destroy();
  }

  /** A pool that exists already grows by itself when it gets more tasks. */
  private poolOfAtLeast(workers: number): Piscina<WorkerTask, string | undefined> {
    this.pool ??= new (piscina().Piscina)({
      filename: builtFile("replace-worker.js"),
      minThreads: workers,
      maxThreads: this.size,
      idleTimeout: Number.POSITIVE_INFINITY,
      atomics: "disabled",
      recordTiming: false,
      trackUnmanagedFds: false,
    }).on("error", (error: unknown) => {
      this.startError ??= error;
    });
    return this.pool;
  }

  /** Gives the postponed items. After an error it still waits for every thread, so that all changes are recorded. */
  private async runRound(
    list: Pick<Round, "items" | "claimSize" | "postponesHuge">,
    threadsAtFirst: number,
    { shared, writer, onProgress }: RoundSetting,
  ): Promise<Item[]> {
    const round: Round = {
      ...list,
      next: new Int32Array(new SharedArrayBuffer(4)),
      shared: shared.buffer,
      stored: writer && { file: writer.store.file, run: writer.run },
    };
    const includesMain = round.postponesHuge;
    const postponed: Item[] = [];
    const errors: unknown[] = [];
    const tasks: Promise<void>[] = [];
    const fail = (error: unknown): void => {
      errors.push(error);
      shared.stop();
    };
    const growTo = (threads: number): void => {
      const workers = threads - Number(includesMain);
      while (tasks.length < workers) tasks.push(this.runTask(workers, round, receive).catch(fail));
    };
    const startedAt = performance.now();
    const receive = (progress: Progress): void => {
      postponed.push(...progress.postponed);
      onProgress(progress, round);
      const hasUnclaimed = Atomics.load(round.next, 0) < round.items.length && !shared.isStopping;
      if (hasUnclaimed && performance.now() - startedAt >= MS_WORTH_A_WORKER) growTo(this.size);
    };
    growTo(threadsAtFirst);
    if (includesMain) await new Pipeline(this.settings, round, writer, receive).run().catch(fail);
    for (const task of tasks) await task;
    if (errors.length > 0) throw errors[0];
    return postponed;
  }

  private async runTask(workers: number, round: Round, receive: (progress: Progress) => void): Promise<void> {
    const { port1: inbox, port2: progressPort } = new MessageChannel();
    inbox.on("message", receive);
    let problem: string | undefined;
    try {
      if (this.startError) throw this.startError;
      const task = { settings: this.settings, round, progressPort };
      problem = await this.poolOfAtLeast(workers).run(task, { transferList: [progressPort] });
    } catch (error) {
      problem = `a worker thread failed: ${describeError(error)}`;
    }
    // The task's result travels on another port, and can overtake its last progress.
    for (let late = receiveMessageOnPort(inbox); late; late = receiveMessageOnPort(inbox))
      receive(late.message);
    inbox.close();
    if (problem !== undefined) throw new UserError(problem);
  }
}

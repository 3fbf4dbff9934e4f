import { setMaxListeners } from "node:events";
import fs from "node:fs";
import os from "node:os";
import { MessageChannel } from "node:worker_threads";
import type { Piscina } from "piscina";
import { builtFile } from "../built-files.js";
import { describeError, errorCode, UserError } from "../errors.js";
import { lazyRequire } from "../lazy-require.js";
import type { FileOutcome, PlannedChange } from "./change.js";
import type {
  ApplyTask,
  ChangeItem,
  ChangeJob,
  ChangeWorkerData,
  ChunkAnswer,
  ChunkRequest,
  Plans,
} from "./protocol.js";

const piscina = lazyRequire<typeof import("piscina")>("piscina");

/** Beyond a few threads, the disk sets the pace. */
const MAX_DEFAULT_WORKERS = 4;
/** Its event loop, the file at hand with its lock and its copy, and those that are being closed. */
const DESCRIPTORS_PER_THREAD = 13;
const DESCRIPTORS_FOR_THE_STORE = 5;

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

export type ReadChunk = (...request: ChunkRequest) => Buffer | undefined;

/** The threads of one replace or undo run. */
export class ChangePool {
  readonly size: number;
  private readonly pool: Piscina;
  private readonly stopCell = new Int32Array(new SharedArrayBuffer(4));
  private readonly broken = new AbortController();

  constructor(job: ChangeJob, workers: number | undefined) {
    const affordable = affordableThreads(workers ?? Math.min(os.availableParallelism(), MAX_DEFAULT_WORKERS));
    this.size = Math.max(1, affordable);
    this.pool = new (piscina().Piscina)({
      filename: builtFile("replace-worker.js"),
      minThreads: this.size,
      maxThreads: this.size,
      atomics: "disabled",
      recordTiming: false,
      workerData: {
        job,
        stop: this.stopCell,
        hasSpareDescriptors: affordable > 0,
      } satisfies ChangeWorkerData,
    });
    setMaxListeners(0, this.broken.signal);
    this.pool.on("error", (error: unknown) => this.broken.abort(error));
  }

  get isStopping(): boolean {
    return Atomics.load(this.stopCell, 0) !== 0;
  }

  /** Each thread finishes or abandons its current file. */
  stop(): void {
    Atomics.store(this.stopCell, 0, 1);
  }

  plan(items: ChangeItem[]): Promise<Plans> {
    return this.run(items, { name: "plan" });
  }

  async apply(changes: PlannedChange[], readChunk: ReadChunk): Promise<FileOutcome[]> {
    if (changes.length === 0) return [];
    if (changes[0]?.restores === undefined)
      return this.run({ changes } satisfies ApplyTask, { name: "apply" });
    const { port1, port2: port } = new MessageChannel();
    const answered = new Int32Array(new SharedArrayBuffer(4));
    port1.on("message", (request: ChunkRequest) => {
      let answer: ChunkAnswer;
      try {
        answer = { data: readChunk(...request) };
      } catch (error) {
        answer = { error: `its stored original cannot be read: ${describeError(error)}` };
      }
      port1.postMessage(answer);
      Atomics.store(answered, 0, 1);
      Atomics.notify(answered, 0);
    });
    try {
      const task: ApplyTask = { changes, originals: { port, answered } };
      return await this.run(task, { name: "apply", transferList: [port] });
    } finally {
      port1.close();
    }
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }

  private async run<T>(task: unknown, options: Parameters<Piscina["run"]>[1]): Promise<T> {
    const { signal } = this.broken;
    try {
      return await this.pool.run(task, { ...options, signal });
    } catch (error) {
      throw new UserError(`a worker thread failed: ${describeError(signal.reason ?? error)}`);
    }
  }
}

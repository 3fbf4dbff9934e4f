import { serialize } from "node:v8";
import { builtFile } from "../../built-files.js";
import { endedChildrenProcessorMs } from "../../native/posix/process-table.js";
import { debugLog } from "../../text/debug-log.js";
import type { Batch, WorkerEvent, WorkerRequest } from "../../worker/messages.js";
import type { Job } from "../../worker/protocol.js";
import { FIRST_PIPE, type ProcessEnd, ProcessHost } from "../children/process-host.js";
import type { RunningAttempt } from "../executor.js";
import { type BatchEvent, type BatchListener, type BatchResult, RunningBatch } from "./running-batch.js";

/** Long enough for a cold start on a machine that is swapping. */
const SILENCE_LIMIT_SECONDS = 120;
const CLOSE_SECONDS = 7;
/** The workers fill every core, so V8's helper threads would only keep them waiting. */
const NODE_FLAGS = ["--no-concurrent-recompilation", "--no-parallel-scavenge"];

const debug = debugLog("scheduler");

export interface ProcessOptions {
  /** How many threads the pool has. */
  workers: number;
  /** One for each worker of either lane. */
  pipes: number;
  memoryMb: number;
}

export interface Crash extends ProcessEnd {
  /** Whether any batch ever began in the process. */
  hadStarted: boolean;
  /** The process went with a thread that had overrun, so no other script is to blame. */
  isForOverrun: boolean;
}

export interface SupervisorListener {
  /** Comes before the results of the batches that were cut off. */
  onCrash(crash: Crash): void;
  onCannotStartThread(reason: string): void;
}

export interface BatchOrder extends Omit<Batch, "id" | "size" | "jobs" | "pipe"> {
  jobs: readonly Job[];
  /** The index of the worker's pipe, from 0. */
  pipe: number;
  /** The whole environment of a private desktop. */
  env: Record<string, string> | undefined;
}

/** The scheduler's end of one worker process: it sends batches, and passes each event to the batch that it is about. */
export class Supervisor {
  private readonly host: ProcessHost<WorkerRequest, WorkerEvent>;
  private readonly closed: Promise<void>;
  /** By the number of each of their jobs. */
  private readonly batches = new Map<number, RunningBatch>();
  private readonly underWay = new Set<RunningBatch>();
  private hasStarted = false;
  private isClosing = false;

  constructor(
    { workers, pipes, memoryMb }: ProcessOptions,
    private readonly listener: SupervisorListener,
  ) {
    this.host = new ProcessHost({
      entry: builtFile("worker-process.js"),
      args: [String(workers), String(memoryMb)],
      nodeFlags: NODE_FLAGS,
      ties: "sharesTerminal",
      pipes,
      onEvent: (event) => this.handle(event),
    });
    this.host.expectWithin(SILENCE_LIMIT_SECONDS);
    this.closed = this.host.ended.then((end) => this.conclude(end));
  }

  run({ jobs, pipe, env, ...rest }: BatchOrder, listener: BatchListener): Promise<BatchResult> {
    const running = new RunningBatch(jobs, listener, { lane: rest.lane, worker: rest.worker });
    this.underWay.add(running);
    void running.result.then(() => this.underWay.delete(running));
    const { id } = running;
    debug?.(
      `gave ${rest.lane} worker ${rest.worker} a batch, from job ${id} on`,
      jobs.map(({ path }) => path),
    );
    for (let index = 0; index < jobs.length; index++) this.batches.set(id + index, running);
    const serialized = serialize(
      jobs.map(({ path, attempt, needs, input, settings }) => ({ path, attempt, needs, input, settings })),
    );
    this.host.send({
      kind: "run",
      batch: { ...rest, id, size: jobs.length, jobs: serialized, pipe: FIRST_PIPE + pipe },
      env,
    });
    return running.result;
  }

  /** The processor time of the programs that scripts have run in this process. Only Linux tells; elsewhere it is 0. */
  programsProcessorMs(): number {
    return this.host.pid === undefined ? 0 : endedChildrenProcessorMs(this.host.pid);
  }

  activity(): RunningAttempt[] {
    return [...this.underWay].flatMap(({ running }) => running ?? []);
  }

  cancel(): void {
    this.host.send({ kind: "cancel" });
  }

  close(): Promise<void> {
    this.isClosing = true;
    this.host.send({ kind: "close" });
    this.host.expectWithin(CLOSE_SECONDS);
    // Only a process with used and idle threads gets time, to close its desktops. Any other is killed at
    // once.
    if (!this.hasStarted || this.batches.size > 0) this.host.kill();
    return this.closed;
  }

  private handle(event: WorkerEvent): void {
    if (event.kind === "cannotStartThread") this.listener.onCannotStartThread(event.reason);
    else if (event.kind !== "alive") this.passOn(event);
    else if (!this.isClosing) this.host.expectWithin(SILENCE_LIMIT_SECONDS);
  }

  private passOn(event: BatchEvent): void {
    // An event from the process's main thread may come after the end of its batch.
    const batch = this.batches.get("job" in event ? event.job : event.batch);
    if (!batch) return;
    if (event.kind === "batchStart") this.hasStarted = true;
    if (event.kind === "batchEnd")
      for (let index = 0; index < batch.jobs.length; index++) this.batches.delete(batch.id + index);
    batch.handle(event);
  }

  private conclude(processEnd: ProcessEnd): void {
    const how = processEnd.wasOverdue ? `no response for ${SILENCE_LIMIT_SECONDS} s` : processEnd.how;
    const end = { ...processEnd, how };
    const batches = [...new Set(this.batches.values())];
    this.batches.clear();
    const isForOverrun = batches.some(({ hasOverrun }) => hasOverrun);
    if (!this.isClosing) this.listener.onCrash({ ...end, hadStarted: this.hasStarted, isForOverrun });
    for (const batch of batches) batch.endByCrash(end);
  }
}

import os from "node:os";
import { debugLog } from "../../text/debug-log.js";
import type { ThreadTime, WorkerEvent } from "../../worker/messages.js";
import type { Job } from "../../worker/protocol.js";
import type { WorkerId } from "../../worker/run-job.js";
import { JobTracker, takeJobNumbers, type UnfinishedJob } from "../children/job-tracker.js";
import type { ProcessEnd } from "../children/process-host.js";
import type { ExecutorListener, RunningAttempt } from "../executor.js";

type CutOff = Pick<UnfinishedJob, "cause" | "snapshot">;

/** For a job that its thread took and never ended, which would otherwise keep the run waiting. */
const UNREPORTED: CutOff = {
  cause: { kind: "error", message: "it reported no result" },
  snapshot: undefined,
};

const MACHINE = os.hostname();

const debug = debugLog("scheduler");

export type BatchListener = Pick<ExecutorListener, "onArtifact" | "onEnd" | "onRoom">;
export type BatchEvent = Extract<WorkerEvent, { job: number } | { batch: number }>;

export interface BatchResult {
  /** How many of its jobs ran to their end. */
  ended: number;
  threadTime: ThreadTime | undefined;
  /** The job that was cut off: the only one that has not been reported to the listener. */
  unfinished: UnfinishedJob | undefined;
}

/** Follows a batch through its events. The listener hears of each job that ends, and of each that never began. */
export class RunningBatch {
  readonly id: number;
  readonly result: Promise<BatchResult>;
  private resolve = (_result: BatchResult): void => {};
  /** The jobs before this index have ended. */
  private ended = 0;
  /** The jobs from this index on have been returned. */
  private kept: number;
  private hasStarted = false;
  private lastEndAt = performance.now();
  /** By index, for the jobs that have reported anything and have not ended. */
  private readonly trackers = new Map<number, JobTracker>();

  constructor(
    readonly jobs: readonly Job[],
    private readonly listener: BatchListener,
    private readonly worker: WorkerId,
  ) {
    this.id = takeJobNumbers(jobs.length);
    this.kept = jobs.length;
    this.result = new Promise((resolve) => {
      this.resolve = resolve;
    });
  }

  get hasOverrun(): boolean {
    return this.trackers.get(this.ended)?.hasOverrun === true;
  }

  /** The job that the batch's thread is running. */
  get running(): RunningAttempt | undefined {
    const job = this.hasStarted && this.ended < this.kept ? this.jobs[this.ended] : undefined;
    if (!job) return undefined;
    const { scriptId, path, attempt: number } = job;
    const startedAt = Math.round(performance.timeOrigin + this.lastEndAt);
    const output = this.trackers.get(this.ended)?.outputTail ?? "";
    return { scriptId, path, number, ...this.worker, machine: MACHINE, startedAt, output };
  }

  handle(event: BatchEvent): void {
    const index = "job" in event ? event.job - this.id : 0;
    const job = this.jobs[index] as Job;
    if (event.kind !== "artifactPart") debug?.(`heard of ${"job" in event ? job.path : "a batch"}`, event);
    switch (event.kind) {
      case "batchStart":
        this.hasStarted = true;
        this.lastEndAt = performance.now();
        break;
      case "revoked":
        this.returnFrom(event.claimed);
        this.listener.onRoom();
        break;
      case "ended":
        this.ended = index + 1;
        this.lastEndAt = performance.now();
        this.trackers.delete(index);
        this.listener.onEnd(job, event.end);
        break;
      case "batchEnd":
        this.end(event.claimed, event.cutOff, event.threadTime);
        break;
      default:
        this.trackerOf(index).handle(event);
    }
  }

  endByCrash(processEnd: ProcessEnd): void {
    const { hasOverrun, snapshot } = this.trackerOf(this.ended);
    this.end(this.hasStarted ? this.ended + 1 : 0, {
      cause: hasOverrun ? { kind: "overran" } : { kind: "crash", ...processEnd },
      snapshot,
    });
  }

  private end(claimed: number, cutOff: CutOff | undefined, threadTime?: ThreadTime): void {
    this.returnFrom(claimed);
    const unfinished = this.ended < this.kept ? this.unfinishedJob(cutOff ?? UNREPORTED) : undefined;
    this.resolve({ ended: this.ended, threadTime, unfinished });
  }

  private unfinishedJob(cutOff: CutOff): UnfinishedJob {
    const { leftovers } = this.trackerOf(this.ended);
    const runningMs = performance.now() - this.lastEndAt;
    return { job: this.jobs[this.ended] as Job, leftovers, runningMs, ...cutOff };
  }

  private trackerOf(index: number): JobTracker {
    const tracker =
      this.trackers.get(index) ??
      new JobTracker((artifact) => this.listener.onArtifact(this.jobs[index] as Job, artifact));
    this.trackers.set(index, tracker);
    return tracker;
  }

  private returnFrom(index: number): void {
    const returned = this.jobs.slice(index, this.kept);
    this.kept -= returned.length;
    for (const job of returned) this.listener.onEnd(job, { kind: "returned" });
  }
}

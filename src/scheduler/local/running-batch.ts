import { debugLog } from "../../text/debug-log.js";
import type { BatchEnd, Snapshot, ThreadDeath } from "../../worker/batch-protocol.js";
import type { Job, Leftovers } from "../../worker/protocol.js";
import type { ExecutorListener } from "../executor.js";
import type { BatchEvent, Crash } from "./supervised-process.js";

const debug = debugLog("scheduler");

/** The job that was running when its thread or process ended. */
export interface UnfinishedJob {
  job: Job;
  cause: ThreadDeath | Crash;
  leftovers: Leftovers;
  snapshot: Snapshot | undefined;
  runningMs: number;
}

/** Follows a batch through its events, and reports each job that ends. */
export class RunningBatch {
  /** The jobs before this index have ended. */
  ended = 0;
  private hasStarted = false;
  private hasOverrun = false;
  private lastEndAt = performance.now();
  /** The jobs from this index on have been returned. */
  private kept: number;
  private leftovers: Leftovers = {};
  private snapshot: Snapshot | undefined;
  private artifactParts: Buffer[] = [];

  constructor(
    private readonly jobs: readonly Job[],
    private readonly listener: Pick<ExecutorListener, "onArtifact" | "onEnd" | "onRoom">,
  ) {
    this.kept = jobs.length;
  }

  handle(event: BatchEvent): void {
    const job = this.jobs[this.ended] as Job;
    if (event.kind !== "artifactPart") debug?.(`heard of ${job?.path ?? "a batch"}`, event);
    switch (event.kind) {
      case "batchStart":
        this.hasStarted = true;
        this.lastEndAt = performance.now();
        break;
      case "revoked":
        this.returnFrom(event.claimed);
        this.listener.onRoom();
        break;
      case "leftovers":
        Object.assign(this.leftovers, event.leftovers);
        break;
      case "overran":
      case "snapshot":
        this.hasOverrun ||= event.kind === "overran";
        if (event.snapshot.time >= (this.snapshot?.time ?? 0)) this.snapshot = event.snapshot;
        break;
      case "artifactPart":
        this.artifactParts.push(Buffer.from(event.data, "base64"));
        break;
      case "artifact": {
        const { kind: _, ...artifact } = event;
        this.listener.onArtifact(job, { ...artifact, data: Buffer.concat(this.artifactParts.splice(0)) });
        break;
      }
      default:
        this.ended++;
        this.lastEndAt = performance.now();
        this.leftovers = {};
        this.listener.onEnd(job, event);
    }
  }

  /** Returns the jobs that never began to the listener, and the one that was cut off to the caller. */
  end(end: BatchEnd | Crash): UnfinishedJob | undefined {
    this.returnFrom(end.kind === "batchEnd" ? end.claimed : this.hasStarted ? this.ended + 1 : 0);
    if (this.ended >= this.kept) return undefined;
    const job = this.jobs[this.ended] as Job;
    const known = { job, leftovers: this.leftovers, runningMs: performance.now() - this.lastEndAt };
    if (end.kind === "batchEnd" && end.death) return { ...known, ...end.death };
    if (end.kind === "batchEnd") throw new Error(`a worker took ${job.path} and reported no end of it`);
    return { ...known, cause: this.hasOverrun ? { kind: "overran" } : end, snapshot: this.snapshot };
  }

  private returnFrom(index: number): void {
    const returned = this.jobs.slice(index, this.kept);
    this.kept -= returned.length;
    for (const job of returned) this.listener.onEnd(job, { kind: "returned" });
  }
}

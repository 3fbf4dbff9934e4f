import type { Artifact } from "../../results/results.js";
import type { CutOffCause, JobProgress, Snapshot } from "../../worker/messages.js";
import type { Job, Leftovers } from "../../worker/protocol.js";
import type { ProcessEnd } from "./process-host.js";

/** A job that was running when its thread or process ended. */
export interface UnfinishedJob {
  job: Job;
  cause: CutOffCause | ({ kind: "crash" } & ProcessEnd);
  leftovers: Leftovers;
  snapshot: Snapshot | undefined;
  runningMs: number;
}

/** An unfinished job that is known to have caused its own end. */
export interface BlamedJob extends UnfinishedJob {
  cause: Exclude<UnfinishedJob["cause"], { kind: "suspect" | "bystander" }>;
}

let lastJobNumber = 0;

/** Reserves the numbers by which messages name this many jobs, and gives the first. */
export function takeJobNumbers(count: number): number {
  lastJobNumber += count;
  return lastJobNumber - count + 1;
}

/** Collects what a child process reports of one job, so that it can be cleaned up and explained if the child dies. */
export class JobTracker {
  readonly leftovers: Leftovers = {};
  snapshot: Snapshot | undefined;
  hasOverrun = false;
  outputTail = "";
  private readonly artifactParts: Buffer[] = [];

  constructor(private readonly onArtifact: (artifact: Artifact) => void) {}

  handle(event: JobProgress): void {
    switch (event.kind) {
      case "leftovers":
        Object.assign(this.leftovers, event.leftovers);
        break;
      case "overran":
      case "snapshot":
        this.hasOverrun ||= event.kind === "overran";
        if (event.snapshot.time >= (this.snapshot?.time ?? 0)) this.snapshot = event.snapshot;
        break;
      case "outputTail":
        this.outputTail = event.text;
        break;
      case "artifactPart":
        this.artifactParts.push(Buffer.from(event.data, "base64"));
        break;
      case "artifact":
        this.onArtifact({ ...event.artifact, data: Buffer.concat(this.artifactParts.splice(0)) });
    }
  }
}

// What the supervising process, the worker process and its threads say to each other.
//
// Commands go down over Node's IPC channel. Each worker reports over a pipe of its own, which its thread
// writes to directly and synchronously: what a thread has reported survives a crash of the process.

import type { Artifact } from "../results/results.js";
import type { JobEnd, Leftovers } from "./protocol.js";
import type { WorkerId } from "./run-job.js";

/** After this long, jobs that wait behind a slow one go back to the queue, for any worker to take. */
export const BATCH_MS = 200;
/** How often the worker process shows that it responds. */
export const ALIVE_MS = 1000;

/** Some jobs for one worker. Tasks cost more than small scripts do, so those travel together. */
export interface Batch extends WorkerId {
  id: number;
  /** The `WorkerJob[]`, serialized once for the whole way to the thread. */
  jobs: Uint8Array;
  /** The file descriptor of the worker's pipe. */
  pipe: number;
  /** The job was running at a crash, and now runs alone. It sends snapshots, in case there is another. */
  isCrashSuspect: boolean;
  /** How long a job should take, if so little that the pipe is read only now and then, and at `ended`. */
  quickJobMs: number | undefined;
}

export type Command =
  /** `env` is the whole environment of a private desktop. */
  | { kind: "run"; batch: Batch; env: Record<string, string> | undefined }
  | { kind: "cancel" }
  | { kind: "close" };

/** A batch as its thread gets it, with the memory for `BatchSignals` and for `SharedOutput`. */
export interface ThreadTask extends Batch {
  signalMemory: SharedArrayBuffer;
  outputMemory: SharedArrayBuffer;
}

/** How far a running script has got. */
export interface Snapshot {
  /** The process's uptime, as snapshots take two ways and can overtake each other. */
  time: number;
  /** The address of the statement that began last. */
  position: number;
  /** How long the step that it is in may take. */
  phaseSeconds: number;
  output: string;
}

export type ThreadDeath = { kind: "overran" } | { kind: "outOfMemory" } | { kind: "error"; message: string };

export interface BatchEnd {
  kind: "batchEnd";
  /** How many jobs the thread took. */
  claimed: number;
  death?: { cause: ThreadDeath; snapshot: Snapshot } | undefined;
}

/** Over a worker's pipe. It runs its jobs in order, so each is about the first job that has not ended. */
export type PipeEvent =
  | { kind: "batchStart" }
  | JobEnd
  /** An artifact's data, as Base64 and in parts, comes before its name. */
  | { kind: "artifactPart"; data: string }
  | ({ kind: "artifact" } & Omit<Artifact, "data">)
  | { kind: "leftovers"; leftovers: Leftovers }
  | { kind: "snapshot"; snapshot: Snapshot }
  | BatchEnd;

/** From the worker process's main thread, while a batch's own thread may be writing to the pipe. */
export type BatchMessage =
  /** The thread will take no more than this many jobs. */
  | { kind: "revoked"; claimed: number }
  | { kind: "snapshot"; snapshot: Snapshot }
  /** The thread is about to be ended, which may take the whole process. */
  | { kind: "overran"; snapshot: Snapshot };

export type ProcessMessage =
  | { kind: "batch"; id: number; message: BatchMessage }
  | { kind: "ended"; id: number }
  | { kind: "alive" }
  | { kind: "cannotStart"; reason: string };

// What the scheduler and its child processes say to each other.
//
// Requests go down over Node's IPC channel. A child's main thread answers over that channel too. A worker thread
// writes to a pipe of its own instead (event-pipe.ts). The two ways can overtake each other, and a thread may have
// several jobs under way, so every event names the job or the batch that it is about.

import type { Artifact } from "../results/results.js";
import type { Exports, JobEnd, Leftovers, WorkerJob } from "./protocol.js";
import type { WorkerId } from "./run-job.js";

/** After this long, the jobs that wait behind a slow one in its batch go back to the queue. */
export const BATCH_MS = 200;
/** How often the worker process shows that it responds. */
export const ALIVE_MS = 1000;
/** How long a script may overrun its time before its thread or process is ended. */
export const GRACE_SECONDS = 5;
/** How results name the place where a set-up ran. */
export const SETUP_WORKER = { lane: "pool", worker: 0 } as const;

const ARTIFACT_PART_BYTES = 768 * 1024;

/** How far a running script has got. */
export interface Snapshot {
  /** The process's uptime, which tells the newer of two snapshots. */
  time: number;
  /** The address of the statement that began last. */
  position: number;
  /** The time that the script has for its current phase: its statements, its '@finally or its clean-up. */
  phaseSeconds: number;
  output: string;
}

/** What any child reports while a job runs. */
export type JobProgress =
  /** An artifact's data comes before its name, as Base64 and in parts. */
  | { kind: "artifactPart"; data: string }
  | { kind: "artifact"; artifact: Omit<Artifact, "data"> }
  | { kind: "leftovers"; leftovers: Leftovers }
  | { kind: "snapshot"; snapshot: Snapshot }
  /** The end of what a slow script has printed so far. */
  | { kind: "outputTail"; text: string }
  /** The job's thread is about to be ended, which may take the whole process. */
  | { kind: "overran"; snapshot: Snapshot };

/** `job` is the number that the job was given in its request. */
export type AboutJob<Event> = Event & { job: number };

export function* artifactEvents({ data, ...artifact }: Artifact): Generator<JobProgress> {
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.length);
  for (let at = 0; at < bytes.length; at += ARTIFACT_PART_BYTES)
    yield { kind: "artifactPart", data: bytes.toString("base64", at, at + ARTIFACT_PART_BYTES) };
  yield { kind: "artifact", artifact };
}

// The worker process

/** Jobs that one worker runs one after another. They travel together, as a message costs more than a small script. */
export interface Batch extends WorkerId {
  /** Also the number of its first job. The other jobs have the numbers that follow. */
  id: number;
  size: number;
  /** The `WorkerJob[]`, serialized once for the whole way to the thread. */
  jobs: Uint8Array;
  /** The file descriptor of the worker's pipe. */
  pipe: number;
  /**
   * The job was running at a crash, and now runs with no other beside it. It sends snapshots, in case it
   * crashes.
   */
  isCrashSuspect: boolean;
  /** Other batches may be under way on its thread at the same time. */
  sharesThread: boolean;
}

export type WorkerRequest =
  /** `env` is the whole environment of a private desktop. */
  | { kind: "run"; batch: Batch; env: Record<string, string> | undefined }
  | { kind: "cancel" }
  | { kind: "close" };

export type ThreadDeath = { kind: "overran" } | { kind: "outOfMemory" } | { kind: "error"; message: string };

/** Why a job did not reach its end. A `ThreadDeath` is the job's own fault. */
export type CutOffCause =
  | ThreadDeath
  /**
   * The job shared its thread, and may have killed it or filled its memory. A thread of its own will show
   * that.
   */
  | { kind: "suspect" }
  /** The job was lost with its thread, through another job's fault. */
  | { kind: "bystander" };

/** How a thread spent the time of a batch, in milliseconds. */
export interface ThreadTime {
  active: number;
  idle: number;
}

export interface BatchEnd {
  kind: "batchEnd";
  batch: number;
  /** How many jobs the thread took. */
  claimed: number;
  threadTime?: ThreadTime;
  /** About the last job that was taken, if that has not ended. */
  cutOff?: { cause: CutOffCause; snapshot: Snapshot | undefined };
}

export type WorkerEvent =
  | AboutJob<JobProgress | { kind: "ended"; end: JobEnd }>
  | { kind: "batchStart"; batch: number }
  /** The thread will take no more than `claimed` jobs of the batch. */
  | { kind: "revoked"; batch: number; claimed: number }
  | BatchEnd
  | { kind: "alive" }
  | { kind: "cannotStartThread"; reason: string };

// The process of a set-up

export type SetupRequest = AboutJob<
  | { kind: "start"; setup: WorkerJob }
  /** The answer to `needsDesktop`: the desktop's environment, or why there is none. */
  | { kind: "desktop"; env?: Record<string, string> | undefined; problem?: string }
  /** Stop if it is still starting, and tear down. */
  | { kind: "release" }
>;

export type SetupReport =
  | JobProgress
  /** The set-up begins a phase, and promises to be through it within this time. */
  | { kind: "phase"; seconds: number }
  | { kind: "printed"; line: string }
  /** This value is to be masked in the lines that were printed before. */
  | { kind: "secret"; value: string }
  /** The set-up waits for the desktop, which is then its own until it is ready or has ended. */
  | { kind: "needsDesktop" }
  | { kind: "ready"; exports: Exports }
  /** After its tear-down. A set-up that fails to start is never ready. */
  | { kind: "ended"; end: Exclude<JobEnd, { kind: "handedBack" }> };

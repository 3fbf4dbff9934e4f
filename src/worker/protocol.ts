// What the scheduler and a script worker say to each other.

import type { MessagePort } from "node:worker_threads";
import type { CompileOptions } from "../interpreter/analysis/compile.js";
import type { ProcessTreeHandle } from "../native/process-tree.js";
import type { Artifact, Attempt, Lane } from "../results.js";

/** The same for all scripts of a run. A script's header overrides the time limit and the retries. */
export interface ScriptSettings extends CompileOptions {
  cwd: string;
  timeoutSeconds: number;
  retries: number;
  memoryMb: number;
  skipDesktop: boolean;
  updateBaselines: boolean;
}

/** What a script must be given before its first line runs. */
export interface Needs {
  desktop: boolean;
  locks: string[];
}

/** One attempt of one script. */
export interface Job {
  scriptId: number;
  /** Relative to the settings' `cwd`. */
  path: string;
  /** From 1. */
  attempt: number;
  /** Unknown until someone has parsed the script. While the job runs, it holds these locks. */
  needs: Needs | undefined;
  settings: ScriptSettings;
}

export interface Batch {
  jobs: Pick<Job, "path" | "needs" | "settings">[];
  lane: Lane;
  worker: number;
  /** For `BatchSignals`. */
  memory: SharedArrayBuffer;
  /** Carries the batch's events, in order, and keeps them if the thread dies. */
  port: MessagePort;
}

/** What must be cleaned up by the scheduler if the thread dies. */
export interface Leftovers {
  processes?: ProcessTreeHandle;
  tempFolder?: string;
}

/** How a job ended. */
export type JobEnd =
  /** `retries` is how many the script is allowed in all. */
  | { kind: "finished"; attempt: Attempt; retries: number }
  /** Nothing ran: the script needs the desktop or a lock. */
  | { kind: "handedBack"; needs: Needs }
  /** It was cancelled, or never started. */
  | { kind: "returned" };

/** A worker runs its jobs in order, so each event is about the first job that has not ended. */
export type WorkerEvent =
  JobEnd | { kind: "artifact"; artifact: Artifact } | { kind: "leftovers"; leftovers: Leftovers };

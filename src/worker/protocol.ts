// A job and its end, as every executor carries them. This is the main file of src/worker, which holds all that runs in a
// worker thread or in a child process:
//
// - run-job.ts compiles a job and makes its result; run-attempt.ts runs the script; script-host.ts owns its programs.
// - thread/ is the entry of a worker thread, and the memory through which it is watched.
// - process/ has the entries of the worker process and of a set-up's process.
// - messages.ts says what those and the scheduler tell each other.

import type { CompileOptions } from "../interpreter/analysis/compile.js";
import type { Row } from "../interpreter/inputs/cases.js";
import type { Strictness } from "../interpreter/warnings/strict-level.js";
import type { ProcessTreeHandle } from "../native/process-tree.js";
import type { Artifact, Attempt, Failure } from "../results/results.js";
import type { TraceMode } from "../results/trace.js";

/** The same for all scripts of a run. A script's header overrides the time limit and the retries. */
export interface ScriptSettings extends CompileOptions, Strictness {
  cwd: string;
  timeoutSeconds: number;
  retries: number;
  memoryMb: number;
  skipDesktop: boolean;
  updateBaselines: boolean;
  /** The names of the secrets. Every machine reads their values from its own environment. */
  secrets?: string[] | undefined;
  trace?: TraceMode | undefined;
  /** How the names of the run's files in the temporary folder begin, so that they can be found after a kill. */
  tempPrefix?: string;
}

/** What a script must be given before its first line runs. */
export interface Needs {
  desktop: boolean;
  locks: string[];
  /** Its header names cases or set-ups, which the job did not bring. */
  input?: true;
}

/** A set-up, as a header names it. */
export interface SetupReference {
  /** Its name in the run's results. */
  path: string;
  /** The path as the header has it, so that each machine finds its own copy from the file that names it. */
  written: string;
  /** The set-ups that this one needs. */
  setups: SetupReference[];
}

/** What a script's header asks for. It is plain JSON without local paths, which executors only carry. */
export interface JobInput {
  /** A record of `'@cases`. */
  row?: Row | undefined;
  /** A file of `'@each`, as the script would write it. */
  file?: string | undefined;
  setups?: SetupReference[];
  /** The variables from those set-ups. The machine that runs the job adds them. */
  exported?: Exports;
  /** The script is not to run, and gets this result. */
  outcome?: GivenOutcome;
}

/** The failure's file is relative to the settings' `cwd`. */
export type GivenOutcome = { status: "error"; failure: Failure } | { status: "skipped"; reason: string };

/** One attempt of one script, or of one of its cases. */
export interface Job {
  scriptId: number;
  /** Relative to the settings' `cwd`. */
  path: string;
  /** The attempt's number, from 1. */
  attempt: number;
  /** Unknown until someone has parsed the script. While the job runs, it holds these locks. */
  needs: Needs | undefined;
  input?: JobInput | undefined;
  settings: ScriptSettings;
}

/** What a worker needs to know of a job. */
export type WorkerJob = Pick<Job, "path" | "needs" | "input" | "settings"> & Partial<Pick<Job, "attempt">>;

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

/** One attempt of a set-up on one machine, with its tear-down. */
export interface SetupEnd {
  path: string;
  attempt: Attempt;
  artifacts: Artifact[];
  /** Another attempt follows on that machine. */
  isRetried: boolean;
}

/** What set-ups hand on, by name. A text that holds a secret of its set-up comes with those secrets. */
export type Exports = Record<string, { text: string; secrets?: string[] }>;

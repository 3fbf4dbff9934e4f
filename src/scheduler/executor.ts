import type { ActiveAttempt, Artifact, Lane } from "../results/results.js";
import type { Job, JobEnd, SetupEnd } from "../worker/protocol.js";

/** An executor knows a script or case by its job's `scriptId`. A set-up has none. */
export type RunningAttempt = ActiveAttempt & { scriptId?: number };

export type TakeJobs = (lane: Lane, most: number) => Job[];

/** What an executor tells its caller. Every job that it took ends exactly once. */
export interface ExecutorListener {
  onArtifact(job: Job, artifact: Artifact): void;
  onEnd(job: Job, end: JobEnd): void;
  /** The job starts again from its first line, and has not ended: forget its artifacts so far. */
  onRestart?(job: Job): void;
  /** A sentence for the user. */
  onNotice?(text: string): void;
  /** A set-up has ended. Only an executor that has `releaseSetups` calls this. */
  onSetupEnd?(end: SetupEnd): void;
  /** The executor has room, or jobs have come back: call `fill`. */
  onRoom(): void;
  /** The executor cannot go on, and the jobs that it holds may never end. */
  onBroken(error: unknown): void;
}

/** Runs jobs somewhere: on this machine's threads, or on agents. */
export interface Executor {
  /** How many scripts each lane runs at once. */
  readonly width: Record<Lane, number>;
  /** How many threads of this machine run the pool's scripts. */
  readonly poolThreads?: number;
  /** Set, with the reason, if the executor sees no way to run the rest. The run then stops cleanly. */
  readonly givenUp?: string | undefined;
  /** The environment of each private desktop of this machine. */
  readonly desktopEnvironments?: readonly Record<string, string>[];
  /** Takes as many jobs as there is room for. */
  fill(take: TakeJobs): void;
  /** A sentence for the user at the end of a run, on how it could have been faster. */
  advice?(): string | undefined;
  /** The scripts and set-ups that are under way. It is cheap enough to be asked at every tick. */
  activity(): RunningAttempt[];
  /** Makes every job end soon. */
  cancel(): void;
  /**
   * No job needs these set-ups any more: tears them down wherever they are open, also after `cancel`.
   * Resolves when each machine has reported them to `onSetupEnd`, or is lost.
   */
  releaseSetups?(paths: readonly string[]): Promise<void>;
  close(): Promise<void>;
}

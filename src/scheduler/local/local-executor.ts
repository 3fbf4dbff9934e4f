// Runs jobs on this machine. The threads live in a child process, the worker process, so that a script which crashes
// them takes nothing else along: the dispatcher, the database and the private desktops stay in this process.
//
// The executor hands batches of jobs to workers, and decides what becomes of a job that was cut off. supervisor.ts is
// its link to one worker process, and running-batch.ts follows one batch there. docs/crashes.md has the rules.

import type { PrivateDesktop } from "../../native/private-desktop.js";
import type { Lane } from "../../results/results.js";
import { describeError, UserError } from "../../text/errors.js";
import { BATCH_MS } from "../../worker/messages.js";
import type { Job, JobEnd } from "../../worker/protocol.js";
import type { WorkerId } from "../../worker/run-job.js";
import type { UnfinishedJob } from "../children/job-tracker.js";
import { MAX_PIPES } from "../children/process-host.js";
import type { Executor, ExecutorListener, TakeJobs } from "../executor.js";
import type { LocalOptions } from "./local-options.js";
import { startDesktop, startDesktops } from "./private-desktops.js";
import { type Crash, type ProcessOptions, Supervisor } from "./supervisor.js";

const MAX_BATCH_JOBS = 2048;
const MAX_FALSE_STARTS = 3;

interface Worker extends WorkerId {
  /** Among the workers of both lanes. */
  index: number;
  desktop?: PrivateDesktop | undefined;
  /** Settles when its batch has ended and been cleaned up after. */
  busy?: Promise<void> | undefined;
  /** A job that was cut off through no known fault of its own, and is to start again. */
  restart?: Job | undefined;
}

/** The two lanes of this machine: the pool, and one UI worker for each desktop. */
export class LocalExecutor implements Executor {
  readonly width: Record<Lane, number>;
  private workers: Worker[];
  private readonly processOptions: ProcessOptions;
  private process: Supervisor | undefined;
  private batchSize = 1;
  private falseStarts = 0;
  /** From a crash until the scripts that it cut off have run again. No other script starts meanwhile. */
  private isRecovering = false;
  private isCancelled = false;
  private fatalError: unknown;
  private readonly lostDesktop = new WeakSet<Job>();

  static async start(options: LocalOptions, listener: ExecutorListener): Promise<LocalExecutor> {
    return new LocalExecutor(options, await startDesktops(options.desktops), listener);
  }

  private constructor(
    { workers, memoryMb }: LocalOptions,
    desktops: PrivateDesktop[],
    private readonly listener: ExecutorListener,
  ) {
    const uiWorkers = Math.max(1, desktops.length);
    this.width = { pool: Math.min(workers, MAX_PIPES - uiWorkers), desktop: uiWorkers };
    this.workers = Array.from({ length: uiWorkers + this.width.pool }, (_, index) =>
      index < uiWorkers
        ? { index, lane: "desktop", worker: index + 1, desktop: desktops[index] }
        : { index, lane: "pool", worker: index - uiWorkers + 1 },
    );
    this.processOptions = { workers: this.width.pool, pipes: this.workers.length, memoryMb };
    this.liveProcess();
  }

  get desktopEnvironments(): Record<string, string>[] {
    return this.workers.flatMap(({ desktop }) => (desktop ? [desktop.env] : []));
  }

  fill(take: TakeJobs): void {
    // The error may have come before the run began to listen.
    if (this.fatalError) this.listener.onBroken(this.fatalError);
    if (this.isRecovering || this.isCancelled) return;
    for (const worker of this.workers) {
      if (worker.busy) continue;
      const jobs = take(worker.lane, worker.lane === "pool" ? this.batchSize : 1);
      if (jobs.length > 0) this.occupy(worker, jobs);
    }
  }

  cancel(): void {
    this.isCancelled = true;
    this.process?.cancel();
    this.startAgain();
  }

  async close(): Promise<void> {
    this.isCancelled = true;
    await this.process?.close();
    await Promise.all(this.workers.map(({ busy }) => busy));
    await Promise.all(this.workers.map(({ desktop }) => desktop?.stop()));
  }

  private liveProcess(): Supervisor {
    this.process ??= new Supervisor(this.processOptions, {
      onCrash: (crash) => this.noteCrash(crash),
      onCannotStartThread: (reason) => this.giveUp(new UserError(`a worker thread cannot start: ${reason}`)),
    });
    return this.process;
  }

  private noteCrash({ how, stderr, isForOverrun, hadStarted }: Crash): void {
    this.process = undefined;
    this.falseStarts = hadStarted ? 0 : this.falseStarts + 1;
    if (this.falseStarts >= MAX_FALSE_STARTS)
      this.giveUp(new UserError(`the worker process cannot start (${how})\n${stderr}`.trim()));
    if (!hadStarted || this.isCancelled || this.isRecovering || !this.workers.some(({ busy }) => busy))
      return;
    this.isRecovering = !isForOverrun;
    this.listener.onNotice?.(
      isForOverrun
        ? "A script was stuck, so the worker process was ended. The others that were running start again."
        : `The worker process died (${how}). The scripts that were running start again, one at a time.`,
    );
  }

  private giveUp(error: unknown): void {
    this.fatalError ??= error;
    this.isCancelled = true;
    this.listener.onBroken(error);
  }

  private occupy(worker: Worker, jobs: Job[]): void {
    worker.busy = this.runBatch(worker, jobs)
      .then(() => {
        worker.busy = undefined;
        this.startAgain();
        this.listener.onRoom();
      })
      .catch((error: unknown) => this.giveUp(error));
  }

  /** Starts the jobs that were cut off, as far as they may run now. */
  private startAgain(): void {
    const isAnyBusy = (): boolean => this.workers.some(({ busy }) => busy);
    for (const worker of this.workers) {
      const job = worker.restart;
      if (!job || worker.busy || (this.isRecovering && !this.isCancelled && isAnyBusy())) continue;
      worker.restart = undefined;
      if (this.isCancelled) {
        this.listener.onEnd(job, { kind: "returned" });
      } else {
        this.listener.onRestart?.(job);
        this.occupy(worker, [job]);
      }
    }
    if (!isAnyBusy()) this.isRecovering = false;
  }

  private async runBatch(worker: Worker, jobs: Job[]): Promise<void> {
    const { listener, isRecovering: isCrashSuspect } = this;
    const { lane, desktop } = worker;
    // A failure on a private desktop counts only once that has proved to be alive.
    let heldBack: [Job, JobEnd] | undefined;
    const onEnd = (job: Job, end: JobEnd): void => {
      if (desktop && end.kind === "finished" && end.attempt.status !== "passed") heldBack = [job, end];
      else listener.onEnd(job, end);
    };
    const startedAt = performance.now();
    const { ended, unfinished } = await this.liveProcess().run(
      { lane, worker: worker.worker, pipe: worker.index, env: desktop?.env, isCrashSuspect, jobs },
      {
        onEnd,
        onArtifact: (job, artifact) => listener.onArtifact(job, artifact),
        onRoom: () => listener.onRoom(),
      },
    );
    if (lane === "pool") this.batchSize = nextBatchSize(ended, performance.now() - startedAt);
    const jobEnd = unfinished && (await this.settle(worker, unfinished, isCrashSuspect));
    if (jobEnd) onEnd(unfinished.job, jobEnd);
    if (heldBack) await this.checkDesktop(worker, ...heldBack);
  }

  /** Cleans up after a job that was cut off. Gives its end, unless it is to start again. */
  private async settle(
    worker: Worker,
    unfinished: UnfinishedJob,
    wasCrashSuspect: boolean,
  ): Promise<JobEnd | undefined> {
    const { cleanUpAfter, resultOf } = await import("../children/unfinished-job.js");
    await cleanUpAfter(unfinished.leftovers);
    if (this.isCancelled) return { kind: "returned" };
    if (unfinished.cause.kind !== "crash" || wasCrashSuspect) return resultOf(unfinished, worker);
    worker.restart = unfinished.job;
    return undefined;
  }

  /** Replaces a private desktop that has died. Its script runs again once: it may be what kills desktops. */
  private async checkDesktop(worker: Worker, job: Job, end: JobEnd): Promise<void> {
    const cause = await worker.desktop?.whyDead();
    if (cause === undefined) return this.listener.onEnd(job, end);
    const isFirst = !this.lostDesktop.has(job);
    this.lostDesktop.add(job);
    const name = `Private desktop ${worker.worker}`;
    const sequel = isFirst ? `${job.path} runs again` : `${job.path}, which has lost two, keeps its result`;
    this.listener.onNotice?.(`${name} has died: ${cause}. It is restarted, and ${sequel}.`);
    if (!isFirst) this.listener.onEnd(job, end);
    await worker.desktop?.stop();
    worker.desktop = undefined;
    try {
      if (!this.isCancelled) worker.desktop = await startDesktop();
      if (isFirst) worker.restart = job;
    } catch (error) {
      this.workers = this.workers.filter((other) => other !== worker);
      if (isFirst) this.listener.onEnd(job, { kind: "returned" });
      if (--this.width.desktop === 0) throw new UserError(`--desktops: ${describeError(error)}`);
      this.listener.onNotice?.(`${name} cannot be restarted: ${describeError(error)}. The others go on.`);
    }
  }
}

/** As many jobs as would take half of BATCH_MS at the last batch's speed, but at most four times as many as it ran. */
function nextBatchSize(jobs: number, milliseconds: number): number {
  const fitting = Math.floor((jobs * BATCH_MS) / 2 / milliseconds);
  return Math.max(1, Math.min(fitting, jobs * 4, MAX_BATCH_JOBS));
}

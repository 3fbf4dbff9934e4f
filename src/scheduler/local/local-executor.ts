// Runs jobs on this machine. The threads live in a child process, the worker process, so that a script which crashes
// them takes nothing else along: the dispatcher, the database and the private desktops stay in this process.
//
// The executor hands batches of jobs to its workers (workers.ts), and decides what becomes of a job that was cut off.
// supervisor.ts is its link to one worker process, and running-batch.ts follows one batch there. docs/crashes.md has
// the rules.

import type { PrivateDesktop } from "../../native/private-desktop.js";
import type { Lane } from "../../results/results.js";
import { describeError, UserError } from "../../text/errors.js";
import { BATCH_MS } from "../../worker/messages.js";
import type { Job, JobEnd } from "../../worker/protocol.js";
import type { UnfinishedJob } from "../children/job-tracker.js";
import type { Executor, ExecutorListener, RunningAttempt, TakeJobs } from "../executor.js";
import { CrashSuspects } from "./crash-suspects.js";
import type { LocalOptions } from "./local-options.js";
import { startDesktop, startDesktops } from "./private-desktops.js";
import { type Crash, Supervisor } from "./supervisor.js";
import { WaitingTally } from "./waiting-tally.js";
import { type Worker, Workers } from "./workers.js";

const MAX_BATCH_JOBS = 2048;
const MAX_FALSE_STARTS = 3;

/** A job that was cut off through no known fault of its own. It starts again, at no cost in retries. */
interface Restart {
  job: Job;
  worker: Worker;
}

/** The two lanes of this machine: the pool, and one UI worker for each desktop. */
export class LocalExecutor implements Executor {
  readonly width: Record<Lane, number>;
  readonly poolThreads: number;
  private readonly workers: Workers;
  private process: Supervisor | undefined;
  /** Each settles when its batch has ended and been cleaned up after. */
  private readonly running = new Set<Promise<void>>();
  private readonly restarts: Restart[] = [];
  /** Set from a crash until the scripts that it cut off have run again. No other script starts meanwhile. */
  private crashSuspects: CrashSuspects<Restart> | undefined;
  private readonly waiting: WaitingTally;
  private batchSize = 1;
  private falseStarts = 0;
  private isCancelled = false;
  private hasUsedSpare = false;
  private fatalError: unknown;
  private readonly lostDesktop = new WeakSet<Job>();

  static async start(options: LocalOptions, listener: ExecutorListener): Promise<LocalExecutor> {
    return new LocalExecutor(options, await startDesktops(options.desktops), listener);
  }

  private constructor(
    private readonly options: LocalOptions,
    desktops: PrivateDesktop[],
    private readonly listener: ExecutorListener,
  ) {
    this.workers = new Workers(options, desktops);
    this.width = this.workers.width;
    this.poolThreads = this.workers.lanes.pool.length;
    this.waiting = new WaitingTally(this.poolThreads);
    this.liveProcess();
  }

  get desktopEnvironments(): Record<string, string>[] {
    return this.workers.all.flatMap(({ desktop }) => (desktop ? [desktop.env] : []));
  }

  advice(): string | undefined {
    if (this.options.concurrency !== undefined) return undefined;
    return this.waiting.advice(this.process?.programsProcessorMs() ?? 0);
  }

  activity(): RunningAttempt[] {
    return this.process?.activity() ?? [];
  }

  fill(take: TakeJobs): void {
    // The error may have come before the run began to listen.
    if (this.fatalError) this.listener.onBroken(this.fatalError);
    if (this.crashSuspects || this.isCancelled) return;
    this.fillLane("desktop", () => take("desktop", 1));
    this.fillLane("pool", () => take("pool", this.batchSize));
  }

  cancel(): void {
    this.isCancelled = true;
    this.process?.cancel();
    this.startAgain();
  }

  async close(): Promise<void> {
    this.isCancelled = true;
    await this.process?.close();
    await Promise.all(this.running);
    await Promise.all(this.workers.all.map(({ desktop }) => desktop?.stop()));
  }

  private fillLane(lane: Lane, take: () => Job[]): void {
    for (let worker = this.workers.nextFree(lane); worker; worker = this.workers.nextFree(lane)) {
      const jobs = take();
      if (jobs.length === 0) return;
      this.occupy(worker, jobs, false);
    }
  }

  private liveProcess(): Supervisor {
    this.process ??= new Supervisor(
      { workers: this.poolThreads, pipes: this.workers.all.length, memoryMb: this.options.memoryMb },
      {
        onCrash: (crash) => this.noteCrash(crash),
        onCannotStartThread: (reason) =>
          this.giveUp(new UserError(`a worker thread cannot start: ${reason}`)),
      },
    );
    return this.process;
  }

  private noteCrash({ how, stderr, isForOverrun, hadStarted }: Crash): void {
    this.process = undefined;
    this.falseStarts = hadStarted ? 0 : this.falseStarts + 1;
    if (this.falseStarts >= MAX_FALSE_STARTS)
      this.giveUp(new UserError(`the worker process cannot start (${how})\n${stderr}`.trim()));
    if (!hadStarted || this.isCancelled || this.crashSuspects || this.running.size === 0) return;
    if (isForOverrun) {
      this.listener.onNotice?.(
        "A script was stuck, so the worker process was ended. The others that were running start again.",
      );
      return;
    }
    this.crashSuspects = new CrashSuspects(this.running.size, this.poolThreads + this.width.desktop);
    const pace = this.crashSuspects.runInGroups ? "a few at a time" : "one at a time";
    this.listener.onNotice?.(
      `The worker process died (${how}). The scripts that were running start again, ${pace}.`,
    );
  }

  private giveUp(error: unknown): void {
    this.fatalError ??= error;
    this.isCancelled = true;
    this.listener.onBroken(error);
  }

  private occupy(worker: Worker, jobs: Job[], isCrashSuspect: boolean): void {
    worker.batches++;
    const batch: Promise<void> = this.runBatch(worker, jobs, isCrashSuspect)
      .then(() => {
        worker.batches--;
        this.running.delete(batch);
        this.startAgain();
        this.listener.onRoom();
      })
      .catch((error: unknown) => this.giveUp(error));
    this.running.add(batch);
  }

  /** Starts the jobs that were cut off, as far as they may run now. */
  private startAgain(): void {
    if (this.isCancelled) {
      for (const { job } of [...this.restarts.splice(0), ...(this.crashSuspects?.takeAll() ?? [])])
        this.listener.onEnd(job, { kind: "returned" });
      return;
    }
    if (this.crashSuspects && this.running.size === 0) {
      const group = this.crashSuspects.takeGroup();
      if (group.length === 0) this.crashSuspects = undefined;
      for (const suspect of group) this.restart(suspect, group.length === 1);
    }
    if (this.crashSuspects) return;
    for (const restart of this.restarts.splice(0)) {
      if (this.workers.hasRoom(restart.worker)) this.restart(restart, false);
      else this.restarts.push(restart);
    }
  }

  private restart({ job, worker }: Restart, isCrashSuspect: boolean): void {
    this.listener.onRestart?.(job);
    this.occupy(worker, [job], isCrashSuspect);
  }

  private async runBatch(worker: Worker, jobs: Job[], isCrashSuspect: boolean): Promise<void> {
    const { listener } = this;
    const { lane, desktop, pipe } = worker;
    // A failure on a private desktop counts only once that has proved to be alive.
    let heldBack: [Job, JobEnd] | undefined;
    const onEnd = (job: Job, end: JobEnd): void => {
      if (desktop && end.kind === "finished" && end.attempt.status !== "passed") heldBack = [job, end];
      else listener.onEnd(job, end);
    };
    const startedAt = performance.now();
    const sharesThread = worker.capacity > 1;
    const { ended, threadTime, unfinished } = await this.liveProcess().run(
      { lane, worker: worker.worker, pipe, env: desktop?.env, isCrashSuspect, sharesThread, jobs },
      {
        onEnd,
        onArtifact: (job, artifact) => listener.onArtifact(job, artifact),
        onRoom: () => listener.onRoom(),
      },
    );
    if (lane === "pool") {
      this.batchSize = nextBatchSize(ended, performance.now() - startedAt);
      if (threadTime) this.waiting.add(ended, threadTime, Boolean(jobs[0]?.needs?.locks.length));
    }
    const jobEnd = unfinished && (await this.settle(worker, unfinished, isCrashSuspect));
    if (jobEnd) onEnd(unfinished.job, jobEnd);
    if (heldBack) await this.checkDesktop(worker, ...heldBack);
  }

  /** Cleans up after a job that was cut off. Gives its end, unless it is to start again. */
  private async settle(
    worker: Worker,
    unfinished: UnfinishedJob,
    ranAlone: boolean,
  ): Promise<JobEnd | undefined> {
    const { job, cause, leftovers } = unfinished;
    const { cleanUpAfter, resultOf } = await import("../children/unfinished-job.js");
    await cleanUpAfter(leftovers);
    if (this.isCancelled) return { kind: "returned" };
    if (cause.kind === "suspect") this.restartOnSpare(job, worker);
    else if (cause.kind === "bystander") this.restarts.push({ job, worker });
    else if (cause.kind !== "crash" || ranAlone) return resultOf({ ...unfinished, cause }, worker);
    else if (this.crashSuspects) this.crashSuspects.add({ job, worker });
    else this.restarts.push({ job, worker });
    return undefined;
  }

  private restartOnSpare(job: Job, worker: Worker): void {
    this.restarts.push({ job, worker: this.workers.spare ?? worker });
    if (this.hasUsedSpare) return;
    this.hasUsedSpare = true;
    this.listener.onNotice?.(
      `The worker that ${job.path} shared with other scripts has passed --memory, or died. ` +
        "Each script that may be the cause starts again on a thread of its own.",
    );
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
      if (isFirst) this.restarts.push({ job, worker });
    } catch (error) {
      this.workers.retire(worker);
      if (isFirst) this.listener.onEnd(job, { kind: "returned" });
      if (this.width.desktop === 0) throw new UserError(`--desktops: ${describeError(error)}`);
      this.listener.onNotice?.(`${name} cannot be restarted: ${describeError(error)}. The others go on.`);
    }
  }
}

/** As many jobs as would take half of BATCH_MS at the last batch's speed, but at most four times as many as it ran. */
function nextBatchSize(jobs: number, milliseconds: number): number {
  const fitting = Math.floor((jobs * BATCH_MS) / 2 / milliseconds);
  return Math.max(1, Math.min(fitting, jobs * 4, MAX_BATCH_JOBS));
}

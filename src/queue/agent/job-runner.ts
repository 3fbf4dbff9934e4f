import fs from "node:fs";
import path from "node:path";
import type { Artifact, Attempt, Lane } from "../../results/results.js";
import type { ExecutorListener, RunningAttempt } from "../../scheduler/executor.js";
import { LocalExecutor } from "../../scheduler/local/local-executor.js";
import type { LocalOptions } from "../../scheduler/local/local-options.js";
import { type SetupExecutor, withSetups } from "../../scheduler/setups/setup-executor.js";
import { setupPaths } from "../../scheduler/setups/setup-users.js";
import type { Job, JobEnd } from "../../worker/protocol.js";
import { now } from "../../worker/run-job.js";
import { type JobResult, LANES } from "../protocol.js";

export interface SpooledArtifact extends Omit<Artifact, "data"> {
  file: string;
}

export interface EndedJob {
  end: JobResult["end"];
  /** The artifacts, on disk. The caller removes their files. */
  artifacts: SpooledArtifact[];
}

interface Pending {
  artifacts: SpooledArtifact[];
  /** Why an artifact could not be kept. */
  error?: unknown;
  settle(end: JobEnd): void;
}

/**
 * Runs jobs on this machine's executor, with a promise for each job, as BullMQ wants. Artifacts wait on disk
 * until their script ends, so that a slow network cannot fill the memory.
 */
export class JobRunner {
  /** Set if the threads cannot go on. */
  fatalError: unknown;
  private executor: SetupExecutor | undefined;
  private local: LocalExecutor | undefined;
  private readonly waiting: Record<Lane, Job[]> = { pool: [], desktop: [] };
  private readonly pending = new Map<Job, Pending>();
  private spooled = 0;
  private isStopped = false;

  constructor(
    private readonly spoolFolder: string,
    private readonly listener: Pick<ExecutorListener, "onNotice" | "onSetupEnd">,
  ) {}

  async start(options: LocalOptions): Promise<void> {
    fs.mkdirSync(this.spoolFolder);
    const listener: ExecutorListener = {
      onArtifact: (job, artifact) => this.spool(job, artifact),
      onEnd: (job, end) =>
        this.pending
          .get(job)
          ?.settle(end.kind === "finished" ? { ...end, attempt: onOwnClock(end.attempt) } : end),
      onRestart: (job) => {
        for (const { file } of this.pending.get(job)?.artifacts.splice(0) ?? [])
          fs.rmSync(file, { force: true });
      },
      onNotice: (text) => this.listener.onNotice?.(text),
      onSetupEnd: (end) => this.listener.onSetupEnd?.({ ...end, attempt: onOwnClock(end.attempt) }),
      onRoom: () => this.fill(),
      onBroken: (error) => {
        this.fatalError ??= error;
        for (const { settle } of this.pending.values()) settle({ kind: "returned" });
      },
    };
    this.executor = await withSetups(listener, async (inner) => {
      this.local = await LocalExecutor.start(options, inner);
      return this.local;
    });
  }

  async run(job: Job, lane: Lane): Promise<EndedJob> {
    if (this.isStopped || this.fatalError) return { end: { kind: "returned" }, artifacts: [] };
    const pending: Pending = { artifacts: [], settle: () => {} };
    const end = await new Promise<JobEnd>((resolve) => {
      pending.settle = resolve;
      this.pending.set(job, pending);
      this.waiting[lane].push(job);
      this.fill();
    });
    this.pending.delete(job);
    if (pending.error) throw pending.error;
    const failed = this.executor?.failedSetups ?? [];
    const needed = failed.length > 0 && end.kind === "finished" ? setupPaths(job.input?.setups ?? []) : [];
    const failedSetup = needed.find((setup) => failed.includes(setup));
    return { end: failedSetup ? { ...end, failedSetup } : end, artifacts: pending.artifacts };
  }

  activity(): RunningAttempt[] {
    return this.executor?.activity() ?? [];
  }

  get isIdle(): boolean {
    return this.pending.size === 0;
  }

  get isWaitingForSetup(): boolean {
    return (this.executor?.heldBack ?? 0) > 0;
  }

  get readySetups(): string[] {
    return this.executor?.readySetups ?? [];
  }

  async releaseSetups(paths: readonly string[]): Promise<void> {
    await this.executor?.releaseSetups(paths);
  }

  /** Cancels the running jobs. Waiting and later jobs are returned without being run. */
  stop(): void {
    this.isStopped = true;
    this.executor?.cancel();
    for (const job of LANES.flatMap((lane) => this.waiting[lane].splice(0)))
      this.pending.get(job)?.settle({ kind: "returned" });
  }

  /** Ends every job at once, without its '@finally. */
  async kill(): Promise<void> {
    await this.local?.close();
  }

  /** Tears down the set-ups that are left. */
  async close(): Promise<void> {
    await this.executor?.close();
  }

  private fill(): void {
    // Jobs go singly and not in batches, as BullMQ hands out no more jobs than can run at once.
    this.executor?.fill((lane) => this.waiting[lane].splice(0, 1));
  }

  private spool(job: Job, { data, ...artifact }: Artifact): void {
    const pending = this.pending.get(job);
    if (!pending) return;
    const file = path.join(this.spoolFolder, String(++this.spooled));
    try {
      fs.writeFileSync(file, data);
      pending.artifacts.push({ ...artifact, file });
    } catch (error) {
      pending.error ??= error;
    }
  }
}

/**
 * Restates an attempt's start by this process's clock. The worker process read the wall clock at its own
 * start, and the clock may have stepped in between.
 */
function onOwnClock(attempt: Attempt): Attempt {
  return { ...attempt, startedAt: now() - attempt.durationMs };
}

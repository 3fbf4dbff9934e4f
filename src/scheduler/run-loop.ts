import { type Artifact, type Attempt, type ResultName, type Status, titleOf } from "../results/results.js";
import { ResultWriter } from "../store/result-writer.js";
import { countResults } from "../store/results.js";
import type { Run } from "../store/runs.js";
import type { Store } from "../store/store.js";
import { debugLog } from "../text/debug-log.js";
import { AwakeClock } from "../worker/awake-clock.js";
import type { Job, JobEnd, SetupEnd } from "../worker/protocol.js";
import { ActivityRecorder } from "./activity-recorder.js";
import { Dispatcher } from "./dispatcher.js";
import type { Executor, ExecutorListener } from "./executor.js";
import { tempPrefixOf } from "./killed-run.js";
import type { Lookahead } from "./lookahead.js";
import { Progress } from "./progress.js";
import { RunJobs } from "./run-jobs.js";
import { scriptSettings } from "./script-settings.js";
import { SetupResults } from "./setups/setup-results.js";
import { SetupUsers } from "./setups/setup-users.js";
import { errorInput } from "./suite-inputs.js";
import { seedOf, type Work } from "./work.js";

const TICK_MS = 40;
/** With fewer results than this in a tick, the main thread has time to look ahead. */
const QUIET_TICK_RESULTS = 10;
const LOOK_AHEAD_AFTER_MS = 300;

const debug = debugLog("scheduler");

export interface FinishedAttempt extends ResultName {
  /** The script's status: `not-run` while a retry is still to come. */
  status: Status;
  number: number;
  attempt: Attempt;
}

export interface RunObserver {
  /** Stops the run cleanly. A reason that is text is stored with the run. */
  signal?: AbortSignal | undefined;
  onAttempt?(finished: FinishedAttempt): void;
  /** A sentence for the user, such as what the run is waiting for. */
  onNotice?(text: string): void;
  /** Called about 25 times a second. */
  onProgress?(progress: Progress): void;
}

/** Takes a stored run to its end: it passes jobs from the dispatcher to the executor, and results to the store. */
export class RunLoop {
  private readonly source: RunJobs;
  private jobs: Job[];
  private readonly dispatcher: Dispatcher;
  private readonly writer: ResultWriter;
  private readonly progress: Progress;
  private readonly activity: ActivityRecorder;
  private readonly setupUsers = new SetupUsers();
  private readonly setupResults: SetupResults;
  private readonly tearDowns: Promise<void>[] = [];
  /** While headers are being read: the jobs that came back because they lacked their cases or set-ups. */
  private waitingForInput: Job[] | undefined;
  private reading: Promise<void> | undefined;
  /** The ids of jobs that were replaced while the executor had them. Their ends are ignored. */
  private readonly withdrawn = new Set<number>();
  private readonly clock = new AwakeClock();
  private readonly startedAt = this.clock.now();
  private lookahead: Lookahead | "loading" | undefined;
  private resultsThisTick = 0;
  private isCancelled = false;
  private errors: unknown[] = [];
  private finish = (): void => {};

  constructor(
    store: Store,
    run: Run,
    private readonly work: Pick<Work, "options" | "inputs">,
    private readonly executor: Executor,
    private readonly observer: RunObserver,
  ) {
    const { options, inputs } = work;
    this.source = new RunJobs(
      store,
      run.id,
      { ...scriptSettings({ ...options, cwd: run.cwd }), tempPrefix: tempPrefixOf(run) },
      inputs,
      seedOf(options),
    );
    this.jobs = this.source.load();
    for (const job of this.jobs) this.setupUsers.add(job);
    this.dispatcher = new Dispatcher(this.jobs, options.maxFailures, options);
    this.writer = new ResultWriter(store, run);
    this.activity = new ActivityRecorder(executor, this.writer, this.source);
    this.setupResults = new SetupResults(store, run.id, this.writer, options.queue !== undefined);
    this.progress = new Progress(
      countResults(store, run.id),
      this.jobs,
      this.source.expectations,
      executor.width,
    );
    debug?.(`run ${run.id} has ${this.jobs.length} jobs`, {
      width: executor.width,
      headersRead: inputs.isRead,
    });
  }

  /** For the executor to report to. An error in any step stops the run cleanly, and `run` rejects with it. */
  readonly listener: ExecutorListener = {
    onArtifact: (job: Job, artifact: Artifact) => this.step(() => this.writer.addArtifact(job, artifact)),
    onEnd: (job: Job, end: JobEnd) => this.step(() => this.endJob(job, end)),
    onSetupEnd: (end: SetupEnd) => this.step(() => this.endSetup(end)),
    onRestart: (job: Job) => this.step(() => this.writer.dropArtifacts(job)),
    onNotice: (text: string) => this.observer.onNotice?.(text),
    onRoom: () => this.step(() => this.fill()),
    onBroken: (error: unknown) => {
      this.fail(error);
      this.finish();
    },
  };

  /** `oldTearDowns` are the results of set-ups that this run could not store before it was killed. */
  async run(oldTearDowns: readonly SetupEnd[] = []): Promise<void> {
    this.writer.dropUnfinishedAttempts();
    for (const end of oldTearDowns) this.endSetup(end);
    const timer = setInterval(() => this.step(() => this.tick()), TICK_MS);
    await new Promise<void>((resolve) => {
      this.finish = resolve;
      this.step(() => this.tick());
    });
    await this.reading;
    this.release(this.setupUsers.inUse);
    await Promise.all(this.tearDowns);
    clearInterval(timer);
    debug?.("the run has ended", { stopReason: this.dispatcher.stopReason, counts: this.progress.counts });
    this.step(() => this.activity.end());
    this.step(() => this.writer.end(this.dispatcher.stopReason));
    this.observer.onProgress?.(this.progress);
    if (this.errors.length > 0) throw this.errors[0];
    const advice = this.observer.signal?.aborted ? undefined : this.executor.advice?.();
    if (advice) this.observer.onNotice?.(advice);
  }

  private step(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.fail(error);
    }
    if (this.dispatcher.stopReason !== undefined && !this.isCancelled) {
      this.isCancelled = true;
      debug?.(`cancelling, because ${this.dispatcher.stopReason}`);
      this.activity.noteStop();
      this.executor.cancel();
    }
    if (this.dispatcher.isDone) this.finish();
  }

  private fail(error: unknown): void {
    this.errors.push(error);
    this.dispatcher.stop(error instanceof Error ? error.message : String(error));
  }

  private fill(): void {
    this.executor.fill((lane, most) => this.dispatcher.take(lane, most));
  }

  private endJob(job: Job, end: JobEnd): void {
    debug?.(
      `${titleOf(this.source.nameOf(job))}, attempt ${job.attempt}:`,
      end.kind === "finished" ? end.attempt.status : end,
    );
    if (!job.input && this.withdrawn.delete(job.scriptId)) this.dispatcher.endWithdrawn();
    else if (end.kind === "handedBack" && end.needs.input) this.provideInput(job);
    else this.record(job, end);
  }

  private record(job: Job, end: JobEnd): void {
    const status = this.dispatcher.end(job, end);
    if (end.kind === "returned") this.writer.dropArtifacts(job);
    if (end.kind !== "finished") return;
    const { attempt } = end;
    this.resultsThisTick++;
    if (status !== "not-run") this.progress.add(job, status, attempt);
    this.writer.addAttempt(job, attempt, status);
    this.observer.onAttempt?.(
      Object.assign(this.source.nameOf(job), { status, number: job.attempt, attempt }),
    );
    if (status !== "not-run" && job.input?.setups) this.release(this.setupUsers.remove(job));
  }

  private endSetup(end: SetupEnd): void {
    const { name, number, status, earlierStatus } = this.setupResults.add(end);
    this.progress.addSetup(status, earlierStatus);
    this.activity.update(true);
    this.observer.onAttempt?.({
      ...name,
      status: end.isRetried ? "not-run" : status,
      number,
      attempt: end.attempt,
    });
  }

  private release(setups: string[]): void {
    if (setups.length === 0 || !this.executor.releaseSetups) return;
    debug?.("releasing set-ups", setups);
    this.tearDowns.push(this.executor.releaseSetups(setups).catch((error: unknown) => this.fail(error)));
  }

  /** Handles a job that came back because it lacked the cases or set-ups that its header names. */
  private provideInput(job: Job): void {
    this.readHeaders();
    if (this.waitingForInput) {
      this.waitingForInput.push(job);
      return;
    }
    this.dispatcher.end(job, { kind: "returned" });
    this.dispatcher.withdraw(job);
    const input = { ...job.input, ...errorInput(job.path, "its header has changed since the run began") };
    this.dispatcher.addFirst([{ ...job, input }]);
  }

  private readHeaders(): void {
    const { inputs } = this.work;
    if (inputs.isRead || this.reading) return;
    const waiting: Job[] = [];
    this.waitingForInput = waiting;
    debug?.("a script has cases or set-ups, so all headers are read now");
    this.reading = inputs
      .read(this.jobs.filter((job) => this.dispatcher.isOpen(job)))
      .then(() => this.replaceJobs())
      .catch((error: unknown) => this.fail(error))
      .then(() =>
        this.step(() => {
          this.waitingForInput = undefined;
          for (const job of waiting) this.endJob(job, { kind: "returned" });
          this.fill();
        }),
      );
  }

  /** Replaces the unfinished jobs whose headers name cases or set-ups with jobs that have those. */
  private replaceJobs(): void {
    const { inputs } = this.work;
    const outdated = this.jobs.filter(
      (job) => this.dispatcher.isOpen(job) && (inputs.hasCases(job) || inputs.inputOf(job)),
    );
    const jobs = this.source.load(new Set(outdated.map(({ path }) => path)));
    for (const job of outdated) if (this.dispatcher.withdraw(job)) this.withdrawn.add(job.scriptId);
    for (const job of jobs) this.setupUsers.add(job);
    this.dispatcher.addFirst(jobs);
    this.progress.replace(outdated, jobs);
    const replaced = new Set(outdated);
    this.jobs = [...jobs, ...this.jobs.filter((job) => !replaced.has(job))];
    this.lookahead = undefined;
  }

  private tick(): void {
    const { signal } = this.observer;
    const { maxDuration = Number.POSITIVE_INFINITY } = this.work.options;
    this.clock.tickUnlessBusy();
    const elapsedMs = this.clock.now() - this.startedAt;
    if (signal?.aborted)
      this.dispatcher.stop(typeof signal.reason === "string" ? signal.reason : "it was cancelled");
    if (elapsedMs >= maxDuration * 1000) this.dispatcher.stop(`--max-duration ${maxDuration} ran out`);
    if (this.executor.givenUp) this.dispatcher.stop(this.executor.givenUp);
    if (this.errors.length === 0) {
      this.activity.update();
      this.writer.commitIfDue();
    }
    if (elapsedMs > LOOK_AHEAD_AFTER_MS && this.resultsThisTick < QUIET_TICK_RESULTS) this.lookAhead();
    this.resultsThisTick = 0;
    this.dispatcher.advance(elapsedMs);
    this.fill();
    this.observer.onProgress?.(this.progress);
  }

  private lookAhead(): void {
    if (typeof this.lookahead === "object") this.lookahead.takeTurn();
    if (this.lookahead) return;
    // The lookahead loads on demand, because it brings the whole compiler to the main thread.
    this.lookahead = "loading";
    import("./lookahead.js").then(({ Lookahead }) => {
      this.lookahead = new Lookahead(this.jobs, this.dispatcher, () => this.readHeaders());
    }, this.listener.onBroken);
  }
}

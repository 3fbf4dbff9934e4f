import type { Artifact, Attempt, Status } from "../results.js";
import { ResultWriter } from "../store/result-writer.js";
import { countResults } from "../store/results.js";
import { expectations, pendingScripts } from "../store/run-scripts.js";
import type { Run } from "../store/runs.js";
import type { Store } from "../store/store.js";
import type { Job, JobEnd } from "../worker/protocol.js";
import { Dispatcher } from "./dispatcher.js";
import type { Executor, ExecutorListener } from "./executor.js";
import type { Lookahead } from "./lookahead.js";
import { type SuiteOptions, scriptSettings } from "./options.js";
import { longestFirst } from "./order.js";
import { Progress } from "./progress.js";

const TICK_MS = 40;
/** With fewer results than this in a tick, the main thread has time to look ahead. */
const QUIET_TICK_RESULTS = 10;
const LOOK_AHEAD_AFTER_MS = 300;

export interface FinishedAttempt {
  path: string;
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
  private readonly jobs: Job[];
  private readonly dispatcher: Dispatcher;
  private readonly writer: ResultWriter;
  private readonly progress: Progress;
  private readonly startedAt = performance.now();
  private lookahead: Lookahead | "loading" | undefined;
  private resultsThisTick = 0;
  private isCancelled = false;
  private errors: unknown[] = [];
  private finish = (): void => {};

  constructor(
    store: Store,
    run: Run,
    private readonly options: SuiteOptions,
    private readonly executor: Executor,
    private readonly observer: RunObserver,
  ) {
    const settings = scriptSettings({ ...options, cwd: run.cwd });
    const scripts = pendingScripts(store, run.id);
    const expected = expectations(store, scripts);
    this.jobs = longestFirst(scripts, expected).map(({ id, path, attempts }) => ({
      scriptId: id,
      path,
      attempt: attempts + 1,
      needs: undefined,
      settings,
    }));
    this.dispatcher = new Dispatcher(this.jobs, options.maxFailures);
    this.writer = new ResultWriter(store, run);
    this.progress = new Progress(countResults(store, run.id), this.jobs, expected, executor.width);
  }

  /** For the executor to report to. An error in any step stops the run cleanly, and `run` rejects with it. */
  readonly listener: ExecutorListener = {
    onArtifact: (job: Job, artifact: Artifact) => this.step(() => this.writer.addArtifact(job, artifact)),
    onEnd: (job: Job, end: JobEnd) => this.step(() => this.endJob(job, end)),
    onRestart: (job: Job) => this.step(() => this.writer.dropArtifacts(job)),
    onNotice: (text: string) => this.observer.onNotice?.(text),
    onRoom: () => this.step(() => this.fill()),
    onBroken: (error: unknown) => {
      this.fail(error);
      this.finish();
    },
  };

  async run(): Promise<void> {
    this.writer.dropUnfinishedAttempts();
    const timer = setInterval(() => this.step(() => this.tick()), TICK_MS);
    await new Promise<void>((resolve) => {
      this.finish = resolve;
      this.step(() => this.tick());
    });
    clearInterval(timer);
    this.step(() => this.writer.end(this.dispatcher.stopReason));
    this.observer.onProgress?.(this.progress);
    if (this.errors.length > 0) throw this.errors[0];
  }

  private step(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.fail(error);
    }
    if (this.dispatcher.stopReason !== undefined && !this.isCancelled) {
      this.isCancelled = true;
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
    const status = this.dispatcher.end(job, end);
    if (end.kind === "returned") this.writer.dropArtifacts(job);
    if (end.kind !== "finished") return;
    const { attempt } = end;
    this.resultsThisTick++;
    if (status !== "not-run") this.progress.add(job, status, attempt);
    this.writer.addAttempt(job, attempt, status);
    this.observer.onAttempt?.({ path: job.path, status, number: job.attempt, attempt });
  }

  private tick(): void {
    const { signal } = this.observer;
    const { maxDuration = Number.POSITIVE_INFINITY } = this.options;
    const elapsedMs = performance.now() - this.startedAt;
    if (signal?.aborted)
      this.dispatcher.stop(typeof signal.reason === "string" ? signal.reason : "it was cancelled");
    if (elapsedMs >= maxDuration * 1000) this.dispatcher.stop(`--max-duration ${maxDuration} ran out`);
    if (this.executor.givenUp) this.dispatcher.stop(this.executor.givenUp);
    if (this.errors.length === 0) this.writer.commitIfDue();
    if (elapsedMs > LOOK_AHEAD_AFTER_MS && this.resultsThisTick < QUIET_TICK_RESULTS) this.lookAhead();
    this.resultsThisTick = 0;
    this.fill();
    this.observer.onProgress?.(this.progress);
  }

  private lookAhead(): void {
    if (typeof this.lookahead === "object") this.lookahead.takeTurn();
    if (this.lookahead) return;
    // On demand, because it brings the whole compiler to the main thread.
    this.lookahead = "loading";
    import("./lookahead.js").then(({ Lookahead }) => {
      this.lookahead = new Lookahead(this.jobs, this.dispatcher);
    }, this.listener.onBroken);
  }
}

import { ACTIVITY_MS, type ActiveAttempt } from "../results/results.js";
import type { ResultWriter } from "../store/result-writer.js";
import type { Executor } from "./executor.js";
import type { RunJobs } from "./run-jobs.js";

/** Stores what is running: for the live page, and so that a kill leaves a record of what it cut off. */
export class ActivityRecorder {
  private storedAt = performance.now();
  /** The stored activity, as JSON. Undefined at first, so that a resumed run replaces the old one. */
  private stored: string | undefined;
  private setupProcesses = "";
  /** The scripts that were running when the run was stopped. */
  private cancelled: ActiveAttempt[] | undefined;

  constructor(
    private readonly executor: Executor,
    private readonly writer: ResultWriter,
    private readonly jobs: RunJobs,
  ) {}

  /** Call it before the executor cancels its jobs. */
  noteStop(): void {
    this.cancelled = this.current().filter(({ setup }) => !setup);
  }

  /** Call it at every tick, and with `isDue` when a set-up has ended. */
  update(isDue = false): void {
    const current = this.current();
    const setups = current.filter(({ setup }) => setup);
    // A resumed run waits for the processes of the set-ups, so it must know of each before that does anything.
    const setupProcesses = setups.map(({ pid, machine }) => pid ?? machine).join();
    const isUrgent = !isDue && setupProcesses !== this.setupProcesses;
    if (!isDue && !isUrgent && performance.now() - this.storedAt < ACTIVITY_MS) return;
    this.setupProcesses = setupProcesses;
    this.storedAt = performance.now();
    const attempts = this.cancelled ? [...setups, ...this.cancelled] : current;
    const json = JSON.stringify(attempts);
    if (json !== this.stored) this.writer.setActivity(attempts, isUrgent);
    this.stored = json;
  }

  /** Call it when the run is over. Only what a stop has cut off stays on record. */
  end(): void {
    this.writer.setActivity(this.cancelled ?? [], false);
  }

  private current(): ActiveAttempt[] {
    return this.executor
      .activity()
      .map(({ scriptId, ...attempt }) =>
        scriptId === undefined
          ? attempt
          : { ...attempt, ...this.jobs.nameOf({ path: attempt.path, scriptId }) },
      );
  }
}

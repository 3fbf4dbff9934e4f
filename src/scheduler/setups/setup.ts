import type { ActiveAttempt } from "../../results/results.js";
import { type Attempt, isFailure, placeOf } from "../../results/results.js";
import { describeError } from "../../text/errors.js";
import type { Exports, GivenOutcome, JobInput, ScriptSettings, SetupEnd } from "../../worker/protocol.js";
import type { DesktopTurns } from "./desktop-turns.js";
import type { SetupAttempt } from "./setup-attempt.js";

type Ending = Pick<Attempt, "skipReason" | "failure">;

export interface SetupListener {
  /** The set-up is ready, or never will be. */
  onSettled(): void;
  onEnd(end: SetupEnd): void;
}

/** One set-up on this machine, through all its attempts. */
export class Setup {
  /** Set once the set-up is ready. */
  exports: Exports | undefined;
  /** Set once the set-up has failed, skipped itself or been torn down. */
  ending: Ending | undefined;
  private running: Promise<void> | undefined;
  private attempt: SetupAttempt | undefined;
  private isReleased = false;

  /** `path` names it in the results, and `localPath` leads to it from the settings' folder. */
  constructor(
    readonly path: string,
    private readonly localPath: string,
    private readonly settings: ScriptSettings,
  ) {}

  get isStarting(): boolean {
    return this.running !== undefined && !this.exports && !this.ending;
  }

  get activity(): ActiveAttempt | undefined {
    return this.attempt?.activity(this.path);
  }

  start(input: JobInput, desktop: DesktopTurns, listener: SetupListener): void {
    this.running ??= this.run(input, desktop, listener)
      .catch((error: unknown) => {
        this.ending = { failure: { file: this.path, line: 0, message: describeError(error) } };
      })
      .then(() => {
        this.ending ??= {};
        listener.onSettled();
      });
  }

  /** Resolves when it has been torn down and reported. */
  async release(): Promise<void> {
    this.isReleased = true;
    this.attempt?.release();
    await this.running;
  }

  private async run(input: JobInput, desktop: DesktopTurns, listener: SetupListener): Promise<void> {
    const { SetupAttempt } = await import("./setup-attempt.js");
    const { path, localPath, settings } = this;
    for (let number = 1; !this.isReleased; number++) {
      const job = { path: localPath, attempt: number, needs: undefined, input, settings };
      this.attempt = new SetupAttempt(job, desktop, (exports) => {
        this.exports = exports;
        listener.onSettled();
      });
      const { artifacts, ended } = this.attempt;
      const end = await ended;
      this.attempt = undefined;
      if (end.kind === "returned") return;
      const { attempt, retries } = end;
      const isRetried = isFailure(attempt.status) && number <= retries && !this.exports && !this.isReleased;
      if (!isRetried) this.ending = attempt;
      listener.onEnd({ path, attempt, artifacts, isRetried });
      if (!isRetried) return;
    }
  }
}

/** What the script `file` gets instead of running, after its set-up ended like this. */
export function outcomeWithout(setup: string, { skipReason, failure }: Ending, file: string): GivenOutcome {
  if (skipReason !== undefined)
    return { status: "skipped", reason: `the set-up ${setup} was skipped: ${skipReason}` };
  const what = failure ? `failed: ${placeOf(failure)}: ${failure.message}` : "has already been torn down";
  return { status: "error", failure: { file, line: 0, message: `the set-up ${setup} ${what}` } };
}

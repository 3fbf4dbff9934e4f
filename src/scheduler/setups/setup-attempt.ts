import os from "node:os";
import { builtFile } from "../../built-files.js";
import { type ActiveAttempt, type Artifact, absolutePath, OUTPUT_TAIL_BYTES } from "../../results/results.js";
import { debugLog } from "../../text/debug-log.js";
import { maskWith } from "../../text/secrets.js";
import { heapLimitMb } from "../../worker/memory-limit.js";
import {
  type AboutJob,
  GRACE_SECONDS,
  SETUP_WORKER,
  type SetupReport,
  type SetupRequest,
} from "../../worker/messages.js";
import { OutputLog } from "../../worker/output-log.js";
import type { Exports, WorkerJob } from "../../worker/protocol.js";
import { finish, now } from "../../worker/run-job.js";
import { JobTracker, takeJobNumbers } from "../children/job-tracker.js";
import { type ProcessEnd, ProcessHost } from "../children/process-host.js";
import { asOutput, cleanUpAfter } from "../children/unfinished-job.js";
import type { DesktopTurns } from "./desktop-turns.js";

/** How long the process may take to answer a request. */
const ANSWER_SECONDS = 65;

const debug = debugLog("scheduler");

type End = (SetupReport & { kind: "ended" })["end"];

/** One attempt of a set-up, seen from outside its process. */
export class SetupAttempt {
  readonly artifacts: Artifact[] = [];
  /** Resolves after the tear-down, when the process and its programs are gone. */
  readonly ended: Promise<End>;
  private readonly host: ProcessHost<SetupRequest, AboutJob<SetupReport>>;
  private readonly jobNumber = takeJobNumbers(1);
  private readonly tracker = new JobTracker((artifact) => this.artifacts.push(artifact));
  private readonly startedAt = now();
  private readonly log = new OutputLog();
  private end: End | undefined;
  private phase: ActiveAttempt["phase"] = "starting";
  private outputTail = "";
  /** Set while the set-up has or awaits the desktop. It gives the function that frees the desktop. */
  private desktopTurn: Promise<() => void> | undefined;

  constructor(
    private readonly job: WorkerJob,
    private readonly desktop: DesktopTurns,
    private readonly onReady: (exports: Exports) => void,
  ) {
    this.host = new ProcessHost({
      entry: builtFile("setup-process.js"),
      nodeFlags: [`--max-old-space-size=${heapLimitMb(job.settings.memoryMb)}`],
      // Otherwise a Ctrl+C in the process's first moments, before it ignores signals, would count as its
      // failure.
      ties: "ownSession",
      onEvent: (event) => this.handle(event),
    });
    this.ended = this.host.ended.then((processEnd) => this.conclude(processEnd));
    this.host.send({ kind: "start", job: this.jobNumber, setup: job });
    this.host.expectWithin(ANSWER_SECONDS);
  }

  /** Stops the set-up if it is still starting, and tears it down. */
  release(): void {
    this.phase = "tearing down";
    this.host.send({ kind: "release", job: this.jobNumber });
    if (!this.host.hasDeadline && !this.desktopTurn) this.host.expectWithin(ANSWER_SECONDS);
  }

  /** The set-up's current state. `path` is its name in the results. */
  activity(path: string): ActiveAttempt {
    const { phase, outputTail: output, startedAt } = this;
    const place = { ...SETUP_WORKER, machine: os.hostname(), pid: this.host.pid };
    return { path, setup: true, number: this.job.attempt ?? 1, ...place, startedAt, phase, output };
  }

  private handle(event: SetupReport): void {
    if (event.kind !== "printed" && event.kind !== "secret")
      debug?.(`the set-up ${this.job.path} says`, event);
    if (event.kind === "phase") this.host.expectWithin(event.seconds + GRACE_SECONDS);
    else if (event.kind === "printed") this.print(event.line);
    else if (event.kind === "secret") this.maskLater(event.value);
    else if (event.kind === "needsDesktop") this.takeDesktop();
    else if (event.kind === "ready") this.becomeReady(event.exports);
    else if (event.kind === "ended") this.end = event.end;
    else this.tracker.handle(event);
  }

  private print(line: string): void {
    this.log.print(line);
    this.outputTail = `${this.outputTail}${line}\n`.slice(-OUTPUT_TAIL_BYTES);
  }

  private maskLater(value: string): void {
    this.log.maskLater(value);
    this.outputTail = maskWith(this.outputTail, [value]);
  }

  private becomeReady(exports: Exports): void {
    this.host.expectWithin(Number.POSITIVE_INFINITY);
    this.leaveDesktop();
    if (this.phase === "starting") this.phase = "ready";
    this.onReady(exports);
  }

  private takeDesktop(): void {
    this.host.expectWithin(Number.POSITIVE_INFINITY);
    this.desktopTurn = this.desktop.take();
    void this.desktopTurn.then(() =>
      this.host.send({ kind: "desktop", job: this.jobNumber, ...this.desktop.access() }),
    );
  }

  private leaveDesktop(): void {
    void this.desktopTurn?.then((leave) => leave());
    this.desktopTurn = undefined;
  }

  private async conclude({ how, wasOverdue, stderr }: ProcessEnd): Promise<End> {
    this.leaveDesktop();
    if (this.end) return this.end;
    await cleanUpAfter(this.tracker.leftovers);
    const { job, startedAt } = this;
    const cause = wasOverdue
      ? "it was stuck past its time limit, and had to be ended"
      : `its process died (${how})`;
    const file = absolutePath(job.settings.cwd, job.path);
    const failure = { file, line: 0, message: `${cause}, so it was not torn down` };
    return finish(
      job,
      { header: undefined, errors: [], warnings: [] },
      { status: wasOverdue ? "timeout" : "error", failure },
      SETUP_WORKER,
      { startedAt, output: this.log.text() + asOutput(stderr) },
    );
  }
}

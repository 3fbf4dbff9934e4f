import { type ChildProcess, fork } from "node:child_process";
import { builtFile } from "../../built-files.js";
import { endProcessTree } from "../../native/process-tree.js";
import { type Artifact, absolutePath } from "../../results/results.js";
import { debugLog } from "../../text/debug-log.js";
import { describeError } from "../../text/errors.js";
import { heapLimitMb } from "../../worker/memory-limit.js";
import { OutputLog } from "../../worker/output-log.js";
import type { Leftovers, WorkerJob } from "../../worker/protocol.js";
import { finish, now } from "../../worker/run-job.js";
import { removeTempFolder } from "../../worker/script-host.js";
import { SETUP_WORKER, type SetupEvent, type SetupRequest } from "../../worker/setup-protocol.js";
import type { DesktopTurns } from "./desktop-turns.js";

/** How long the process may overrun before it is ended. */
const GRACE_SECONDS = 5;
const ANSWER_SECONDS = 60;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const debug = debugLog("scheduler");

type End = (SetupEvent & { kind: "ended" })["end"];

/** One attempt of a set-up, seen from outside its process. */
export class SetupAttempt {
  readonly artifacts: Artifact[] = [];
  /** After the tear-down, when the process and its programs are gone. */
  readonly ended: Promise<End>;
  private readonly child: ChildProcess;
  private readonly startedAt = now();
  private readonly log = new OutputLog();
  private readonly leftovers: Leftovers = {};
  private end: End | undefined;
  private deadline: NodeJS.Timeout | undefined;
  private hasOverrun = false;
  private turn: Promise<() => void> | undefined;

  constructor(
    private readonly job: WorkerJob,
    private readonly desktop: DesktopTurns,
    private readonly onReady: (exports: Record<string, string>) => void,
  ) {
    this.child = fork(builtFile("setup-process.js"), {
      execArgv: [`--max-old-space-size=${heapLimitMb(job.settings.memoryMb)}`],
      serialization: "advanced",
      stdio: ["ignore", "ignore", debug ? "inherit" : "ignore", "ipc"],
      // Out of the terminal's reach, as a Ctrl+C in its first moments would count as its failure.
      detached: process.platform !== "win32",
    });
    this.child.on("message", (event: SetupEvent) => this.handle(event));
    this.ended = new Promise<string>((resolve) => {
      this.child.on("error", (error) => resolve(describeError(error)));
      this.child.on("close", (code, signal) => resolve(signal ?? `exit code ${code}`));
    }).then((how) => this.conclude(how));
    this.send({ kind: "start", job });
    this.expectWithin(ANSWER_SECONDS);
  }

  /** Stops it if it is still starting, and tears it down. */
  release(): void {
    this.send({ kind: "release" });
    if (this.child.connected && !this.deadline && !this.turn) this.expectWithin(ANSWER_SECONDS);
  }

  private send(request: SetupRequest): void {
    // A process that cannot be reached has ended, which `ended` tells.
    if (this.child.connected) this.child.send(request, () => {});
  }

  private handle(event: SetupEvent): void {
    if (event.kind !== "printed") debug?.(`the set-up ${this.job.path} says`, event);
    if (event.kind === "phase") this.expectWithin(event.seconds);
    else if (event.kind === "printed") this.log.print(event.line);
    else if (event.kind === "artifact") this.artifacts.push(event.artifact);
    else if (event.kind === "leftovers") Object.assign(this.leftovers, event.leftovers);
    else if (event.kind === "needsDesktop") this.takeDesktop();
    else if (event.kind === "ended") this.end = event.end;
    else {
      this.expectWithin(undefined);
      this.leaveDesktop();
      this.onReady(event.exports);
    }
  }

  private expectWithin(seconds: number | undefined): void {
    clearTimeout(this.deadline);
    this.deadline = undefined;
    if (seconds === undefined) return;
    const overrun = (): void => {
      this.hasOverrun = true;
      this.child.kill("SIGKILL");
    };
    this.deadline = setTimeout(overrun, Math.min((seconds + GRACE_SECONDS) * 1000, LONGEST_TIMER_MS));
  }

  private takeDesktop(): void {
    this.expectWithin(undefined);
    this.turn = this.desktop.take();
    void this.turn.then(() => this.send({ kind: "desktop", ...this.desktop.access() }));
  }

  private leaveDesktop(): void {
    void this.turn?.then((leave) => leave());
    this.turn = undefined;
  }

  private async conclude(how: string): Promise<End> {
    this.expectWithin(undefined);
    this.leaveDesktop();
    if (this.end) return this.end;
    const { processes, tempFolder } = this.leftovers;
    if (processes) await endProcessTree(processes);
    if (tempFolder) removeTempFolder(tempFolder);
    const { job, startedAt, hasOverrun } = this;
    const cause = hasOverrun
      ? "it was stuck past its time limit, and had to be ended"
      : `its process died (${how})`;
    const file = absolutePath(job.settings.cwd, job.path);
    const failure = { file, line: 0, message: `${cause}, so it was not torn down` };
    return finish(
      job,
      { header: undefined, errors: [], warnings: [] },
      { status: hasOverrun ? "timeout" : "error", failure },
      SETUP_WORKER,
      { startedAt, output: this.log.text() },
    );
  }
}

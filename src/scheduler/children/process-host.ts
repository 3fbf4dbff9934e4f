// Starts, watches and ends mrl's own child processes: the worker process, set-ups and the writer of interim reports.
// What they say is in worker/messages.ts, and their end of the link is worker/process/parent-link.ts. Beside this file,
// job-tracker.ts follows a job in a child, and unfinished-job.ts deals with a job whose child has died.

import { type ChildProcess, type IOType, type Serializable, spawn } from "node:child_process";
import type { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { sessionOf } from "../../native/posix/sessions.js";
import { watchTree } from "../../native/posix/watchdog.js";
import { debugLog } from "../../text/debug-log.js";
import { describeError } from "../../text/errors.js";
import { readEvents } from "../../worker/event-pipe.js";

const onWindows = process.platform === "win32";

/** The file descriptor of a child's first pipe, after standard input, output and error, and the IPC channel. */
export const FIRST_PIPE = 4;
/** Windows hands a process at most 255 files. */
export const MAX_PIPES: number = onWindows ? 255 - FIRST_PIPE : Number.POSITIVE_INFINITY;
const DRAIN_STEPS = 20;
const DRAIN_STEP_MS = 100;
const KEPT_STDERR = 16 * 1024;

const debug = debugLog("scheduler");

export interface ChildOptions<Event> {
  /** The path of a file in dist/. */
  entry: string;
  args?: string[];
  nodeFlags?: string[];
  /**
   * How closely the child is bound to mrl.
   * - `sharesTerminal`: Ctrl+C and Ctrl+Z reach it. It notices by itself that mrl is gone.
   * - `ownSession`: they do not reach it. It notices by itself that mrl is gone.
   * - `killedWithUs`: they do not reach it, and it is killed when mrl is gone.
   */
  ties: "sharesTerminal" | "ownSession" | "killedWithUs";
  /** How many pipes it gets, on which its threads write events. */
  pipes?: number;
  onEvent?(event: Event): void;
}

export interface ProcessEnd {
  /** Such as `SIGSEGV` or `exit code 3`. */
  how: string;
  /** It was killed for missing the deadline of `expectWithin`. */
  wasOverdue: boolean;
  /** The start of what it wrote there, which is where Node and native libraries say why they crash. */
  stderr: string;
}

/** One child process, from its start to its exit. */
export class ProcessHost<Request extends Serializable = never, Event = never> {
  /** Resolves when the process has ended, and all its events have been delivered. It never rejects. */
  readonly ended: Promise<ProcessEnd>;
  private readonly child: ChildProcess;
  private secondsLeft = Number.POSITIVE_INFINITY;
  private wasOverdue = false;
  private startError: string | undefined;
  private stderr = "";

  constructor({
    entry,
    args = [],
    nodeFlags = [],
    ties,
    pipes = 0,
    onEvent = () => {},
  }: ChildOptions<Event>) {
    const stderr = process.env.MRL_DEBUG ? "inherit" : "pipe";
    const child = spawn(process.execPath, [...nodeFlags, entry, ...args], {
      stdio: ["ignore", "ignore", stderr, "ipc", ...Array<IOType>(pipes).fill("pipe")],
      serialization: "advanced",
      // Windows ends the children of a killed process, unless they are detached.
      detached: ties !== "sharesTerminal" && !onWindows,
      windowsHide: ties === "killedWithUs",
    });
    this.child = child;
    debug?.(`started ${entry} as process ${child.pid}`);
    child.on("message", (event) => onEvent(event as Event));
    child.on("error", (error) => {
      this.startError ??= describeError(error);
    });
    // There are no streams if the system has run out of files.
    child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      if (this.stderr.length < KEPT_STDERR) this.stderr += text;
    });
    for (const pipe of (child.stdio?.slice(FIRST_PIPE) ?? []) as Readable[])
      readEvents(
        pipe.on("error", () => {}),
        onEvent,
      );
    this.ended = this.watch();
    if (ties === "killedWithUs" && !onWindows) this.putUnderWatchdog();
  }

  /** Does nothing if the process cannot be reached: `ended` is then about to tell why. */
  send(request: Request): void {
    if (this.child.connected) this.child.send(request, () => {});
  }

  /** The process is killed unless it ends, or this is called again, within that time. `Infinity` lifts the deadline. */
  expectWithin(seconds: number): void {
    // The first tick may come at once.
    this.secondsLeft = seconds + 1;
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  get hasDeadline(): boolean {
    return Number.isFinite(this.secondsLeft);
  }

  kill(): void {
    this.child.kill("SIGKILL");
  }

  private putUnderWatchdog(): void {
    if (!this.child.pid) return;
    const id = crypto.randomUUID();
    watchTree(id, [sessionOf(this.child.pid)]);
    this.child.once("exit", () => watchTree(id, undefined));
  }

  private async watch(): Promise<ProcessEnd> {
    const { child } = this;
    // Ticks are counted, not time: while mrl was suspended or held up, the child had no chance to be heard.
    const ticks = setInterval(() => {
      if (--this.secondsLeft > 0) return;
      this.wasOverdue = true;
      this.kill();
    }, 1000);
    await new Promise((resolve) => {
      child.on("close", resolve).on("exit", () => {
        clearInterval(ticks);
        void waitForLastEvents().then(resolve);
      });
    });
    clearInterval(ticks);
    for (const stream of child.stdio ?? []) stream?.destroy();
    // An open channel would keep mrl from exiting. A console's host holds it, if the child was killed as it started.
    child.channel?.unref();
    if (child.connected) child.disconnect();
    const how = this.startError ?? child.signalCode ?? describeExitCode(child.exitCode ?? 0);
    const end = { how, wasOverdue: this.wasOverdue, stderr: this.stderr };
    debug?.(`process ${child.pid} has ended`, end);
    return end;
  }
}

/**
 * A stray program may hold a copy of a pipe, which then never closes. The wait is in steps, so that one slow commit
 * cannot use it all up before anything is read.
 */
async function waitForLastEvents(): Promise<void> {
  for (let step = 0; step < DRAIN_STEPS; step++) await sleep(DRAIN_STEP_MS, undefined, { ref: false });
}

/** Windows reports a crash as a status such as 0xC0000005. */
function describeExitCode(code: number): string {
  return `exit code ${code > 0xffff ? `0x${code.toString(16).toUpperCase()}` : code}`;
}

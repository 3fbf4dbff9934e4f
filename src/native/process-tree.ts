import { spawn } from "node:child_process";
import { once } from "node:events";
import type { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { spawnDirectly, spawnOnTerminal } from "./posix/direct-spawn.js";
import { adoptOrphans } from "./posix/orphans.js";
import { startTimeFromNow } from "./posix/process-table.js";
import {
  endSessions,
  isInTree,
  markEnvironment,
  type Session,
  sessionIsEmpty,
  sessionOf,
} from "./posix/sessions.js";
import { watchTree } from "./posix/watchdog.js";
import type { Program } from "./program.js";
import { endJobObject, JobObject } from "./win32/programs/job-object.js";

/** Identifies a tree's processes as plain data, so that another thread or process can end them. */
export interface ProcessTreeHandle {
  readonly id: string;
  /** Linux and macOS: each program leads a session of its own. */
  readonly sessions: readonly Session[];
  /** Windows: the name of each program's job object. */
  readonly jobObjects: readonly string[];
}

export interface StartOptions {
  cwd: string;
  env?: NodeJS.ProcessEnv | undefined;
  captureOutput: boolean;
  /** Standard input is a pipe. */
  pipeInput?: boolean | undefined;
  /** Output goes to pipes that nobody waits for. There are none with `keep`, or with a console window. */
  watchOutput?: boolean | undefined;
  /** All three streams are pipes, whatever else is set. Where it can be done, both outputs share one, in order. */
  converses?: boolean | undefined;
  /** Linux: all three streams are a pseudo-terminal. */
  terminal?: boolean | undefined;
  /** Windows: a console program gets a window of its own. */
  showConsole?: boolean | undefined;
  /** The programs may outlive mrl. On Windows that has to be known when a program starts. */
  keep?: boolean;
  /** The thread has nothing else to do, so the start may block it for a moment, and give a program that has ended. */
  mayBlock?: boolean | undefined;
}

type Stdio = ("pipe" | "ignore")[];

const EXIT_POLL_MS = 20;
const onWindows = process.platform === "win32";

/** The programs that one script attempt started, and all their descendants. */
export class ProcessTree {
  private readonly id: string = crypto.randomUUID();
  private sessions: Session[] = [];
  /** A time before the first program started, in the unit of `Session.startTime`. */
  private since: number | undefined;
  private jobObjects: JobObject[] = [];
  /** The job objects whose first program has exited. */
  private readonly exited = new WeakSet<JobObject>();
  /** By what each program's own descendants are known. */
  private readonly started = new WeakMap<
    Program,
    { jobObject: JobObject } | { session: Session; mark: string }
  >();
  private startCount = 0;

  constructor(private readonly onChange: (handle: ProcessTreeHandle) => void) {}

  async start(program: string, args: string[], options: StartOptions): Promise<Program> {
    const { captureOutput, pipeInput, watchOutput, converses, keep } = options;
    // A program that outlives mrl would be ended by writing to a closed pipe.
    const output = captureOutput || converses || (watchOutput && !keep) ? "pipe" : "ignore";
    const stdio: Stdio = [pipeInput || converses ? "pipe" : "ignore", output, output];
    const child = await (onWindows
      ? this.startInJobObject(program, args, stdio, options)
      : this.startInSession(program, args, stdio, options));
    if (!captureOutput) {
      child.unref();
      for (const pipe of [child.stdout, child.stderr]) (pipe as Partial<Socket> | null)?.unref?.();
    }
    return child;
  }

  /** Asks one program and its descendants to end, and ends those that are left after `graceMs`. */
  async stop(child: Program, graceMs?: number): Promise<void> {
    const started = this.started.get(child);
    if (!started) return;
    if ("mark" in started) {
      const sessions = this.sessions.filter((session) => session === started.session);
      return endSessions(started.mark, sessions, this.since, graceMs);
    }
    // Windows has no signal that asks, so the end of the input has to do.
    child.stdin?.end();
    const deadline = performance.now() + (graceMs ?? 0);
    while (child.exitCode === null && performance.now() < deadline) await sleep(EXIT_POLL_MS);
    await endJobObject(started.jobObject.name);
  }

  /** Whether a running process is one of the programs, or descends from one. */
  owns(pid: number): boolean {
    if (onWindows) return this.jobObjects.some((jobObject) => jobObject.holds(pid));
    return isInTree(pid, this.id, this.sessions);
  }

  async end(): Promise<void> {
    await (onWindows ? endProcessTree(this.handle()) : endSessions(this.id, this.sessions, this.since));
    this.release();
  }

  /** Lets the programs live on, also after mrl exits. */
  release(): void {
    for (const jobObject of this.jobObjects) jobObject.release();
    this.jobObjects = [];
    this.sessions = [];
    this.since = undefined;
    if (!onWindows) watchTree(this.id, undefined);
  }

  private handle(): ProcessTreeHandle {
    return {
      id: this.id,
      sessions: this.sessions,
      jobObjects: this.jobObjects.map((jobObject) => jobObject.name),
    };
  }

  private async startInJobObject(
    program: string,
    args: string[],
    stdio: Stdio,
    options: StartOptions,
  ): Promise<Program> {
    const { cwd, env = process.env, keep = false } = options;
    const showConsole = options.showConsole === true && !options.captureOutput && stdio[0] !== "pipe";
    const { startWindowsProgram } = await import("./win32/programs/start-program.js");
    const jobObject = new JobObject();
    this.jobObjects.push(jobObject);
    this.onChange(this.handle());
    try {
      const child = await startWindowsProgram(
        program,
        args,
        { cwd, env, stdio, keep, showConsole },
        jobObject,
      );
      this.started.set(child, { jobObject });
      return child.once("exit", () => this.noteExit(jobObject));
    } catch (error) {
      this.noteExit(jobObject);
      throw error;
    }
  }

  /**
   * Closes the job objects that have become empty, as a script may run thousands of programs. All are looked
   * at, because a hidden console's host leaves its job object only a moment after the program.
   */
  private noteExit(jobObject: JobObject): void {
    this.exited.add(jobObject);
    const empty = this.jobObjects.filter((each) => this.exited.has(each) && each.isEmpty());
    this.jobObjects = this.jobObjects.filter((each) => !empty.includes(each));
    for (const each of empty) each.release();
  }

  private async startInSession(
    program: string,
    args: string[],
    stdio: Stdio,
    options: StartOptions,
  ): Promise<Program> {
    // It holds the tree's id, so a search for that finds it too.
    const mark = `${this.id}(${++this.startCount})`;
    const env = markEnvironment(options.env ?? process.env, mark);
    const beforeBlocking =
      options.mayBlock && options.captureOutput
        ? (leader: number): void => watchTree(this.id, [...this.sessions, { leader }])
        : undefined;
    const start = { cwd: options.cwd, env, stdio, joinsOutputs: options.converses === true, beforeBlocking };
    const since = startTimeFromNow();
    adoptOrphans();
    // The tree's id is told before the start, as the program's first act may be to kill this process.
    if (this.since === undefined) {
      this.since = since;
      this.noteSessions(this.sessions);
    }
    const child: Program = options.terminal
      ? spawnOnTerminal(program, args, start)
      : (spawnDirectly(program, args, start) ?? spawn(program, args, { ...start, detached: true }));
    // If the start failed, Node gives the reason in an `error` event.
    if (child.pid === undefined) throw (await once(child, "error"))[0];
    const session = child.wholeOutput ? { leader: child.pid } : sessionOf(child.pid);
    this.started.set(child, { session, mark });
    if (child.wholeOutput && sessionIsEmpty(session.leader, since)) watchTree(this.id, this.sessions);
    else this.trackSession(child, session, since);
    return child;
  }

  private trackSession(child: Program, session: Session, since: number): void {
    this.noteSessions([...this.sessions, session]);
    child.once("exit", () => {
      // An empty session is forgotten, as the system may give its number to an unrelated process.
      if (!this.sessions.includes(session) || !sessionIsEmpty(session.leader, since)) return;
      this.sessions = this.sessions.filter((other) => other !== session);
      watchTree(this.id, this.sessions);
    });
  }

  private noteSessions(sessions: Session[]): void {
    this.sessions = sessions;
    watchTree(this.id, sessions);
    this.onChange(this.handle());
  }
}

/** Ends a tree from any thread, and resolves when its processes are gone. */
export async function endProcessTree(handle: ProcessTreeHandle): Promise<void> {
  if (onWindows) await Promise.all(handle.jobObjects.map(endJobObject));
  else await endSessions(handle.id, handle.sessions);
}

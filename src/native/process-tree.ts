import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { endSessions, markEnvironment, type Session, sessionIsEmpty, sessionOf } from "./posix/sessions.js";
import { watchTree } from "./posix/watchdog.js";
import { endJob, Job } from "./win32/job.js";

/** Plain data, so that another thread can end the tree. */
export interface ProcessTreeHandle {
  readonly id: string;
  /** Linux and macOS: each program leads a session of its own. */
  readonly sessions: readonly Session[];
  /** Windows: the name of each program's job object. */
  readonly jobs: readonly string[];
}

export interface StartOptions {
  cwd: string;
  env?: NodeJS.ProcessEnv;
  captureOutput: boolean;
  /** The tree will be released. On Windows a program must know that from its start to outlive mrl. */
  keep?: boolean;
}

const onWindows = process.platform === "win32";

/** The programs that one script attempt started, and all their descendants. */
export class ProcessTree {
  private readonly id: string = crypto.randomUUID();
  private sessions: Session[] = [];
  private jobs: Job[] = [];

  constructor(private readonly onChange: (handle: ProcessTreeHandle) => void) {}

  async start(program: string, args: string[], options: StartOptions): Promise<ChildProcess> {
    const { cwd, env = process.env, captureOutput, keep = false } = options;
    const output = captureOutput ? "pipe" : "ignore";
    const job = onWindows ? new Job() : undefined;
    if (job) this.jobs.push(job);
    else watchTree(this.id, this.sessions);

    const child = spawn(program, args, {
      cwd,
      env: onWindows ? env : markEnvironment(env, this.id),
      stdio: ["ignore", output, output],
      // On Windows a detached program has no console, which PowerShell for one cannot do without.
      detached: !onWindows || (keep && !captureOutput),
    });
    if (child.pid !== undefined) {
      if (job) this.trackJob(child, child.pid, job);
      else this.trackSession(child, sessionOf(child.pid));
      this.onChange(this.handle());
    }
    await once(child, "spawn");
    if (!captureOutput) child.unref();
    return child;
  }

  async end(): Promise<void> {
    await endProcessTree(this.handle());
    this.release();
  }

  /** Lets the programs live on, also after mrl exits. */
  release(): void {
    for (const job of this.jobs) job.release();
    this.jobs = [];
    this.sessions = [];
    if (!onWindows) watchTree(this.id, undefined);
  }

  private handle(): ProcessTreeHandle {
    return { id: this.id, sessions: this.sessions, jobs: this.jobs.map((job) => job.name) };
  }

  private trackJob(child: ChildProcess, pid: number, job: Job): void {
    job.adopt(pid);
    child.once("exit", () => {
      // A script may run programs by the thousand.
      if (!this.jobs.includes(job) || !job.isEmpty()) return;
      this.jobs = this.jobs.filter((other) => other !== job);
      job.release();
    });
  }

  private trackSession(child: ChildProcess, session: Session): void {
    this.sessions = [...this.sessions, session];
    watchTree(this.id, this.sessions);
    child.once("exit", () => {
      // The number of an empty session may be given to a stranger.
      if (!this.sessions.includes(session) || !sessionIsEmpty(session)) return;
      this.sessions = this.sessions.filter((other) => other !== session);
      watchTree(this.id, this.sessions);
    });
  }
}

/** Ends a tree from any thread, and resolves when its processes are gone. */
export async function endProcessTree(handle: ProcessTreeHandle): Promise<void> {
  if (onWindows) await Promise.all(handle.jobs.map(endJob));
  else await endSessions(handle.id, handle.sessions);
}

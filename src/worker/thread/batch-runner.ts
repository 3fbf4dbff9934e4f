import { deserialize } from "node:v8";
import type { Desktop } from "../../native/desktop.js";
import { type Artifact, isFailure } from "../../results/results.js";
import { debugLog } from "../../text/debug-log.js";
import { maskWith } from "../../text/secrets.js";
import type { AwakeClock } from "../awake-clock.js";
import type { DesktopConnection } from "../desktop-connection.js";
import { writeEvent } from "../event-pipe.js";
import { artifactEvents, type BatchEnd, type JobProgress, type WorkerEvent } from "../messages.js";
import type { Leftovers, WorkerJob } from "../protocol.js";
import { COMPILING, runJob } from "../run-job.js";
import type { ThreadServices } from "../script-host.js";
import type { BatchSignals, ThreadTask } from "./batch-signals.js";
import { SharedOutput } from "./shared-output.js";
import type { ThreadShare } from "./thread-share.js";

/** A crash suspect sends a snapshot after each of its first lines. For later ones, the main thread's snapshots do. */
const EAGER_OUTPUT = { lines: 500, bytes: 64 * 1024 };

const debug = debugLog("worker");
const environment = { ...process.env };

export interface Thread {
  desktop: DesktopConnection;
  clock: AwakeClock;
  /** Only on a thread that runs several scripts at once. */
  share?: ThreadShare;
}

/** Runs the jobs of one batch in order, and reports on them. */
export class BatchRunner implements ThreadServices {
  readonly position: Int32Array;
  readonly environment: NodeJS.ProcessEnv = environment;
  readonly mayBlock: boolean;
  private readonly output: SharedOutput;
  private printedLines = 0;
  /** The thread passed its memory limit while this script had neighbours, so any of them may be the cause. */
  private isCrowdedOut = false;

  constructor(
    private readonly task: ThreadTask,
    private readonly signals: BatchSignals,
    private readonly thread: Thread,
  ) {
    this.position = signals.cells;
    this.mayBlock = thread.share === undefined;
    this.output = new SharedOutput(task.outputMemory);
  }

  async run(): Promise<void> {
    const { id, lane, worker, jobs } = this.task;
    const timeBefore = performance.eventLoopUtilization();
    const batchEnd: BatchEnd = { kind: "batchEnd", batch: id, claimed: 0 };
    this.send({ kind: "batchStart", batch: id });
    for (const job of deserialize(jobs) as WorkerJob[]) {
      this.output.clear();
      this.position[0] = COMPILING;
      if (!this.signals.claimJob()) break;
      const number = id + batchEnd.claimed++;
      debug?.(`${lane} worker ${worker} starts ${job.path}`);
      const end = await runJob(job, { lane, worker }, this);
      if (this.isCrowdedOut) {
        batchEnd.cutOff = { cause: { kind: "suspect" }, snapshot: undefined };
        break;
      }
      this.send({ kind: "ended", job: number, end });
      // The scheduler decides what follows a failure: a retry, or the end of the run.
      if (end.kind === "finished" && isFailure(end.attempt.status)) break;
    }
    const { active, idle } = performance.eventLoopUtilization(timeBefore);
    this.send({ ...batchEnd, threadTime: { active, idle } });
  }

  isCancelled(): boolean {
    return this.signals.isCancelled || this.isCrowdedOut;
  }

  excusedMs(): number {
    return this.thread.clock.suspendedMs() + (this.thread.share?.delayedMs ?? 0);
  }

  attach(artifact: Artifact): void {
    for (const event of artifactEvents(artifact)) this.report(event);
  }

  desktop(): Promise<Desktop> {
    this.sendSnapshot();
    return this.thread.desktop.get();
  }

  beginPhase(seconds: number): void {
    this.sendSnapshot();
    this.signals.beginPhase(seconds);
  }

  noteLeftovers(leftovers: Leftovers): void {
    this.sendSnapshot();
    this.report({ kind: "leftovers", leftovers });
  }

  noteSecret(value: string): void {
    const text = this.output.text();
    const masked = maskWith(text, [value]);
    if (masked === text) return;
    this.output.clear();
    this.output.print(masked.replace(/\n$/, ""));
    this.sendSnapshot();
  }

  notePrinted(line: string): void {
    this.output.print(line);
    if (++this.printedLines <= EAGER_OUTPUT.lines && this.output.totalBytes <= EAGER_OUTPUT.bytes)
      this.sendSnapshot();
  }

  noteMemoryLimit(): void {
    this.isCrowdedOut ||= this.thread.share?.hasNeighbours === true;
  }

  /** Called before each step that reaches beyond the interpreter, as those are where crashes happen. */
  private sendSnapshot(): void {
    if (this.task.isCrashSuspect)
      this.report({ kind: "snapshot", snapshot: this.signals.snapshot(this.output) });
  }

  private report(progress: JobProgress): void {
    this.send({ job: this.task.id + this.signals.currentJob, ...progress });
  }

  private send(event: WorkerEvent): void {
    this.signals.isSending = true;
    writeEvent(this.task.pipe, event);
    this.signals.isSending = false;
  }
}

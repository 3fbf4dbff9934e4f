import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";
import type { Piscina } from "piscina";
import { BatchSignals } from "../../worker/batch-signals.js";
import type { Batch, Job, Leftovers, WorkerEvent } from "../../worker/protocol.js";
import type { WorkerId } from "../../worker/run-job.js";
import type { ExecutorListener } from "../executor.js";

/** After this long, jobs that wait behind a slow one go back to the queue, for any worker to take. */
export const BATCH_MS = 200;
/** How long a thread may overrun before it is ended. Ending one inside a native call can crash Node. */
const GRACE_MS = 5000;

/** Some jobs on one thread. Tasks cost more than small scripts do, so those travel together. */
export class RunningBatch {
  private readonly signals = new BatchSignals();
  private readonly channel = new MessageChannel();
  private readonly abort = new AbortController();
  private readonly startedAt = performance.now();
  /** The jobs before this index have ended. */
  private ended = 0;
  private lastEndAt = this.startedAt;
  /** How many jobs the thread took. Known once the rest is revoked. */
  private claimed: number | undefined;
  private leftovers: Leftovers = {};
  private phase = { count: 0, since: 0 };
  private cancelledAt: number | undefined;

  constructor(
    private readonly jobs: Job[],
    private readonly workerId: WorkerId,
    private readonly listener: ExecutorListener,
  ) {}

  /** Resolves when every job has ended, with the error of a thread that died before it took any. */
  async run(pool: Piscina): Promise<unknown> {
    const { port1, port2 } = this.channel;
    const jobs = this.jobs.map(({ path, needs, settings }) => ({ path, needs, settings }));
    const batch: Batch = { jobs, ...this.workerId, memory: this.signals.memory, port: port2 };
    port1.on("message", (event: WorkerEvent) => this.handle(event));
    const death = await pool.run(batch, { transferList: [port2] as never, signal: this.abort.signal }).then(
      () => undefined,
      (error: unknown) => error,
    );
    this.drain();
    port1.close();
    const claimed = this.returnUnclaimed();
    if (this.ended < claimed) await this.endJobOfDeadThread(death);
    return claimed === 0 && this.cancelledAt === undefined ? death : undefined;
  }

  get endedJobs(): number {
    return this.ended;
  }

  cancel(): void {
    this.cancelledAt ??= performance.now();
    this.signals.cancel();
    this.returnUnclaimed();
  }

  /** Call it every few tens of milliseconds. */
  watch(): void {
    const now = performance.now();
    const { count, seconds } = this.signals.phase;
    if (count !== this.phase.count) this.phase = { count, since: now };
    const hasStarted = count > 0;
    if (hasStarted && this.claimed === undefined && now - this.startedAt > BATCH_MS) {
      this.returnUnclaimed();
      this.listener.onRoom();
    }
    const due = Math.min(
      hasStarted ? this.phase.since + seconds * 1000 : Infinity,
      this.cancelledAt ?? Infinity,
    );
    if (now > due + GRACE_MS) this.abort.abort();
  }

  private drain(): void {
    const { port1 } = this.channel;
    for (let next = receiveMessageOnPort(port1); next; next = receiveMessageOnPort(port1))
      this.handle(next.message);
  }

  private handle(event: WorkerEvent): void {
    const job = this.jobs[this.ended] as Job;
    if (event.kind === "leftovers") {
      Object.assign(this.leftovers, event.leftovers);
    } else if (event.kind === "artifact") {
      this.listener.onArtifact(job, event.artifact);
      this.signals.markStored(event.artifact.data.length);
    } else {
      this.ended++;
      this.lastEndAt = performance.now();
      this.leftovers = {};
      this.listener.onEnd(job, event);
    }
  }

  private returnUnclaimed(): number {
    if (this.claimed === undefined) {
      this.claimed = this.signals.revokeUnclaimed();
      for (const job of this.jobs.slice(this.claimed)) this.listener.onEnd(job, { kind: "returned" });
    }
    return this.claimed;
  }

  /** Ends the job that was running when its thread died or was ended. */
  private async endJobOfDeadThread(death: unknown): Promise<void> {
    const { cleanUpAfter, resultOfDeadJob } = await import("./thread-death.js");
    const job = this.jobs[this.ended] as Job;
    await cleanUpAfter(this.leftovers);
    const { workerId, signals, abort } = this;
    const runningMs = performance.now() - this.lastEndAt;
    const cause = abort.signal.aborted ? "overran" : { error: death };
    this.handle(
      this.cancelledAt === undefined
        ? resultOfDeadJob(job, { workerId, position: signals.position, runningMs, cause })
        : { kind: "returned" },
    );
  }
}

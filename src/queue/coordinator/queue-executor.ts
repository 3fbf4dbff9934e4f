import { describeError, UserError } from "../../errors.js";
import type { Lane } from "../../results.js";
import type { Executor, ExecutorListener, TakeJobs } from "../../scheduler/executor.js";
import { lookUpNeeds } from "../../scheduler/lookahead.js";
import { DEFAULT_QUEUE_WAIT_SECONDS, type SuiteOptions } from "../../scheduler/options.js";
import type { RunObserver } from "../../scheduler/run-loop.js";
import type { Job, JobEnd } from "../../worker/protocol.js";
import { type Connection, connect } from "../connection.js";
import { AGENT_LEASE_MS, type Delivery, LANES } from "../protocol.js";
import { until } from "../waiting.js";
import { Fleet } from "./fleet.js";
import { lostAttempt } from "./lost-attempt.js";
import { Posting } from "./posting.js";
import type { RunQueues } from "./run-queues.js";
import { prepareShipment, type Shipment } from "./shipment.js";

const WATCH_MS = 100;
const FILL_MS = 20;
/** Jobs that wait in Redis beyond one for each worker, so that quick scripts do not wait for the coordinator. */
const SPARE_JOBS = 128;

export interface QueueWork {
  scripts: readonly string[];
  options: SuiteOptions;
  database: string;
}

/** Runs jobs on agents. Whatever becomes of those and of Redis, each job ends here exactly once. */
export class QueueExecutor implements Executor {
  readonly width: Record<Lane, number>;
  givenUp: string | undefined;
  private readonly fleet = new Fleet((text) => this.observer.onNotice?.(text));
  private posting: Posting;
  private clockOffsetMs: number | undefined;
  /** The scripts that have been out before. They go first, as they do locally. */
  private readonly sent = new Set<number>();
  private isDesktopWanted = false;
  private troubledMs = 0;
  private lastNotice: string | undefined;
  private closing: Promise<void> | undefined;
  private readonly watchdog = setInterval(() => this.watch(), WATCH_MS);

  /** Resolves when there is an agent, so that a wrong set-up leaves no run behind. */
  static async start(work: QueueWork, listener: ExecutorListener, observer: RunObserver): Promise<Executor> {
    const { scripts, options, database } = work;
    if (options.updateBaselines)
      throw new UserError("--update-baselines would change only the agents' copies; add --no-queue");
    if (options.workers ?? options.desktops)
      observer.onNotice?.("--workers and --desktops have no effect on agents; give them to `mrl agent`.");
    const connection = await connect(options, (text) => observer.onNotice?.(text));
    const shipment = await prepareShipment(scripts, options, database).catch((error: unknown) => {
      connection.redis.disconnect();
      throw error;
    });
    const executor = new QueueExecutor(connection, shipment, options, listener, observer);
    const isReady = (): boolean => scripts.length === 0 || executor.width.pool > 0;
    await until(() => isReady() || executor.givenUp !== undefined || observer.signal?.aborted === true);
    if (executor.givenUp === undefined) return executor;
    await executor.close();
    throw new UserError(executor.givenUp);
  }

  private constructor(
    private readonly connection: Connection,
    private readonly shipment: Shipment,
    private readonly options: SuiteOptions,
    private readonly listener: ExecutorListener,
    private readonly observer: RunObserver,
  ) {
    this.width = this.fleet.width;
    this.posting = this.post();
  }

  fill(take: TakeJobs): void {
    const { queues, isOpen } = this.posting;
    if (!queues || !isOpen) return;
    const deadline = performance.now() + FILL_MS;
    for (const lane of LANES) {
      do {
        const jobs = take(lane, this.capacity(lane) - queues.counts[lane]);
        if (jobs.length === 0) break;
        for (const job of jobs) this.route(job, lane, queues);
      } while (performance.now() < deadline);
    }
    if (this.width.desktop > 0) return;
    // Only a look: a job that waited in Redis for a desktop would keep its locks from the pool.
    const [waiting] = take("desktop", 1);
    if (waiting) this.listener.onEnd(waiting, { kind: "returned" });
    this.isDesktopWanted = waiting !== undefined || queues.counts.desktop > 0;
  }

  cancel(): void {
    void this.closePosting();
  }

  async close(): Promise<void> {
    await this.closePosting();
    this.connection.redis.disconnect();
  }

  /** With --max-failures nothing waits in Redis, so that no script starts after the last failure. */
  private capacity(lane: Lane): number {
    const width = this.width[lane];
    return width === 0 || this.options.maxFailures !== undefined ? width : 2 * width + SPARE_JOBS;
  }

  private route(job: Job, lane: Lane, queues: RunQueues): void {
    const needs = job.needs ?? lookUpNeeds(job);
    const hasLocks = needs.locks.length > 0;
    // An agent would hand it back too, but only after it has waited behind the pool's other jobs.
    if (!job.needs && (needs.desktop || hasLocks)) {
      this.listener.onEnd(job, { kind: "handedBack", needs });
      return;
    }
    const { scriptId, attempt } = job;
    const order = { scriptId, attempt, needs, path: this.shipment.pathOnAgent(job.path) };
    queues.add({ job, lane, order, isUrgent: hasLocks || this.sent.has(scriptId) });
    this.sent.add(scriptId);
  }

  private post(notBefore?: number): Posting {
    const { listener, connection } = this;
    return new Posting(
      connection.redis,
      this.shipment,
      {
        onRoster: ({ agents }) => this.fleet.update(agents, this.posting.member.id),
        onRoom: () => listener.onRoom(),
        onArtifact: (job, artifact) => listener.onArtifact(job, artifact),
        onDelivery: (job, delivery) => listener.onEnd(job, this.localized(delivery)),
        onFailure: ({ job, lane }, reason) => listener.onEnd(job, lostAttempt(job, lane, reason)),
        onLost: () => this.postAgain(),
        onError: (error) => {
          this.givenUp ??= `Redis at ${connection.address} failed: ${describeError(error)}`;
        },
      },
      notBefore,
    );
  }

  private localized({ agent, end }: Delivery): JobEnd {
    if (end.kind !== "finished") return end;
    // Measured once, so that attempts keep their order in the timeline.
    this.clockOffsetMs ??= this.posting.member.clockOffsetMs;
    const startedAt = end.attempt.startedAt - this.clockOffsetMs;
    return { ...end, attempt: { ...end.attempt, startedAt, machine: this.fleet.labelOf(agent) } };
  }

  /** Starts afresh rather than trust what is left: it may hold jobs that have already been recorded. */
  private postAgain(): void {
    this.observer.onNotice?.("Redis has lost track of this run. Its unfinished scripts start again.");
    const lost = this.posting;
    const jobs = lost.queues?.recall() ?? [];
    void lost.close();
    // Redis may also have forgotten which agents hold locks.
    const hadLocks = jobs.some(({ needs }) => needs?.locks.length);
    this.posting = this.post(hadLocks ? performance.now() + AGENT_LEASE_MS : lost.notBefore);
    for (const job of jobs) this.listener.onEnd(job, { kind: "returned" });
  }

  private closePosting(): Promise<void> {
    clearInterval(this.watchdog);
    this.closing ??= this.posting.close().then(() => {
      for (const job of this.posting.queues?.recall() ?? []) this.listener.onEnd(job, { kind: "returned" });
    });
    return this.closing;
  }

  /** Says what the run waits for, and gives up when that takes too long. */
  private watch(): void {
    const { queueWait = DEFAULT_QUEUE_WAIT_SECONDS } = this.options;
    const { obstacle, queues, isRedisSilent } = this.posting;
    const trouble = this.findTrouble();
    // The pool finishes what it can before a missing desktop counts.
    const isBusy = !isRedisSilent && this.width.pool > 0 && queues?.counts.pool !== 0;
    // Ticks are counted, not time: while this process was held up, the others had no chance to be seen.
    this.troubledMs = trouble === undefined || isBusy ? 0 : this.troubledMs + WATCH_MS;
    if (this.troubledMs > queueWait * 1000)
      this.givenUp ??= `${trouble}; waited ${queueWait} s (--queue-wait)`;

    const notice = trouble ? `Waiting: ${trouble}.` : obstacle && `Waiting for ${obstacle}.`;
    if (notice && notice !== this.lastNotice) this.observer.onNotice?.(notice);
    this.lastNotice = notice;
  }

  private findTrouble(): string | undefined {
    const { address } = this.connection;
    const { shortage } = this.fleet;
    if (this.posting.isRedisSilent) return `Redis at ${address} does not answer`;
    if (shortage) return `${shortage} (start one for ${address} with \`mrl agent\`)`;
    if (this.width.desktop > 0 || !this.isDesktopWanted) return undefined;
    return "no agent has a desktop (start one that has, or skip such scripts with --no-desktop)";
  }
}

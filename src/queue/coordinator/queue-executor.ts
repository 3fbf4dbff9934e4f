// The coordinator's side of the queue: an `Executor` that sends the scheduler's jobs to agents.
//
// packed-suite.ts packs what the agents need. A `CoordinatorSession` holds the run's lease, sends the suite
// and moves jobs and results through `RunQueues`; it is replaced if Redis loses the run. `ConnectedAgents`
// adds up the agents' workers. `OpenSetups` and lost-attempt.ts account for what is lost with an agent.

import { DEFAULT_QUEUE_WAIT_SECONDS, type SuiteOptions } from "../../options/run-options.js";
import type { Attempt, Lane } from "../../results/results.js";
import type { Executor, ExecutorListener, RunningAttempt, TakeJobs } from "../../scheduler/executor.js";
import { lookUpNeeds } from "../../scheduler/lookahead.js";
import type { RunObserver } from "../../scheduler/run-loop.js";
import { setupPaths } from "../../scheduler/setups/setup-users.js";
import { unknownTearDown } from "../../scheduler/setups/unknown-tear-down.js";
import { describeError, UserError } from "../../text/errors.js";
import { sealSecrets } from "../../text/secrets.js";
import type { Job } from "../../worker/protocol.js";
import { ActivityReader } from "../activity.js";
import { type Connection, connect } from "../connection.js";
import type { Participants } from "../lease.js";
import { AGENT_LEASE_MS, type AgentResult, changeCaseValues, type JobResult, LANES } from "../protocol.js";
import { until } from "../waiting.js";
import { ConnectedAgents } from "./connected-agents.js";
import { lostAttempt } from "./lost-attempt.js";
import { OpenSetups } from "./open-setups.js";
import { type PackedSuite, packSuite } from "./packed-suite.js";
import type { RunQueues } from "./run-queues.js";
import { CoordinatorSession } from "./session.js";

const WATCH_MS = 100;
const FILL_MS = 20;
/** How many extra jobs wait in Redis, so that agents with quick scripts do not wait for the coordinator. */
const SPARE_JOBS = 128;

export interface QueueWork {
  scripts: readonly string[];
  options: SuiteOptions;
  database: string;
}

/**
 * Runs jobs on agents. Whatever happens to the agents or to Redis, the end of each job is reported exactly
 * once.
 */
export class QueueExecutor implements Executor {
  readonly width: Record<Lane, number>;
  givenUp: string | undefined;
  private readonly agents = new ConnectedAgents((text) => this.observer.onNotice?.(text));
  private session: CoordinatorSession;
  private clockOffsetMs: number | undefined;
  /** The ids of the scripts that were sent before. Their retries go first, as they do locally. */
  private readonly sent = new Set<number>();
  private readonly releasedSetups: string[] = [];
  private readonly openSetups = new OpenSetups();
  private readonly agentActivity: ActivityReader;
  private isDesktopWanted = false;
  private problemMs = 0;
  private lastNotice: string | undefined;
  private closing: Promise<void> | undefined;
  private readonly watchdog = setInterval(() => this.watch(), WATCH_MS);

  /** Resolves only once an agent is connected, so that a wrong URL fails before a run is stored. */
  static async start(work: QueueWork, listener: ExecutorListener, observer: RunObserver): Promise<Executor> {
    const { scripts, options, database } = work;
    if (options.updateBaselines)
      throw new UserError("--update-baselines would change only the agents' copies; add --no-queue");
    if (options.concurrency)
      observer.onNotice?.("--concurrency has no effect on agents; give it to `mrl agent`.");
    if (options.workers ?? options.desktops)
      observer.onNotice?.("--workers and --desktops have no effect on agents; give them to `mrl agent`.");
    const connection = await connect(options, (text) => observer.onNotice?.(text));
    const suite = await packSuite(scripts, options, database).catch((error: unknown) => {
      connection.redis.disconnect();
      throw error;
    });
    const executor = new QueueExecutor(connection, suite, options, listener, observer);
    const isReady = (): boolean => scripts.length === 0 || executor.width.pool > 0;
    await until(() => isReady() || executor.givenUp !== undefined || observer.signal?.aborted === true);
    if (executor.givenUp === undefined) return executor;
    await executor.close();
    throw new UserError(executor.givenUp);
  }

  private constructor(
    private readonly connection: Connection,
    private readonly suite: PackedSuite,
    private readonly options: SuiteOptions,
    private readonly listener: ExecutorListener,
    private readonly observer: RunObserver,
  ) {
    this.width = this.agents.width;
    this.agentActivity = new ActivityReader(connection.redis);
    this.session = this.openSession();
  }

  fill(take: TakeJobs): void {
    const { queues, isOpen } = this.session;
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
    // No agent has a desktop, so this only looks whether a job wants one, and returns it. Waiting in Redis,
    // that job would keep its locks from the pool's jobs.
    const [waiting] = take("desktop", 1);
    if (waiting) this.listener.onEnd(waiting, { kind: "returned" });
    this.isDesktopWanted = waiting !== undefined || queues.counts.desktop > 0;
  }

  activity(): RunningAttempt[] {
    const { queues, lease, isOpen } = this.session;
    if (!queues) return [];
    if (isOpen) this.agentActivity.readIfDue(lease.id);
    const paths = new Map(queues.jobs.map(({ scriptId, path }) => [scriptId, path]));
    const told = this.agents.usable.flatMap((agent) =>
      (this.agentActivity.byAgent.get(agent.id) ?? []).flatMap((attempt) => {
        const machine = this.agents.labelOf(agent);
        const path = attempt.scriptId === undefined ? attempt.path : paths.get(attempt.scriptId);
        // What has ended since the agent last told is left out.
        if (path === undefined || (attempt.setup && this.openSetups.hasEnded(path, machine))) return [];
        this.clockOffsetMs ??= lease.clockOffsetMs;
        return { ...attempt, path, machine, startedAt: attempt.startedAt - this.clockOffsetMs };
      }),
    );
    // A result may show a set-up to be open before its agent tells so, and must not be stored without it.
    const untold = this.openSetups.all.filter(
      ({ path, machine }) =>
        !told.some((each) => each.setup && each.path === path && each.machine === machine),
    );
    return [...untold, ...told];
  }

  cancel(): void {
    void this.closeSession();
  }

  async releaseSetups(paths: readonly string[]): Promise<void> {
    const count = this.releasedSetups.push(...paths);
    await until(
      () => this.session.collectedSetups >= count || this.closing !== undefined || this.givenUp !== undefined,
    );
    await this.closing;
    for (const path of paths) {
      for (const lastSeen of this.openSetups.takeOwing(path)) {
        this.observer.onNotice?.(
          `The agent ${lastSeen.machine} was lost before it reported the tear-down of ${path}.`,
        );
        this.listener.onSetupEnd?.(
          unknownTearDown(lastSeen, "its agent was lost while this set-up was open"),
        );
      }
    }
  }

  async close(): Promise<void> {
    await this.closeSession();
    this.connection.redis.disconnect();
  }

  /**
   * How many jobs of a lane may be out. With --max-failures none waits in Redis, so that no script starts
   * after the last allowed failure.
   */
  private capacity(lane: Lane): number {
    const width = this.width[lane];
    return width === 0 || this.options.maxFailures !== undefined ? width : 2 * width + SPARE_JOBS;
  }

  private route(job: Job, lane: Lane, queues: RunQueues): void {
    const needs = job.needs ?? lookUpNeeds(job);
    const hasLocks = needs.locks.length > 0;
    // The job needs a desktop or locks, so it goes back to the dispatcher now. An agent would hand it back
    // too, but only after it had waited behind the pool's other jobs.
    if (!job.needs && (needs.desktop || hasLocks)) {
      this.listener.onEnd(job, { kind: "handedBack", needs });
      return;
    }
    const { scriptId, attempt } = job;
    const input = changeCaseValues(job.input, (value) => sealSecrets(value, job.settings.secrets ?? []));
    const data = { scriptId, attempt, needs, input, path: this.suite.pathOnAgent(job.path) };
    queues.add({ job, lane, data, isUrgent: hasLocks || this.sent.has(scriptId) });
    this.sent.add(scriptId);
  }

  private openSession(notBefore?: number): CoordinatorSession {
    const { listener, connection } = this;
    return new CoordinatorSession(
      connection.redis,
      this.suite,
      this.releasedSetups,
      {
        onParticipants: ({ agents }) => this.updateAgents(agents),
        onRoom: () => listener.onRoom(),
        setupsWithOtherAgents: () => this.agents.setupsWithOtherAgents,
        onArtifact: (job, artifact) => listener.onArtifact(job, artifact),
        onResult: (job, result) => this.endJob(job, result),
        onSetupResult: ({ agent, end }, artifacts) => {
          const attempt = this.inLocalTerms(end.attempt, agent);
          if (!end.isRetried) this.openSetups.noteResult(end.path, attempt.machine);
          listener.onSetupEnd?.({ ...end, attempt, artifacts });
        },
        onFailure: ({ job, lane }, reason) => listener.onEnd(job, lostAttempt(job, lane, reason)),
        onLost: () => this.restartSession(),
        onError: (error) => {
          this.givenUp ??= `Redis at ${connection.address} failed: ${describeError(error)}`;
        },
      },
      notBefore,
    );
  }

  private updateAgents(agents: Participants["agents"]): void {
    const runId = this.session.lease.id;
    this.agents.update(agents, runId);
    for (const agent of agents) {
      if (agent.run !== runId) continue;
      for (const path of agent.readySetups ?? []) this.openSetups.noteReady(path, this.agents.labelOf(agent));
    }
  }

  private endJob(job: Job, { agent, end }: JobResult): void {
    if (end.kind !== "finished") {
      this.listener.onEnd(job, end);
      return;
    }
    if (end.failedSetup !== undefined) {
      this.agents.noteFailedSetup(end.failedSetup, agent.id);
      if (this.agents.mayRun(setupPaths(job.input?.setups ?? []), job.needs?.desktop ? "desktop" : "pool")) {
        // It waits behind the jobs that this agent can run.
        this.sent.delete(job.scriptId);
        this.listener.onEnd(job, { kind: "returned" });
        return;
      }
    }
    const attempt = this.inLocalTerms(end.attempt, agent);
    // A job that ran shows that its set-ups are open on the agent. An error does not: a set-up may have
    // caused it.
    for (const { path } of attempt.status === "error" ? [] : (job.input?.setups ?? []))
      this.openSetups.noteReady(path, attempt.machine);
    this.listener.onEnd(job, { ...end, attempt });
  }

  private inLocalTerms(attempt: Attempt, agent: AgentResult["agent"]): Attempt {
    // The offset is measured only once, so that attempts keep their order in the timeline.
    this.clockOffsetMs ??= this.session.lease.clockOffsetMs;
    return {
      ...attempt,
      startedAt: attempt.startedAt - this.clockOffsetMs,
      machine: this.agents.labelOf(agent),
    };
  }

  /**
   * Opens a new session after Redis has lost the run. What is left of the old one may hold jobs whose results
   * are already stored.
   */
  private restartSession(): void {
    this.observer.onNotice?.("Redis has lost track of this run. Its unfinished scripts start again.");
    const lost = this.session;
    const jobs = lost.queues?.takeBack() ?? [];
    void lost.close();
    // Redis may also have forgotten which agents hold locks, so the new session waits for their leases to
    // end.
    const hadLocks = jobs.some(({ needs }) => needs?.locks.length);
    this.session = this.openSession(hadLocks ? performance.now() + AGENT_LEASE_MS : lost.notBefore);
    for (const job of jobs) this.listener.onEnd(job, { kind: "returned" });
  }

  private closeSession(): Promise<void> {
    clearInterval(this.watchdog);
    this.closing ??= this.session.close().then(() => {
      for (const job of this.session.queues?.takeBack() ?? []) this.listener.onEnd(job, { kind: "returned" });
    });
    return this.closing;
  }

  /** Says what the run waits for, and gives up when that takes too long. */
  private watch(): void {
    const { queueWait = DEFAULT_QUEUE_WAIT_SECONDS } = this.options;
    const { waitingFor, queues, isRedisSilent, isRedisFull } = this.session;
    const problem = this.findProblem();
    // A missing desktop does not count as a problem while the pool still has work.
    const isBusy = !isRedisSilent && !isRedisFull && this.width.pool > 0 && queues?.counts.pool !== 0;
    // This counts ticks, not elapsed time: while this process was held up, it could not have seen an agent.
    this.problemMs = problem === undefined || isBusy ? 0 : this.problemMs + WATCH_MS;
    if (this.problemMs > queueWait * 1000)
      this.givenUp ??= `${problem}; waited ${queueWait} s (--queue-wait)`;

    const notice = problem ? `Waiting: ${problem}.` : waitingFor && `Waiting for ${waitingFor}.`;
    if (notice && notice !== this.lastNotice) this.observer.onNotice?.(notice);
    this.lastNotice = notice;
  }

  private findProblem(): string | undefined {
    const { address } = this.connection;
    const { whyNoneFits } = this.agents;
    if (this.session.isRedisSilent) return `Redis at ${address} does not answer`;
    if (this.session.isRedisFull) return `Redis at ${address} is full (maxmemory)`;
    if (whyNoneFits) return `${whyNoneFits} (start one for ${address} with \`mrl agent\`)`;
    if (this.width.desktop > 0 || !this.isDesktopWanted) return undefined;
    return "no agent has a desktop (start one that has, or skip such scripts with --no-desktop)";
  }
}

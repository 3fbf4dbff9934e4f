import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "bullmq";
import type { Redis } from "ioredis";
import type { Lane } from "../../results/results.js";
import type { LocalOptions } from "../../scheduler/local/local-options.js";
import { debugLog } from "../../text/debug-log.js";
import { describeError } from "../../text/errors.js";
import { hideSecrets, unsealSecrets } from "../../text/secrets.js";
import type { ScriptSettings, SetupEnd } from "../../worker/protocol.js";
import { ActivitySender } from "../activity.js";
import { Blobs } from "../blobs.js";
import { isRedisFull } from "../full-redis.js";
import {
  AGENT_KILL_MS,
  AGENT_LEASE_MS,
  changeCaseValues,
  type JobData,
  type JobResult,
  LANES,
  MAX_LOST_AGENTS,
  prefixOf,
  type ResultReference,
  type SuiteManifest,
  suiteKeyOf,
} from "../protocol.js";
import { until, waitWhile } from "../waiting.js";
import type { AgentFolder, SuiteCopy } from "./agent-folder.js";
import type { Heartbeat } from "./heartbeat.js";
import { JobLocks } from "./job-locks.js";
import { type EndedJob, JobRunner } from "./job-runner.js";
import { ResultSender } from "./result-sender.js";

const WORKER_OPTIONS = {
  lockDuration: AGENT_LEASE_MS,
  skipLockRenewal: true,
  stalledInterval: 1000,
  maxStalledCount: MAX_LOST_AGENTS,
  drainDelay: 1,
  runRetryDelay: 250,
  skipVersionCheck: true,
};

/** How long BullMQ gets to close once all results are sent. */
const CLOSE_MS = 5000;
/**
 * How many extra jobs an agent takes while some of its jobs wait for a set-up. More would starve other
 * agents.
 */
const SPARE_JOBS = 4;

/** The pause before a job whose set-up has failed here goes back. Without it, this agent would snatch it again and again. */
const HAND_BACK_MS = 250;

const debug = debugLog("queue");

type JobWorker = Worker<JobData, ResultReference<JobResult>>;

/** What all of an agent's sessions share. */
export interface AgentContext {
  redis: Redis;
  heartbeat: Heartbeat;
  agentFolder: AgentFolder;
  threads: Omit<LocalOptions, "memoryMb">;
  signal: AbortSignal;
  log(text: string): void;
}

/** An agent's work on one run, with threads, desktops and a copy of the suite that no other run sees. */
export class AgentSession {
  finished = 0;
  private readonly folder: string;
  private readonly runner: JobRunner;
  private readonly locks: JobLocks;
  private readonly mayWorkOnRun: () => boolean;
  private sender: ResultSender | undefined;
  private readonly workers = new Set<JobWorker>();
  private spareWorker: JobWorker | undefined;
  private jobsWithLocks = 0;
  /** The sending of set-up results, as a chain, so that the attempts of a set-up arrive in order. */
  private setupsSent = Promise.resolve();
  private isReleasingSetups = false;
  private showSecrets: (() => void) | undefined;
  private ownError: unknown;

  constructor(
    private readonly context: AgentContext,
    private readonly runId: string,
  ) {
    this.folder = context.agentFolder.makeRunFolder();
    this.runner = new JobRunner(path.join(this.folder, "artifacts"), {
      onNotice: context.log,
      onSetupEnd: (end) => this.sendSetup(end),
    });
    this.locks = new JobLocks(context.redis);
    this.mayWorkOnRun = context.heartbeat.watchRun(runId);
  }

  /**
   * Resolves when the run ends or the agent must leave it. Rejects if this machine cannot work on the run.
   */
  async work(): Promise<void> {
    const { redis, heartbeat, agentFolder, threads } = this.context;
    const blobs = new Blobs(redis, suiteKeyOf(this.runId));
    const isActive = (): boolean => this.isActive;
    try {
      // The agent announces that it has joined before it writes any key, so that the coordinator waits for
      // it.
      heartbeat.info.run = this.runId;
      heartbeat.info.readySetups = [];
      heartbeat.info.releasedSetups = 0;
      const manifest = await waitWhile(
        heartbeat.renew().then(() => blobs.getJson<SuiteManifest>("manifest")),
        isActive,
      );
      if (!manifest) return;
      this.showSecrets = hideSecrets(manifest.settings.secrets ?? []);
      debug?.("got the manifest", manifest);
      await this.runner.start({ ...threads, memoryMb: manifest.settings.memoryMb });
      const copy = await waitWhile(
        agentFolder.copySuite(manifest, blobs, path.join(this.folder, "suite")),
        isActive,
      );
      if (copy && this.isActive) await this.takeJobs(manifest, copy);
      if (this.fatalError) throw this.fatalError;
    } catch (error) {
      // The error may only mean that the run has ended and deleted its keys. Renewing the lease finds that
      // out.
      await waitWhile(heartbeat.renew(), isActive).catch(() => {});
      if (this.mayWorkOnRun()) throw error;
    } finally {
      await this.end();
    }
  }

  private get fatalError(): unknown {
    return this.runner.fatalError ?? this.ownError;
  }

  private get isActive(): boolean {
    return this.mayWorkOnRun() && !this.context.signal.aborted && !this.locks.isAnyLost && !this.fatalError;
  }

  private get canReachRedis(): boolean {
    return this.context.redis.status === "ready" && this.context.heartbeat.isConnected;
  }

  private async takeJobs(manifest: SuiteManifest, { root, settings }: SuiteCopy): Promise<void> {
    const { redis, heartbeat } = this.context;
    const { lease, info } = heartbeat;
    const sender = new ResultSender(redis, {
      runId: this.runId,
      agent: { id: lease.id, name: info.name },
      clockOffsetMs: lease.clockOffsetMs,
      root,
      originalRoot: manifest.originalRoot,
      waitMs: manifest.queueWaitSeconds * 1000,
      isWanted: () => this.mayWorkOnRun() && !this.context.signal.aborted,
    });
    this.sender = sender;
    const startWorker = (lane: Lane, concurrency: number): JobWorker =>
      this.startWorker(lane, concurrency, async (data) =>
        sender.sendJob(await this.run(data, lane, settings)),
      );
    for (const lane of LANES) if (info.width[lane] > 0) startWorker(lane, info.width[lane]);
    const activity = new ActivitySender(redis, this.runId, lease);
    await until(() => {
      if (this.isActive && this.canReachRedis) activity.sendIfDue(() => this.runner.activity());
      this.followSetups(() => startWorker("pool", SPARE_JOBS));
      return !this.isActive;
    });
  }

  private startWorker(
    lane: Lane,
    concurrency: number,
    process: (data: JobData) => Promise<ResultReference<JobResult>>,
  ): JobWorker {
    const worker: JobWorker = new Worker(
      lane,
      ({ id = "", data }, token = "") => this.locks.holdDuring(worker.toKey(id), token, () => process(data)),
      { ...WORKER_OPTIONS, connection: this.context.redis, prefix: prefixOf(this.runId), concurrency },
    );
    this.workers.add(worker);
    return worker.on("error", (error) => {
      debug?.("BullMQ reports", error);
      // Only a lasting refusal is fatal. `Heartbeat` reports a silent Redis, and a job whose result is lost
      // runs again.
      if (error.name === "ReplyError" && !/^(LOADING|BUSY)/.test(error.message) && !isRedisFull(error))
        this.ownError ??= new Error(`Redis refuses it: ${error.message}`);
    });
  }

  private async run(data: JobData, lane: Lane, settings: ScriptSettings): Promise<EndedJob> {
    const { heartbeat } = this.context;
    const hasLocks = (data.needs?.locks.length ?? 0) > 0;
    debug?.(`took a ${lane} job`, data);
    try {
      if (hasLocks) {
        // The locks are announced before the script starts, so that the next run waits for them even if this
        // agent is cut off.
        heartbeat.info.holdsLocks = ++this.jobsWithLocks > 0;
        await waitWhile(heartbeat.renew(), () => this.isActive);
      }
      if (!this.isActive) return { end: { kind: "returned" }, artifacts: [] };
      const input = changeCaseValues(data.input, (value) => unsealSecrets(value, settings.secrets ?? []));
      const ended = await this.runner.run({ ...data, input, settings }, lane);
      const { kind, failedSetup } = ended.end;
      if (failedSetup && heartbeat.openRun?.setupsWithOtherAgents?.includes(failedSetup))
        await sleep(HAND_BACK_MS);
      else if (kind === "finished") this.finished++;
      return ended;
    } finally {
      if (hasLocks) heartbeat.info.holdsLocks = --this.jobsWithLocks > 0;
    }
  }

  /** Takes extra jobs while some wait for a set-up, and tears down the set-ups that the run has released. */
  private followSetups(startSpareWorker: () => JobWorker): void {
    const { info, openRun } = this.context.heartbeat;
    info.readySetups = this.runner.readySetups;
    const spare = this.spareWorker;
    if (this.runner.isWaitingForSetup) {
      this.spareWorker ??= startSpareWorker();
    } else if (spare) {
      this.spareWorker = undefined;
      void spare.close().then(() => this.workers.delete(spare));
    }

    const released = openRun?.id === this.runId ? openRun.releasedSetups : [];
    if (this.isReleasingSetups || released.length <= info.releasedSetups) return;
    this.isReleasingSetups = true;
    this.runner
      .releaseSetups(released.slice(info.releasedSetups))
      .then(async () => {
        await this.setupsSent;
        if (info.run === this.runId) info.releasedSetups = released.length;
        this.isReleasingSetups = false;
      })
      .catch((error: unknown) => {
        this.ownError ??= error;
      });
  }

  private sendSetup(end: SetupEnd): void {
    this.setupsSent = this.setupsSent
      .then(() => this.sender?.sendSetup(end))
      .catch((error: unknown) =>
        this.context.log(`Cannot report the set-up ${end.path}: ${describeError(error)}.`),
      );
  }

  /**
   * Leaves the run. Unfinished jobs are handed back if Redis can be reached; if not, BullMQ passes them on
   * once their locks expire.
   */
  private async end(): Promise<void> {
    const { heartbeat } = this.context;
    const isForced = !this.canReachRedis;
    const closed = Promise.all([...this.workers].map((worker) => worker.close(isForced)));
    this.runner.stop();
    const cutOffAt = performance.now() - heartbeat.lease.silentMs;
    const mustKill = (): boolean =>
      this.jobsWithLocks > 0 &&
      (this.locks.isAnyLost || (isForced && performance.now() > cutOffAt + AGENT_KILL_MS));
    await until(() => this.runner.isIdle || mustKill());
    if (!this.runner.isIdle) await this.runner.kill();
    await this.runner.close();
    await waitWhile(this.setupsSent, () => this.canReachRedis);
    await until(() => this.sender?.isIdle !== false || !this.canReachRedis);
    const deadline = performance.now() + CLOSE_MS;
    await waitWhile(closed, () => this.canReachRedis && performance.now() < deadline);
    this.locks.stop();
    this.showSecrets?.();
    heartbeat.info.run = undefined;
    heartbeat.renew().catch(() => {});
    await fs.promises.rm(this.folder, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
  }
}

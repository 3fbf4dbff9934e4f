import fs from "node:fs";
import path from "node:path";
import { Worker } from "bullmq";
import type { Redis } from "ioredis";
import type { Lane } from "../../results.js";
import type { LocalOptions } from "../../scheduler/local/local-executor.js";
import type { JobEnd } from "../../worker/protocol.js";
import { Blobs, storeResult } from "../blobs.js";
import {
  AGENT_LEASE_MS,
  type JobData,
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
import { type EndedJob, JobRunner, type SpooledArtifact } from "./job-runner.js";

const WORKER_OPTIONS = {
  lockDuration: AGENT_LEASE_MS,
  lockRenewTime: 2000,
  stalledInterval: 1000,
  maxStalledCount: MAX_LOST_AGENTS,
  drainDelay: 1,
  runRetryDelay: 250,
  skipVersionCheck: true,
};

/** How long BullMQ gets to close once all results are sent. */
const CLOSE_MS = 5000;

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
  private readonly mayWorkOnRun: () => boolean;
  private readonly clockOffsetMs: number;
  private workers: Worker<JobData, ResultReference>[] = [];
  private jobsWithLocks = 0;
  private resultsInTransit = 0;
  private hasLostJob = false;
  private refusalByRedis: Error | undefined;

  constructor(
    private readonly context: AgentContext,
    private readonly runId: string,
  ) {
    this.folder = context.agentFolder.makeRunFolder();
    this.runner = new JobRunner(path.join(this.folder, "artifacts"), context.log);
    this.mayWorkOnRun = context.heartbeat.watchRun(runId);
    this.clockOffsetMs = context.heartbeat.lease.clockOffsetMs;
  }

  /** Resolves when the run ends or the agent must let go of it. Rejects if it cannot run here. */
  async work(): Promise<void> {
    const { redis, heartbeat, agentFolder, threads } = this.context;
    const blobs = new Blobs(redis, suiteKeyOf(this.runId));
    const isActive = (): boolean => this.isActive;
    try {
      // The coordinator must know of this agent before it can write a key.
      heartbeat.info.run = this.runId;
      const manifest = await waitWhile(
        heartbeat.renew().then(() => blobs.getJson<SuiteManifest>("manifest")),
        isActive,
      );
      if (!manifest) return;
      await this.runner.start({ ...threads, memoryMb: manifest.settings.memoryMb });
      const copy = await waitWhile(
        agentFolder.copySuite(manifest, blobs, path.join(this.folder, "suite")),
        isActive,
      );
      if (!copy || !this.isActive) return;
      const lanes = LANES.filter((lane) => heartbeat.info.width[lane] > 0);
      this.workers = lanes.map((lane) => this.startWorker(lane, manifest, copy));
      await until(() => !this.isActive);
      if (this.fatalError) throw this.fatalError;
    } catch (error) {
      // A key goes missing when its run ends, which a renewal finds out.
      await waitWhile(heartbeat.renew(), isActive).catch(() => {});
      if (this.mayWorkOnRun()) throw error;
    } finally {
      await this.end();
    }
  }

  private get fatalError(): unknown {
    return this.runner.fatalError ?? this.refusalByRedis;
  }

  private get isActive(): boolean {
    return this.mayWorkOnRun() && !this.context.signal.aborted && !this.hasLostJob && !this.fatalError;
  }

  private startWorker(
    lane: Lane,
    manifest: SuiteManifest,
    copy: SuiteCopy,
  ): Worker<JobData, ResultReference> {
    const { redis, heartbeat } = this.context;
    const worker = new Worker<JobData, ResultReference>(
      lane,
      async ({ data }) => this.sendResult(await this.run(data, lane, copy), manifest, copy),
      {
        ...WORKER_OPTIONS,
        connection: redis,
        prefix: prefixOf(this.runId),
        concurrency: heartbeat.info.width[lane],
      },
    );
    worker.on("lockRenewalFailed", () => {
      this.hasLostJob = true;
    });
    return worker.on("error", ({ name, message }) => {
      // All else passes: `Heartbeat` reports a silent Redis, and a job whose result is lost stalls and runs again.
      if (name === "ReplyError" && !/^(LOADING|BUSY|OOM)/.test(message))
        this.refusalByRedis ??= new Error(`Redis refuses it: ${message}`);
    });
  }

  private async run(data: JobData, lane: Lane, { settings }: SuiteCopy): Promise<EndedJob> {
    const { heartbeat } = this.context;
    const hasLocks = (data.needs?.locks.length ?? 0) > 0;
    try {
      if (hasLocks) {
        // Said before the script starts, so that the next run waits for it even if this agent is cut off.
        heartbeat.info.holdsLocks = ++this.jobsWithLocks > 0;
        await waitWhile(heartbeat.renew(), () => this.isActive);
      }
      if (!this.isActive) return { end: { kind: "returned" }, artifacts: [] };
      return await this.runner.run({ ...data, settings }, lane);
    } finally {
      if (hasLocks) heartbeat.info.holdsLocks = --this.jobsWithLocks > 0;
    }
  }

  private async sendResult(
    { end, artifacts }: EndedJob,
    manifest: SuiteManifest,
    copy: SuiteCopy,
  ): Promise<ResultReference> {
    const { redis, heartbeat } = this.context;
    const isFinished = end.kind === "finished";
    if (isFinished) this.finished++;
    const result = {
      agent: { id: heartbeat.lease.id, name: heartbeat.info.name },
      end: this.forCoordinator(end, manifest, copy),
      artifacts: isFinished ? artifacts.map(({ name, mediaType }) => ({ name, mediaType })) : [],
    };
    const read = (index: number): Promise<Buffer> =>
      fs.promises.readFile((artifacts[index] as SpooledArtifact).file);
    this.resultsInTransit++;
    try {
      return await storeResult(redis, this.runId, result, read);
    } finally {
      this.resultsInTransit--;
      for (const { file } of artifacts) fs.rmSync(file, { force: true });
    }
  }

  /** A message names the suite's real folder, so that one cause reads the same from every agent. */
  private forCoordinator(end: JobEnd, { originalRoot }: SuiteManifest, { root }: SuiteCopy): JobEnd {
    if (end.kind !== "finished") return end;
    const { failure, startedAt } = end.attempt;
    const moved = failure && { ...failure, message: failure.message.split(root).join(originalRoot) };
    return { ...end, attempt: { ...end.attempt, failure: moved, startedAt: startedAt + this.clockOffsetMs } };
  }

  /** Hands the scripts back if Redis can be reached. Otherwise they stall, and BullMQ passes them on. */
  private async end(): Promise<void> {
    const { redis, heartbeat } = this.context;
    const canHandBack = (): boolean => redis.status === "ready" && heartbeat.isConnected;
    const isForced = !canHandBack();
    const closed = Promise.all(this.workers.map((worker) => worker.close(isForced)));
    this.runner.stop();
    await until(() => this.runner.isIdle);
    await this.runner.close();
    await until(() => this.resultsInTransit === 0 || !canHandBack());
    const deadline = performance.now() + CLOSE_MS;
    await waitWhile(closed, () => canHandBack() && performance.now() < deadline);
    heartbeat.info.run = undefined;
    heartbeat.renew().catch(() => {});
    await fs.promises.rm(this.folder, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
  }
}

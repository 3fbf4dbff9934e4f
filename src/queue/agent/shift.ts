import fs from "node:fs";
import path from "node:path";
import { Worker } from "bullmq";
import type { Redis } from "ioredis";
import type { Lane } from "../../results.js";
import type { LocalOptions } from "../../scheduler/local/local-executor.js";
import type { JobEnd } from "../../worker/protocol.js";
import { Parcel, sendDelivery } from "../parcel.js";
import {
  AGENT_LEASE_MS,
  LANES,
  MAX_LOST_AGENTS,
  type Order,
  type Plan,
  prefixOf,
  type Receipt,
  suiteKeyOf,
} from "../protocol.js";
import { until, whileHoping } from "../waiting.js";
import { type Ended, JobRunner, type SpooledArtifact } from "./job-runner.js";
import type { Presence } from "./presence.js";
import type { Checkout, Workplace } from "./workplace.js";

const WORKER_OPTIONS = {
  lockDuration: AGENT_LEASE_MS,
  lockRenewTime: 2000,
  stalledInterval: 1000,
  maxStalledCount: MAX_LOST_AGENTS,
  drainDelay: 1,
  runRetryDelay: 250,
  skipVersionCheck: true,
};

/** How long BullMQ gets to close once all is delivered. */
const CLOSE_MS = 5000;

/** What an agent brings to every run. */
export interface Post {
  redis: Redis;
  presence: Presence;
  workplace: Workplace;
  threads: Omit<LocalOptions, "memoryMb">;
  signal: AbortSignal;
}

/** An agent's work on one run, with threads, desktops and a copy of the suite that no other run sees. */
export class Shift {
  finished = 0;
  private readonly folder: string;
  private readonly runner: JobRunner;
  private readonly isPermitted: () => boolean;
  private readonly clockOffsetMs: number;
  private workers: Worker<Order, Receipt>[] = [];
  private jobsWithLocks = 0;
  private deliveries = 0;
  private hasLostJob = false;
  private refusalByRedis: Error | undefined;

  constructor(
    private readonly post: Post,
    private readonly runId: string,
  ) {
    this.folder = post.workplace.makeRunFolder();
    this.runner = new JobRunner(path.join(this.folder, "artifacts"));
    this.isPermitted = post.presence.permitFor(runId);
    this.clockOffsetMs = post.presence.member.clockOffsetMs;
  }

  /** Resolves when the run ends or the agent must let go of it. Rejects if it cannot run here. */
  async work(): Promise<void> {
    const { redis, presence, workplace, threads } = this.post;
    const suite = new Parcel(redis, suiteKeyOf(this.runId));
    const isOn = (): boolean => this.isOn;
    try {
      // The coordinator must know of this agent before it can write a key.
      presence.notice.run = this.runId;
      const plan = await whileHoping(
        presence.beat().then(() => suite.getJson<Plan>("plan")),
        isOn,
      );
      if (!plan) return;
      await this.runner.start({ ...threads, memoryMb: plan.settings.memoryMb });
      const checkout = await whileHoping(
        workplace.checkOut(plan, suite, path.join(this.folder, "suite")),
        isOn,
      );
      if (!checkout || !this.isOn) return;
      const lanes = LANES.filter((lane) => presence.notice.width[lane] > 0);
      this.workers = lanes.map((lane) => this.startWorker(lane, plan, checkout));
      await until(() => !this.isOn);
      if (this.breakdown) throw this.breakdown;
    } catch (error) {
      // A key goes missing when its run ends, which a beat finds out.
      await whileHoping(presence.beat(), isOn).catch(() => {});
      if (this.isPermitted()) throw error;
    } finally {
      await this.end();
    }
  }

  private get breakdown(): unknown {
    return this.runner.breakdown ?? this.refusalByRedis;
  }

  private get isOn(): boolean {
    return this.isPermitted() && !this.post.signal.aborted && !this.hasLostJob && !this.breakdown;
  }

  private startWorker(lane: Lane, plan: Plan, checkout: Checkout): Worker<Order, Receipt> {
    const { redis, presence } = this.post;
    const worker = new Worker<Order, Receipt>(
      lane,
      async ({ data }) => this.deliver(await this.run(data, lane, checkout), plan, checkout),
      {
        ...WORKER_OPTIONS,
        connection: redis,
        prefix: prefixOf(this.runId),
        concurrency: presence.notice.width[lane],
      },
    );
    worker.on("lockRenewalFailed", () => {
      this.hasLostJob = true;
    });
    return worker.on("error", ({ name, message }) => {
      // All else passes: `Presence` reports a silent Redis, and a job whose result is lost stalls and runs again.
      if (name === "ReplyError" && !/^(LOADING|BUSY|OOM)/.test(message))
        this.refusalByRedis ??= new Error(`Redis refuses it: ${message}`);
    });
  }

  private async run(order: Order, lane: Lane, { settings }: Checkout): Promise<Ended> {
    const { presence } = this.post;
    const hasLocks = (order.needs?.locks.length ?? 0) > 0;
    try {
      if (hasLocks) {
        // Said before the script starts, so that the next run waits for it even if this agent is cut off.
        presence.notice.holdsLocks = ++this.jobsWithLocks > 0;
        await whileHoping(presence.beat(), () => this.isOn);
      }
      if (!this.isOn) return { end: { kind: "returned" }, artifacts: [] };
      return await this.runner.run({ ...order, settings }, lane);
    } finally {
      if (hasLocks) presence.notice.holdsLocks = --this.jobsWithLocks > 0;
    }
  }

  private async deliver({ end, artifacts }: Ended, plan: Plan, checkout: Checkout): Promise<Receipt> {
    const { redis, presence } = this.post;
    const isFinished = end.kind === "finished";
    if (isFinished) this.finished++;
    const delivery = {
      agent: { id: presence.member.id, name: presence.notice.name },
      end: this.forCoordinator(end, plan, checkout),
      artifacts: isFinished ? artifacts.map(({ name, mediaType }) => ({ name, mediaType })) : [],
    };
    const read = (index: number): Promise<Buffer> =>
      fs.promises.readFile((artifacts[index] as SpooledArtifact).file);
    this.deliveries++;
    try {
      return await sendDelivery(redis, this.runId, delivery, read);
    } finally {
      this.deliveries--;
      for (const { file } of artifacts) fs.rmSync(file, { force: true });
    }
  }

  /** A message names the suite's real folder, so that one cause reads the same from every agent. */
  private forCoordinator(end: JobEnd, { originalRoot }: Plan, { root }: Checkout): JobEnd {
    if (end.kind !== "finished") return end;
    const { failure, startedAt } = end.attempt;
    const moved = failure && { ...failure, message: failure.message.split(root).join(originalRoot) };
    return { ...end, attempt: { ...end.attempt, failure: moved, startedAt: startedAt + this.clockOffsetMs } };
  }

  /** Hands the scripts back if Redis can be reached. Otherwise they stall, and BullMQ passes them on. */
  private async end(): Promise<void> {
    const { redis, presence } = this.post;
    const canHandBack = (): boolean => redis.status === "ready" && presence.isInTouch;
    const isForced = !canHandBack();
    const closed = Promise.all(this.workers.map((worker) => worker.close(isForced)));
    this.runner.stop();
    await until(() => this.runner.isIdle);
    await this.runner.close();
    await until(() => this.deliveries === 0 || !canHandBack());
    const deadline = performance.now() + CLOSE_MS;
    await whileHoping(closed, () => canHandBack() && performance.now() < deadline);
    presence.notice.run = undefined;
    presence.beat().catch(() => {});
    await fs.promises.rm(this.folder, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
  }
}

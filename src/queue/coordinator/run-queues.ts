import { type Job as BullJob, Queue } from "bullmq";
import type { Redis } from "ioredis";
import type { Artifact, Lane } from "../../results.js";
import type { Job } from "../../worker/protocol.js";
import { Parcel } from "../parcel.js";
import { type Delivery, LANES, type Order, prefixOf, type Receipt } from "../protocol.js";

const PRIORITY = { urgent: 1, planned: 2 } as const;
const COLLECTED_AT_ONCE = 200;

export interface Posted {
  job: Job;
  lane: Lane;
  order: Order;
  /** It goes before the jobs that wait in their planned order. */
  isUrgent: boolean;
}

export interface Collector {
  onArtifact(job: Job, artifact: Artifact): void;
  onDelivery(job: Job, delivery: Delivery): void;
  /** BullMQ has given the job up. */
  onFailure(posted: Posted, reason: string): void;
}

/**
 * The coordinator's end of a run's BullMQ queues. It asks for completed jobs instead of listening to events:
 * a job stays in Redis until it is collected, so no result can be missed during a reconnect.
 */
export class RunQueues {
  /** How many jobs are out. */
  readonly counts: Record<Lane, number> = { pool: 0, desktop: 0 };
  private readonly out = new Map<string, Posted>();
  private readonly queues: Record<Lane, Queue<Order, Receipt>>;
  private unsent: string[] = [];
  private lastId = 0;
  private hasReconnected = false;
  private readonly noteReconnect = (): void => {
    this.hasReconnected = true;
  };

  constructor(
    private readonly redis: Redis,
    runId: string,
    private readonly collector: Collector,
  ) {
    const options = {
      connection: redis,
      prefix: prefixOf(runId),
      skipVersionCheck: true,
      streams: { events: { maxLen: 100 } },
    };
    // A fault also rejects the command that it concerns.
    const open = (lane: Lane): Queue<Order, Receipt> =>
      new Queue<Order, Receipt>(lane, options).on("error", () => {});
    this.queues = { pool: open("pool"), desktop: open("desktop") };
    redis.on("ready", this.noteReconnect);
  }

  add(posted: Posted): void {
    const id = `job-${++this.lastId}`;
    this.out.set(id, posted);
    this.unsent.push(id);
    this.counts[posted.lane]++;
  }

  /** Calls of `send` and `collect` must not overlap. */
  async send(): Promise<void> {
    // Redis may have lost its last writes. BullMQ ignores the jobs whose ids it still has.
    const ids = this.hasReconnected ? [...this.out.keys()] : this.unsent;
    this.hasReconnected = false;
    this.unsent = [];
    for (const lane of LANES) {
      const jobs = ids.flatMap((jobId) => {
        const posted = this.out.get(jobId);
        if (posted?.lane !== lane) return [];
        const priority = posted.isUrgent ? PRIORITY.urgent : PRIORITY.planned;
        return [{ name: "script", data: posted.order, opts: { jobId, priority } }];
      });
      if (jobs.length > 0) await this.queues[lane].addBulk(jobs);
    }
  }

  /** Passes on the jobs that have ended, and returns how many. */
  async collect(): Promise<number> {
    let count = 0;
    for (const lane of LANES.filter((each) => this.counts[each] > 0)) {
      const ended = await this.queues[lane].getJobs(["completed", "failed"], 0, COLLECTED_AT_ONCE - 1, true);
      for (const job of ended) await this.passOn(job);
      await Promise.all(ended.map((job) => this.queues[lane].remove(job.id as string)));
      count += ended.length;
    }
    return count;
  }

  /** Returns the jobs that are still out. From now on, nothing is passed on for them. */
  recall(): Job[] {
    const jobs = [...this.out.values()].map(({ job }) => job);
    this.out.clear();
    for (const lane of LANES) this.counts[lane] = 0;
    return jobs;
  }

  async close(): Promise<void> {
    this.redis.off("ready", this.noteReconnect);
    await Promise.all(LANES.map((lane) => this.queues[lane].close()));
  }

  private async passOn({ id = "", returnvalue, failedReason }: BullJob<Order, Receipt>): Promise<void> {
    const posted = this.out.get(id);
    if (!posted) return;
    const delivery = returnvalue ? await this.open(returnvalue, id) : undefined;
    if (!this.out.delete(id)) return;
    this.counts[posted.lane]--;
    if (delivery) this.collector.onDelivery(posted.job, delivery);
    else this.collector.onFailure(posted, failedReason);
  }

  /** Passes artifacts on one at a time, so that memory does not grow with their number. */
  private async open(receipt: Receipt, id: string): Promise<Delivery> {
    if ("delivery" in receipt) return receipt.delivery;
    const parcel = new Parcel(this.redis, receipt.parcel);
    const delivery = await parcel.getJson<Delivery>("delivery");
    for (const [index, artifact] of delivery.artifacts.entries()) {
      const data = await parcel.get(String(index));
      const posted = this.out.get(id);
      if (posted) this.collector.onArtifact(posted.job, { ...artifact, data });
    }
    await parcel.remove();
    return delivery;
  }
}

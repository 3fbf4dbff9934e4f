import { type Job as BullJob, Queue } from "bullmq";
import type { Redis } from "ioredis";
import type { Artifact, Lane } from "../../results.js";
import type { Job } from "../../worker/protocol.js";
import { Blobs } from "../blobs.js";
import { type JobData, type JobResult, LANES, prefixOf, type ResultReference } from "../protocol.js";

const PRIORITY = { urgent: 1, planned: 2 } as const;
const COLLECTED_AT_ONCE = 200;

export interface QueuedJob {
  job: Job;
  lane: Lane;
  data: JobData;
  /** It goes before the jobs that wait in their planned order. */
  isUrgent: boolean;
}

export interface ResultListener {
  onArtifact(job: Job, artifact: Artifact): void;
  onResult(job: Job, result: JobResult): void;
  /** BullMQ has given the job up. */
  onFailure(queued: QueuedJob, reason: string): void;
}

/**
 * The coordinator's end of a run's BullMQ queues. It asks for completed jobs instead of listening to events:
 * a job stays in Redis until it is collected, so no result can be missed during a reconnect.
 */
export class RunQueues {
  /** How many jobs are out. */
  readonly counts: Record<Lane, number> = { pool: 0, desktop: 0 };
  private readonly out = new Map<string, QueuedJob>();
  private readonly queues: Record<Lane, Queue<JobData, ResultReference>>;
  private unsent: string[] = [];
  private lastId = 0;
  private hasReconnected = false;
  private readonly noteReconnect = (): void => {
    this.hasReconnected = true;
  };

  constructor(
    private readonly redis: Redis,
    runId: string,
    private readonly listener: ResultListener,
  ) {
    const options = {
      connection: redis,
      prefix: prefixOf(runId),
      skipVersionCheck: true,
      streams: { events: { maxLen: 100 } },
    };
    // A fault also rejects the command that it concerns.
    const open = (lane: Lane): Queue<JobData, ResultReference> =>
      new Queue<JobData, ResultReference>(lane, options).on("error", () => {});
    this.queues = { pool: open("pool"), desktop: open("desktop") };
    redis.on("ready", this.noteReconnect);
  }

  add(queued: QueuedJob): void {
    const id = `job-${++this.lastId}`;
    this.out.set(id, queued);
    this.unsent.push(id);
    this.counts[queued.lane]++;
  }

  /** Calls of `send` and `collect` must not overlap. */
  async send(): Promise<void> {
    // Redis may have lost its last writes. BullMQ ignores the jobs whose ids it still has.
    const ids = this.hasReconnected ? [...this.out.keys()] : this.unsent;
    this.hasReconnected = false;
    this.unsent = [];
    for (const lane of LANES) {
      const jobs = ids.flatMap((jobId) => {
        const queued = this.out.get(jobId);
        if (queued?.lane !== lane) return [];
        const priority = queued.isUrgent ? PRIORITY.urgent : PRIORITY.planned;
        return [{ name: "script", data: queued.data, opts: { jobId, priority } }];
      });
      if (jobs.length > 0) await this.queues[lane].addBulk(jobs);
    }
  }

  /** Passes on the jobs that have ended, and returns how many. */
  async collect(): Promise<number> {
    let count = 0;
    for (const lane of LANES.filter((each) => this.counts[each] > 0)) {
      const ended = await this.queues[lane].getJobs(["completed", "failed"], 0, COLLECTED_AT_ONCE - 1, true);
      for (const job of ended) await this.report(job);
      await Promise.all(ended.map((job) => this.queues[lane].remove(job.id as string)));
      count += ended.length;
    }
    return count;
  }

  /** Returns the jobs that are still out. From now on, nothing is passed on for them. */
  takeBack(): Job[] {
    const jobs = [...this.out.values()].map(({ job }) => job);
    this.out.clear();
    for (const lane of LANES) this.counts[lane] = 0;
    return jobs;
  }

  async close(): Promise<void> {
    this.redis.off("ready", this.noteReconnect);
    await Promise.all(LANES.map((lane) => this.queues[lane].close()));
  }

  private async report({
    id = "",
    returnvalue,
    failedReason,
  }: BullJob<JobData, ResultReference>): Promise<void> {
    const queued = this.out.get(id);
    if (!queued) return;
    const result = returnvalue ? await this.fetchResult(returnvalue, id) : undefined;
    if (!this.out.delete(id)) return;
    this.counts[queued.lane]--;
    if (result) this.listener.onResult(queued.job, result);
    else this.listener.onFailure(queued, failedReason);
  }

  /** Passes artifacts on one at a time, so that memory does not grow with their number. */
  private async fetchResult(reference: ResultReference, id: string): Promise<JobResult> {
    if ("result" in reference) return reference.result;
    const blobs = new Blobs(this.redis, reference.key);
    const result = await blobs.getJson<JobResult>("result");
    for (const [index, artifact] of result.artifacts.entries()) {
      const data = await blobs.get(String(index));
      const queued = this.out.get(id);
      if (queued) this.listener.onArtifact(queued.job, { ...artifact, data });
    }
    await blobs.remove();
    return result;
  }
}

import { type Job as BullJob, Queue } from "bullmq";
import type { Redis } from "ioredis";
import type { Artifact, Lane } from "../../results/results.js";
import { debugLog } from "../../text/debug-log.js";
import type { Job } from "../../worker/protocol.js";
import { fetchResult } from "../blobs.js";
import { isRedisFull } from "../full-redis.js";
import {
  type JobData,
  type JobResult,
  LANES,
  prefixOf,
  type ResultReference,
  type SetupEntry,
  type SetupResult,
  setupsKeyOf,
} from "../protocol.js";

const PRIORITY = { urgent: 1, normal: 2 } as const;
const COLLECTED_AT_ONCE = 200;

const debug = debugLog("queue");

type JobReference = ResultReference<JobResult>;

export interface QueuedJob {
  job: Job;
  lane: Lane;
  data: JobData;
  /** The job goes ahead of those that already wait in Redis. */
  isUrgent: boolean;
}

export interface ResultListener {
  onArtifact(job: Job, artifact: Artifact): void;
  onResult(job: Job, result: JobResult): void;
  onSetupResult(result: SetupResult, artifacts: Artifact[]): void;
  /** BullMQ has given the job up. */
  onFailure(queued: QueuedJob, reason: string): void;
}

/**
 * The coordinator's end of a run's BullMQ queues. It asks for completed jobs instead of listening to events:
 * a job stays in Redis until it is collected, so no result can be missed during a reconnect.
 */
export class RunQueues {
  /** How many jobs of each lane are out: added, and not collected yet. */
  readonly counts: Record<Lane, number> = { pool: 0, desktop: 0 };
  /** A job that needs a set-up has been added. */
  hasSetups = false;
  /** The last `send` found Redis full. */
  isRefused = false;
  /** The id of each entry that has been read from the list of set-up results. */
  private readonly seenSetups: string[] = [];
  private readonly out = new Map<string, QueuedJob>();
  private readonly queues: Record<Lane, Queue<JobData, JobReference>>;
  private unsent: string[] = [];
  private lastId = 0;
  private mustResend = false;
  private readonly noteReconnect = (): void => {
    this.mustResend = true;
  };

  constructor(
    private readonly redis: Redis,
    private readonly runId: string,
    private readonly listener: ResultListener,
  ) {
    const options = {
      connection: redis,
      prefix: prefixOf(runId),
      skipVersionCheck: true,
      streams: { events: { maxLen: 100 } },
    };
    // Error events are ignored, because the command that failed rejects as well.
    const open = (lane: Lane): Queue<JobData, JobReference> =>
      new Queue<JobData, JobReference>(lane, options).on("error", () => {});
    this.queues = { pool: open("pool"), desktop: open("desktop") };
    redis.on("ready", this.noteReconnect);
  }

  /** The jobs that are out. */
  get jobs(): Job[] {
    return [...this.out.values()].map(({ job }) => job);
  }

  add(queued: QueuedJob): void {
    const id = `job-${++this.lastId}`;
    this.out.set(id, queued);
    this.unsent.push(id);
    this.hasSetups ||= queued.data.input?.setups !== undefined;
    debug?.(`queued ${id}`, queued.data);
    this.counts[queued.lane]++;
  }

  /** Puts the added jobs into Redis. Calls of `send` and `collect` must not overlap. */
  async send(): Promise<void> {
    try {
      await this.addUnsent();
      this.isRefused = false;
    } catch (error) {
      if (!isRedisFull(error)) throw error;
      this.isRefused = true;
      this.mustResend = true;
    }
  }

  private async addUnsent(): Promise<void> {
    // After a reconnect or a refusal all jobs are sent again. BullMQ ignores those whose ids it still has.
    const ids = this.mustResend ? [...this.out.keys()] : this.unsent;
    this.mustResend = false;
    this.unsent = [];
    for (const lane of LANES) {
      const jobs = ids.flatMap((jobId) => {
        const queued = this.out.get(jobId);
        if (queued?.lane !== lane) return [];
        const priority = queued.isUrgent ? PRIORITY.urgent : PRIORITY.normal;
        return [{ name: "script", data: queued.data, opts: { jobId, priority } }];
      });
      if (jobs.length > 0) await this.queues[lane].addBulk(jobs);
    }
  }

  /** Reports the jobs and set-ups that have ended, and returns how many. */
  async collect(): Promise<number> {
    let count = this.hasSetups ? await this.collectSetups() : 0;
    for (const lane of LANES.filter((each) => this.counts[each] > 0)) {
      const ended = await this.queues[lane].getJobs(["completed", "failed"], 0, COLLECTED_AT_ONCE - 1, true);
      for (const job of ended) await this.report(job);
      await Promise.all(ended.map((job) => this.queues[lane].remove(job.id as string)));
      count += ended.length;
    }
    return count;
  }

  /** Returns the jobs that are still out. From now on, nothing is reported for them. */
  takeBack(): Job[] {
    const { jobs } = this;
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
  }: BullJob<JobData, JobReference>): Promise<void> {
    const queued = this.out.get(id);
    if (!queued) return;
    const onArtifact = (artifact: Artifact): void => {
      if (this.out.has(id)) this.listener.onArtifact(queued.job, artifact);
    };
    const result = returnvalue ? await fetchResult(this.redis, returnvalue, onArtifact) : undefined;
    debug?.(`collected ${id}`, result ?? failedReason);
    if (!this.out.delete(id)) return;
    this.counts[queued.lane]--;
    if (result) this.listener.onResult(queued.job, result);
    else this.listener.onFailure(queued, failedReason);
  }

  private async collectSetups(): Promise<number> {
    const key = setupsKeyOf(this.runId);
    const texts = await this.redis.lrange(key, this.seenSetups.length, -1);
    for (const text of texts) {
      const { id, reference }: SetupEntry = JSON.parse(text);
      if (!this.seenSetups.includes(id)) {
        const artifacts: Artifact[] = [];
        const result = await fetchResult(this.redis, reference, (artifact) => artifacts.push(artifact));
        debug?.("collected a set-up", result);
        this.listener.onSetupResult(result, artifacts);
      }
      this.seenSetups.push(id);
    }
    return texts.length;
  }
}

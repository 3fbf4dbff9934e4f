import { randomUUID } from "node:crypto";
import fs from "node:fs";
import type { Redis } from "ioredis";
import type { Artifact, Attempt, Failure } from "../../results/results.js";
import type { SetupEnd } from "../../worker/protocol.js";
import { storeResult } from "../blobs.js";
import { retryWhileFull } from "../full-redis.js";
import {
  type AgentResult,
  type JobResult,
  type ResultReference,
  type SetupEntry,
  type SetupResult,
  setupsKeyOf,
} from "../protocol.js";
import type { EndedJob, SpooledArtifact } from "./job-runner.js";

export interface SenderOptions {
  runId: string;
  agent: AgentResult["agent"];
  /** What to add to a time of this machine to get Redis's. */
  clockOffsetMs: number;
  /** The suite's folder here, and on the coordinator. */
  root: string;
  originalRoot: string;
  /** How long a result waits for room in a full Redis. */
  waitMs: number;
  /** Whether the coordinator may still want results. */
  isWanted(): boolean;
}

/** Puts an agent's results into Redis, with paths and times translated for the coordinator. */
export class ResultSender {
  private inTransit = 0;

  constructor(
    private readonly redis: Redis,
    private readonly options: SenderOptions,
  ) {}

  get isIdle(): boolean {
    return this.inTransit === 0;
  }

  /**
   * Stores a job's result, and removes the files of its artifacts. The reference is the BullMQ job's return
   * value.
   */
  async sendJob({ end, artifacts }: EndedJob): Promise<ResultReference<JobResult>> {
    const { agent } = this.options;
    const result: JobResult =
      end.kind === "finished"
        ? {
            agent,
            end: { ...end, attempt: this.translate(end.attempt) },
            artifacts: artifacts.map(nameAndType),
          }
        : { agent, end, artifacts: [] };
    const read = (index: number): Promise<Buffer> =>
      fs.promises.readFile((artifacts[index] as SpooledArtifact).file);
    try {
      return await this.write(() => storeResult(this.redis, this.options.runId, result, read));
    } finally {
      for (const { file } of artifacts) fs.rmSync(file, { force: true });
    }
  }

  /**
   * Adds a set-up's result to the run's list. A set-up is not a BullMQ job, as it runs once on every agent.
   */
  async sendSetup({ artifacts, ...end }: SetupEnd): Promise<void> {
    const { redis } = this;
    const { runId, agent } = this.options;
    const attempt = this.translate(end.attempt);
    const result: SetupResult = { agent, end: { ...end, attempt }, artifacts: artifacts.map(nameAndType) };
    const read = async (index: number): Promise<Buffer> => Buffer.from((artifacts[index] as Artifact).data);
    const reference = await this.write(() => storeResult(redis, runId, result, read));
    const entry: SetupEntry = { id: randomUUID(), reference };
    await this.write(() => redis.rpush(setupsKeyOf(runId), JSON.stringify(entry)));
  }

  private async write<T>(write: () => Promise<T>): Promise<T> {
    const { waitMs, isWanted } = this.options;
    const deadline = performance.now() + waitMs;
    this.inTransit++;
    try {
      return await retryWhileFull(write, () => isWanted() && performance.now() < deadline);
    } finally {
      this.inTransit--;
    }
  }

  /**
   * Puts times on Redis's clock, and the suite's original folder into messages, so that one cause of failure
   * reads the same from every agent.
   */
  private translate(attempt: Attempt): Attempt {
    const { root, originalRoot, clockOffsetMs } = this.options;
    const move = ({ message, later, ...rest }: Failure): Failure => ({
      ...rest,
      message: message.split(root).join(originalRoot),
      later: later?.map(move),
    });
    const { failure, startedAt } = attempt;
    return { ...attempt, failure: failure && move(failure), startedAt: startedAt + clockOffsetMs };
  }
}

const nameAndType = ({ name, mediaType }: Omit<Artifact, "data">): Omit<Artifact, "data"> => ({
  name,
  mediaType,
});

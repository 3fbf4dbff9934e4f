import os from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import { Blobs } from "../blobs.js";
import { deleteKeysOfEndedRuns, Lease, type Participants } from "../lease.js";
import { HEARTBEAT_MS, type RunInfo, suiteKeyOf, WIRE_VERSION } from "../protocol.js";
import { until, waitWhile } from "../waiting.js";
import type { PackedSuite } from "./packed-suite.js";
import { type ResultListener, RunQueues } from "./run-queues.js";

const SHORTEST_PAUSE_MS = 2;
const LONGEST_PAUSE_MS = 50;
/** Nobody waits for a Redis or an agent that has been silent for this long. */
const ABSENT_MS = 3000;
/** A stuck thread takes an agent 5 s to end. */
const AGENTS_LEAVE_MS = 10_000;

export interface SessionListener extends ResultListener {
  onParticipants(participants: Participants): void;
  onRoom(): void;
  /** Redis has forgotten the run, or some of it. */
  onLost(): void;
  onError(error: unknown): void;
}

/** A run's time in Redis: it waits for its turn, queues its jobs, and deletes its keys at the end. */
export class CoordinatorSession {
  readonly lease: Lease<RunInfo>;
  /** Exists once the suite has been sent. */
  queues: RunQueues | undefined;
  /** What must end before this run opens. */
  waitingFor: string | undefined;
  private state: RunInfo["state"] = "waiting";
  private isMyTurn = false;
  /** The agents have seen that it is closing, and have left. */
  private haveAgentsLeft = false;
  private isEnded = false;
  private serving: Promise<void> | undefined;

  /** It does not open before the time `notBefore`. */
  constructor(
    private readonly redis: Redis,
    private readonly suite: PackedSuite,
    private readonly listener: SessionListener,
    readonly notBefore: number = 0,
  ) {
    this.lease = Lease.run(redis);
    this.keepRenewing().catch((error: unknown) => this.isEnded || listener.onError(error));
  }

  get isOpen(): boolean {
    return this.state === "open" && !this.isEnded;
  }

  get isRedisSilent(): boolean {
    return this.lease.silentMs > ABSENT_MS;
  }

  /** Tells the agents to stop, collects what they finished, and removes the run from Redis. */
  async close(): Promise<void> {
    this.state = "closing";
    let isServing = this.serving !== undefined;
    void this.serving?.then(() => {
      isServing = false;
    });
    await until(() => !isServing || this.isEnded || this.redis.status !== "ready", AGENTS_LEAVE_MS);
    this.isEnded = true;
    const deadline = performance.now() + ABSENT_MS;
    // Whatever stays behind is deleted by an agent, or by the next run.
    await waitWhile(
      this.removeKeys().catch(() => {}),
      () => this.redis.status === "ready" && performance.now() < deadline,
    );
  }

  private async removeKeys(): Promise<void> {
    await this.serving;
    await this.queues?.close();
    await this.lease.release();
    await deleteKeysOfEndedRuns(this.redis);
  }

  private async keepRenewing(): Promise<void> {
    while (!this.isEnded) {
      await this.renew();
      const { state } = this;
      if (!this.isEnded) this.serving ??= this.serve().catch((error: unknown) => this.noteFailure(error));
      await until(
        () => this.state !== state || this.isEnded,
        state === "open" ? HEARTBEAT_MS : HEARTBEAT_MS / 4,
      );
    }
  }

  private async renew(): Promise<void> {
    const { state, lease } = this;
    const participants = await lease.renew({ version: WIRE_VERSION, name: os.hostname(), state });
    if (this.isEnded) return;
    if (!participants) {
      this.isEnded = true;
      if (this.state !== "closing") this.listener.onLost();
      return;
    }
    this.waitingFor = this.findWaitingFor(participants);
    this.isMyTurn = this.waitingFor === undefined;
    const isAtWork = participants.agents.some(
      ({ run, silentMs }) => run === lease.id && silentMs < ABSENT_MS,
    );
    this.haveAgentsLeft = state === "closing" && !isAtWork;
    this.listener.onParticipants(participants);
  }

  private findWaitingFor({ runs: [first], agents }: Participants): string | undefined {
    if (this.state !== "waiting") return undefined;
    if (first && first.id !== this.lease.id) return `an earlier run, from ${first.name}, to end`;
    const holder = agents.find(({ holdsLocks }) => holdsLocks);
    if (holder) return `the agent ${holder.name} to let go of an earlier run's '@lock`;
    return performance.now() < this.notBefore ? "scripts that held a '@lock to end" : undefined;
  }

  private async serve(): Promise<void> {
    const { redis, lease, suite } = this;
    await until(() => this.isMyTurn || this.state === "closing" || this.isEnded);
    if (this.state === "closing" || this.isEnded) return;
    const blobs = new Blobs(redis, suiteKeyOf(lease.id));
    await blobs.put(suite.bundle.sha256, suite.bundle.bytes);
    await blobs.putJson("manifest", suite.manifest);
    if (this.state !== "waiting" || this.isEnded) return;
    this.queues = new RunQueues(redis, lease.id, this.listener);
    this.state = "open";
    await this.exchange(this.queues);
  }

  private async exchange(queues: RunQueues): Promise<void> {
    for (let pauseMs = 0; !this.isEnded; ) {
      const { haveAgentsLeft } = this;
      if (this.isOpen) this.listener.onRoom();
      if (this.isOpen) await queues.send();
      const collected = await queues.collect();
      if (haveAgentsLeft && collected === 0) return;
      const isBusy = collected > 0 || !this.isOpen;
      pauseMs = isBusy ? SHORTEST_PAUSE_MS : Math.min(pauseMs + 1, LONGEST_PAUSE_MS);
      if (collected === 0) await sleep(pauseMs);
    }
  }

  /** A missing key is no error if Redis has lost the whole run, which a renewal finds out. */
  private async noteFailure(error: unknown): Promise<void> {
    if (!this.isEnded) await this.renew().catch(() => {});
    if (!this.isEnded) this.listener.onError(error);
  }
}

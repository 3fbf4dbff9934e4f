import os from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import { Blobs } from "../blobs.js";
import { retryWhileFull } from "../full-redis.js";
import { deleteKeysOfEndedRuns, Lease, type Participants } from "../lease.js";
import { AGENT_CUT_OFF_MS, HEARTBEAT_MS, type RunInfo, suiteKeyOf, WIRE_VERSION } from "../protocol.js";
import { until, waitWhile } from "../waiting.js";
import type { PackedSuite } from "./packed-suite.js";
import { type ResultListener, RunQueues } from "./run-queues.js";

const SHORTEST_PAUSE_MS = 2;
const LONGEST_PAUSE_MS = 50;
/** Nobody waits for a Redis or an agent that has been silent for this long. */
const ABSENT_MS = 3000;
/**
 * How long agents get to leave the run. A script's '@finally may take 10 s, and ending a stuck thread 7 s.
 */
const AGENTS_LEAVE_MS = 20_000;
/** How long agents get to leave a run with set-ups, which may have to be torn down one after another. */
const TEAR_DOWN_MS = 120_000;

export interface SessionListener extends ResultListener {
  onParticipants(participants: Participants): void;
  onRoom(): void;
  /** See `RunInfo`. */
  setupsWithOtherAgents(): string[];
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
  /** How many of the released set-ups have had their results collected from every agent of the run. */
  collectedSetups = 0;
  private state: RunInfo["state"] = "waiting";
  private isMyTurn = false;
  /** The agents have seen that the run is closing, and have left. */
  private haveAgentsLeft = false;
  private isEnded = false;
  private isSuiteRefused = false;
  /** How many of the released set-ups every agent of the run has reported. */
  private confirmedSetups = 0;
  private serving: Promise<void> | undefined;

  /** The run does not open before `notBefore`, a time of `performance.now()`. */
  constructor(
    private readonly redis: Redis,
    private readonly suite: PackedSuite,
    private readonly releasedSetups: readonly string[],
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

  get isRedisFull(): boolean {
    return this.lease.isRedisFull || this.isSuiteRefused || this.queues?.isRefused === true;
  }

  /** Tells the agents to stop, collects what they finished, and removes the run from Redis. */
  async close(): Promise<void> {
    this.state = "closing";
    let isServing = this.serving !== undefined;
    void this.serving?.then(() => {
      isServing = false;
    });
    await until(
      () => !isServing || this.isEnded || this.redis.status !== "ready",
      this.queues?.hasSetups ? TEAR_DOWN_MS : AGENTS_LEAVE_MS,
    );
    this.isEnded = true;
    const deadline = performance.now() + ABSENT_MS;
    // Removal may fail or time out. An agent or the next run then deletes the keys.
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
    const releasedSetups = [...this.releasedSetups];
    const participants = await lease.renew({
      version: WIRE_VERSION,
      name: os.hostname(),
      state,
      releasedSetups,
      setupsWithOtherAgents: this.listener.setupsWithOtherAgents(),
    });
    if (this.isEnded) return;
    if (!participants) {
      this.isEnded = true;
      if (this.state !== "closing") this.listener.onLost();
      return;
    }
    this.waitingFor = this.findWaitingFor(participants);
    this.isMyTurn = this.waitingFor === undefined;
    const ofRun = participants.agents.filter(({ run }) => run === lease.id);
    // With set-ups, a silent agent is waited for until it is known to be cut off: it may yet report a
    // tear-down.
    const absentMs = this.queues?.hasSetups ? AGENT_CUT_OFF_MS : ABSENT_MS;
    const atWork = ofRun.filter(({ silentMs }) => silentMs < absentMs);
    this.haveAgentsLeft = state === "closing" && atWork.length === 0;
    this.confirmedSetups = Math.min(releasedSetups.length, ...atWork.map((agent) => agent.releasedSetups));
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
    const { redis, lease } = this;
    await until(() => this.isMyTurn || this.state === "closing" || this.isEnded);
    if (this.state === "closing" || this.isEnded) return;
    await this.sendSuite();
    if (this.state !== "waiting" || this.isEnded) return;
    this.queues = new RunQueues(redis, lease.id, this.listener);
    this.state = "open";
    await this.exchange(this.queues);
  }

  private async sendSuite(): Promise<void> {
    const { bundle, manifest } = this.suite;
    const blobs = new Blobs(this.redis, suiteKeyOf(this.lease.id));
    const send = async (): Promise<void> => {
      await blobs.put(bundle.sha256, bundle.bytes);
      await blobs.putJson("manifest", manifest);
    };
    const mayWait = (): boolean => {
      this.isSuiteRefused = true;
      return this.state === "waiting" && !this.isEnded;
    };
    await retryWhileFull(send, mayWait);
    this.isSuiteRefused = false;
  }

  private async exchange(queues: RunQueues): Promise<void> {
    for (let pauseMs = 0; !this.isEnded; ) {
      const { haveAgentsLeft, confirmedSetups } = this;
      if (this.isOpen) this.listener.onRoom();
      if (this.isOpen) await queues.send();
      const collected = await queues.collect();
      this.collectedSetups = confirmedSetups;
      if (haveAgentsLeft && collected === 0) return;
      const isBusy = collected > 0 || !this.isOpen;
      pauseMs = isBusy ? SHORTEST_PAUSE_MS : Math.min(pauseMs + 1, LONGEST_PAUSE_MS);
      if (collected === 0) await sleep(pauseMs);
    }
  }

  /**
   * Reports an error, unless its cause is that Redis has lost the whole run. Renewing the lease finds that
   * out.
   */
  private async noteFailure(error: unknown): Promise<void> {
    if (!this.isEnded) await this.renew().catch(() => {});
    if (!this.isEnded) this.listener.onError(error);
  }
}

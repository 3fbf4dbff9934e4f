import os from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import { Parcel } from "../parcel.js";
import { BEAT_MS, type RunNotice, suiteKeyOf, VERSION } from "../protocol.js";
import { Member, type Roster, sweep } from "../roster.js";
import { until, whileHoping } from "../waiting.js";
import { type Collector, RunQueues } from "./run-queues.js";
import type { Shipment } from "./shipment.js";

const SHORTEST_PAUSE_MS = 2;
const LONGEST_PAUSE_MS = 50;
/** Nobody waits for a Redis or an agent that has missed this many beats. */
const ABSENT_MS = 3000;
/** A stuck thread takes an agent 5 s to end. */
const AGENTS_LEAVE_MS = 10_000;

export interface PostingListener extends Collector {
  onRoster(roster: Roster): void;
  onRoom(): void;
  /** Redis has forgotten the posting, or some of it. */
  onLost(): void;
  onError(error: unknown): void;
}

/** A run's stay in Redis: it waits for its turn, offers its jobs, and takes everything away again. */
export class Posting {
  readonly member: Member<RunNotice>;
  /** Exists once the suite has been sent. */
  queues: RunQueues | undefined;
  /** What must end before this run opens. */
  obstacle: string | undefined;
  private state: RunNotice["state"] = "waiting";
  private isMyTurn = false;
  /** The agents have seen that it is closing, and have left. */
  private isDeserted = false;
  private isOver = false;
  private serving: Promise<void> | undefined;

  /** It does not open before the time `notBefore`. */
  constructor(
    private readonly redis: Redis,
    private readonly shipment: Shipment,
    private readonly listener: PostingListener,
    readonly notBefore: number = 0,
  ) {
    this.member = Member.run(redis);
    this.attend().catch((error: unknown) => this.isOver || listener.onError(error));
  }

  get isOpen(): boolean {
    return this.state === "open" && !this.isOver;
  }

  get isRedisSilent(): boolean {
    return this.member.silentMs > ABSENT_MS;
  }

  /** Tells the agents to stop, collects what they finished, and removes the run from Redis. */
  async close(): Promise<void> {
    this.state = "closing";
    let isServing = this.serving !== undefined;
    void this.serving?.then(() => {
      isServing = false;
    });
    await until(() => !isServing || this.isOver || this.redis.status !== "ready", AGENTS_LEAVE_MS);
    this.isOver = true;
    const deadline = performance.now() + ABSENT_MS;
    // Whatever stays behind is swept up by an agent, or by the next run.
    await whileHoping(
      this.removeKeys().catch(() => {}),
      () => this.redis.status === "ready" && performance.now() < deadline,
    );
  }

  private async removeKeys(): Promise<void> {
    await this.serving;
    await this.queues?.close();
    await this.member.leave();
    await sweep(this.redis);
  }

  private async attend(): Promise<void> {
    while (!this.isOver) {
      await this.beat();
      const { state } = this;
      if (!this.isOver) this.serving ??= this.serve().catch((error: unknown) => this.noteFailure(error));
      await until(() => this.state !== state || this.isOver, state === "open" ? BEAT_MS : BEAT_MS / 4);
    }
  }

  private async beat(): Promise<void> {
    const { state, member } = this;
    const roster = await member.beat({ version: VERSION, name: os.hostname(), state });
    if (this.isOver) return;
    if (!roster) {
      this.isOver = true;
      if (this.state !== "closing") this.listener.onLost();
      return;
    }
    this.obstacle = this.findObstacle(roster);
    this.isMyTurn = this.obstacle === undefined;
    const isAtWork = roster.agents.some(({ run, silentMs }) => run === member.id && silentMs < ABSENT_MS);
    this.isDeserted = state === "closing" && !isAtWork;
    this.listener.onRoster(roster);
  }

  private findObstacle({ runs: [first], agents }: Roster): string | undefined {
    if (this.state !== "waiting") return undefined;
    if (first && first.id !== this.member.id) return `an earlier run, from ${first.name}, to end`;
    const holder = agents.find(({ holdsLocks }) => holdsLocks);
    if (holder) return `the agent ${holder.name} to let go of an earlier run's '@lock`;
    return performance.now() < this.notBefore ? "scripts that held a '@lock to end" : undefined;
  }

  private async serve(): Promise<void> {
    const { redis, member, shipment } = this;
    await until(() => this.isMyTurn || this.state === "closing" || this.isOver);
    if (this.state === "closing" || this.isOver) return;
    const suite = new Parcel(redis, suiteKeyOf(member.id));
    await suite.put(shipment.bundle.sha256, shipment.bundle.bytes);
    await suite.putJson("plan", shipment.plan);
    if (this.state !== "waiting" || this.isOver) return;
    this.queues = new RunQueues(redis, member.id, this.listener);
    this.state = "open";
    await this.exchange(this.queues);
  }

  private async exchange(queues: RunQueues): Promise<void> {
    for (let pauseMs = 0; !this.isOver; ) {
      const { isDeserted } = this;
      if (this.isOpen) this.listener.onRoom();
      if (this.isOpen) await queues.send();
      const collected = await queues.collect();
      if (isDeserted && collected === 0) return;
      const isHurried = collected > 0 || !this.isOpen;
      pauseMs = isHurried ? SHORTEST_PAUSE_MS : Math.min(pauseMs + 1, LONGEST_PAUSE_MS);
      if (collected === 0) await sleep(pauseMs);
    }
  }

  /** A missing key is no error if Redis has lost the whole posting, which a beat finds out. */
  private async noteFailure(error: unknown): Promise<void> {
    if (!this.isOver) await this.beat().catch(() => {});
    if (!this.isOver) this.listener.onError(error);
  }
}

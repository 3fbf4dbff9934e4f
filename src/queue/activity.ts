// What is running on the agents, on its way to the coordinator. It is only for people to look at, so errors are ignored.

import type { Redis } from "ioredis";
import { ACTIVITY_MS } from "../results/results.js";
import type { RunningAttempt } from "../scheduler/executor.js";
import { activityKeyOf } from "./protocol.js";

/** An agent's end. Times go out by Redis's clock. */
export class ActivitySender {
  private sent = "[]";
  private dueAt = 0;

  constructor(
    private readonly redis: Redis,
    private readonly runId: string,
    private readonly lease: { id: string; clockOffsetMs: number },
  ) {}

  sendIfDue(read: () => RunningAttempt[]): void {
    if (performance.now() < this.dueAt) return;
    this.dueAt = performance.now() + ACTIVITY_MS;
    const attempts = read();
    if (JSON.stringify(attempts) === this.sent) return;
    this.sent = JSON.stringify(attempts);
    const { id, clockOffsetMs } = this.lease;
    const shared = attempts.map((each) => ({
      ...each,
      pid: undefined,
      startedAt: each.startedAt + clockOffsetMs,
    }));
    this.redis.hset(activityKeyOf(this.runId), id, JSON.stringify(shared)).catch(() => {});
  }
}

/** The coordinator's end. */
export class ActivityReader {
  /** By the id of the agent. */
  byAgent = new Map<string, RunningAttempt[]>();
  private dueAt = 0;

  constructor(private readonly redis: Redis) {}

  readIfDue(runId: string): void {
    if (performance.now() < this.dueAt) return;
    this.dueAt = Number.POSITIVE_INFINITY;
    this.redis
      .hgetall(activityKeyOf(runId))
      .then((fields) => {
        this.byAgent = new Map(Object.entries(fields).map(([agent, json]) => [agent, JSON.parse(json)]));
      })
      .catch(() => {})
      .finally(() => {
        this.dueAt = performance.now() + ACTIVITY_MS;
      });
  }
}

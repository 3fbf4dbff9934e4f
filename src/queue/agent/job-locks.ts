import type { Redis } from "ioredis";
import { AGENT_LEASE_MS } from "../protocol.js";

const RENEW_MS = 2000;

/**
 * Extends each lock in KEYS that still holds its token, and returns the tokens of the others. ARGV holds the
 * tokens, and then the duration. A full Redis allows PEXPIRE, unlike the SET that BullMQ would use.
 */
const RENEW = `
local lost = {}
for index, key in ipairs(KEYS) do
  if redis.call("GET", key) == ARGV[index] then redis.call("PEXPIRE", key, ARGV[#ARGV]) else table.insert(lost, ARGV[index]) end
end
return lost`;

/**
 * Renews BullMQ's locks on the jobs that this agent holds. BullMQ itself goes by the wall clock, and stops
 * without a word when that steps back; the job then starts a second time elsewhere. The name of a lock's key
 * is internal to BullMQ, so package.json pins its version.
 */
export class JobLocks {
  /** A lock has expired, so its job may have gone to another agent. */
  isAnyLost = false;
  /** The key of each lock, by its token. */
  private readonly held = new Map<string, string>();
  private isRenewing = false;
  private readonly timer = setInterval(() => this.isRenewing || void this.renew(), RENEW_MS);

  constructor(private readonly redis: Redis) {}

  async holdDuring<T>(jobKey: string, token: string, work: () => Promise<T>): Promise<T> {
    // A BullMQ worker reuses a token for many jobs, but never for two at once.
    this.held.set(token, `${jobKey}:lock`);
    try {
      return await work();
    } finally {
      this.held.delete(token);
    }
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private async renew(): Promise<void> {
    const held = new Map(this.held);
    if (held.size === 0) return;
    this.isRenewing = true;
    // An error is ignored here, because `Heartbeat` reports a Redis that fails.
    const reply = await this.redis
      .eval(RENEW, held.size, ...held.values(), ...held.keys(), AGENT_LEASE_MS)
      .catch(() => []);
    this.isRenewing = false;
    this.isAnyLost ||= (reply as string[]).some((token) => this.held.get(token) === held.get(token));
  }
}

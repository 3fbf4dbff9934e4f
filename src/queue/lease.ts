import { randomUUID } from "node:crypto";
import type { Redis } from "ioredis";
import { debugLog } from "../text/debug-log.js";
import { now } from "../worker/run-job.js";
import { AGENT_LEASE_MS, type AgentInfo, RUN_KEYS, RUN_LEASE_MS, type RunInfo } from "./protocol.js";

const RUNS = "mrl:runs";
const AGENTS = "mrl:agents";
/** Clocks that agree this well count as equal. */
const CLOCK_TOLERANCE_MS = 100;

const debug = debugLog("queue");

/**
 * Renews an entry in KEYS[1], and lists the entries of the other keys. All times are by Redis's clock.
 *
 * The entry is dropped instead if it has expired, or if it is older than the last confirmed renewal, which
 * means that Redis restarted and lost data. Every version of mrl must keep the form of an entry, so that a
 * participant of another version can be named and refused.
 */
const RENEW = `
local id, info, count, confirmed, lease = ARGV[1], ARGV[2], tonumber(ARGV[3]), tonumber(ARGV[4]), ARGV[5]
local time = redis.call("TIME")
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local own = cjson.decode(redis.call("HGET", KEYS[1], id) or '{"beat":0,"expires":0}')
if confirmed > 0 and (own.expires <= now or own.beat < confirmed) then
  redis.call("HDEL", KEYS[1], id)
  return false
end
local text = cjson.encode({
  id = id, notice = info, beat = count, joined = own.joined or now, seen = now, expires = now + lease })
local isFull = type(redis.pcall("HSET", KEYS[1], id, text)) == "table"
if isFull then
  -- A full Redis lets a script write once it has deleted something. Any other refusal is raised again here.
  redis.call("HDEL", KEYS[1], id)
  redis.call("HSET", KEYS[1], id, text)
end
redis.call("PEXPIRE", KEYS[1], lease)
local reply = { { now, isFull and 1 or 0 } }
for index = 2, #KEYS do
  reply[index] = {}
  for _, text in ipairs(redis.call("HVALS", KEYS[index])) do
    local entry = cjson.decode(text)
    if entry.expires > now then table.insert(reply[index], text) else redis.call("HDEL", KEYS[index], entry.id) end
  end
end
return reply`;

export type Participant<Info> = Info & { id: string; silentMs: number };

/** The holders of leases, oldest first. */
export interface Participants {
  runs: Participant<RunInfo>[];
  /** Empty when an agent asks, as agents need not know of each other. */
  agents: Participant<AgentInfo>[];
}

/** A coordinator's or an agent's entry in Redis, which lasts as long as it is renewed. */
export class Lease<Info extends RunInfo | AgentInfo> {
  readonly id: string = randomUUID();
  /** What to add to a time of this machine to get Redis's. */
  clockOffsetMs = 0;
  /** Whether Redis was at `maxmemory` at the last renewal. */
  isRedisFull = false;
  private lastLogged = "";
  private sent = 0;
  private confirmed = 0;
  private confirmedSentAt = performance.now();

  static run(redis: Redis): Lease<RunInfo> {
    return new Lease(redis, [RUNS, RUNS, AGENTS], RUN_LEASE_MS);
  }

  static agent(redis: Redis): Lease<AgentInfo> {
    return new Lease(redis, [AGENTS, RUNS], AGENT_LEASE_MS);
  }

  private constructor(
    private readonly redis: Redis,
    private readonly keys: [own: string, ...listed: string[]],
    private readonly leaseMs: number,
  ) {}

  /** The time since the last answered renewal was sent. The lease may have begun that early. */
  get silentMs(): number {
    return performance.now() - this.confirmedSentAt;
  }

  /**
   * Renews the lease, and lists the participants. Resolves with undefined if the entry was lost, and so
   * perhaps other data too. The next renewal makes a new entry.
   */
  async renew(info: Info): Promise<Participants | undefined> {
    const { redis, keys } = this;
    const [count, sentAt] = [++this.sent, performance.now()];
    const text = JSON.stringify(info);
    if (text !== this.lastLogged) debug?.(`announces in ${keys[0]}`, info);
    this.lastLogged = text;
    const values = [this.id, text, count, this.confirmed, this.leaseMs];
    const reply = await redis.eval(RENEW, keys.length, ...keys, ...values);
    this.confirmed = reply ? count : 0;
    if (!reply) return undefined;
    const [[serverTime, isFull], runs, agents = []] = reply as [[number, number], string[], string[]?];
    this.isRedisFull = isFull === 1;
    const offset = serverTime - now();
    this.clockOffsetMs = Math.abs(offset) > performance.now() - sentAt + CLOCK_TOLERANCE_MS ? offset : 0;
    this.confirmedSentAt = sentAt;
    return { runs: participantsOf(runs, serverTime), agents: participantsOf(agents, serverTime) };
  }

  async release(): Promise<void> {
    await this.redis.hdel(this.keys[0], this.id);
  }
}

function participantsOf<Info>(texts: string[], serverTime: number): Participant<Info>[] {
  return texts
    .map((text): { id: string; notice: string; joined: number; seen: number } => JSON.parse(text))
    .sort((a, b) => a.joined - b.joined || (a.id < b.id ? -1 : 1))
    .map(({ id, notice, seen }) => ({ ...JSON.parse(notice), id, silentMs: serverTime - seen }));
}

/**
 * Deletes the keys of all runs that have no lease. That is safe, as a run takes its lease before it writes a
 * key.
 */
export async function deleteKeysOfEndedRuns(redis: Redis): Promise<void> {
  for await (const found of redis.scanStream({ match: `${RUN_KEYS}*`, count: 1000 })) {
    const keys: string[] = found;
    if (keys.length === 0) continue;
    const living = new Set(await redis.hkeys(RUNS));
    const dead = keys.filter((key) => !living.has(key.slice(RUN_KEYS.length).split(":")[0] as string));
    if (dead.length > 0) await redis.unlink(dead);
  }
}

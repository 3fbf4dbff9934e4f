import { randomUUID } from "node:crypto";
import type { Redis } from "ioredis";
import type { Artifact } from "../results/results.js";
import { type AgentResult, prefixOf, type ResultReference } from "./protocol.js";

/** Heartbeats share the connection, so nothing may hold it for long. */
const CHUNK_BYTES = 256 * 1024;
/** BullMQ copies a job's return value into its stream of events, so only a small one travels that way. */
const INLINE_LENGTH = 4096;

/** Named blobs in one Redis hash. Writing one again does no harm, as happens after a reconnect. */
export class Blobs {
  constructor(
    private readonly redis: Redis,
    readonly key: string,
  ) {}

  async put(name: string, bytes: Buffer): Promise<void> {
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES)
      await this.redis.hset(this.key, `${name}:${at}`, bytes.subarray(at, at + CHUNK_BYTES));
    await this.redis.hset(this.key, name, bytes.length);
  }

  async get(name: string): Promise<Buffer> {
    const bytes = Buffer.alloc(Number(String(await this.field(name))));
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES)
      (await this.field(`${name}:${at}`)).copy(bytes, at);
    return bytes;
  }

  putJson(name: string, value: unknown): Promise<void> {
    return this.put(name, Buffer.from(JSON.stringify(value)));
  }

  async getJson<T>(name: string): Promise<T> {
    return JSON.parse(String(await this.get(name)));
  }

  async remove(): Promise<void> {
    await this.redis.unlink(this.key);
  }

  private async field(name: string): Promise<Buffer> {
    const value = await this.redis.hgetBuffer(this.key, name);
    if (value === null) throw new Error(`the key ${this.key} has lost data`);
    return value;
  }
}

/**
 * Each execution gets a key of its own, and only one reference can complete a job. So when a script runs
 * twice, the artifacts of the two cannot mix.
 */
export async function storeResult<Result extends AgentResult>(
  redis: Redis,
  runId: string,
  result: Result,
  readArtifact: (index: number) => Promise<Buffer>,
): Promise<ResultReference<Result>> {
  if (result.artifacts.length === 0 && JSON.stringify(result).length <= INLINE_LENGTH) return { result };
  const blobs = new Blobs(redis, `${prefixOf(runId)}:blobs:${randomUUID()}`);
  try {
    for (const index of result.artifacts.keys()) await blobs.put(String(index), await readArtifact(index));
    await blobs.putJson("result", result);
  } catch (error) {
    // In a full Redis, two halves of results could block each other for ever.
    await blobs.remove();
    throw error;
  }
  return { key: blobs.key };
}

/** Passes artifacts on one at a time, so that memory does not grow with their number. Then deletes them. */
export async function fetchResult<Result extends AgentResult>(
  redis: Redis,
  reference: ResultReference<Result>,
  onArtifact: (artifact: Artifact) => void,
): Promise<Result> {
  if ("result" in reference) return reference.result;
  const blobs = new Blobs(redis, reference.key);
  const result = await blobs.getJson<Result>("result");
  for (const [index, artifact] of result.artifacts.entries())
    onArtifact({ ...artifact, data: await blobs.get(String(index)) });
  await blobs.remove();
  return result;
}

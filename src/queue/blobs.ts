import { randomUUID } from "node:crypto";
import type { Redis } from "ioredis";
import type { Artifact } from "../results/results.js";
import { type AgentResult, prefixOf, type ResultReference } from "./protocol.js";

/** Blobs travel in chunks of this size, as heartbeats share the connection and must not wait long. */
const CHUNK_BYTES = 256 * 1024;
/**
 * The longest result that travels as a job's return value. BullMQ copies that value into its stream of
 * events.
 */
const INLINE_LENGTH = 4096;

/** Named blobs in one Redis hash. A blob may be written twice, as happens after a reconnect. */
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
 * Stores a result with its artifacts, and returns the reference to it. Each call uses a new key, so the
 * artifacts cannot mix when two agents run the same job.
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
    // The partial result is removed: in a full Redis, two partial results could block each other for ever.
    await blobs.remove();
    throw error;
  }
  return { key: blobs.key };
}

/**
 * Reads a stored result, and deletes it. Artifacts are passed on one at a time, so that memory does not grow
 * with their number.
 */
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

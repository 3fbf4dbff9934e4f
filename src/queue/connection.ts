import { isIP } from "node:net";
import { Redis, type RedisOptions } from "ioredis";
import { readRegularFile } from "../files/read-file.js";
import type { QueueAccess } from "../options/run-options.js";
import { withoutCredentials } from "../scheduler/script-settings.js";
import { describeError, errorCode, UserError } from "../text/errors.js";

const CONNECT_MS = 10_000;
const RECONNECT_MS = 250;
/** A connection that is silent for this long is dropped and made again. */
const SOCKET_SILENCE_MS = 15_000;
const MAX_CA_BYTES = 16 * 1024 * 1024;
const OLDEST_REDIS = 6;

export interface Connection {
  redis: Redis;
  /** The URL without credentials: the only form that may be shown. */
  address: string;
}

/**
 * Parses the queue's URL. No message repeats the URL, because a mistyped one may have its password anywhere.
 */
export function redisOptionsOf({ queue = "", queueCa }: QueueAccess): RedisOptions {
  const malformed = new UserError(
    "the queue's URL must look like redis://[[USER]:PASSWORD@]HOST[:PORT][/DB], or rediss://... for TLS; " +
      "percent-encode any / ? # or % in a password",
  );
  if (!/^rediss?:\/\/([^/?#]*@)?[^/?#@]+(\/\d*)?$/i.test(queue) || !URL.canParse(queue)) throw malformed;
  const url = new URL(queue);
  const decode = (text: string): string | undefined => {
    try {
      return decodeURIComponent(text) || undefined;
    } catch {
      throw malformed;
    }
  };
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const isSecure = url.protocol === "rediss:";
  if (queueCa !== undefined && !isSecure) throw new UserError("--queue-ca needs a rediss:// URL");
  return {
    host,
    port: Number(url.port || 6379),
    db: Number(url.pathname.slice(1)),
    username: decode(url.username),
    password: decode(url.password),
    tls: isSecure ? { ca: queueCa && readCa(queueCa), servername: isIP(host) ? undefined : host } : undefined,
  };
}

function readCa(file: string): Buffer {
  let pem: Buffer;
  try {
    pem = readRegularFile(file, MAX_CA_BYTES);
  } catch (error) {
    throw new UserError(`--queue-ca: cannot read ${file}: ${describeError(error)}`);
  }
  if (pem.includes("-----BEGIN CERTIFICATE-----")) return pem;
  throw new UserError(`--queue-ca: ${file} holds no certificate in PEM form`);
}

/** Connects to Redis, or throws. Once connected, it reconnects for ever, and commands wait meanwhile. */
export async function connect(access: QueueAccess, warn: (text: string) => void): Promise<Connection> {
  const options = redisOptionsOf(access);
  const address = withoutCredentials(access.queue ?? "");
  const redis = new Redis({
    ...options,
    maxRetriesPerRequest: null,
    retryStrategy: () => RECONNECT_MS,
    socketTimeout: SOCKET_SILENCE_MS,
    disconnectTimeout: 0,
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    const info = await new Promise<string>((resolve, reject) => {
      timer = setTimeout(() => reject(new Error(`no answer within ${CONNECT_MS / 1000} s`)), CONNECT_MS);
      // This listener stays, and swallows later errors: both sides notice those as unanswered heartbeats.
      redis.on("error", reject).once("close", () => reject(new Error("the connection was closed")));
      redis.info().then(resolve, reject);
    });
    checkServer(info, warn);
    return { redis, address };
  } catch (error) {
    redis.disconnect();
    throw new UserError(`cannot use Redis at ${address}: ${explain(error, options)}`);
  } finally {
    clearTimeout(timer);
  }
}

function checkServer(info: string, warn: (text: string) => void): void {
  const field = (name: string): string => new RegExp(`^${name}:(.*)$`, "m").exec(info)?.[1] ?? "";
  const version = field("redis_version");
  if (Number.parseInt(version, 10) < OLDEST_REDIS)
    throw new Error(`it is version ${version}, and mrl needs ${OLDEST_REDIS} or later`);
  if (field("cluster_enabled") === "1") throw new Error("it is a cluster, and mrl needs a single server");
  if (field("role") === "slave") throw new Error("it is a read-only replica");
  if (Number(field("maxmemory")) > 0 && field("maxmemory_policy") !== "noeviction")
    warn(
      "Redis may drop keys when it is full, and scripts with them; set its maxmemory-policy to noeviction.",
    );
}

function explain(error: unknown, { tls, password }: RedisOptions): string {
  // For a host with several addresses, Node throws an AggregateError that has no message of its own.
  const cause = describeError(error instanceof AggregateError ? error.errors[0] : error);
  if (/^(WRONGPASS|NOAUTH)/.test(cause)) {
    return password === undefined
      ? "it wants a password; give it as redis://:PASSWORD@HOST, best in MRL_QUEUE_URL"
      : "the password or user name is wrong";
  }
  if (/SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)/.test(errorCode(error) ?? ""))
    return `its certificate is not trusted (${cause}); name your CA with --queue-ca`;
  if (!/no answer|closed|reset|disconnected|wrong version number/.test(cause)) return cause;
  return `${cause}; if it ${tls ? "has no TLS, use redis://" : "wants TLS, use rediss://"}`;
}

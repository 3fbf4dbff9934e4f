import type { Shard } from "../results.js";
import { DEFAULT_QUEUE_WAIT_SECONDS, type QueueAccess } from "../scheduler/options.js";
import { type Flag, flag, refuse } from "./flags.js";

const MAX_SHARDS = 10_000;

const shard: Flag<Shard> = {
  help: "run part I of N of the suite; `mrl merge` joins the parts",
  placeholder: "I/N",
  parse(value, where) {
    const [index = 0, total = 0] = /^(\d+)\/(\d+)$/.exec(String(value))?.slice(1).map(Number) ?? [];
    if (index >= 1 && index <= total && total <= MAX_SHARDS) return { index, total };
    return refuse(where, `I/N, such as 2/4, with I from 1 to N and N at most ${MAX_SHARDS}`, value);
  },
};

export const SHARD_FLAG = { shard };

export const QUEUE_ACCESS_FLAGS = {
  queue: flag.text("URL", "the Redis that joins runs and agents, redis:// or rediss:// (MRL_QUEUE_URL)"),
  queueCa: flag.path("FILE", "the private CA that signed Redis's certificate"),
};

export const QUEUE_FLAGS = {
  ...QUEUE_ACCESS_FLAGS,
  root: flag.path("DIR", "the folder that is sent to agents (the scripts' common folder)"),
  queueWait: flag.seconds(
    `stop after this long without Redis or a fitting agent (${DEFAULT_QUEUE_WAIT_SECONDS})`,
  ),
};

/** Removes it there, so that the programs which scripts start cannot print the password into a report. */
export function takeQueueFromEnvironment(): Pick<QueueAccess, "queue"> {
  const queue = process.env.MRL_QUEUE_URL;
  delete process.env.MRL_QUEUE_URL;
  return queue ? { queue } : {};
}

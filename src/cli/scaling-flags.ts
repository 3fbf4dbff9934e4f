import type { Shard } from "../scheduler/options.js";
import { type Flag, refuse } from "./flags.js";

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

import { createHash } from "node:crypto";
import path from "node:path";
import TinyQueue from "tinyqueue";
import {
  absolutePath,
  type ResultName,
  resultPath,
  type Shard,
  type ShardedSuite,
  titleOf,
} from "../results/results.js";
import { commonFolder } from "./common-folder.js";

/**
 * Deals the scripts and cases out in turn, in the order of their names. A hash of each name would keep a script in
 * its shard as the suite grows, but leaves the shards of a few slow scripts very uneven. With `durationOf`, the
 * shards are balanced by time instead.
 */
export function takeShard<Name extends ResultName>(
  cwd: string,
  all: readonly Name[],
  { index, total }: Shard,
  durationOf?: (script: Name) => number,
): { scripts: Name[]; suite: ShardedSuite } {
  const base = commonFolder(all.map((script) => path.dirname(absolutePath(cwd, script.path)))) ?? cwd;
  // Shards must agree on the order, whatever their checkout's place, their locale or their spelling of
  // accents.
  const nameOf = (script: Name): string =>
    titleOf({ ...script, path: resultPath(base, absolutePath(cwd, script.path)) }).normalize("NFC");
  const named = all
    .map((script) => ({ script, name: nameOf(script) }))
    .sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
  const balanced =
    durationOf &&
    balance(
      named.map(({ script }) => durationOf(script)),
      total,
    );
  return {
    scripts: named
      .filter((_, at) => (balanced?.[at] ?? at % total) === index - 1)
      .map(({ script }) => script),
    suite: {
      fingerprint: createHash("sha256")
        .update(JSON.stringify(named.map(({ name }) => name)))
        .digest("hex"),
      ...(balanced && { split: createHash("sha256").update(balanced.join()).digest("hex") }),
      size: all.length,
      folder: resultPath(cwd, base),
    },
  };
}

/** Gives each script's shard, from 0. The longest goes first, each to the shard that has the least work so far. */
function balance(durations: readonly number[], total: number): number[] {
  const loads = new TinyQueue(
    Array.from({ length: total }, (_, shard) => ({ shard, load: 0 })),
    (a, b) => a.load - b.load || a.shard - b.shard,
  );
  const shards = durations.map(() => 0);
  for (const [at, duration] of [...durations.entries()].sort(([, a], [, b]) => b - a)) {
    const { shard, load } = loads.pop() as { shard: number; load: number };
    shards[at] = shard;
    loads.push({ shard, load: load + duration });
  }
  return shards;
}

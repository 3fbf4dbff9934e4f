import type { Shard, ShardedSuite } from "../results/results.js";
import { UserError } from "../text/errors.js";
import { plural } from "../text/format.js";
import { listRuns, type Run } from "./runs.js";
import type { Store } from "./store.js";
import { explainStoreError } from "./store-error.js";

/** One shard's run, in its own database. */
export interface ShardRun {
  store: Store;
  run: Run;
  shard: Shard;
  suite: ShardedSuite;
}

/** All shards of one split, in order. */
export type ShardSet = [ShardRun, ...ShardRun[]];

const NAMED_SHARDS = 20;

export const shardName = ({ index, total }: Shard): string => `${index}/${total}`;

/**
 * The newest shard in a database. Older ones never count, as last night's could stand in for one that is
 * missing today. This begins a read transaction, so the data stays consistent even if the shard is still
 * running.
 */
export function newestShard(store: Store): ShardRun {
  try {
    store.db.exec("BEGIN");
    const run = listRuns(store, { kind: "scripts" }).find(({ options }) => options.suite !== undefined);
    if (!run) throw new UserError(`the database ${store.file} holds no run made with --shard`);
    return { store, run, shard: run.options.shard as Shard, suite: run.options.suite as ShardedSuite };
  } catch (error) {
    throw explainStoreError(error, store.file);
  }
}

/** Throws unless these are all shards of one split, each of them once. */
export function completeSet(shards: readonly ShardRun[]): ShardSet {
  const set = shards.toSorted((a, b) => a.shard.index - b.shard.index) as ShardSet;
  const [first] = set;
  for (const other of set) checkSameSplit(first, other);

  const files: string[][] = Array.from({ length: first.shard.total }, () => []);
  for (const { shard, store } of set) files[shard.index - 1]?.push(store.file);
  const problems = files.flatMap((holders, at) => {
    const name = `shard ${shardName({ index: at + 1, total: files.length })}`;
    if (holders.length === 0) return [`${name} is missing`];
    return holders.length > 1 ? [`${name} is repeated (${holders.join(", ")})`] : [];
  });
  if (problems.length === 0) return set;
  const more = problems.length > NAMED_SHARDS ? `, and ${problems.length - NAMED_SHARDS} more` : "";
  throw new UserError(
    `${problems.slice(0, NAMED_SHARDS).join(", ")}${more}. Nothing was merged. Name one database for each ` +
      "shard: only the newest shard in a database counts.",
  );
}

function checkSameSplit(a: ShardRun, b: ShardRun): void {
  const both = `${a.store.file} and ${b.store.file}`;
  if (a.shard.total !== b.shard.total) {
    const names = `shard ${shardName(a.shard)} and shard ${shardName(b.shard)}`;
    throw new UserError(`${both} are of different splits: ${names}. Nothing was merged.`);
  }
  if (a.suite.fingerprint === b.suite.fingerprint) {
    if (a.suite.split === b.suite.split) return;
    throw new UserError(
      `${both} split the suite differently. Nothing was merged. Every shard needs the same --durations.`,
    );
  }
  const difference =
    a.suite.size === b.suite.size
      ? "their scripts have different names"
      : `${plural(a.suite.size, "script")} against ${b.suite.size}`;
  throw new UserError(
    `${both} are shards of different suites: ${difference}. Nothing was merged. Every shard needs the same ` +
      "scripts, paths, --tag and --exclude.",
  );
}

import path from "node:path";
import { plural } from "../format.js";
import type { ResultName, Shard, ShardedSuite } from "../results.js";
import type { Run } from "../store/runs.js";
import { discoverScripts } from "./discover.js";
import type { Config } from "./option-table.js";

/** The options that a run is stored with. */
export interface RunOptions extends Config {
  /** The folder that its paths start at. The current one by default. */
  cwd?: string;
  shard?: Shard;
  suite?: ShardedSuite;
  /** The run that began a chain of reruns. */
  rerunOf?: number;
}

/** What is to run, and how: a new run, or the rest of a stored one. */
export interface Work {
  names: readonly ResultName[];
  options: RunOptions;
  resumes?: Run;
}

/** A sentence for the user. */
export type Notify = (text: string) => void;

export const folderOf = ({ cwd = "." }: RunOptions): string => path.resolve(cwd);

/** A new run of all that `options` select. */
export async function selectWork(options: RunOptions, notify?: Notify): Promise<Work> {
  const cwd = folderOf(options);
  const all = (await discoverScripts(cwd, options)).map((script) => ({ path: script }));
  const { shard } = options;
  if (!shard) return { names: all, options };
  const { takeShard } = await import("./shard.js");
  const { scripts: names, suite } = takeShard(cwd, all, shard);
  notify?.(`Shard ${shard.index}/${shard.total}: ${names.length} of ${plural(all.length, "script")}.`);
  return { names, options: { ...options, suite } };
}

import path from "node:path";
import type { Config } from "../options/run-options.js";
import type { ResultName, Shard, ShardedSuite } from "../results/results.js";
import type { Run } from "../store/runs.js";
import { plural } from "../text/format.js";
import { discoverScripts } from "./discover.js";
import { scriptSettings } from "./script-settings.js";
import { SuiteInputs } from "./suite-inputs.js";

/**
 * Reading every header would add an eighth to a run of small scripts. So the headers of a larger suite are
 * read only when a worker meets the first that has cases or set-ups.
 */
const MOST_SCRIPTS_TO_READ_FIRST = 500;

/** The options that a run is stored with. */
export interface RunOptions extends Config {
  /** The folder that the run's paths start at. The current one by default. */
  cwd?: string;
  case?: string[];
  shard?: Shard;
  suite?: ShardedSuite;
  /** The run that began a chain of reruns. */
  rerunOf?: number;
  /** The run is a round of `--watch`, with only those scripts of its suite that had changed. */
  isPartial?: boolean;
}

/** What is to run, and how: a new run, or the rest of a stored one. */
export interface Work {
  names: readonly ResultName[];
  options: RunOptions;
  inputs: SuiteInputs;
  resumes?: Run;
}

/** A sentence for the user. */
export type Notify = (text: string) => void;

export const folderOf = ({ cwd = "." }: RunOptions): string => path.resolve(cwd);

/** The work of a new run of these scripts, each replaced by its cases if the headers are read now. */
export async function workOf(names: readonly ResultName[], options: RunOptions): Promise<Work> {
  const inputs = new SuiteInputs(scriptSettings(options));
  const canWait =
    names.length > MOST_SCRIPTS_TO_READ_FIRST &&
    !(options.queue ?? options.shard ?? options.case) &&
    names.every((name) => name.case === undefined);
  if (canWait) return { names, options, inputs };
  await inputs.read(names);
  return { names: inputs.expand(names), options, inputs };
}

/**
 * Keeps the cases that `--case` selects, and the scripts whose cases cannot be read, as one of those might
 * match.
 */
export async function withSelectedCases(work: Work, mayMiss = false): Promise<Work> {
  const { options, inputs } = work;
  if (!options.case) return work;
  const { selectCases } = await import("./case-filter.js");
  const isFaulty = (name: ResultName): boolean =>
    name.case === undefined && Boolean(inputs.inputOf(name)?.outcome);
  const all = work.names.flatMap((name) => name.case ?? []);
  const selected = selectCases(all, options.case, mayMiss || work.names.some(isFaulty));
  const names = work.names.filter((name) =>
    name.case === undefined ? isFaulty(name) : selected.has(name.case),
  );
  return { ...work, names };
}

/** A new run of all that `options` select. */
export async function selectWork(options: RunOptions, notify?: Notify): Promise<Work> {
  const cwd = folderOf(options);
  const scripts = (await discoverScripts(cwd, options, notify)).map((script) => ({ path: script }));
  const work = await withSelectedCases(await workOf(scripts, options));
  const { shard } = options;
  if (!shard) return work;
  const { takeShard } = await import("./shard.js");
  const { scripts: names, suite } = takeShard(cwd, work.names, shard);
  notify?.(`Shard ${shard.index}/${shard.total}: ${names.length} of ${plural(work.names.length, "script")}.`);
  return { ...work, names, options: { ...options, suite } };
}

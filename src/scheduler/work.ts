import path from "node:path";
import type { Config } from "../options/run-options.js";
import { type ResultName, resultPath, type Shard, type ShardedSuite } from "../results/results.js";
import type { Run } from "../store/runs.js";
import { UserError } from "../text/errors.js";
import { plural } from "../text/format.js";
import { discoverScripts } from "./discover.js";
import { randomSeed } from "./order.js";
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
  durations?: string;
  repeat?: number;
  combine?: boolean;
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

/** The seed of `--shuffle`, once `withSeed` has chosen one. */
export const seedOf = ({ shuffle }: RunOptions): number | undefined =>
  typeof shuffle === "number" ? shuffle : undefined;

/** Chooses the seed that a plain `--shuffle` leaves open. */
export const withSeed = (options: RunOptions): RunOptions =>
  options.shuffle === true ? { ...options, shuffle: randomSeed() } : options;

/** The work of a new run of these scripts, each replaced by its cases if the headers are read now. */
export async function workOf(names: readonly ResultName[], options: RunOptions): Promise<Work> {
  const inputs = new SuiteInputs(scriptSettings(options));
  const canWait =
    names.length > MOST_SCRIPTS_TO_READ_FIRST &&
    !(options.queue ?? options.shard ?? options.case) &&
    seedOf(options) === undefined &&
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

/** The scripts that `options` select. That of `--after` is not among them, even if it lies in the suite's folder. */
export async function suiteScripts(options: RunOptions, notify?: Notify): Promise<string[]> {
  const cwd = folderOf(options);
  const found = await discoverScripts(cwd, options, notify);
  if (options.after === undefined) return found;
  const after = resultPath(cwd, path.resolve(cwd, options.after));
  const scripts = found.filter((script) => script !== after);
  if (scripts.length === 0) throw new UserError("no script is left beside that of --after");
  return scripts;
}

/** A new run of all that `options` select. */
export async function selectWork(options: RunOptions, notify?: Notify): Promise<Work> {
  const cwd = folderOf(options);
  const scripts = (await suiteScripts(options, notify)).map((script) => ({ path: script }));
  const work = await withSelectedCases(await workOf(scripts, options));
  const { shard } = options;
  if (!shard) return work;
  const { takeShard } = await import("./shard.js");
  const durationOf =
    options.durations === undefined
      ? undefined
      : (await import("./durations.js")).readDurations(cwd, options.durations, work.names, notify);
  const { scripts: names, suite } = takeShard(cwd, work.names, shard, durationOf);
  notify?.(`Shard ${shard.index}/${shard.total}: ${names.length} of ${plural(work.names.length, "script")}.`);
  return { ...work, names, options: { ...options, suite } };
}

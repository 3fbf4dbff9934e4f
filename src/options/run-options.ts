// The options of a run of scripts. Those of CONFIG_OPTIONS and CALL_OPTIONS are flags of `mrl run` and options
// of `runSuite`; the table that holds an option decides which other commands take it.

import { isVariableName } from "../interpreter/analysis/variables.js";
import { HIGHEST_STRICT_LEVEL } from "../interpreter/warnings/warning.js";
import type { Shard } from "../results/results.js";
import { TRACE_MODES } from "../results/trace.js";
import { type Given, type Option, option, refuse, wholeNumber } from "./option.js";
import { DB_OPTION, REPORT_OPTIONS } from "./output-options.js";

export const DEFAULT_TIMEOUT_SECONDS = 300;
export const DEFAULT_MEMORY_MB = 2048;
export const DEFAULT_QUEUE_WAIT_SECONDS = 30;
const MAX_SHARDS = 10_000;

/** What a script is compiled with. `mrl check`, `exec` and `run` take these. */
export const COMPILE_OPTIONS = {
  var: option.pairs("NAME=VALUE", "set $$NAME in every script", (name) =>
    isVariableName(name.replace(/^\$\$/, "")),
  ),
  secret: option.list("NAME", "set $$NAME from the environment, and mask its value", isVariableName),
  folder: option.pairs("NAME=DIR", "set the folder behind ?NAME", (name) => /^\??[\w-]+$/.test(name)),
  strict: option.switch("a script with a warning of level 1 does not pass"),
  strictLevel: option.count(
    "a script with a warning up to this level does not pass",
    1,
    HIGHEST_STRICT_LEVEL,
  ),
};

/** What one script runs with. `mrl exec` and `run` take these, and a rerun inherits them. */
export const SCRIPT_OPTIONS = {
  ...COMPILE_OPTIONS,
  timeout: option.seconds(`time limit of a script without '@timeout (${DEFAULT_TIMEOUT_SECONDS})`),
  memory: option.count(`memory limit of a worker in MiB (${DEFAULT_MEMORY_MB})`, 32, 1024 * 1024),
  noDesktop: option.switch("skip scripts that need the desktop"),
  updateBaselines: option.switch("let TST.Image and TST.File write their baselines"),
};

/** Which scripts count. `mrl check` and `run` take these. */
export const SELECTION_OPTIONS = {
  tag: option.list("TAG", "only scripts with this '@tag, or another given one"),
  requireTag: option.list("TAG", "only scripts with this '@tag, and every other given one"),
  excludeTag: option.list("TAG", "leave out scripts with this '@tag"),
  exclude: option.list("GLOB", "leave out matching scripts and folders"),
};

const shuffle: Option<number | boolean> = {
  help: "start the scripts in a random order; the same seed gives the same order",
  placeholder: "[SEED]",
  optionalValue: /^\d+$/,
  schema: { type: ["boolean", "integer"], minimum: 0 },
  parse(value, where) {
    const given = [value].flat().at(-1);
    return typeof given === "boolean" ? given : given === "" || wholeNumber(given, where);
  },
};

/** How `mrl run` spreads, repeats and stops its scripts. */
export const SCHEDULER_OPTIONS = {
  workers: option.count("threads in the pool (one a processor)", 1, 256),
  concurrency: option.count(
    "scripts under way at once in the pool, for those that wait (one a worker)",
    1,
    2000,
  ),
  desktops: option.count("Linux: use N private desktops instead of yours", 1, 64),
  retries: option.count("repeat a failed script without '@retries up to N times (0)", 0, 9999),
  retryDelay: option.seconds("wait this long before each retry", { orZero: true }),
  failOnFlaky: option.switch("a script that passes only on a retry has failed"),
  shuffle,
  maxFailures: option.count("stop after N scripts have failed", 1),
  maxDuration: option.seconds("stop after this long"),
  after: option.path("FILE", "run this script after the reports, with $$VERDICT, $$SUMMARY and $$REPORT"),
  trace: option.choice(TRACE_MODES, "keep the last statements of these attempts, for the report (off)"),
};

/** How `mrl run` and `agent` reach the queue. */
export const QUEUE_ACCESS_OPTIONS = {
  queue: option.text("URL", "the Redis that joins runs and agents, redis:// or rediss:// (MRL_QUEUE_URL)"),
  queueCa: option.path("FILE", "the private CA that signed Redis's certificate"),
};

export const QUEUE_OPTIONS = {
  ...QUEUE_ACCESS_OPTIONS,
  root: option.path("DIR", "the folder that is sent to agents (the scripts' common folder)"),
  queueWait: option.seconds(
    `stop after this long without Redis or a fitting agent (${DEFAULT_QUEUE_WAIT_SECONDS})`,
  ),
};

const shard: Option<Shard> = {
  help: "run part I of N of the suite; `mrl merge` joins the parts",
  placeholder: "I/N",
  parse(value, where) {
    const [index = 0, total = 0] = /^(\d+)\/(\d+)$/.exec(String(value))?.slice(1).map(Number) ?? [];
    if (index >= 1 && index <= total && total <= MAX_SHARDS) return { index, total };
    return refuse(where, `I/N, such as 2/4, with I from 1 to N and N at most ${MAX_SHARDS}`, value);
  },
};

/** These belong to one call, so the config file has none of them. */
export const CALL_OPTIONS = {
  case: option.list("PATTERN", "only the cases with such a name; * and ? are wildcards"),
  resume: option.switch("continue the last unfinished run, with its own options"),
  rerunFailed: option.switch("run what failed or did not run last time"),
  combine: option.switch("with --rerun-failed: report the whole suite, with the new results laid over it"),
  repeat: option.count("run each script up to N times in a row, until it fails", 1, 1_000_000),
  shard,
  durations: option.path("FILE", "a JSON report, by whose times --shard balances"),
};

/** What a suite runs with, apart from where its results go. */
export const SUITE_OPTIONS = {
  ...SELECTION_OPTIONS,
  ...SCHEDULER_OPTIONS,
  ...SCRIPT_OPTIONS,
  ...QUEUE_OPTIONS,
};

/** On the command line, the paths are the arguments. */
export const PATHS_OPTION = { paths: option.list("PATH", "what to run or check when no path is given") };

/** What mrl.config.json may hold. */
export const CONFIG_OPTIONS = { ...PATHS_OPTION, ...SUITE_OPTIONS, ...DB_OPTION, ...REPORT_OPTIONS };

export type Config = Given<typeof CONFIG_OPTIONS>;

interface InFolder {
  /** The folder that relative paths start at. The current one by default. */
  cwd?: string;
}

/** How each script runs. The names are those of the flags. */
export interface ScriptOptions extends Given<typeof SCRIPT_OPTIONS>, Pick<Config, "trace">, InFolder {}
export type Selection = Given<typeof PATHS_OPTION & typeof SELECTION_OPTIONS>;
export type QueueAccess = Given<typeof QUEUE_ACCESS_OPTIONS>;
export interface SuiteOptions extends Given<typeof PATHS_OPTION & typeof SUITE_OPTIONS>, InFolder {}

/** `given` over `defaults`. Variables, secrets and folders are merged by name, and `html` undoes `noHtml`. */
export function override<T extends Config>(defaults: Config, given: T): Config & T {
  const secret = [...new Set([...(defaults.secret ?? []), ...(given.secret ?? [])])];
  return {
    ...defaults,
    ...(given.html !== undefined && { noHtml: false }),
    ...given,
    var: { ...defaults.var, ...given.var },
    folder: { ...defaults.folder, ...given.folder },
    ...(secret.length > 0 && { secret }),
  };
}

// The options of a run. The flags, the config file, its schema and the library are all checked by these.

import { isVariableName } from "../interpreter/analysis/variables.js";
import type { Shard } from "../results/results.js";
import { TRACE_MODES } from "../worker/protocol.js";
import { type Given, type Option, type Options, option, refuse } from "./option-kinds.js";
import {
  DEFAULT_DB,
  DEFAULT_MEMORY_MB,
  DEFAULT_QUEUE_WAIT_SECONDS,
  DEFAULT_TIMEOUT_SECONDS,
} from "./options.js";

export const DEFAULT_HTML = ".mrl/report";
const MAX_SHARDS = 10_000;

export const COMPILE_OPTIONS = {
  var: option.pairs("NAME=VALUE", "set $$NAME in every script", (name) =>
    isVariableName(name.replace(/^\$\$/, "")),
  ),
  secret: option.list("NAME", "set $$NAME from the environment, and mask its value", isVariableName),
  folder: option.pairs("NAME=DIR", "set the folder behind ?NAME", (name) => /^\??[\w-]+$/.test(name)),
  strict: option.switch("a script with a warning does not pass"),
};

export const SCRIPT_OPTIONS = {
  ...COMPILE_OPTIONS,
  timeout: option.seconds(`time limit of a script without '@timeout (${DEFAULT_TIMEOUT_SECONDS})`),
  memory: option.count(`memory limit of a worker in MiB (${DEFAULT_MEMORY_MB})`, 32, 1024 * 1024),
  noDesktop: option.switch("skip scripts that need the desktop"),
  updateBaselines: option.switch("let TST.Image and TST.File write their baselines"),
};

export const SELECTION_OPTIONS = {
  tag: option.list("TAG", "only scripts with this '@tag, or another given one"),
  exclude: option.list("GLOB", "leave out matching scripts and folders"),
};

export const SCHEDULER_OPTIONS = {
  workers: option.count("threads in the pool (one a processor)", 1, 256),
  desktops: option.count("Linux: use N private desktops instead of yours", 1, 64),
  retries: option.count("repeat a failed script without '@retries up to N times (0)", 0, 9999),
  maxFailures: option.count("stop after N scripts have failed", 1),
  maxDuration: option.seconds("stop after this long"),
  trace: option.choice(TRACE_MODES, "keep the last statements of these attempts, for the report (off)"),
};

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
  shard,
};

export const DB_OPTION = { db: option.path("FILE", `the database (${DEFAULT_DB})`) };

export const REPORT_OPTIONS = {
  html: option.path("DIR", `folder of the HTML report (${DEFAULT_HTML})`),
  noHtml: option.switch("write no HTML report"),
  json: option.path("FILE", "write a JSON report"),
  junit: option.path("FILE", "write a JUnit XML report"),
  markdown: option.path("FILE", "write a Markdown summary"),
  csv: option.path("FILE", "write a CSV report"),
};

/** What mrl.config.json may hold. */
export const CONFIG_OPTIONS = {
  paths: option.list("PATH", "what to run or check when no path is given"),
  ...SELECTION_OPTIONS,
  ...SCRIPT_OPTIONS,
  ...SCHEDULER_OPTIONS,
  ...QUEUE_OPTIONS,
  ...DB_OPTION,
  ...REPORT_OPTIONS,
};

export type Config = Given<typeof CONFIG_OPTIONS>;

/** For the library: those of `given` that `table` declares, checked as their flags would be. */
export function checkOptions<Table extends Options>(table: Table, given: object): Given<Table> {
  const entries = Object.entries(given)
    .filter(([name, value]) => value !== undefined && Object.hasOwn(table, name))
    .map(([name, value]) => [name, table[name]?.parse(value, `the option ${name}`)]);
  return Object.fromEntries(entries);
}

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

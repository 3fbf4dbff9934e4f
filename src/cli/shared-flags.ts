import { isVariableName } from "../interpreter/analysis/variables.js";
import { DEFAULT_DB, DEFAULT_MEMORY_MB, DEFAULT_TIMEOUT_SECONDS } from "../scheduler/options.js";
import { flag } from "./flags.js";
import { QUEUE_FLAGS } from "./scaling-flags.js";

export const DEFAULT_HTML = ".mrl/report";

export const COMPILE_FLAGS = {
  var: flag.pairs("NAME=VALUE", "set $$NAME in every script", (name) =>
    isVariableName(name.replace(/^\$\$/, "")),
  ),
  folder: flag.pairs("NAME=DIR", "set the folder behind ?NAME", (name) => /^\??[\w-]+$/.test(name)),
};

export const SCRIPT_FLAGS = {
  ...COMPILE_FLAGS,
  timeout: flag.seconds(`time limit of a script without '@timeout (${DEFAULT_TIMEOUT_SECONDS})`),
  memory: flag.count(`memory limit of a worker in MiB (${DEFAULT_MEMORY_MB})`, 32, 1024 * 1024),
  noDesktop: flag.switch("skip scripts that need the desktop"),
  updateBaselines: flag.switch("let TST.Image write its baselines"),
};

export const SELECTION_FLAGS = {
  tag: flag.list("TAG", "only scripts with this '@tag, or another given one"),
  exclude: flag.list("GLOB", "leave out matching scripts and folders"),
};

export const SCHEDULER_FLAGS = {
  workers: flag.count("threads in the pool (one a processor)", 1, 256),
  desktops: flag.count("Linux: use N private desktops instead of yours", 1, 64),
  retries: flag.count("repeat a failed script without '@retries up to N times (0)", 0, 9999),
  maxFailures: flag.count("stop after N scripts have failed", 1),
  maxDuration: flag.seconds("stop after this long"),
};

export const DB_FLAG = { db: flag.path("FILE", `the database (${DEFAULT_DB})`) };

export const REPORT_FLAGS = {
  html: flag.path("DIR", `folder of the HTML report (${DEFAULT_HTML})`),
  noHtml: flag.switch("write no HTML report"),
  json: flag.path("FILE", "write a JSON report"),
  junit: flag.path("FILE", "write a JUnit XML report"),
  markdown: flag.path("FILE", "write a Markdown summary"),
  csv: flag.path("FILE", "write a CSV report"),
};

/** What mrl.config.json may hold. */
export const CONFIG_FLAGS = {
  paths: flag.list("PATH", "what to run or check when no path is given"),
  ...SELECTION_FLAGS,
  ...SCRIPT_FLAGS,
  ...SCHEDULER_FLAGS,
  ...QUEUE_FLAGS,
  ...DB_FLAG,
  ...REPORT_FLAGS,
};

import path from "node:path";
import { UserError } from "../text/errors.js";
import { sealSecrets } from "../text/secrets.js";
import type { ScriptSettings, TraceMode } from "../worker/protocol.js";

/** How each script runs. The names are those of the flags. */
export interface ScriptOptions {
  /** The folder that relative paths start at. The current one by default. */
  cwd?: string;
  /** Seconds for each attempt; 300 by default. */
  timeout?: number;
  /** MiB for each worker; 2048 by default. */
  memory?: number;
  /** Variables that every script starts with, by name without the `$$`. */
  var?: Record<string, string>;
  /** Names of environment variables that every script gets as variables. Their values are masked. */
  secret?: string[];
  /** A script with a warning does not pass. */
  strict?: boolean;
  /** The folders behind `?name` paths. */
  folder?: Record<string, string>;
  /** Skip the scripts that need the desktop. */
  noDesktop?: boolean;
  updateBaselines?: boolean;
  /** Which attempts keep their last statements, as the artifact `trace.json`. */
  trace?: TraceMode;
}

export interface Selection {
  /** Files, folders and globs. */
  paths?: string[];
  exclude?: string[];
  /** Only the scripts with one of these tags. */
  tag?: string[];
}

export interface QueueAccess {
  /** A `redis://` or `rediss://` URL. With it, scripts run on that queue's agents. */
  queue?: string;
  /** A PEM file with the authority that signed Redis's certificate. */
  queueCa?: string;
}

export interface SuiteOptions extends ScriptOptions, Selection, QueueAccess {
  /** One for each processor by default. */
  workers?: number;
  /** Linux: run desktop scripts on this many private desktops instead of the user's. */
  desktops?: number;
  retries?: number;
  maxFailures?: number;
  /** Seconds. */
  maxDuration?: number;
  /** The folder that is sent to agents. The scripts' common folder by default. */
  root?: string;
  /** Seconds without Redis, or without a fitting agent, before the run stops; 30 by default. */
  queueWait?: number;
}

export const DEFAULT_DB = ".mrl/results.db";
export const DEFAULT_TIMEOUT_SECONDS = 300;
export const DEFAULT_MEMORY_MB = 2048;
export const DEFAULT_QUEUE_WAIT_SECONDS = 30;

export function withoutCredentials(url: string): string {
  return url.replace(/\/\/.*@/s, "//");
}

/** Those of `--var`, fit to be stored and sent: a secret within one is replaced by its name. */
export function sealedVariables({ var: given = {}, secret = [] }: ScriptOptions): Record<string, string> {
  const entries = Object.entries(given).map(([written, text]) => {
    const name = written.replace(/^\$\$/, "");
    if (secret.some((other) => other.toLowerCase() === name.toLowerCase()))
      throw new UserError(`$$${name} is given both as a variable and as a secret`);
    return [name, sealSecrets(text, secret)];
  });
  return Object.fromEntries(entries);
}

export function scriptSettings(options: SuiteOptions): ScriptSettings {
  const cwd = path.resolve(options.cwd ?? ".");
  const folders = Object.entries(options.folder ?? {}).map(([name, folder]) => [
    name.replace(/^\?/, "").toLowerCase(),
    path.resolve(cwd, folder.replaceAll("\\", "/")),
  ]);
  return {
    cwd,
    variables: sealedVariables(options),
    folders: Object.fromEntries(folders),
    timeoutSeconds: options.timeout ?? DEFAULT_TIMEOUT_SECONDS,
    retries: options.retries ?? 0,
    memoryMb: options.memory ?? DEFAULT_MEMORY_MB,
    skipDesktop: options.noDesktop ?? false,
    updateBaselines: options.updateBaselines ?? false,
    secrets: options.secret?.length ? options.secret : undefined,
    trace: options.trace,
    strict: options.strict,
  };
}

import path from "node:path";
import {
  DEFAULT_MEMORY_MB,
  DEFAULT_TIMEOUT_SECONDS,
  type ScriptOptions,
  type SuiteOptions,
} from "../options/run-options.js";
import { UserError } from "../text/errors.js";
import { sealSecrets } from "../text/secrets.js";
import type { ScriptSettings } from "../worker/protocol.js";

export function withoutCredentials(url: string): string {
  return url.replace(/\/\/.*@/s, "//");
}

/** The variables of `--var`, safe to store and send: a secret's value within one is replaced by its name. */
export function sealedVariables({ var: given = {}, secret = [] }: ScriptOptions): Record<string, string> {
  const entries = Object.entries(given).map(([written, text]) => {
    const name = written.replace(/^\$\$/, "");
    if (secret.some((other) => other.toLowerCase() === name.toLowerCase()))
      throw new UserError(`$$${name} is given both as a variable and as a secret`);
    return [name, sealSecrets(text, secret)];
  });
  return Object.fromEntries(entries);
}

/** Turns the options of a run into what a worker needs, with defaults filled in and folders resolved. */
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
    strictLevel: options.strictLevel,
  };
}

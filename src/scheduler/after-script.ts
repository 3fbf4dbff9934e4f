// `--after SCRIPT`: runs once after the reports, and is told how the run went.

import path from "node:path";
import { compileWithSetups } from "../interpreter/inputs/given-names.js";
import { type Failure, placeOf, relativeFailure } from "../results/results.js";
import { UserError } from "../text/errors.js";
import type { ScriptSettings } from "../worker/protocol.js";
import { compileOptionsOf } from "../worker/script-values.js";
import { runInThread } from "./run-in-thread.js";
import { scriptSettings } from "./script-settings.js";
import type { Notify, RunOptions } from "./work.js";

/** What the script is told, by the names of its variables. */
export type AfterVariables = Record<"VERDICT" | "SUMMARY" | "NEW_FAILURES" | "REPORT", string>;

/** The script is no test, so neither --strict nor --trace applies. */
function settingsOf(options: RunOptions, variables: AfterVariables): ScriptSettings {
  const { cwd, timeout, memory, secret, folder, noDesktop } = options;
  return scriptSettings({
    cwd,
    timeout,
    memory,
    secret,
    folder,
    noDesktop,
    var: { ...options.var, ...variables },
  });
}

function describe(failure: Failure, cwd: string): string {
  return `${placeOf(relativeFailure(failure, cwd))}: ${failure.message}`;
}

/**
 * Throws a UserError if the script cannot run, so that the user learns of it before a long run and not after.
 */
export function checkAfterScript(script: string, options: RunOptions): void {
  const settings = settingsOf(options, { VERDICT: "", SUMMARY: "", NEW_FAILURES: "0", REPORT: "" });
  const compilations = compileWithSetups(path.resolve(settings.cwd, script), compileOptionsOf(settings));
  const [error] = compilations.flatMap((compilation) => (compilation.script ? [] : compilation.errors));
  if (error) throw new UserError(`the script of --after cannot run: ${describe(error, settings.cwd)}`);
}

/** Gives why the script did not pass, or undefined if it did. The store must be closed: see `Store`. */
export async function runAfterScript(
  script: string,
  options: RunOptions,
  variables: AfterVariables,
  notify: Notify,
): Promise<string | undefined> {
  const settings = settingsOf(options, variables);
  const failures: Failure[] = [];
  await runInThread(
    path.resolve(settings.cwd, script),
    settings,
    {},
    {
      print(text) {
        for (const line of text.split(/\r?\n/)) notify(line);
      },
      attach() {},
      onDiagnostics: (found) => void failures.push(...found.filter(({ severity }) => severity === "error")),
      onResult(_name, outcome) {
        if (outcome.status !== "skipped" && "failure" in outcome) failures.push(outcome.failure);
      },
    },
  );
  const [first] = failures;
  return first && `the script of --after did not pass: ${describe(first, settings.cwd)}`;
}

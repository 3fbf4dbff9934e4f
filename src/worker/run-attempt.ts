import { type ExecuteOptions, execute, startSetup } from "../interpreter/runtime/execute.js";
import { followedBy } from "../interpreter/runtime/outcome/failures.js";
import type { Outcome } from "../interpreter/runtime/outcome/outcome.js";
import type { CompiledScript } from "../interpreter/runtime/script.js";
import { failureAt } from "../interpreter/syntax/diagnostics.js";
import { NO_CHECKS } from "../interpreter/warnings/evidence.js";
import { strictLevelOf } from "../interpreter/warnings/strict-level.js";
import { isFailure } from "../results/results.js";
import { describeError } from "../text/errors.js";
import { mask } from "../text/secrets.js";
import { masked, strictly, withData } from "./final-outcome.js";
import type { Exports, JobInput, ScriptSettings } from "./protocol.js";
import { type Output, ScriptHost, type ThreadServices } from "./script-host.js";
import { pathsOf, withInput } from "./script-values.js";

/** The time limit for opening the desktop, and for the screenshot and clean-up after a script. */
export const HOUSEKEEPING_SECONDS = 60;

export interface AttemptContext {
  settings: ScriptSettings;
  services: ThreadServices;
  output: Output;
  input?: JobInput | undefined;
  /** The attempt's number, from 1. */
  attempt?: number | undefined;
  observe?: ExecuteOptions["observe"];
}

/** A set-up whose statements have run. */
export interface OpenSetup {
  outcome: Outcome;
  exports: Exports;
  /** Call it once, whatever the outcome was. It gives the outcome of the whole. */
  tearDown(): Promise<Outcome>;
}

export function timeLimitOf(script: CompiledScript, settings: ScriptSettings): number {
  return script.header.timeoutSeconds ?? settings.timeoutSeconds;
}

/** One attempt from start to end: the desktop check, the script, a screenshot if it fails, the clean-up. */
export async function runAttempt(compiled: CompiledScript, context: AttemptContext): Promise<Outcome> {
  const refusal = compiled.desktopUse && (await openDesktop(compiled, context));
  if (refusal) return refusal;
  const { script, host, seconds, options } = begin(compiled, context);
  const outcome = await execute(script, host, seconds, options);
  context.services.beginPhase?.(HOUSEKEEPING_SECONDS);
  if (script.desktopUse && "failure" in outcome) await attachScreenshot(host);
  if (host.hasLeftovers) await host.cleanUp(wasInterrupted(outcome));
  const final = finalOutcome(outcome, script, host, context);
  host.forgetSecrets();
  return final;
}

/** Like `runAttempt`, but its programs and `?temp` live, and its `'@finally` waits, until `tearDown`. */
export async function openSetup(compiled: CompiledScript, context: AttemptContext): Promise<OpenSetup> {
  const refusal = compiled.desktopUse && (await openDesktop(compiled, context));
  if (refusal) return { outcome: refusal, exports: {}, tearDown: async () => refusal };
  const { script, host, seconds, options } = begin(compiled, context);
  const started = await startSetup(script, host, seconds, options);
  context.services.beginPhase?.(HOUSEKEEPING_SECONDS);
  if (script.desktopUse && "failure" in started.outcome) await attachScreenshot(host);
  return {
    outcome: finalOutcome(started.outcome, script, host, context),
    exports: withSecrets(started.exports, host),
    async tearDown() {
      context.services.beginPhase?.(HOUSEKEEPING_SECONDS);
      const last = await started.tearDown();
      context.services.beginPhase?.(HOUSEKEEPING_SECONDS);
      if (host.hasLeftovers) await host.cleanUp(wasInterrupted(started.outcome));
      const final = finalOutcome(withTearDown(started.outcome, last), script, host, context);
      host.forgetSecrets();
      return final;
    },
  };
}

function withSecrets(exports: Record<string, string>, { secrets }: ScriptHost): Exports {
  return Object.fromEntries(
    Object.entries(exports).map(([name, text]) => [name, mask(text) === text ? { text } : { text, secrets }]),
  );
}

const wasInterrupted = ({ status }: Outcome): boolean => status === "timeout" || status === "stopped";

/** Opens the desktop. Gives the script's outcome if it cannot start. */
async function openDesktop(
  { desktopUse }: CompiledScript,
  { settings, services }: AttemptContext,
): Promise<Outcome | undefined> {
  if (settings.skipDesktop)
    return { status: "skipped", reason: "it needs the desktop, and --no-desktop was given" };
  services.beginPhase?.(HOUSEKEEPING_SECONDS);
  try {
    await services.desktop();
    return undefined;
  } catch (error) {
    return desktopUse && { status: "error", failure: failureAt(desktopUse, describeError(error)) };
  }
}

function begin(
  compiled: CompiledScript,
  { settings, services, output, input, attempt = 1, observe }: AttemptContext,
): { script: CompiledScript; host: ScriptHost; seconds: number; options: ExecuteOptions } {
  const script = input ? withInput(compiled, input, settings) : compiled;
  const seconds = timeLimitOf(script, settings);
  const needsCheck = strictLevelOf(settings, script.header) >= NO_CHECKS.strictLevel;
  const options: ExecuteOptions = { observe, onFinally: (limit) => services.beginPhase?.(limit), needsCheck };
  const { trace, cwd } = settings;
  if (trace === "on" || trace === "failed" || (trace === "retry" && attempt > 1)) {
    const keep = (outcome: Outcome): boolean =>
      trace !== "failed" || "failure" in strictly(outcome, script, settings);
    options.trace = { cwd, keep };
  }
  services.beginPhase?.(seconds);
  const host = new ScriptHost(script, settings, services, output);
  for (const { secrets = [] } of Object.values(input?.exported ?? {}))
    for (const value of secrets) host.addSecret(value);
  return { script, host, seconds, options };
}

function finalOutcome(
  ending: Outcome,
  script: CompiledScript,
  host: ScriptHost,
  { settings, input }: AttemptContext,
): Outcome {
  let outcome = strictly(ending, script, settings);
  const { cases } = script.header;
  const row = input?.row;
  if (cases && row)
    outcome = withData(outcome, () => ({ file: pathsOf(script).resolve(cases.text), line: row.line }));
  return settings.secrets || host.secrets.length > 0 ? masked(outcome) : outcome;
}

/** The tear-down's failure is reported beside the set-up's, never instead. */
function withTearDown(first: Outcome, last: Outcome): Outcome {
  const all = [...(first.warnings ?? []), ...(last.warnings ?? [])];
  const warnings = all.length > 0 ? { warnings: all } : {};
  if (first.status === "stopped" || !("failure" in last)) return { ...first, ...warnings };
  if (!("failure" in first) || !isFailure(first.status)) return { ...last, ...warnings };
  return { ...first, failure: followedBy(first.failure, last.failure), ...warnings };
}

async function attachScreenshot(host: ScriptHost): Promise<void> {
  try {
    const data = await (await host.desktop()).screenshotPng();
    host.attach({ name: "failure.png", mediaType: "image/png", data });
  } catch (error) {
    host.print(`[mrl] no screenshot of the failure: ${describeError(error)}`);
  }
}

import { describeError } from "../errors.js";
import type { CompiledScript } from "../interpreter/analysis/compiled-script.js";
import { failureAt } from "../interpreter/analysis/diagnostics.js";
import { execute } from "../interpreter/runtime/execute.js";
import type { Outcome } from "../interpreter/runtime/outcome.js";
import type { ScriptSettings } from "./protocol.js";
import { type Output, ScriptHost, type ThreadServices } from "./script-host.js";

/** For opening the desktop, and for the screenshot and clean-up after a script. */
const HOUSEKEEPING_SECONDS = 30;

export function timeLimitOf(program: CompiledScript, settings: ScriptSettings): number {
  return program.header.timeoutSeconds ?? settings.timeoutSeconds;
}

/** One attempt from start to end: the desktop check, the script, a screenshot if it fails, the clean-up. */
export async function runAttempt(
  program: CompiledScript,
  settings: ScriptSettings,
  services: ThreadServices,
  output: Output,
): Promise<Outcome> {
  const { desktopUse } = program;
  if (desktopUse) {
    if (settings.skipDesktop)
      return { status: "skipped", reason: "it needs the desktop, and --no-desktop was given" };
    services.beginPhase?.(HOUSEKEEPING_SECONDS);
    try {
      await services.desktop();
    } catch (error) {
      return { status: "error", failure: failureAt(desktopUse, describeError(error)) };
    }
  }

  const host = new ScriptHost(program, settings, services, output);
  const seconds = timeLimitOf(program, settings);
  services.beginPhase?.(seconds);
  const outcome = await execute(program, host, seconds);
  services.beginPhase?.(HOUSEKEEPING_SECONDS);
  if (desktopUse && "failure" in outcome) await attachScreenshot(host);
  if (host.hasLeftovers) await host.cleanUp(outcome.status === "timeout" || outcome.status === "stopped");
  return outcome;
}

async function attachScreenshot(host: ScriptHost): Promise<void> {
  try {
    const data = await (await host.desktop()).screenshotPng();
    host.attach({ name: "failure.png", mediaType: "image/png", data });
  } catch (error) {
    host.print(`[mrl] no screenshot of the failure: ${describeError(error)}`);
  }
}

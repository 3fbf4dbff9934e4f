import { describeError } from "../errors.js";
import { failureAt } from "../interpreter/diagnostics.js";
import { execute } from "../interpreter/execute.js";
import type { Outcome } from "../interpreter/outcome.js";
import type { Program } from "../interpreter/program.js";
import type { ScriptSettings } from "./protocol.js";
import { type Output, ScriptHost, type Surroundings } from "./script-host.js";

/** For opening the desktop, and for the screenshot and clean-up after a script. */
const HOUSEKEEPING_SECONDS = 30;

export function timeLimitOf(program: Program, settings: ScriptSettings): number {
  return program.header.timeoutSeconds ?? settings.timeoutSeconds;
}

/** One attempt from start to end: the desktop check, the script, a screenshot if it fails, the clean-up. */
export async function runProgram(
  program: Program,
  settings: ScriptSettings,
  surroundings: Surroundings,
  output: Output,
): Promise<Outcome> {
  const { desktopUse } = program;
  if (desktopUse) {
    if (settings.skipDesktop)
      return { status: "skipped", reason: "it needs the desktop, and --no-desktop was given" };
    surroundings.beginPhase?.(HOUSEKEEPING_SECONDS);
    try {
      await surroundings.desktop();
    } catch (error) {
      return { status: "error", failure: failureAt(desktopUse, describeError(error)) };
    }
  }

  const host = new ScriptHost(program, settings, surroundings, output);
  const seconds = timeLimitOf(program, settings);
  surroundings.beginPhase?.(seconds);
  const outcome = await execute(program, host, seconds);
  surroundings.beginPhase?.(HOUSEKEEPING_SECONDS);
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

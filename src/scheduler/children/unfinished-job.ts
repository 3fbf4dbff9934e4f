// What becomes of a job whose thread or process ended under it. This loads the compiler, so import it only then.

import type { Compilation } from "../../interpreter/analysis/compile.js";
import { failureAtAddress, timeoutMessage } from "../../interpreter/runtime/outcome/failures.js";
import { endProcessTree } from "../../native/process-tree.js";
import { outputLines } from "../../results/results.js";
import { mask } from "../../text/secrets.js";
import type { JobEnd, Leftovers } from "../../worker/protocol.js";
import { timeLimitOf } from "../../worker/run-attempt.js";
import { COMPILING, compileJob, finish, now, type WorkerId } from "../../worker/run-job.js";
import { removeTempFolder } from "../../worker/script-host.js";
import type { BlamedJob } from "./job-tracker.js";

const STDERR_LINES = 20;

export async function cleanUpAfter({ processes, tempFolder }: Leftovers): Promise<void> {
  if (processes) await endProcessTree(processes);
  if (tempFolder) removeTempFolder(tempFolder);
}

/** The result of a job whose thread cannot give one. Compiling again turns the position into a line. */
export function resultOf(unfinished: BlamedJob, workerId: WorkerId): JobEnd {
  const { job, cause, snapshot, runningMs } = unfinished;
  const { settings } = job;
  const { position = COMPILING, output: printed = "" } = snapshot ?? {};
  const startedAt = now() - runningMs;
  // A script that killed its thread while it was being compiled must not be compiled here.
  const compilation: Compilation =
    position === COMPILING ? { header: undefined, errors: [], warnings: [] } : compileJob(job);
  const { script } = compilation;
  const timeoutSeconds = script ? timeLimitOf(script, settings) : settings.timeoutSeconds;
  const message = explain(unfinished, timeoutSeconds, script?.desktopUse !== undefined);
  const failure = script ? failureAtAddress(script, position, message) : { file: job.path, line: 0, message };
  const output = printed + (cause.kind === "crash" ? asOutput(cause.stderr) : "");
  const status = cause.kind === "overran" ? "timeout" : "error";
  const end = finish(job, compilation, { status, failure }, workerId, { startedAt, output });
  // A crash gets no retry: the script has run twice by now, and each retry would cut off the other scripts
  // again.
  return end.kind === "finished" && cause.kind === "crash" ? { ...end, retries: 0 } : end;
}

/** The first lines of what a dying process wrote to standard error, to follow a script's own output. */
export function asOutput(stderr: string): string {
  const lines = outputLines(mask(stderr).trim()).slice(0, STDERR_LINES);
  return lines.map((line) => `[mrl] ${line}\n`).join("");
}

function explain({ job, cause, snapshot }: BlamedJob, timeoutSeconds: number, usesDesktop: boolean): string {
  switch (cause.kind) {
    case "overran": {
      const seconds = snapshot?.phaseSeconds ?? 0;
      const what =
        seconds === Math.ceil(timeoutSeconds)
          ? timeoutMessage(timeoutSeconds)
          : `${usesDesktop ? "opening the desktop, " : ""}'@finally or the clean-up took more than its ${seconds} s`;
      return `${what}, and the worker had to be ended`;
    }
    case "outOfMemory":
      return `the script uses more than the memory limit of ${job.settings.memoryMb} MiB (see --memory)`;
    case "error":
      return `the worker died: ${cause.message}`;
    case "crash": {
      const hint = cause.how === "SIGKILL" ? "; the system may have run out of memory" : "";
      return `the worker process died (${cause.how}) here or soon after, also when this script ran alone${hint}`;
    }
  }
}

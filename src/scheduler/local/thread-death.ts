import { describeError, errorCode } from "../../errors.js";
import type { Compilation } from "../../interpreter/analysis/compile.js";
import { failureAtAddress, timeoutMessage } from "../../interpreter/runtime/machine.js";
import { endProcessTree } from "../../native/process-tree.js";
import type { Job, JobEnd, Leftovers } from "../../worker/protocol.js";
import { timeLimitOf } from "../../worker/run-attempt.js";
import { COMPILING, compileJob, finish, now, type WorkerId } from "../../worker/run-job.js";
import { removeTempFolder } from "../../worker/script-host.js";

export interface Death {
  workerId: WorkerId;
  /** The address of the statement that ran last. */
  position: number;
  runningMs: number;
  cause: "overran" | { error: unknown };
}

export async function cleanUpAfter({ processes, tempFolder }: Leftovers): Promise<void> {
  if (processes) await endProcessTree(processes);
  if (tempFolder) removeTempFolder(tempFolder);
}

/** The result of a job whose thread cannot give one. Compiling again turns the position into a line. */
export function resultOfDeadJob(job: Job, { workerId, position, runningMs, cause }: Death): JobEnd {
  const { settings } = job;
  const startedAt = now() - runningMs;
  // What the compiler did to that thread it would do to this one.
  const compilation: Compilation =
    position === COMPILING ? { header: undefined, errors: [], warnings: [] } : compileJob(job);
  const { program } = compilation;
  const message =
    cause === "overran"
      ? `${timeoutMessage(program ? timeLimitOf(program, settings) : settings.timeoutSeconds)}, and the worker had to be ended`
      : errorCode(cause.error) === "ERR_WORKER_OUT_OF_MEMORY"
        ? `the script uses more than the memory limit of ${settings.memoryMb} MiB (see --memory)`
        : `the worker died: ${describeError(cause.error)}`;
  const failure = program
    ? failureAtAddress(program, position, message)
    : { file: job.path, line: 0, message };
  const output = "[mrl] the script's output was lost with its worker\n";
  const status = cause === "overran" ? "timeout" : "error";
  return finish(job, compilation, { status, failure }, workerId, { startedAt, output });
}

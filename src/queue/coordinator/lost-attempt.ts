import os from "node:os";
import type { Lane } from "../../results/results.js";
import type { Job, JobEnd } from "../../worker/protocol.js";
import { compileJob, finish, now } from "../../worker/run-job.js";
import { MAX_LOST_AGENTS } from "../protocol.js";

/** The result of a job that BullMQ has given up, for `reason`. */
export function lostAttempt(job: Job, lane: Lane, reason: string): JobEnd {
  const message = reason.startsWith("job stalled")
    ? `an agent died or lost its connection while it ran this script, ${MAX_LOST_AGENTS + 1} times`
    : `the agent could not deliver the result: ${reason}`;
  const failure = { file: job.path, line: 0, message };
  const output = `[mrl] no agent's result reached ${os.hostname()}\n`;
  return finish(
    job,
    compileJob(job),
    { status: "error", failure },
    { lane, worker: 1 },
    { startedAt: now(), output },
  );
}

import type { ActiveAttempt, Attempt } from "../../results/results.js";
import { SETUP_WORKER } from "../../worker/messages.js";
import type { SetupEnd } from "../../worker/protocol.js";

/** The result of a set-up that was last seen open. It is an error, as what the set-up made may still be there. */
export function unknownTearDown(
  { path, machine, startedAt, output }: Pick<ActiveAttempt, "path" | "machine" | "startedAt" | "output">,
  cause: string,
): SetupEnd {
  const failure = { file: path, line: 0, message: `${cause}, and whether it was torn down is unknown` };
  const attempt: Attempt = {
    status: "error",
    ...SETUP_WORKER,
    machine,
    startedAt,
    durationMs: 0,
    output,
    failure,
    warnings: [],
    tags: [],
  };
  return { path, attempt, artifacts: [], isRetried: false };
}

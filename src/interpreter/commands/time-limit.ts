import { finishesWithin } from "../../files/replace/time-limit.js";
import type { Machine } from "../runtime/machine.js";

/**
 * The time for the first try. Work that takes longer is restarted with more, so that a cancellation is
 * noticed.
 */
const FIRST_PATIENCE_MS = 3000;

/**
 * Runs a package's work, which cannot check the time itself, under the time limit. It may be cut off and
 * repeated.
 */
export function withinTimeLimit<Result>(machine: Machine, work: () => Result, expectedMs = 0): Result {
  let result: Result | undefined;
  const attempt = (): void => {
    result = work();
  };
  for (let patience = FIRST_PATIENCE_MS + expectedMs; ; patience *= 4) {
    machine.checkInterruption();
    if (finishesWithin(Math.min(patience, machine.millisecondsLeft()), attempt)) return result as Result;
  }
}

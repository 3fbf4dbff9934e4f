import { finishesWithin } from "../../files/replace/time-limit.js";
import type { Machine } from "../runtime/machine.js";

/** Work that takes longer is begun again with more time, so that a stop of the run is noticed. */
const FIRST_PATIENCE_MS = 3000;

/** For a library's work that cannot check the time itself. It may be broken off anywhere, and repeated. */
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

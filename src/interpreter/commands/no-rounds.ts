// A loop over what a mistyped glob or XPath finds has no round, and so passes.

import { attemptState } from "../runtime/attempt-state.js";
import type { Machine } from "../runtime/machine.js";
import { loopHasChecks } from "../runtime/outcome/loop-body.js";
import { NO_ROUNDS } from "../warnings/evidence.js";

/** For the loop that begins at `address` and has nothing to walk through. `cause` says why. */
export function warnOfNoRounds(machine: Machine, address: number, cause: string): void {
  const message = (): string | undefined =>
    loopHasChecks(machine.script, address, "check commands")
      ? `${cause}, so the loop checks nothing`
      : undefined;
  machine.warn(NO_ROUNDS, message, address);
}

/** By the address of a loop: why it had no round, or undefined once it had one. */
const causesOf = attemptState(() => new Map<number, string | undefined>(), {
  close(causes, machine) {
    for (const [address, cause] of causes) if (cause !== undefined) warnOfNoRounds(machine, address, cause);
  },
});

/**
 * For a loop that begins now, over what a search found. It is judged when the script ends: one record may well
 * lack the elements that the others have.
 */
export function noteLoopOverFinds(machine: Machine, count: number, sought: string): void {
  const causes = causesOf(machine);
  if (count > 0) causes.set(machine.address, undefined);
  else if (!causes.has(machine.address)) causes.set(machine.address, `nothing matches ${sought}`);
}

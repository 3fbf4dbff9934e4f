// Warns of a loop that has checks but no rounds. A loop over what a mistyped glob or XPath finds would
// otherwise pass without checking anything.

import { attemptState } from "../runtime/attempt-state.js";
import type { Machine } from "../runtime/machine.js";
import { loopHasChecks } from "../runtime/outcome/loop-body.js";
import { NO_ROUNDS } from "../warnings/evidence.js";

/** Warns, if its body checks anything, that the loop at `address` has no rounds. `cause` says why. */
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
 * Notes a loop that begins now, over what a search found. It gets a warning only if it has never had a round
 * by the script's end: one record may well lack the elements that the others have.
 */
export function noteLoopOverFinds(machine: Machine, count: number, sought: string): void {
  const causes = causesOf(machine);
  if (count > 0) causes.set(machine.address, undefined);
  else if (!causes.has(machine.address)) causes.set(machine.address, `nothing matches ${sought}`);
}

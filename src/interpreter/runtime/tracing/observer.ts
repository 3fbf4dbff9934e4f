import type { Failure } from "../../../results/results.js";
import type { Instruction } from "../script.js";

/**
 * Follows a script statement by statement. Only a script that has one gets code that calls it.
 * While a promise from it is pending, the script waits and its time limit rests.
 */
export interface Observer {
  beforeStatement(address: number): Promise<void> | undefined;
  /** Nothing has been unwound yet. `isRetried` if a FOR.Retry will forgive it. */
  onFailure(failure: Failure, isRetried: boolean): Promise<void> | undefined;
  onPrint?(line: string): void;
  onFlag?(cause: string): void;
}

/** Whether a reader of the script would say that the statement runs, rather than that the flow passes it. */
export function isStep(
  { command, within }: Instruction,
  address: number,
  previous: number,
  seeksBranch: boolean,
): boolean {
  if (command.block === "elseIf") return seeksBranch;
  if (command.block === "subroutine") return false;
  // A loop with a cursor gets even its first round from its NEX.
  return !(within?.end === address && within.start === previous);
}

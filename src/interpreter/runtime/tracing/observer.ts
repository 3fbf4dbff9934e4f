import type { Failure } from "../../../results/results.js";
import type { Instruction } from "../script.js";

/**
 * Follows a script statement by statement, for a trace or a debugger. A script without observers gets code
 * without these calls. While an observer's promise is pending, the script waits and its clock stands still.
 */
export interface Observer {
  beforeStatement(address: number): Promise<void> | undefined;
  /**
   * Called before any call or loop is unwound. `isRetried` says that a FOR.Retry will forgive the failure.
   */
  onFailure(failure: Failure, isRetried: boolean): Promise<void> | undefined;
  onPrint?(line: string): void;
  onFlag?(cause: string): void;
}

/**
 * Whether observers should see this statement: it really runs, and is not just passed on the way to another.
 */
export function isStep(
  { command, within }: Instruction,
  address: number,
  previous: number,
  seeksBranch: boolean,
): boolean {
  if (command.block === "elseIf") return seeksBranch;
  if (command.block === "subroutine") return false;
  // A loop with a cursor jumps to its NEX. to get its first round, which is no step to a reader.
  return !(within?.end === address && within.start === previous);
}

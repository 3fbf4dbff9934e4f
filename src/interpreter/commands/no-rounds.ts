// Warns of a loop that has checks but no rounds. A loop over what a mistyped glob or XPath finds would
// otherwise pass without checking anything.

import { attemptState } from "../runtime/attempt-state.js";
import type { Machine } from "../runtime/machine.js";
import { loopHasChecks } from "../runtime/outcome/loop-body.js";
import type { CompiledScript, Instruction } from "../runtime/script.js";
import { readBy, setBy } from "../runtime/tracing/references.js";
import { LOOP_NEVER_RAN, NO_ROUNDS } from "../warnings/evidence.js";

/** Warns, if its body checks anything, that the loop at `address` has no rounds. `cause` says why. */
export function warnOfNoRounds(machine: Machine, address: number, cause: string): void {
  const message = (): string | undefined =>
    loopHasChecks(machine.script, address, "check commands")
      ? `${cause}, so the loop checks nothing`
      : undefined;
  machine.warn(NO_ROUNDS, message, address);
  if (isOnlySum(machine.script, address))
    machine.warn(LOOP_NEVER_RAN, `${cause}, so the checks after the loop see only a sum of nothing`, address);
}

/**
 * Whether the loop checks nothing itself, but adds up the script's only data for later checks. One that merely counts
 * may well be meant to find nothing.
 */
function isOnlySum(script: CompiledScript, address: number): boolean {
  const { instructions, checks } = script;
  const { command, target } = instructions[address] as Instruction;
  if (!checks?.some((check) => check >= target) || loopHasChecks(script, address, "all checks")) return false;
  const isOtherSource = (each: Instruction, at: number): boolean =>
    at < address ? each.command === command : at >= target && each.command.params[0]?.kind === "path";
  const addsUp = (each: Instruction): boolean =>
    each.command.assigns !== "text" &&
    (each.command.assigns !== undefined || each.command.params[0]?.role === "mapToFill") &&
    readBy(script, each).some(({ slot }) => !setBy(script, each).some((set) => set.slot === slot));
  return !instructions.some(isOtherSource) && instructions.slice(address + 1, target).some(addsUp);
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

// An element that an array lacks is empty. For the groups of RGX.Match, that hides a miss or a wrong number.

import { plural } from "../../../text/format.js";
import type { Machine } from "../../runtime/machine.js";
import type { CompiledScript, Instruction } from "../../runtime/script.js";
import { statementsAfter, testsForEmpty } from "../../runtime/tracing/later-tests.js";
import { readBy, STACK_TOP } from "../../runtime/tracing/references.js";
import { MISSING_GROUP } from "../../warnings/evidence.js";
import type { Slot } from "../command.js";
import { isEverRead } from "../variable-reads.js";

/** Warns of an ARR.Get past the end of the `length` elements that the RGX.Match at `matchAddress` gave. */
export function warnOfMissingGroup(
  machine: Machine,
  matchAddress: number,
  length: number,
  result: Slot,
): void {
  const { script, address } = machine;
  machine.warn(MISSING_GROUP, () => {
    const index = script.instructions[address]?.args[1];
    const where = `on line ${script.instructions[matchAddress]?.place.line}`;
    // A loop may well read elements until one is empty.
    if (length > 0)
      return index?.kind === "constant"
        ? `the pattern ${where} has ${plural(length - 1, "group")}, so group ${index.value} is empty`
        : undefined;
    const isTested = [matchAddress, address].some((start) =>
      statementsAfter(script, start).some((each) => readsStack(script, each) || testsForEmpty(each, result)),
    );
    return isTested
      ? undefined
      : `the pattern ${where} found nothing, so this group is empty; check first that $tos$ is 1`;
  });
}

function readsStack(script: CompiledScript, instruction: Instruction): boolean {
  const [variable] = instruction.args;
  if (instruction.command.stack === "pop" && variable?.kind === "slot")
    return isEverRead(script, variable.value as Slot);
  return readBy(script, instruction).includes(STACK_TOP);
}

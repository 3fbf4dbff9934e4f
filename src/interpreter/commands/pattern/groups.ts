// An element that an array lacks is empty. For the groups of RGX.Match, that hides a miss or a wrong number.

import { plural } from "../../../text/format.js";
import type { Machine } from "../../runtime/machine.js";
import type { CompiledScript, Instruction } from "../../runtime/script.js";
import { readBy, STACK_TOP } from "../../runtime/tracing/references.js";
import type { Template } from "../../syntax/template.js";
import { MISSING_GROUP } from "../../warnings/evidence.js";
import type { Slot } from "../command.js";
import { isEverRead } from "../variable-reads.js";

/** How many statements after a match, or after the read of a group, may test the result. */
const STATEMENTS_SEARCHED = 8;

/** For an ARR.Get past the end of the `length` elements that the RGX.Match at `matchAddress` gave. */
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
      script.instructions
        .slice(start + 1, start + 1 + STATEMENTS_SEARCHED)
        .some((each) => readsStack(script, each) || testsForEmpty(each, result)),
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

/** Whether the statement compares the variable with the empty text. */
function testsForEmpty({ args }: Instruction, slot: Slot): boolean {
  const sides = args.flatMap((argument): Template[] => {
    if ("sides" in argument) return [argument.sides.left, argument.sides.right];
    return argument.kind === "value" ? [argument.template] : [];
  });
  const isVariable = ([part]: Template): boolean =>
    typeof part === "object" && part.kind === "variable" && part.slot === slot;
  return sides.some(isVariable) && sides.some((side) => side.every((part) => part === ""));
}

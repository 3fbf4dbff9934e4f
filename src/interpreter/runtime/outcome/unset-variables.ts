// A variable without a value reads as its own name, or as 0. Where a check or a branch depends on it, the
// script gets a warning.

import { decides } from "../../syntax/signature.js";
import type { Template } from "../../syntax/template.js";
import { UNSET_VARIABLE } from "../../warnings/variables.js";
import type { Machine } from "../machine.js";
import type { Argument, Executable } from "../script.js";

/** The slot of all variables that nothing sets. */
const NEVER_SET = 0;

/**
 * Whether an unset variable in this argument deserves a warning: it is checked, steers a block, or goes to a
 * call.
 */
export function needsValue(command: Executable, argument: Argument, index: number): boolean {
  if (argument.kind === "constant" || argument.kind === "slot") return false;
  if ("sides" in argument) return !testsForName(argument.sides.left, argument.sides.right);
  const { block, flow, params } = command;
  return block === "if" || block === "for" || flow === "call" || decides(command, params[index]);
}

/** `$$HOST=$dollar$$dollar$HOST` is the idiom for asking whether a variable is unset, and gets no warning. */
function testsForName(...sides: Template[]): boolean {
  return sides.some(([only]) => typeof only === "string" && only.startsWith("$$"));
}

export function unsetAsText(machine: Machine, spelling: string, slot: number): string {
  warn(machine, spelling, slot, "reads as its own name");
  return spelling;
}

/** Generated code calls this for a variable that is unset, empty or 0. It warns if need be, and gives 0. */
export function unsetAsNumber(machine: Machine, spelling: string, slot: number): number {
  const value = machine.variables[slot];
  if (value === undefined) warn(machine, spelling, slot, "counts as 0");
  else if (value === "" && machine.script.instructions[machine.address]?.command.block === "for") {
    machine.warn(UNSET_VARIABLE, `${spelling} is empty, so it counts as 0; check first that it has a value`);
  }
  return 0;
}

function warn(machine: Machine, spelling: string, slot: number, effect: string): void {
  // A variable that nothing sets has had its warning before the run.
  if (slot === NEVER_SET) return;
  const { script, address } = machine;
  machine.warnings.add(
    UNSET_VARIABLE,
    () => {
      const isCount =
        script.instructions[address]?.command.params[0]?.role === "count" &&
        script.instructions.some(
          ({ command, args: [first] }) =>
            command.assigns === "increment" && first?.kind === "slot" && first.value === slot,
        );
      return isCount ? undefined : `${spelling} has no value yet, so it ${effect}; set it before this line`;
    },
    address,
  );
}

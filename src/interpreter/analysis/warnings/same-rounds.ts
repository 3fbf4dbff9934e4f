// Warns of a check in a loop over data that looks at nothing of its round, as when it has the variable of an earlier
// loop, or the name of one file where the loop's was meant.

import type { Instruction } from "../../runtime/script.js";
import { readBy, STACK_TOP } from "../../runtime/tracing/references.js";
import type { Slot } from "../../syntax/signature.js";
import { FOREGONE_CHECK } from "../../warnings/checks.js";
import type { Analysis } from "./analysis.js";
import type { ValueFlow } from "./value-flow.js";

/** A longer loop is not searched, so that nested loops take no quadratic time. */
const LONGEST_LOOP = 100;

/** Whether the statement leaves files, arrays, maps and the flow as they are. */
const changesNothing = ({ command, args }: Instruction): boolean =>
  !!(command.answers ?? command.assigns ?? command.prints ?? command.stack) ||
  (!!command.check && !command.desktop && args.every(({ kind }) => kind !== "slot")) ||
  command.block === "if" ||
  command.block === "else" ||
  command.block === "elseIf" ||
  command.block === "endIf";

export function warnOfSameRounds({ script, diagnostics }: Analysis, flow: ValueFlow): void {
  const { instructions } = flow;
  for (let start = 0; start < instructions.length; start++) {
    const { command, target: end, loop } = instructions[start] as Instruction;
    // A loop that counts may well repeat one thing.
    if (command.block !== "for" || command.repeatsUntilDone || loop || end - start > LONGEST_LOOP) continue;
    const body = instructions.slice(start + 1, end - 1);
    if (!body.some(({ isCheck }) => isCheck) || !body.every(changesNothing)) continue;
    const fillsArray = body.some((each) => each.command.params.some(({ role }) => role === "arrayToFill"));
    // A variable counts as changing until a statement that runs in every round has given it a steady value.
    const changing = new Set<Slot>();
    for (let address = start; address < end; address++)
      for (const { access, slot } of flow.usesAt(address)) if (access === "write") changing.add(slot);
    let depth = 0;
    for (const [offset, instruction] of body.entries()) {
      const address = start + 1 + offset;
      const { block, answers, readsRow, assigns, params } = instruction.command;
      const inputs = flow.inputsAt(address);
      const isSteady =
        !readsRow &&
        !(fillsArray && params[0]?.role === "arrayToRead") &&
        !params.some(({ role }) => role === "timeResult") &&
        inputs.every(({ slot }) => !changing.has(slot)) &&
        !readBy(script, instruction).includes(STACK_TOP);
      if (depth === 0 && isSteady && instruction.isCheck && inputs.length > 0 && block !== "elseIf") {
        const message = `$$${inputs[0]?.name} is the same in every round, so this checks nothing of what the loop goes through`;
        diagnostics.report(FOREGONE_CHECK, instruction.place, message);
      }
      for (const { access, slot } of flow.usesAt(address)) {
        if (access !== "write") continue;
        if (depth === 0 && isSteady && (answers || assigns === "calculation")) changing.delete(slot);
        else changing.add(slot);
      }
      depth += block === "if" ? 1 : block === "endIf" ? -1 : 0;
    }
  }
}

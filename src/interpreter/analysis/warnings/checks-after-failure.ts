// Warns of a check that stands behind the failure in a condition's block, as when the EIF. is too far down.

import type { Instruction } from "../../runtime/script.js";
import { FOREGONE_CHECK } from "../../warnings/checks.js";
import type { Analysis } from "./analysis.js";

/** A longer rest of a block is not searched, so that a script of failures takes no quadratic time. */
const LONGEST_REST = 100;

export function warnOfChecksAfterFailure({ script, listing, diagnostics }: Analysis): void {
  const { instructions, header } = script;
  for (let address = 0; address < instructions.length; address++) {
    const { command, place } = instructions[address] as Instruction;
    const ends = command.alwaysFails ? !header.continues : command.flow === "end";
    const rest = ends ? restOfBranch(instructions, address + 1) : [];
    // After an END., a command that checks has `unreachable-check`.
    if (rest.length === 0 || (command.flow && rest.some((each) => each.command.check))) continue;
    const at = rest.findIndex((each) => each.isCheck && !each.command.alwaysFails && !each.command.flow);
    if (at === -1) continue;
    const isJumpedTo = [...listing.labels.values()].some(
      (label) => label.address > address && label.address <= address + rest.length,
    );
    const message = `this check never runs, as line ${place.line} ends the script before it; move the EIF. up`;
    if (!isJumpedTo) diagnostics.report(FOREGONE_CHECK, (rest[at] as Instruction).place, message);
  }
}

/** The statements from `start` to the end of their branch. None if their block is no condition's. */
function restOfBranch(instructions: readonly Instruction[], start: number): Instruction[] {
  let depth = 0;
  for (let end = start; end < Math.min(instructions.length, start + LONGEST_REST); end++) {
    const { block } = (instructions[end] as Instruction).command;
    if (depth === 0 && (block === "endIf" || block === "else" || block === "elseIf"))
      return instructions.slice(start, end);
    if (block === "if" || block === "for") depth++;
    if (block === "endIf" || block === "next") depth--;
    if (depth < 0 || block === "subroutine" || block === "endSubroutine") break;
  }
  return [];
}

// Warns of loops over data that are left before their checks have seen all of it.

import type { Instruction } from "../../runtime/script.js";
import { comparisonIn } from "../../runtime/tracing/origins.js";
import { constantText } from "../../syntax/template.js";
import { SKIPPED_ROUNDS } from "../../warnings/evidence.js";
import type { Analysis } from "./analysis.js";

/** A longer loop is not searched, so that nested loops take no quadratic time. */
const LONGEST_LOOP = 100;

export function warnOfEarlyExits({ script: { instructions }, listing, diagnostics }: Analysis): void {
  for (let start = 0; start < instructions.length; start++) {
    const { command, target: end } = instructions[start] as Instruction;
    if (command.block !== "for" || command.repeatsUntilDone || end - start > LONGEST_LOOP) continue;
    const body = instructions.slice(start + 1, end - 1);
    const lastCheck = body.findLastIndex(({ isCheck }) => isCheck);
    if (lastCheck === -1) continue;
    const last = body.at(-1) as Instruction;
    const isLeft =
      last.command.block === "exitFor" || last.command.flow === "return" || last.command.flow === "end";
    // To check only the first line of a file is usual.
    const isOverLines = command.params[0]?.kind === "path" && command.params[1]?.kind === "output";
    const isJumpedPast = [...listing.labels.values()].some(({ address }) => address === end - 1);
    if (isLeft && !isOverLines && !isJumpedPast && !last.isCheck) {
      const message =
        "this ends the loop in its first round, so the rest is never checked; move it after the NEX.";
      diagnostics.report(SKIPPED_ROUNDS, last.place, message);
    }
    for (const [offset, exit] of body.slice(0, lastCheck).entries()) {
      const isAlone = exit.command.block === "exitFor" && body[offset + 1]?.command.block === "endIf";
      if (!isAlone || exit.target !== end || !picksRecords(body[offset - 1])) continue;
      const message =
        "EXF. leaves the whole loop, and not only this round; put the checks into the condition's block";
      diagnostics.report(SKIPPED_ROUNDS, exit.place, message);
    }
  }
}

/** Whether a condition asks for a blank line, a comment or a record of another kind, and not for a mark of the end. */
function picksRecords(condition: Instruction | undefined): boolean {
  const sides = condition?.command.block === "if" && !condition.isCheck ? comparisonIn(condition) : undefined;
  const value = sides && constantText(sides.right);
  if (value === undefined) return false;
  return sides?.operator === "==="
    ? /^[#;]?$/.test(value)
    : sides?.operator === "!==" && /^\p{L}+$/u.test(value);
}

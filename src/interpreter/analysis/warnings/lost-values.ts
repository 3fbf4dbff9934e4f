// Warns of values that a script works out, and that no check can ever see.

import { paramAt } from "../../syntax/parse.js";
import type { Slot } from "../../syntax/signature.js";
import { LOST_VALUE } from "../../warnings/variables.js";
import type { Statement } from "../listing.js";
import { placeOfUse, type VariableUse } from "../symbols.js";
import type { Analysis } from "./analysis.js";

/** A longer loop is not searched, so that nested loops take no quadratic time. */
const LONGEST_LOOP = 100;

/** Warns of a variable that nothing reads, if its statement has no other purpose than to set it. */
export function warnOfUnusedAnswer(use: VariableUse, { listing, script, diagnostics }: Analysis): void {
  const statement = listing.statements[use.address] as Statement;
  const role = paramAt(statement, use.index)?.role;
  if (!script.checks || (role !== "positionResult" && role !== "flagResult" && role !== "contentResult"))
    return;
  // Reading a file is also a way to wait for it, or to make sure that it exists. It is a mistake only if the
  // next
  // statement checks the file's name instead of its text.
  const next = listing.statements[use.address + 1];
  if (role === "contentResult" && !(next?.command.check && next.written[0] === statement.written[0])) return;
  diagnostics.report(
    LOST_VALUE,
    placeOfUse(use),
    `nothing reads $$${use.name}, so this answer is never checked`,
  );
}

/** Warns of a counter that each round sets back to 0, and that is read only after the loop. */
export function warnOfResetCounters({
  listing: { statements },
  script,
  symbols,
  diagnostics,
}: Analysis): void {
  const { instructions } = script;
  let usesAt: Map<number, VariableUse[]> | undefined;
  for (let start = 0; script.checks && start < instructions.length; start++) {
    const { command, target = 0 } = instructions[start] ?? {};
    if (command?.block !== "for" || target - start > LONGEST_LOOP || command.repeatsUntilDone) continue;
    const body = statements.slice(start + 1, target - 1);
    const has = (assigns: string): boolean => body.some((each) => each.command.assigns === assigns);
    if (
      !has("increment") ||
      !has("text") ||
      body.some((each) => each.command.flow && each.command.block !== "else")
    )
      continue;
    usesAt ??= byAddress(symbols.uses);
    const uses = body.flatMap((_, offset) => usesAt?.get(start + 1 + offset) ?? []);
    const slotsOf = (isWanted: (use: VariableUse) => boolean): Set<Slot> =>
      new Set(uses.filter(isWanted).map(({ slot }) => slot));
    const read = slotsOf(({ access }) => access === "read");
    const raised = slotsOf(({ address }) => statements[address]?.command.assigns === "increment");
    for (const use of uses) {
      const {
        command: { assigns },
        written,
      } = statements[use.address] as Statement;
      if (assigns !== "text" || written[1] !== "0" || !raised.has(use.slot) || read.has(use.slot)) continue;
      const message = `each round sets $$${use.name} back to 0 before anything reads it; set it before the loop`;
      diagnostics.report(LOST_VALUE, placeOfUse(use), message);
    }
  }
}

function byAddress(uses: VariableUse[]): Map<number, VariableUse[]> {
  const grouped = new Map<number, VariableUse[]>();
  for (const use of uses) grouped.get(use.address)?.push(use) ?? grouped.set(use.address, [use]);
  return grouped;
}

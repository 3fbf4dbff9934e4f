// Warns of variables that nothing reads. Any name can be set, so a slip in one
// makes a new variable, and the one that was meant keeps its value.

import { otherSpelling } from "../../../text/near-miss.js";
import type { Slot } from "../../syntax/signature.js";
import { MISSPELT_VARIABLE } from "../../warnings/variables.js";
import { placeOfUse, type VariableUse } from "../symbols.js";
import type { Analysis } from "./analysis.js";
import { warnOfUnusedAnswer } from "./lost-values.js";
import { isIncludeFile } from "./statements.js";

/** The most unread variables to look into. Each needs a search among all names. */
const MAX_UNREAD_VARIABLES = 50;

export function warnOfUnreadVariables(analysis: Analysis): void {
  const {
    file,
    listing: { statements },
    symbols,
    diagnostics,
  } = analysis;
  const { uses, variables } = symbols;
  const isRead: boolean[] = [];
  /** A statement's write comes first in `uses`. To read a variable only to set it again does not count. */
  let write: VariableUse | undefined;
  for (let position = 0; position < uses.length; position++) {
    const use = uses[position] as VariableUse;
    if (use.access === "write") write = use;
    else if (use.slot !== write?.slot || use.address !== write.address) isRead[use.slot] = true;
  }
  let seen: Set<Slot> | undefined;
  for (let position = 0; position < uses.length; position++) {
    const use = uses[position] as VariableUse;
    if (isRead[use.slot] || seen?.has(use.slot)) continue;
    seen ??= new Set();
    if (seen.add(use.slot).size > MAX_UNREAD_VARIABLES || isIncludeFile(file)) return;
    // A loop or a subroutine must name its variables, as `$$LINE` beside `$$LINES`, and an include sets them for others.
    if (statements[use.address]?.command.block || use.line.includedFrom) continue;
    const scope = symbols.scopeAt(use.address);
    const others = variables.namesIn(scope).filter((name) => isRead[variables.slotOf(name, scope) ?? -1]);
    const meant = otherSpelling(use.name, others);
    if (meant === undefined) warnOfUnusedAnswer(use, analysis);
    else
      diagnostics.report(MISSPELT_VARIABLE, placeOfUse(use), {
        message: `$$${use.name} is set but never read; did you mean $$${meant}?`,
        replacement: `$$${meant}`,
      });
  }
}

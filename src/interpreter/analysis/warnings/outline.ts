// Which kinds of statement a script has. Most rules are about one kind, and most small scripts lack most kinds.

import { isCondition } from "../../syntax/signature.js";
import type { Statement } from "../listing.js";

export interface Outline {
  hasBlocks: boolean;
  hasLoops: boolean;
  /** A jump, a call or an end. */
  hasDetours: boolean;
  /** A condition, or a check that denies something. */
  hasComparisons: boolean;
  hasCommandLines: boolean;
  hasIncrements: boolean;
}

export function outlineOf(statements: readonly Statement[]): Outline {
  const outline: Outline = {
    hasBlocks: false,
    hasLoops: false,
    hasDetours: false,
    hasComparisons: false,
    hasCommandLines: false,
    hasIncrements: false,
  };
  for (let address = 0; address < statements.length; address++) {
    const { command, params } = statements[address] as Statement;
    if (command.block) outline.hasBlocks = true;
    if (command.block === "for") outline.hasLoops = true;
    if (command.flow) outline.hasDetours = true;
    if (command.denies || isCondition(params[0]?.kind)) outline.hasComparisons = true;
    if (params.at(-1)?.role === "commandLine") outline.hasCommandLines = true;
    if (command.assigns === "increment") outline.hasIncrements = true;
  }
  return outline;
}

// Whether a script goes on to test what it has just read.

import type { Template } from "../../syntax/template.js";
import type { CompiledScript, Instruction } from "../script.js";

const STATEMENTS_SEARCHED = 8;

export const statementsAfter = ({ instructions }: CompiledScript, address: number): Instruction[] =>
  instructions.slice(address + 1, address + 1 + STATEMENTS_SEARCHED);

/** Whether the statement compares the variable with the empty text. */
export function testsForEmpty({ args }: Instruction, slot: number): boolean {
  const sides = args.flatMap((argument): Template[] => {
    if ("sides" in argument) return [argument.sides.left, argument.sides.right];
    return argument.kind === "value" ? [argument.template] : [];
  });
  const isVariable = ([part]: Template): boolean =>
    typeof part === "object" && part.kind === "variable" && part.slot === slot;
  return sides.some(isVariable) && sides.some((side) => side.every((part) => part === ""));
}

import type { Argument, CompiledScript } from "../runtime/script.js";
import type { Expression } from "../syntax/expression.js";
import type { Slot } from "./command.js";

/** Whether any statement reads the variable. It goes through the whole script, so ask only before a warning. */
export function isEverRead({ instructions }: CompiledScript, slot: Slot): boolean {
  const isIn = (part: string | Expression): boolean => {
    if (typeof part === "string") return false;
    if (part.kind === "negate") return isIn(part.operand);
    if (part.kind === "binary") return isIn(part.left) || isIn(part.right);
    if (part.kind === "call") return part.args.some(isIn);
    return part.kind === "variable" && part.slot === slot;
  };
  const reads = (argument: Argument): boolean => {
    if ("template" in argument) return argument.template.some(isIn);
    if ("sides" in argument) return argument.sides.left.some(isIn) || argument.sides.right.some(isIn);
    if ("expression" in argument) return isIn(argument.expression);
    return argument.kind === "list" && argument.items.some(reads);
  };
  return instructions.some(({ args }) => args.some(reads));
}

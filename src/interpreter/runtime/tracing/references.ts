import type { Expression } from "../../syntax/expression.js";
import type { Reference, Template } from "../../syntax/template.js";
import type { Argument, CompiledScript, Instruction } from "../script.js";

/** A variable of a statement, named with its `$$`; or `$tos$`, which has no slot. */
export interface Mention {
  name: string;
  slot: number | undefined;
}

export const STACK_TOP: Mention = { name: "$tos$", slot: undefined };

/** The variables that a statement reads, each once, in the order in which they are written. */
export function readBy(script: CompiledScript, instruction: Instruction): Mention[] {
  const mentions = instruction.args.flatMap(referencesIn).flatMap((reference): Mention[] => {
    if (reference.kind === "variable") return [{ name: reference.spelling, slot: reference.slot }];
    return reference.kind === "stackTop" ? [STACK_TOP] : [];
  });
  if (instruction.command.assigns === "increment") mentions.unshift(...setBy(script, instruction));
  return [...new Map(mentions.map((each) => [each.name.toLowerCase(), each])).values()];
}

/**
 * The variables that a statement sets. NEX. sets those of its FOR., and SUB.Call the subroutine's parameters.
 */
export function setBy(script: CompiledScript, instruction: Instruction): Mention[] {
  const { command, target } = instruction;
  const [first] = instruction.args;
  const callee = first?.kind === "address" ? script.instructions[first.value] : undefined;
  const isCall = command.params[0]?.kind !== "label" && callee?.command.block === "subroutine";
  const { args = [] } =
    (command.block === "next" ? script.instructions[target - 1] : isCall ? callee : instruction) ?? {};
  return args
    .flatMap((argument) => (argument.kind === "list" ? argument.items : [argument]))
    .flatMap((argument) =>
      argument.kind === "slot"
        ? [{ name: `$$${script.slotNames?.[argument.value]}`, slot: argument.value }]
        : [],
    );
}

function referencesIn(argument: Argument): Reference[] {
  if ("template" in argument) return inTemplate(argument.template);
  if ("sides" in argument) return [argument.sides.left, argument.sides.right].flatMap(inTemplate);
  if ("expression" in argument) return inExpression(argument.expression);
  return "items" in argument ? argument.items.flatMap(referencesIn) : [];
}

function inTemplate(template: Template): Reference[] {
  return template.filter((part) => typeof part !== "string");
}

function inExpression(node: Expression): Reference[] {
  switch (node.kind) {
    case "number":
      return [];
    case "negate":
      return inExpression(node.operand);
    case "binary":
      return [node.left, node.right].flatMap(inExpression);
    case "call":
      return node.args.flatMap(inExpression);
    default:
      return [node];
  }
}

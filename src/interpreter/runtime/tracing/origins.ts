// What a script's source tells about a value that it checks. The warnings of a run ask this only once they have a
// suspicion, as it goes through the script.

import type { Comparison } from "../../syntax/condition.js";
import type { Param } from "../../syntax/signature.js";
import { constantText, type Template } from "../../syntax/template.js";
import type { Argument, CompiledScript, Instruction } from "../script.js";
import { setBy } from "./references.js";

const STATEMENTS_SEARCHED = 200;

export const templateIn = (argument: Argument | undefined): Template | undefined =>
  argument && "template" in argument ? argument.template : undefined;

/** The slot of the variable that is all of a template. */
export function soleVariable(template: Template | undefined): number | undefined {
  const only = template?.length === 1 ? template[0] : undefined;
  return typeof only === "object" && only.kind === "variable" ? only.slot : undefined;
}

/** The sides of a condition, or of a check that two values are not equal. */
export function comparisonIn({ command, args }: Instruction): Comparison<Template> | undefined {
  const first = args[0];
  if (first && "sides" in first) return first.sides;
  if (command.denies !== "equality") return undefined;
  return { left: templateIn(first) ?? [], operator: "!==", right: templateIn(args[1]) ?? [] };
}

/** Whether a check wants its comparison to hold. The block of a condition is the failure, so that asks the opposite. */
export const affirms = ({ command }: Instruction): boolean =>
  command.check === true || command.negates === true;

/** The text that a check wants a variable not to be, as in `TST.NotEqual`, or in an `IVV.` around a failure. */
export function textDeniedBy(instruction: Instruction, slot: number): string | undefined {
  const sides = instruction.isCheck ? comparisonIn(instruction) : undefined;
  if (!sides || soleVariable(sides.left) !== slot) return undefined;
  return sides.operator === (affirms(instruction) ? "!==" : "===") ? constantText(sides.right) : undefined;
}

/** The address of the nearest statement above `address` that sets the variable. */
export function setterAbove(
  script: CompiledScript,
  address: number,
  slot: number | undefined,
): number | undefined {
  for (let above = address - 1; above >= Math.max(0, address - STATEMENTS_SEARCHED); above--) {
    const instruction = script.instructions[above] as Instruction;
    if (setBy(script, instruction).some((mention) => mention.slot === slot)) return above;
  }
  return undefined;
}

/** Whether the statement gives a default in place of what is missing. */
export const hasDefault = ({ command, args }: Instruction): boolean =>
  command.params.some(({ role }, index) => role === "default" && args[index]?.kind !== "absent");

export const lineOf = ({ place }: Instruction): string => place.file.lines[place.line - 1] ?? "";

/** A statement's line, and its text block if it has one. */
export const textOf = (instruction: Instruction): string =>
  [lineOf(instruction), ...instruction.args.flatMap((argument) => templateIn(argument) ?? [])]
    .filter((part) => typeof part === "string")
    .join("\n");

/** Whether the script spells out a name or a value. What it does not spell comes from data. */
export function isWrittenIn({ instructions }: CompiledScript, text: string): boolean {
  const asWord = new RegExp(`(?<!\\w)${text.replace(/[^\w\s]/g, "\\$&")}(?!\\w)`);
  return instructions.some((instruction) => asWord.test(textOf(instruction)));
}

/** Whether a check, a condition or a search is after exactly this text. A message or a comment does not count. */
export function isSoughtIn({ instructions }: CompiledScript, text: string): boolean {
  const constantOf = (template?: Template): string | undefined => template && constantText(template);
  return instructions.some((instruction) => {
    const { command, args } = instruction;
    const { left, right } = comparisonIn(instruction) ?? {};
    const isSought = ({ kind, role }: Param, index: number): boolean => {
      const written = constantOf(templateIn(args[index]));
      if (role === "pattern") return written?.split(/[|()]|\\b/).includes(text) === true;
      return written === text && (role === "part" || (kind === "value" && command.check === true));
    };
    return constantOf(left) === text || constantOf(right) === text || command.params.some(isSought);
  });
}

/** Whether the script reads the standard error of its programs, and so knows it from their output. */
export const readsErrors = ({ instructions }: CompiledScript): boolean =>
  instructions.some(({ command }) => command.params[0]?.role === "errorsResult");

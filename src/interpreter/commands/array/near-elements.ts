// Warns if an array holds what a check is after, but not where or how the script looks for it.

import { resemblance } from "../../../text/near-value.js";
import type { Machine } from "../../runtime/machine.js";
import type { Instruction } from "../../runtime/script.js";
import { statementsAfter } from "../../runtime/tracing/later-tests.js";
import { isSoughtIn, templateIn, textDeniedBy } from "../../runtime/tracing/origins.js";
import { toText } from "../../runtime/values/values.js";
import { quote } from "../../script-error.js";
import { constantText } from "../../syntax/template.js";
import { ONLY_SPELLING_DIFFERS, UNLIKE_VALUES } from "../../warnings/checks.js";
import { searchRecord } from "../searches/other-field.js";
import type { ValueArray } from "./value-array.js";

const MAX_ELEMENTS = 1000;

const constantIndexOf = ({ command, args: [, index] }: Instruction): number | undefined =>
  command.params[0]?.role === "arrayToRead" && index?.kind === "constant" ? Number(index.value) : undefined;

export function noteNeighbours(machine: Machine, array: ValueArray, index: number): void {
  const { instructions } = machine.script;
  searchRecord(machine, (word) => {
    const other = [index - 1, index + 1].find((each) => array.get(each) === word);
    if (other === undefined || constantIndexOf(instructions[machine.address] as Instruction) === undefined)
      return;
    return instructions.some((each) => constantIndexOf(each) === other) ? undefined : `element ${other}`;
  });
}

/** For an ARR.Find that has found nothing. */
export function warnOfNearElement(machine: Machine, array: ValueArray, text: string, result: number): void {
  const { script, address } = machine;
  machine.warn(UNLIKE_VALUES, () =>
    statementsAfter(script, address).some((each) => each.command.check && textDeniedBy(each, result) === "0")
      ? `${quote(text)} is not there, which gives -1 and not 0; check for >=0`
      : undefined,
  );
  machine.warn(ONLY_SPELLING_DIFFERS, () => {
    if (constantText(templateIn(script.instructions[address]?.args[1]) ?? []) === undefined) return undefined;
    const isPathOf = (element: string): boolean =>
      /^\.?\w+\.?\w+$/.test(text) && element.endsWith(`/${text}`);
    const near = array.elements
      .slice(0, MAX_ELEMENTS)
      .map(toText)
      .find((element) => resemblance(text, element) !== undefined || isPathOf(element));
    return near && !isSoughtIn(script, near)
      ? `no element is ${quote(text)}, but one is ${quote(near)}`
      : undefined;
  });
}

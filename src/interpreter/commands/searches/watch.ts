// A search that finds nothing lets a negative check pass. The files here look again, more loosely, and warn if the
// text does hold what was meant. This one keeps what each searching statement has seen, and bounds that extra work.

import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { warnOfEmptyValue } from "../../runtime/outcome/empty-values.js";
import type { Instruction } from "../../runtime/script.js";
import { setterAbove, soleVariable, templateIn } from "../../runtime/tracing/origins.js";

/** How many characters one statement searches a second time. */
const BUDGET = 2 * 1024 * 1024;
/** What each second search counts for, however short its text is. */
const COST_OF_A_SEARCH = 100;

interface SearchWatch {
  sawText: boolean;
  budget: number;
}

const watchesOf = attemptState((): (SearchWatch | undefined)[] => [], {
  close: (watches, machine) =>
    watches.forEach((watch, address) => {
      if (!watch?.sawText && !machine.hasFailed) warnOfEmptyText(machine, address);
    }),
});

function warnOfEmptyText(machine: Machine, address: number): void {
  const { script } = machine;
  const { command, args } = script.instructions[address] as Instruction;
  const slot = soleVariable(templateIn(args[0]));
  const source = script.instructions[setterAbove(script, address, slot) ?? -1];
  // A search that is no check may well be what tells an empty field.
  if (command.check || source?.command.params.some(({ role }) => role === "contentResult"))
    warnOfEmptyValue(machine, address, slot);
}

function watchOf(machine: Machine): SearchWatch {
  const watches = watchesOf(machine);
  watches[machine.address] ??= { sawText: false, budget: BUDGET };
  return watches[machine.address] as SearchWatch;
}

/** Notes that the running statement searches a text, and gives as much of its start as may be searched again. */
export function textToSearchAgain(machine: Machine, text: string): string {
  if (!machine.script.checks) return "";
  const watch = watchOf(machine);
  const { budget } = watch;
  if (budget <= 0) return "";
  watch.budget -= text.length + COST_OF_A_SEARCH;
  watch.sawText ||= text.length > COST_OF_A_SEARCH || text.trim() !== "";
  return text.length <= budget ? text : text.slice(0, text.lastIndexOf("\n", budget) + 1);
}

/** Notes that the running statement has found something, and so has not only searched empty texts. */
export function noteFind(machine: Machine): void {
  if (machine.script.checks) watchOf(machine).sawText = true;
}

/** Notes a search that has found something, and tells whether the whole text may be searched again. */
export function isWorthASecondLook(machine: Machine, text: string): boolean {
  if (!machine.script.checks) return false;
  const watch = watchOf(machine);
  watch.sawText = true;
  watch.budget -= text.length + COST_OF_A_SEARCH;
  return watch.budget > 0;
}

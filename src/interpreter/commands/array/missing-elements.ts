// An element that an array lacks is empty, so a check that it is not something passes. That hides a wrong index or
// delimiter. It is judged when the script ends, because one line may well lack a field that the others have.

import { plural } from "../../../text/format.js";
import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { statementsAfter, testsForEmpty } from "../../runtime/tracing/later-tests.js";
import { setterAbove, soleVariable, templateIn } from "../../runtime/tracing/origins.js";
import { readBy } from "../../runtime/tracing/references.js";
import { MISSING_ELEMENT, SKIPPED_ROUNDS } from "../../warnings/evidence.js";
import type { Slot } from "../command.js";

const FOUND = -1;

/** By the address of an ARR.Get: FOUND, or else the length of the longest array that it has missed in. */
const readsOf = attemptState((): (number | undefined)[] => []);
/** Called only after a miss, as a script with nothing to close ends sooner. */
const judgeAtEnd = attemptState(readsOf, {
  close: (reads, machine) =>
    reads.forEach((length = FOUND, address) => {
      if (length > 0) machine.warn(MISSING_ELEMENT, () => describeMiss(machine, address, length), address);
    }),
});

export function noteElementRead(machine: Machine, index: number, length: number): void {
  const reads = readsOf(machine);
  const { address } = machine;
  const longest = reads[address];
  if (index === length && index > 0) warnOfCountingFromOne(machine, length);
  if (longest === FOUND) return;
  reads[address] = index < length ? FOUND : Math.max(longest ?? 0, length);
  if (index >= length) judgeAtEnd(machine);
}

function describeMiss({ script }: Machine, address: number, length: number): string | undefined {
  const [, index, result] = script.instructions[address]?.args ?? [];
  if (index?.kind !== "constant" || result?.kind !== "slot") return undefined;
  const slot = result.value as Slot;
  const later = statementsAfter(script, address);
  const isChecked = later.some(
    (each) => each.isCheck && readBy(script, each).some((read) => read.slot === slot),
  );
  if (!isChecked || later.some((each) => testsForEmpty(each, slot))) return undefined;
  return `element ${index.value} is always empty, as the array had at most ${plural(length, "element")}; they count from 0`;
}

/** A loop from 1 to an array's length reads one element too many, and never the first. */
function warnOfCountingFromOne(machine: Machine, length: number): void {
  const { script, address, variables } = machine;
  machine.warn(SKIPPED_ROUNDS, () => {
    const counter = soleVariable(templateIn(script.instructions[address]?.args[1]));
    const { loop, args: [, from, to] = [] } =
      script.instructions[setterAbove(script, address, counter) ?? -1] ?? {};
    const isToLength = loop && to?.kind !== "constant" && variables[loop.last] === length;
    if (!isToLength || from?.kind !== "constant" || from.value !== 1) return undefined;
    return `elements count from 0, so the loop passes over the first, and element ${length} is empty; use FOR.Items`;
  });
}

// Two values that were both read from somewhere are also equal if neither was there.

import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { hasDefault, setterAbove, soleVariable, templateIn } from "../../runtime/tracing/origins.js";
import type { Value } from "../../runtime/values/values.js";
import { NOTHING_TO_SEARCH } from "../../warnings/evidence.js";

/** By the address of a check: how often it found two empty values. */
const countsOf = attemptState((): number[] => [], {
  close: (counts, machine) =>
    counts.forEach((count, address) => {
      if (count >= (machine.executions[address] ?? 0))
        machine.warn(NOTHING_TO_SEARCH, () => describe(machine, address), address);
    }),
});

export function noteEquality(machine: Machine, value: Value): void {
  if (value !== "" && value !== "null") return;
  const counts = countsOf(machine);
  counts[machine.address] = (counts[machine.address] ?? 0) + 1;
}

function describe({ script }: Machine, address: number): string | undefined {
  const slots =
    script.instructions[address]?.args.slice(0, 2).map((side) => soleVariable(templateIn(side))) ?? [];
  const [first, second] = slots.map((slot) => script.instructions[setterAbove(script, address, slot) ?? -1]);
  if (!first || first.command !== second?.command || first.command.assigns || first.command.block)
    return undefined;
  const cause = hasDefault(first) && hasDefault(second) ? "empty, or missing" : "empty";
  return `the two are equal only because both are ${cause}; check first that one has a value`;
}

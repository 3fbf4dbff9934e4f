// Keeps the extremes that a limit has met in a loop, as the last round alone may look harmless.

import type { Comparison } from "../../syntax/condition.js";
import { attemptState } from "../attempt-state.js";
import type { Machine } from "../machine.js";
import type { Value } from "../values/values.js";

/** Later rounds are not watched, so that a long loop is not slowed. */
const MAX_ROUNDS = 1000;

export interface Range {
  /** The lowest value, and the limit of its round. */
  lowest: number;
  limit: number;
  highest: number;
}

export const rangesOf = attemptState((): (Range | undefined)[] => []);

/** For a check whose comparison holds. */
export function noteRange(machine: Machine, { left, operator, right }: Comparison<Value>): void {
  if ((machine.executions[machine.address] as number) <= MAX_ROUNDS && operator.startsWith("<"))
    widenRange(machine, Number(left), Number(right));
}

function widenRange(machine: Machine, value: number, limit: number): void {
  const { address } = machine;
  if (Number.isNaN(value + limit)) return;
  const ranges = rangesOf(machine);
  const range = ranges[address] ?? { lowest: value, limit, highest: value };
  ranges[address] = range;
  if (value < range.lowest) Object.assign(range, { lowest: value, limit });
  range.highest = Math.max(range.highest, value);
}

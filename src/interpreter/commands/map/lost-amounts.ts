// Warns of a MAP.Set that replaces an amount where the script means to add them up. Keeping each key's latest value
// looks the same in the run, so only the script's own names tell the two apart.

import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import type { CompiledScript, Instruction } from "../../runtime/script.js";
import { lineOf, setterAbove, soleVariable, templateIn } from "../../runtime/tracing/origins.js";
import { isDecimal, type Value } from "../../runtime/values/values.js";
import { quote } from "../../script-error.js";
import { constantText } from "../../syntax/template.js";
import { LOST_VALUE } from "../../warnings/variables.js";
import { usesOfSameMap } from "./near-keys.js";

const TOTAL = /(?<![a-z])(totals?|sums?|counts?|spent|tally)(?![a-z])/i;
const LATEST = /last|latest|newest|current|final|closing|running|balance/i;

function isMeantAsTotal(script: CompiledScript, address: number): boolean {
  const fill = script.instructions[address] as Instruction;
  const uses = usesOfSameMap(script, fill);
  const isOnlyReadLater = uses.every(
    (use) =>
      use.command.params[0]?.role !== "mapToFill" &&
      use.within !== fill.within &&
      script.instructions.indexOf(use) > address,
  );
  const reads = uses.filter(({ command }) => command.answers === "fails if missing").map(lineOf);
  if (!fill.within || !isOnlyReadLater || !TOTAL.test(reads.join())) return false;
  const value = templateIn(fill.args[2]) ?? [];
  if (constantText(value) === "1") return true;
  const source = script.instructions[setterAbove(script, address, soleVariable(value)) ?? -1];
  // What is worked out from a value, or is called a total, may be one already.
  if (!source || source.command.assigns || TOTAL.test(lineOf(source))) return false;
  return !LATEST.test([lineOf(fill), lineOf(source), ...reads].join());
}

/** By address, so that a loop judges each statement once. */
const judgedOf = attemptState((): boolean[] => []);

/** For a key that the map had already. */
export function warnOfLostAmount(machine: Machine, key: string, value: Value): void {
  if (!judgedOf(machine)[machine.address]) judge(machine, key, value);
}

function judge(machine: Machine, key: string, value: Value): void {
  const { script, address } = machine;
  judgedOf(machine)[address] = true;
  if (value !== "" && isDecimal(value) && isMeantAsTotal(script, address))
    machine.warn(
      LOST_VALUE,
      `this replaces the amount of ${quote(key)}, which nothing has read; add them up with MAP.Add`,
    );
}

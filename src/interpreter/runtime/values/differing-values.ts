// Watches the values that a check or a condition finds to differ. If they could never have been equal, the check
// passes, or is skipped, whatever the data says.

import { plainValue, resemblance } from "../../../text/near-value.js";
import { quote } from "../../script-error.js";
import { constantText } from "../../syntax/template.js";
import { ONLY_SPELLING_DIFFERS, UNLIKE_VALUES } from "../../warnings/checks.js";
import { NOTHING_TO_SEARCH } from "../../warnings/evidence.js";
import { attemptState } from "../attempt-state.js";
import type { Machine } from "../machine.js";
import { warnOfEmptyValue } from "../outcome/empty-values.js";
import type { Instruction } from "../script.js";
import {
  comparisonIn,
  hasDefault,
  isSoughtIn,
  setterAbove,
  soleVariable,
  textDeniedBy,
} from "../tracing/origins.js";
import { readBy, STACK_TOP } from "../tracing/references.js";
import { isDecimal, toText, type Value } from "./values.js";

/** How many different values are looked at for one statement, so that a long loop is not slowed. */
const MAX_VALUES = 1000;
const LONGEST_VALUE = 200;
/** A shorter text in a mere condition is a character or a code, whose case may well count. */
const SHORTEST_WORD = 3;

class DifferenceWatch {
  /** The side that the script spells out. Undefined if both have variables. */
  readonly written: string | undefined;
  readonly isWrittenLeft: boolean;
  readonly seen = new Set<string>();
  count = 0;

  constructor(readonly instruction: Instruction) {
    const sides = comparisonIn(instruction);
    const right = sides && constantText(sides.right);
    this.written = right ?? (sides && constantText(sides.left));
    this.isWrittenLeft = right === undefined;
  }
}

const watchesOf = attemptState((): (DifferenceWatch | undefined)[] => [], {
  close(watches, machine) {
    if (!machine.hasFailed)
      watches.forEach((watch, address) => void (watch && judge(machine, watch, address)));
  },
});

/** The running statement has found two values to differ. */
export function noteDifference(machine: Machine, left: Value, right: Value): void {
  const { script, address } = machine;
  if (!script.checks) return;
  const watches = watchesOf(machine);
  watches[address] ??= new DifferenceWatch(script.instructions[address] as Instruction);
  const watch = watches[address];
  const { written, seen, instruction } = watch;
  watch.count++;
  if (left === "" && watch.count === 1 && instruction.isCheck && machine.stack.peek() === undefined)
    warnOfEmptyStack(machine, instruction);
  if (written === undefined) {
    if (instruction.isCheck && watch.count <= MAX_VALUES)
      warnOfNotation(machine, toText(left), toText(right));
    return;
  }
  if (seen.size === MAX_VALUES) return;
  const value = toText(watch.isWrittenLeft ? right : left).slice(0, LONGEST_VALUE + 1);
  if (seen.has(value)) return;
  seen.add(value);
  const how =
    instruction.isCheck || written.length >= SHORTEST_WORD ? resemblance(written, value) : undefined;
  if (how && !isSoughtIn(script, value))
    machine.warn(ONLY_SPELLING_DIFFERS, `${quote(value)} and ${quote(written)} ${how}; test for both`);
}

function warnOfEmptyStack(machine: Machine, instruction: Instruction): void {
  if (readBy(machine.script, instruction)[0] === STACK_TOP)
    machine.warn(
      NOTHING_TO_SEARCH,
      "the stack is empty, and so is $tos$; check the variable that has the result",
    );
}

function warnOfNotation(machine: Machine, left: string, right: string): void {
  if (Math.max(left.length, right.length) > LONGEST_VALUE || plainValue(left) !== plainValue(right)) return;
  machine.warn(ONLY_SPELLING_DIFFERS, `${quote(left)} and ${quote(right)} differ only in their notation`);
}

/** Warns of a negative check that met, in every round, nothing like what it denies. */
function judge(machine: Machine, { instruction, seen, count }: DifferenceWatch, address: number): void {
  const { script, executions } = machine;
  const slot = soleVariable(comparisonIn(instruction)?.left);
  const denied = slot === undefined ? undefined : textDeniedBy(instruction, slot);
  if (!denied || count < (executions[address] as number)) return;
  const values = [...seen].filter((value) => value !== "");
  if (values.length === 0) warnOfEmptyValue(machine, address, slot);
  const [first] = values;
  const source = script.instructions[setterAbove(script, address, slot) ?? -1];
  if (first === undefined || !source || source.command.assigns === "text") return;
  // A longer number may well be a password or an id.
  const lacksNumber = /^-?\d{1,3}$/.test(denied) && !values.some(isDecimal) && !hasDefault(source);
  const isStructure =
    /^\w+$/.test(denied) && !!source.command.answers && values.every((value) => /^(\{|\[\{?)"/.test(value));
  if (!lacksNumber && !isStructure) return;
  const was = `${isStructure ? "a whole object or array" : "never a number"}, such as ${quote(first)}`;
  machine.warn(
    UNLIKE_VALUES,
    `this is compared with ${denied}, but was ${was}; see what line ${source.place.line} reads`,
    address,
  );
}

// An empty text holds no error, so a negative check of it proves nothing.

import { NOTHING_TO_SEARCH } from "../../warnings/evidence.js";
import type { Machine } from "../machine.js";
import { testsForEmpty } from "../tracing/later-tests.js";
import { hasDefault, lineOf, readsErrors, setterAbove } from "../tracing/origins.js";

/** Warns that the statement at `address` only ever found this variable empty, unless the script expects that. */
export function warnOfEmptyValue(machine: Machine, address: number, slot: number | undefined): void {
  const { script } = machine;
  const source = script.instructions[setterAbove(script, address, slot) ?? -1];
  if (slot === undefined || !source || hasDefault(source)) return;
  const { assigns, block, params } = source.command;
  // An empty element of an array has warnings of its own.
  if (assigns || block === "subroutine" || params[0]?.role === "arrayToRead") return;
  // A list of errors is meant to be empty, and so may be the output of a program whose errors are read.
  const isAboutErrors = /err|warn|reject/i.test(lineOf(source));
  if (isAboutErrors || readsErrors(script) || script.instructions.some((each) => testsForEmpty(each, slot)))
    return;
  const message = `$$${script.slotNames?.[slot]} from line ${source.place.line} was empty, so nothing could be found in it`;
  machine.warn(NOTHING_TO_SEARCH, `${message}; check first for something that it must hold`, address);
}

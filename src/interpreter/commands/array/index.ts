// The ARR. commands and FOR.Items. An attempt has numbered arrays, each a `ValueArray`; text-index.ts speeds
// up repeated searches in one.

import { ARRAY_COUNT } from "../../limits.js";
import { attemptState } from "../../runtime/attempt-state.js";
import type { Cursor } from "../../runtime/loops.js";
import type { Machine } from "../../runtime/machine.js";
import { LONG_TEXT } from "../../runtime/values/measured-text.js";
import {
  type Collection,
  compare,
  compareText,
  isDecimal,
  toText,
  type Value,
} from "../../runtime/values/values.js";
import { quote, ScriptError } from "../../script-error.js";
import { isNumber } from "../../syntax/lookalikes.js";
import { IGNORED_STATEMENT } from "../../warnings/flow.js";
import { type Command, command, param, type Slot, type Usage } from "../command.js";
import { noteLoopOverFinds } from "../no-rounds.js";
import { deniesWord } from "../searches/other-field.js";
import { noteElementRead } from "./missing-elements.js";
import { warnOfMissingGroup } from "./missing-groups.js";
import { noteNeighbours, warnOfNearElement } from "./near-elements.js";
import { ValueArray } from "./value-array.js";

/** Roughly what an element costs: its pointer and a short string. */
const ELEMENT_BYTES = 40;

const isArrayNumber = (number: number): boolean => number >= 0 && number < ARRAY_COUNT;

function arrayIndex(number: number): number {
  if (isArrayNumber(number)) return Math.floor(number);
  throw new ScriptError(`there is no array ${toText(number)}: arrays are numbered 0 to ${ARRAY_COUNT - 1}`);
}

const arraysOf = attemptState((): (ValueArray | undefined)[] => [], {
  collections: (arrays) =>
    arrays.flatMap((array, number): Collection[] =>
      array
        ? [{ kind: "array", name: String(number), size: array.length, entries: () => array.entries() }]
        : [],
    ),
});

export function arrayOf(machine: Machine, number: number): ValueArray {
  return arraysOf(machine)[arrayIndex(number)] ?? storeArray(machine, number, new ValueArray());
}

const elementsOf = (machine: Machine, number: number): readonly Value[] => arrayOf(machine, number).elements;

function arrayToChange(machine: Machine, number: number): ValueArray {
  const array = arrayOf(machine, number);
  return array.readers === 0 ? array : storeArray(machine, number, new ValueArray(array.elements.slice()));
}

export function storeArray(machine: Machine, number: number, array: ValueArray): ValueArray {
  arraysOf(machine)[arrayIndex(number)] = array;
  machine.allocated(array.length * ELEMENT_BYTES);
  return array;
}

function resize(machine: Machine, array: ValueArray, length: number): void {
  const added = length - array.length;
  array.resize(length);
  if (added > 0) machine.allocated(added * 8);
}

/** V8 copies a joined text into one piece at its first use. This forces that now, and counts the memory. */
function joinParts(machine: Machine, value: Value): void {
  if (typeof value !== "string" || value.length <= LONG_TEXT) return;
  isDecimal(value);
  machine.allocated(value.length);
}

function sorted(machine: Machine, elements: readonly Value[]): Value[] {
  for (const value of elements) joinParts(machine, value);
  if (!elements.every(isDecimal)) return elements.map(toText).sort(compareText);
  return elements
    .map((value) => ({ value, number: Number(value) }))
    .sort((a, b) => a.number - b.number || compare(a.value, b.value))
    .map(({ value }) => value);
}

class Items implements Cursor {
  private index = 0;

  constructor(
    private readonly machine: Machine,
    private readonly array: ValueArray,
    private readonly slot: Slot,
  ) {
    array.readers++;
  }

  next(): boolean {
    if (this.index === this.array.length) return false;
    this.machine.set(this.slot, this.array.get(this.index++));
    return true;
  }

  close(): void {
    this.array.readers--;
  }
}

/**
 * ARR.Parse does nothing if its array number is wrong. A negative one gets no warning, as the manual shows
 * that use.
 */
function warnOfWrongArray({ written, warn }: Usage): void {
  const array = written[0] ?? "";
  const text = written[1] ?? "";
  const report = (cause: string): void =>
    warn(IGNORED_STATEMENT, `this line does nothing, because ${cause}`, 0);
  if (array.includes("$")) {
    const looksShifted = written.length === 2 && /^([,;: ]|\$\w+\$)$/.test(text);
    if (looksShifted) report(`the array's number comes first: ARR.Parse|1|${written.join("|")}`);
  } else if (array !== "" && !(isNumber(array) && Number(array) < ARRAY_COUNT)) {
    report(`${quote(array)} is no array; write a number from 0 to ${ARRAY_COUNT - 1}`);
  }
}

export const arrayCommands: Command[] = [
  command({
    names: ["ARR.Parse"],
    origin: "manual",
    summary: "Splits a text into an array, at commas by default, and pushes the number of elements.",
    details:
      "An empty text has no elements. With an array number outside 0 to 32, or with a wrong number of " +
      "parameters, it does nothing and pushes nothing.",
    example: {
      source: "ARR.Parse|1|red;green;blue|;\nARR.Get|1|2|$$TXT\nPRT.$$TXT of $tos$",
      output: "blue of 3",
    },
    ignoresWrongCount: true,
    lint: warnOfWrongArray,
    answers: "always",
    params: [
      { ...param.arrayToFill, kind: "numberOrNaN" },
      param.text("text"),
      param.optional(param.delimiter),
    ],
    run(machine, number, text, delimiter) {
      if (!isArrayNumber(number)) return;
      let array = arrayOf(machine, number);
      if (array.readers > 0) array = storeArray(machine, number, new ValueArray());
      array.parse(text, delimiter || ",");
      machine.allocated(array.length * ELEMENT_BYTES);
      machine.stack.push(array.length);
    },
  }),
  command({
    names: ["ARR.Get"],
    origin: "inferred",
    summary: "Reads an element. Elements count from 0, and one that does not exist is empty.",
    example: {
      source: "ARR.Parse|1|a,b\nARR.Get|1|0|$$ONE\nARR.Get|1|9|$$TWO\nPRT.[$$ONE][$$TWO]",
      output: "[a][]",
    },
    answers: "always",
    params: [param.arrayToRead, param.number("index"), param.output("RESULT")],
    run(machine, number, index, slot) {
      const array = arrayOf(machine, number);
      if (array.matchedAt === undefined) {
        if (machine.script.checks) noteElementRead(machine, index, array.length);
      } else if (index >= array.length) warnOfMissingGroup(machine, array.matchedAt, array.length, slot);
      const value = array.get(Math.floor(index));
      if (machine.script.checksCompare && deniesWord(machine, slot, value))
        noteNeighbours(machine, array, index);
      machine.set(slot, value);
    },
  }),
  command({
    names: ["ARR.Set"],
    origin: "inferred",
    summary: "Sets an element, and grows the array as needed.",
    example: { source: "ARR.Set|1|2|third\nARR.Join|1|,|$$ALL\nPRT.$$ALL", output: ",,third" },
    params: [param.arrayToFill, param.number("index"), param.value("value")],
    run(machine, number, position, value) {
      const array = arrayToChange(machine, number);
      const index = Math.floor(position);
      if (index < 0)
        throw new ScriptError(`elements count from 0, so there is no element ${toText(position)}`);
      if (index >= array.length) resize(machine, array, index + 1);
      // A long element is not joined again: one that grows in a loop would be copied whole in each round.
      const old = array.get(index);
      if (typeof old !== "string" || old.length <= LONG_TEXT) joinParts(machine, value);
      array.set(index, value);
    },
  }),
  command({
    names: ["ARR.Clr"],
    origin: "inferred",
    summary: "Empties an array.",
    example: { source: "ARR.Parse|1|a,b\nARR.Clr|1\nARR.Count|1|$$NUM\nPRT.$$NUM", output: "0" },
    params: [param.arrayToFill],
    run: (machine, number) => void storeArray(machine, number, new ValueArray()),
  }),
  command({
    names: ["ARR.Dim"],
    origin: "inferred",
    summary: "Gives an array a number of elements. It keeps those that fit, and new ones are empty.",
    example: { source: "ARR.Parse|1|a,b,c\nARR.Dim|1|2\nARR.Join|1|+|$$ALL\nPRT.$$ALL", output: "a+b" },
    params: [param.arrayToFill, param.number("count")],
    run(machine, number, count) {
      if (count < 0) throw new ScriptError(`an array cannot have ${toText(count)} elements`);
      resize(machine, arrayToChange(machine, number), Math.floor(count));
    },
  }),
  command({
    names: ["ARR.Show"],
    origin: "inferred",
    summary: "Prints every element.",
    example: { source: "ARR.Parse|4|tea,milk\nARR.Show|4", output: "[ARR 4:0] tea\n[ARR 4:1] milk" },
    params: [param.arrayToRead],
    run(machine, number) {
      for (const [index, value] of elementsOf(machine, number).entries()) {
        machine.print(`[ARR ${Math.floor(number)}:${index}] ${toText(value)}`);
      }
    },
  }),
  command({
    names: ["ARR.Count"],
    origin: "extension",
    summary: "Counts the elements.",
    example: { source: "ARR.Parse|1|a,,c\nARR.Count|1|$$NUM\nPRT.$$NUM", output: "3" },
    answers: "always",
    params: [param.arrayToRead, param.output("COUNT", "countResult")],
    run: (machine, number, slot) => machine.set(slot, arrayOf(machine, number).length),
  }),
  command({
    names: ["ARR.Join"],
    origin: "extension",
    summary: "Joins the elements with a delimiter.",
    example: { source: "ARR.Parse|1|a,b,c\nARR.Join|1| > |$$ALL\nPRT.$$ALL", output: "a > b > c" },
    answers: "always",
    params: [param.arrayToRead, param.delimiter, param.output("RESULT")],
    run(machine, number, delimiter, slot) {
      machine.set(slot, machine.checked(elementsOf(machine, number).map(toText).join(delimiter)));
    },
  }),
  command({
    names: ["ARR.Sort"],
    origin: "extension",
    summary: "Sorts an array upwards: as numbers if every element is one, otherwise as case-sensitive text.",
    example: {
      source: "ARR.Parse|1|10,9,100\nARR.Sort|1\nARR.Join|1|,|$$ALL\nPRT.$$ALL",
      output: "9,10,100",
    },
    params: [param.arrayToRead],
    run: (machine, number) =>
      void storeArray(machine, number, new ValueArray(sorted(machine, elementsOf(machine, number)))),
  }),
  command({
    names: ["ARR.Find"],
    origin: "extension",
    summary: "Gives the index of the first element that is exactly a text, or -1.",
    example: { source: "ARR.Parse|1|id,name,price\nARR.Find|1|price|$$COL\nPRT.$$COL", output: "2" },
    answers: "always",
    params: [param.arrayToRead, param.text("text"), param.output("INDEX", "indexResult")],
    run(machine, number, text, slot) {
      const array = arrayOf(machine, number);
      const index = array.find(text, (amount) => machine.allocated(amount));
      if (index === -1 && machine.script.checks) warnOfNearElement(machine, array, text, slot);
      machine.set(slot, index);
    },
  }),
  command({
    names: ["FOR.Items"],
    origin: "extension",
    summary: "Opens a loop over the elements of an array, as they are when it begins.",
    example: { source: "ARR.Parse|1|tea,milk\nFOR.Items|1|$$ITEM\n  PRT.$$ITEM\nNEX.", output: "tea\nmilk" },
    block: "for",
    params: [param.arrayToRead, param.output("ITEM")],
    run: (machine, number, slot) => {
      const items = arrayOf(machine, number);
      if (items.sought !== undefined) noteLoopOverFinds(machine, items.length, items.sought);
      machine.openLoop(new Items(machine, items, slot));
    },
  }),
];

// Warns of a negative check of one field, while the word that it denies stands in another: the script reads the wrong
// column, or the columns have moved.

import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { statementsAfter } from "../../runtime/tracing/later-tests.js";
import { textDeniedBy } from "../../runtime/tracing/origins.js";
import type { Value } from "../../runtime/values/values.js";
import { quote } from "../../script-error.js";
import { UNLIKE_VALUES } from "../../warnings/checks.js";

/** How many records are searched for one statement, so that a long loop is not slowed. */
const MAX_RECORDS = 1000;

interface FieldWatch {
  /** Undefined if no check denies a word, or once the field that is read has held it. */
  word: string | undefined;
  records: number;
  otherPlace?: string | undefined;
}

const watchesOf = attemptState((): (FieldWatch | undefined)[] => []);
const judgeAtEnd = attemptState(watchesOf, {
  close: (watches, machine) =>
    watches.forEach((watch, address) => {
      if (!watch?.word || !watch.otherPlace || machine.hasFailed) return;
      const message = `this is checked for ${quote(watch.word)}, which it never holds, but ${watch.otherPlace} does`;
      machine.warn(UNLIKE_VALUES, message, address);
    }),
});

function deniedWord({ script, address }: Machine, slot: number): string | undefined {
  const words = statementsAfter(script, address).map((each) => textDeniedBy(each, slot) ?? "");
  // These words may stand in any column.
  return words.find((word) => /^\p{L}{4,}$/u.test(word) && !/^(true|false|none|null|unknown)$/i.test(word));
}

/** Notes a field that the running statement reads into `slot`, and tells whether to search the rest of its record. */
export function deniesWord(machine: Machine, slot: number, value: Value): boolean {
  const watches = watchesOf(machine);
  watches[machine.address] ??= { word: deniedWord(machine, slot), records: 0 };
  const watch = watches[machine.address] as FieldWatch;
  if (value === watch.word) watch.word = undefined;
  return watch.word !== undefined && watch.otherPlace === undefined && watch.records++ < MAX_RECORDS;
}

/** After `deniesWord`. `placeOf` names a field that holds the word, and that the script does not read. */
export function searchRecord(machine: Machine, placeOf: (word: string) => string | undefined): void {
  const watch = watchesOf(machine)[machine.address] as FieldWatch;
  watch.otherPlace = placeOf(watch.word as string);
  judgeAtEnd(machine);
}

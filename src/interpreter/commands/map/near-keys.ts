// Warns of look-ups by which a duplicate passes as new: its key is spelt otherwise, or the map is filled by other keys.

import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import type { CompiledScript, Instruction } from "../../runtime/script.js";
import { templateIn } from "../../runtime/tracing/origins.js";
import { quote } from "../../script-error.js";
import { constantText } from "../../syntax/template.js";
import { ONLY_SPELLING_DIFFERS, UNLIKE_VALUES } from "../../warnings/checks.js";

/** How many keys of a map are compared, so that a large one is not slowed. */
const MAX_KEYS = 10_000;
/** Single letters and short codes are often told apart by their case. */
const SHORTEST_WITH_CASE = 3;

type Entries = ReadonlyMap<string, unknown>;

interface KeyIndex {
  keys: Iterator<string>;
  count: number;
  byPlainKey: Map<string, string>;
}

const indexesOf = attemptState(() => new Map<Entries, KeyIndex>());

function plainKey(key: string): string {
  const text = key.trim();
  return text.length < SHORTEST_WITH_CASE ? text : text.toLowerCase();
}

/** For a key that the map lacks. */
export function warnOfOtherSpelling(machine: Machine, entries: Entries, wanted: string): void {
  if (!machine.script.checks || entries.size > MAX_KEYS) return;
  const indexes = indexesOf(machine);
  const index = indexes.get(entries) ?? { keys: entries.keys(), count: 0, byPlainKey: new Map() };
  indexes.set(entries, index);
  // A map's iterator goes on with later keys, as long as it was never asked past the last.
  for (; index.count < entries.size; index.count++) {
    const { done, value } = index.keys.next();
    if (!done) index.byPlainKey.set(plainKey(value), value);
  }
  const other = index.byPlainKey.get(plainKey(wanted));
  if (other === undefined || !entries.has(other)) return;
  const message = `the map lacks ${quote(wanted)}, but has ${quote(other)}; make keys alike with STR.Trim and STR.Lower`;
  machine.warn(ONLY_SPELLING_DIFFERS, message);
}

/** By the address of a look-up: whether it has ever found its key. */
const findsOf = attemptState((): boolean[] => [], {
  close: (finds, machine) =>
    finds.forEach((wasFound, address) => {
      if (!wasFound && !machine.hasFailed)
        machine.warn(UNLIKE_VALUES, () => describeOtherKey(machine.script, address), address);
    }),
});

export function noteLookUp(machine: Machine, wasFound: boolean): void {
  if (machine.script.checks) findsOf(machine)[machine.address] ||= wasFound;
}

/** A parameter in a form that is the same wherever it names the same variables. */
const spellingOf = ({ args }: Instruction, index: number): string =>
  (templateIn(args[index]) ?? [])
    .map((part) => (typeof part === "string" ? part : "slot" in part ? `\0${part.slot}` : "\0"))
    .join("");

/** Describes a map that is only filled later in the look-up's own loop, and by another key. */
function describeOtherKey({ instructions }: CompiledScript, address: number): string | undefined {
  const lookUp = instructions[address] as Instruction;
  const fills = (each: Instruction): boolean =>
    each.command.params[0]?.role === "mapToFill" &&
    each.args.length > 2 &&
    spellingOf(each, 0).toLowerCase() === spellingOf(lookUp, 0).toLowerCase();
  const [fill, ...others] = instructions.filter(fills);
  if (
    !fill ||
    others.length > 0 ||
    !lookUp.within ||
    fill.within !== lookUp.within ||
    instructions.indexOf(fill) < address
  )
    return undefined;
  if (
    constantText(templateIn(lookUp.args[1]) ?? []) !== undefined ||
    spellingOf(fill, 1) === spellingOf(lookUp, 1)
  )
    return undefined;
  return `this never found its key, and line ${fill.place.line} fills the map by another one`;
}

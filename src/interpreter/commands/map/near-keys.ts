// Warns of look-ups by which a duplicate passes as new: its key is spelt otherwise, or the map is filled by other keys,
// or too late.

import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import type { CompiledScript, Instruction } from "../../runtime/script.js";
import { setterAbove, soleVariable, templateIn } from "../../runtime/tracing/origins.js";
import { quote } from "../../script-error.js";
import { constantText } from "../../syntax/template.js";
import { ONLY_SPELLING_DIFFERS, UNLIKE_VALUES } from "../../warnings/checks.js";
import { NEAR_MISS } from "../../warnings/queries.js";

/** How many keys of a map are compared, so that a large one is not slowed. */
const MAX_KEYS = 10_000;
/** Single letters and short codes are often told apart by their case. */
const SHORTEST_WITH_CASE = 3;
/** What one system adds to the id of another: a domain before or after it, zeros before it, or `.0`. */
const QUALIFIER = /^[\w-]+\\(?=[\w.-]+$)|^0+(?=[1-9]\d+$)|@[\w.-]+\.[a-z]{2,}$|(?<=^\d{2,})\.0$/;

type Entries = ReadonlyMap<string, unknown>;

interface KeyIndex {
  keys: Iterator<string>;
  count: number;
  byPlainKey: Map<string, string>;
  /** The keys that have a qualifier, by what they are without it. */
  byBareKey: Map<string, string>;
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
  const index = indexes.get(entries) ?? {
    keys: entries.keys(),
    count: 0,
    byPlainKey: new Map(),
    byBareKey: new Map(),
  };
  indexes.set(entries, index);
  // A map's iterator goes on with later keys, as long as it was never asked past the last.
  for (; index.count < entries.size; index.count++) {
    const { done, value } = index.keys.next();
    if (done) continue;
    const key = plainKey(value);
    index.byPlainKey.set(key, value);
    if (QUALIFIER.test(key)) index.byBareKey.set(key.replace(QUALIFIER, ""), value);
  }
  const other = index.byPlainKey.get(plainKey(wanted));
  if (other === undefined) warnOfQualifier(machine, entries, index, wanted);
  if (other === undefined || !entries.has(other)) return;
  const message = `the map lacks ${quote(wanted)}, but has ${quote(other)}; make keys alike with STR.Trim and STR.Lower`;
  machine.warn(ONLY_SPELLING_DIFFERS, message);
}

function warnOfQualifier(machine: Machine, entries: Entries, index: KeyIndex, wanted: string): void {
  const { script, address } = machine;
  const key = plainKey(wanted);
  const other = QUALIFIER.test(key)
    ? index.byPlainKey.get(key.replace(QUALIFIER, ""))
    : index.byBareKey.get(key);
  if (other === undefined || !entries.has(other)) return;
  machine.warn(NEAR_MISS, () => {
    const lookUp = script.instructions[address] as Instruction;
    // In one list, `admin` and `admin@example.org` are two keys; and a second look-up may try the other form.
    if (usesOfSameMap(script, lookUp).some(({ within }) => within === lookUp.within)) return undefined;
    return `the map lacks ${quote(wanted)}, but has ${quote(other)}; bring both keys into one form`;
  });
}

/** What one statement's look-ups have met. */
interface LookUps {
  count: number;
  sawKeys: boolean;
  wasFound: boolean;
}

const lookUpsOf = attemptState((): LookUps[] => [], {
  close: (all, machine) =>
    all.forEach(({ count, sawKeys, wasFound }, address) => {
      if (wasFound || machine.hasFailed) return;
      const { script } = machine;
      const describe = (): string | undefined =>
        describeOtherKey(script, address) ??
        (count > 1 && !sawKeys ? describeLateFill(script, address) : undefined);
      machine.warn(UNLIKE_VALUES, describe, address);
    }),
});

export function noteLookUp(machine: Machine, entries: Entries, wasFound: boolean): void {
  if (!machine.script.checks) return;
  const all = lookUpsOf(machine);
  all[machine.address] ??= { count: 0, sawKeys: false, wasFound: false };
  const lookUps = all[machine.address] as LookUps;
  lookUps.count++;
  lookUps.sawKeys ||= entries.size > 0;
  lookUps.wasFound ||= wasFound;
}

/** A parameter in a form that is the same wherever it names the same variables. */
const spellingOf = ({ args }: Instruction, index: number): string =>
  (templateIn(args[index]) ?? [])
    .map((part) => (typeof part === "string" ? part : "slot" in part ? `\0${part.slot}` : "\0"))
    .join("");

/** The other statements that name the map of this one. */
export const usesOfSameMap = ({ instructions }: CompiledScript, use: Instruction): Instruction[] =>
  instructions.filter(
    (each) =>
      each !== use &&
      each.command.params[0]?.name === "map" &&
      spellingOf(each, 0).toLowerCase() === spellingOf(use, 0).toLowerCase(),
  );

const fills = ({ command, args }: Instruction): boolean =>
  command.params[0]?.role === "mapToFill" && args.length > 2;

/** Describes a map that gets the key of the look-up's loop only after that loop, and so only its last one. */
function describeLateFill(script: CompiledScript, address: number): string | undefined {
  const { instructions } = script;
  const lookUp = instructions[address] as Instruction;
  const loop = lookUp.within;
  const [fill, ...others] = usesOfSameMap(script, lookUp).filter(fills);
  if (!loop || !fill || others.length > 0 || fill.within) return undefined;
  const key = soleVariable(templateIn(lookUp.args[1]));
  if (key === undefined || key !== soleVariable(templateIn(fill.args[1]))) return undefined;
  const filledAt = instructions.indexOf(fill);
  const setAt = setterAbove(script, filledAt, key) ?? -1;
  // A loop that can be left early may choose one key, which is then rightly noted after it.
  const mayChoose = instructions
    .slice(loop.start, loop.end)
    .some(({ command, args }) => command.block === "exitFor" || args.some(({ kind }) => kind === "address"));
  if (filledAt < loop.end || setAt < loop.start || setAt > loop.end || mayChoose) return undefined;
  return `the map was empty at every look-up, as line ${fill.place.line} fills it only after the loop; move that line into the loop`;
}

/** Describes a map that is only filled later in the look-up's own loop, and by another key. */
function describeOtherKey(script: CompiledScript, address: number): string | undefined {
  const { instructions } = script;
  const lookUp = instructions[address] as Instruction;
  const [fill, ...others] = usesOfSameMap(script, lookUp).filter(fills);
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

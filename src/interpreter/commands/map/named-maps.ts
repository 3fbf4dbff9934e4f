import { otherSpelling } from "../../../text/near-miss.js";
import { resemblance } from "../../../text/near-value.js";
import { suggest } from "../../../text/suggest.js";
import { MAX_NUMBER_LENGTH } from "../../limits.js";
import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import type { Instruction } from "../../runtime/script.js";
import { plainNumber } from "../../runtime/values/decimals.js";
import { type Collection, isDecimal, literalValue, toText, type Value } from "../../runtime/values/values.js";
import { quote, ScriptError } from "../../script-error.js";
import { constantText } from "../../syntax/template.js";
import { NEAR_MISS } from "../../warnings/queries.js";
import { UNSET_MAP } from "../../warnings/variables.js";
import { addExactly } from "../decimal-text.js";
import { warnOfOtherSpelling } from "./near-keys.js";

/** One fewer than the keys that a Map can hold in V8. */
const MAX_KEYS = 2 ** 24 - 1;
const MAX_KEYS_COMPARED = 1000;
const ENTRY_BYTES = 100;
/** Sums are kept exact as whole ten-thousandths, as long as those stay below MAX_UNITS. */
const SCALE = 1e4;
const MAX_UNITS = 1e14;

/** Each value is in an object of its own, so that MAP.Add can change it with one look-up. */
export type Entries = Map<string, { value: Value }>;

const comparable = (name: string): string => name.trim().toLowerCase();

const fillsMap = (instruction?: Instruction): boolean => instruction?.command.params[0]?.role === "mapToFill";

class NamedMaps {
  readonly byName = new Map<string, Entries>();
  private readonly bySpelling = new Map<string, Entries>();

  constructor(private readonly machine: Machine) {}

  named(spelling: string): Entries {
    return this.bySpelling.get(spelling) ?? this.create(spelling);
  }

  private create(spelling: string): Entries {
    const name = comparable(spelling);
    if (name === "") throw new ScriptError("a map needs a name");
    const { script, address } = this.machine;
    const isWritten = fillsMap(script.instructions[address]);
    if (!this.byName.has(name) && !isWritten) this.warnIfNeverSet(name);
    const entries = this.byName.get(name) ?? new Map();
    this.byName.set(name, entries);
    this.bySpelling.set(spelling, entries);
    this.machine.allocated(ENTRY_BYTES);
    return entries;
  }

  /**
   * Warns of a map that no statement fills. A misspelt name is an empty map, over which every check passes.
   */
  private warnIfNeverSet(name: string): void {
    const written = this.machine.script.instructions
      .filter(fillsMap)
      .map(({ args: [map] }) => (map?.kind === "text" ? constantText(map.template) : undefined));
    if (written.some((each) => each === undefined || comparable(each) === name)) return;
    const hint = suggest(name, written as string[]) || "; MAP.Clr makes an empty one";
    this.machine.warn(UNSET_MAP, `the map ${quote(name)} is never set${hint}`);
  }
}

function* pairsOf(entries: Entries): Iterable<[string, Value]> {
  for (const [key, { value }] of entries) yield [key, value];
}

const mapsOf = attemptState((machine) => new NamedMaps(machine), {
  collections: ({ byName }) =>
    Array.from(
      byName,
      ([name, entries]): Collection => ({
        kind: "map",
        name,
        size: entries.size,
        entries: () => pairsOf(entries),
      }),
    ),
});

/**
 * Warns of a missing key that is close to a present one. Keys that come from data, or that the script itself
 * sets,
 * are not taken for slips.
 */
export function warnOfNearKey(machine: Machine, entries: Entries, wanted: string): void {
  const { instructions } = machine.script;
  const keyOf = (instruction?: Instruction): string | undefined => {
    const key = instruction?.args[1];
    return key?.kind === "text" ? constantText(key.template) : undefined;
  };
  if (keyOf(instructions[machine.address]) === undefined) {
    warnOfOtherSpelling(machine, entries, wanted);
    return;
  }
  machine.warn(NEAR_MISS, () => {
    const written = new Set(instructions.filter(fillsMap).map(keyOf));
    const meant = written.has(wanted)
      ? undefined
      : (otherSpelling(wanted, entries.keys()) ?? resemblingKey(wanted, entries));
    if (meant === undefined || written.has(meant)) return undefined;
    return `there is no key ${quote(wanted)}, but there is ${quote(meant)}`;
  });
}

function resemblingKey(wanted: string, entries: Entries): string | undefined {
  return entries.size > MAX_KEYS_COMPARED
    ? undefined
    : [...entries.keys()].find((key) => resemblance(wanted, key));
}

export const mapOf = (machine: Machine, name: string): Entries => mapsOf(machine).named(name);

/** A copy of a short text. A slice would keep the whole text that it was cut from in memory. */
const detached = (text: string): string =>
  text.length < 13 || text.length > 4096 ? text : ` ${text}`.slice(1);

/** Gives true if the key is new. */
export function setEntry(machine: Machine, entries: Entries, key: string, value: Value): boolean {
  const { size } = entries;
  if (size === MAX_KEYS && !entries.has(key)) throw new ScriptError("a map may hold fewer than 16 Mi keys");
  entries.set(detached(key), { value: typeof value === "string" ? detached(value) : value });
  machine.allocated(ENTRY_BYTES);
  return entries.size > size;
}

/** A value in whole ten-thousandths. NaN if it has more decimals, or is too large to add exactly. */
function unitsOf(value: Value): number {
  const number = typeof value === "number" ? value : plainNumber(value);
  const units = Math.round(number * SCALE);
  return units / SCALE === number && Math.abs(units) < MAX_UNITS ? units : Number.NaN;
}

export function addToEntry(machine: Machine, entries: Entries, key: string, amount: Value): void {
  const entry = entries.get(key);
  const units = unitsOf(entry?.value ?? 0) + unitsOf(amount);
  const sum = Number.isNaN(units) ? slowSum(key, entry?.value ?? 0, amount) : units / SCALE;
  if (entry) entry.value = sum;
  else setEntry(machine, entries, key, sum);
}

const isNumber = (text: string): boolean => text.length <= MAX_NUMBER_LENGTH && isDecimal(text);

function slowSum(key: string, total: Value, amount: Value): Value {
  const [left, right] = [toText(total), toText(amount)];
  if (!isNumber(right)) throw new ScriptError(`${quote(right)} is not a number`);
  if (!isNumber(left))
    throw new ScriptError(`the key ${quote(key)} holds ${quote(left)}, which is not a number`);
  return literalValue(addExactly(left, right));
}

// TST.Json: compares two JSON texts as values, and names the places where they differ.

import type { Machine } from "../../runtime/machine.js";
import { quote, ScriptError } from "../../script-error.js";
import { doubledKey, parseJson } from "../json/parse.js";
import { Selection } from "../json/path/select.js";
import { parseJsonPath } from "../json/path/syntax.js";
import { isSameValue, JsonObject, type JsonValue, type Key, placeOf, toJson } from "../json/value.js";
import { DifferenceList } from "./differences.js";
import { type JsonOptions, parseJsonOptions } from "./json-options.js";
import { ElementPairing, type Pair } from "./json-pairing.js";

/** What one step counts for in `Machine.allocated`, which also keeps the time limit. */
const BYTES_PER_STEP = 32;

/** Called for each difference. It returns false to end the walk. */
type Report = (
  keys: readonly Key[],
  actual: JsonValue | undefined,
  expected: JsonValue | undefined,
) => boolean;

class JsonComparison {
  /** For an array that has lost elements to `Ignore=`, the indexes that the others had. */
  private readonly oldIndexes = new Map<JsonValue[], number[]>();
  /** The arrays and objects that `Ignore=` has taken something out of. */
  private readonly reduced = new Set<JsonValue>();
  private readonly pairing: ElementPairing;

  constructor(
    private readonly machine: Machine,
    private readonly options: JsonOptions,
  ) {
    this.pairing = new ElementPairing(machine, (actual, expected) =>
      this.walk([], actual, expected, () => false),
    );
  }

  /** Parses a text, and takes out what is ignored. */
  read(text: string, subject: string): JsonValue {
    const document = parseJson(this.machine, text, subject);
    const ignored = new Map<JsonValue, Set<Key>>();
    for (const path of this.options.ignore ?? []) {
      for (const { parent, key } of new Selection(this.machine, document).select(parseJsonPath(path))) {
        if (!parent) throw new ScriptError(`Ignore=${quote(path)} leaves nothing to compare`);
        ignored.set(parent.value, (ignored.get(parent.value) ?? new Set<Key>()).add(key));
      }
    }
    for (const [container, keys] of ignored) {
      this.reduced.add(container);
      if (Array.isArray(container)) this.removeElements(container, keys);
      else for (const key of keys) (container as JsonObject).delete(key as string);
    }
    assertNoDoubledKey(document);
    return document;
  }

  /** Whether `Ignore=` has left nothing but brackets. An array that was empty anyway still says that there are none. */
  isEmptied(value: JsonValue): boolean {
    if (!(value instanceof JsonObject || Array.isArray(value))) return false;
    const parts = [...value.values()];
    return parts.length === 0 ? this.reduced.has(value) : parts.every((part) => this.isEmptied(part));
  }

  private removeElements(array: JsonValue[], indexes: Set<Key>): void {
    const kept = [...array.keys()].filter((index) => !indexes.has(index));
    for (const [index, old] of kept.entries()) array[index] = array[old] as JsonValue;
    array.length = kept.length;
    this.oldIndexes.set(array, kept);
  }

  /** Returns false if `report` has ended the walk. */
  walk(keys: Key[], actual: JsonValue | undefined, expected: JsonValue | undefined, report: Report): boolean {
    this.machine.allocated(BYTES_PER_STEP);
    const descend = (key: Key, a: JsonValue | undefined, b: JsonValue | undefined): boolean => {
      keys.push(key);
      const goesOn = this.walk(keys, a, b, report);
      keys.pop();
      return goesOn;
    };
    if (actual instanceof JsonObject && expected instanceof JsonObject) {
      for (const [name, member] of expected) if (!descend(name, actual.get(name), member)) return false;
      for (const [name, member] of this.options.isSubset ? [] : actual)
        if (!expected.has(name) && !descend(name, member, undefined)) return false;
      return true;
    }
    if (Array.isArray(actual) && Array.isArray(expected)) {
      const indexIn = (array: JsonValue[], index: number): number =>
        this.oldIndexes.get(array)?.[index] ?? index;
      return this.pairsOf(actual, expected).every(([a, b]) =>
        descend(
          a === undefined ? indexIn(expected, b as number) : indexIn(actual, a),
          actual[a ?? -1],
          expected[b ?? -1],
        ),
      );
    }
    return (actual !== undefined && isSameValue(actual, expected)) || report(keys, actual, expected);
  }

  /** The elements that are to be compared with each other. */
  private pairsOf(actual: JsonValue[], expected: JsonValue[]): Pair[] {
    if (this.options.isAnyOrder)
      return this.pairing.unmatched(actual, expected, this.options.isSubset ?? false);
    const within = (array: JsonValue[], index: number): number | undefined =>
      index < array.length ? index : undefined;
    const length = Math.max(actual.length, expected.length);
    return Array.from({ length }, (_, index) => [within(actual, index), within(expected, index)]);
  }
}

/**
 * Refuses a key that an object has twice: programs disagree on which value counts, so no result could be
 * trusted.
 */
function assertNoDoubledKey(value: JsonValue): void {
  if (value instanceof JsonObject)
    for (const name of value.doubled ?? []) if (value.has(name)) throw doubledKey(name);
  if (value instanceof JsonObject || Array.isArray(value)) value.forEach(assertNoDoubledKey);
}

export function compareJson(machine: Machine, actualText: string, expectedText: string, written = ""): void {
  const options = parseJsonOptions(written);
  const comparison = new JsonComparison(machine, options);
  const actual = comparison.read(actualText, "the actual text");
  const expected = comparison.read(expectedText, "the expected text");
  if (options.isSubset && expected instanceof JsonObject && expected.size === 0)
    throw new ScriptError("the expected object has no members, so Subset=yes would check nothing");
  if (comparison.isEmptied(actual) && comparison.isEmptied(expected))
    throw new ScriptError("Ignore= takes out every value, so nothing would be compared");
  const differences = new DifferenceList();
  const shown = (value: JsonValue | undefined): string | undefined =>
    value === undefined ? undefined : toJson(value);
  comparison.walk([], actual, expected, (keys, a, b) => {
    if (differences.isFull) differences.addUnlisted();
    else differences.add({ place: placeOf(keys), actual: shown(a), expected: shown(b) });
    return true;
  });
  differences.failIfAny(machine, "the documents", options.message);
}

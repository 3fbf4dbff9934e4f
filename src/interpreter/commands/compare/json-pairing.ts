// For `Order=any` of TST.Json: finds for each expected element of an array an actual one of its own.

import type { Machine } from "../../runtime/machine.js";
import { canonicalDecimal } from "../decimal-text.js";
import { isNumber, JsonObject, type JsonValue, toJson } from "../json/value.js";

/** The indexes of an actual and an expected element. One is undefined where there is no counterpart. */
export type Pair = [actual: number | undefined, expected: number | undefined];

/** If more elements than this are unmatched on one side, they are not paired by similarity. */
const MAX_SIMILAR = 200;

/** Actual elements that an expected one may match. */
interface Candidates {
  indexes: number[];
  /** All candidates before this position are taken. */
  firstFree: number;
}

/** The state of a search for the matches of subsets. */
interface Matching {
  /** For each expected element, by its index, the actual ones that it may match. */
  candidates: Candidates[];
  /** Maps the index of each taken actual element to that of the expected element which took it. */
  owners: Map<number, number>;
  /** The actual elements from which no chain leads to a free one. That stays so, as none is ever freed. */
  deadEnds: Set<number>;
  fits(actual: number, expected: number): boolean;
}

/**
 * An expected element in a chain of exchanges. Each but the first would give up the actual element that it
 * has.
 */
interface Link {
  expected: number;
  givesUp?: { actual: number; to: Link };
}

const scalarText = (value: JsonValue): string =>
  isNumber(value) ? canonicalDecimal(toJson(value)) : toJson(value);

/** Each scalar with the names that lead to it. An element that matches another has all of the other's leaves. */
function leavesOf(value: JsonValue, path = "", leaves = new Set<string>()): Set<string> {
  if (value instanceof JsonObject)
    for (const [name, member] of value) leavesOf(member, `${path}.${name}`, leaves);
  else if (Array.isArray(value)) for (const element of value) leavesOf(element, path, leaves);
  else leaves.add(`${path}=${scalarText(value)}`);
  return leaves;
}

/** A text that is the same for equal values, whatever the order of their members and elements. */
function canonicalText(value: JsonValue): string {
  if (Array.isArray(value)) return `[${value.map(canonicalText).sort()}]`;
  if (!(value instanceof JsonObject)) return scalarText(value);
  return `{${Array.from(value, ([name, member]) => `${JSON.stringify(name)}:${canonicalText(member)}`).sort()}}`;
}

function addTo(groups: Map<string, Candidates>, key: string, index: number): void {
  if (groups.get(key)?.indexes.push(index) === undefined) groups.set(key, { indexes: [index], firstFree: 0 });
}

export class ElementPairing {
  constructor(
    private readonly machine: Machine,
    private readonly matches: (actual: JsonValue, expected: JsonValue) => boolean,
  ) {}

  /** The elements that have no match. Similar ones are paired, so that a failure can name the member that differs. */
  unmatched(actual: JsonValue[], expected: JsonValue[], isSubset: boolean): Pair[] {
    const owners = isSubset ? this.matchSubsets(actual, expected) : this.matchEquals(actual, expected);
    const matched = new Set(owners.values());
    const extra = new Set([...actual.keys()].filter((index) => !owners.has(index)));
    const missing = [...expected.keys()].filter((index) => !matched.has(index));
    const areFew = missing.length <= MAX_SIMILAR && extra.size <= MAX_SIMILAR;
    const leaves = new Map(
      Array.from(areFew ? extra : [], (index) => [index, leavesOf(actual[index] as JsonValue)]),
    );
    const pairs = missing.map((index): Pair => {
      const wanted = areFew ? [...leavesOf(expected[index] as JsonValue)] : [];
      let best: { index: number; shared: number } | undefined;
      for (const [other, present] of leaves) {
        this.machine.allocated(wanted.length);
        const shared = wanted.filter((leaf) => present.has(leaf)).length;
        if (extra.has(other) && shared * 2 >= wanted.length && shared > (best?.shared ?? 0))
          best = { index: other, shared };
      }
      if (best) extra.delete(best.index);
      return [best?.index, index];
    });
    return [...pairs, ...Array.from(extra, (index): Pair => [index, undefined])];
  }

  /** Pairs equal elements. Maps the index of each matched actual element to that of its expected one. */
  private matchEquals(actual: JsonValue[], expected: JsonValue[]): Map<number, number> {
    const groups = new Map<string, Candidates>();
    for (const [index, element] of actual.entries())
      addTo(groups, this.machine.checked(canonicalText(element)), index);
    const owners = new Map<number, number>();
    for (const [index, element] of expected.entries()) {
      const group = groups.get(this.machine.checked(canonicalText(element)));
      const free = group?.indexes[group.firstFree++];
      if (free !== undefined) owners.set(free, index);
    }
    return owners;
  }

  /** `{"a": 1}` may have taken the only element that `{"a": 1, "b": 2}` matches, so earlier choices are revised. */
  private matchSubsets(actual: JsonValue[], expected: JsonValue[]): Map<number, number> {
    const candidates = this.candidatesOf(actual, expected);
    const owners = new Map<number, number>();
    const fits = (a: number, b: number): boolean =>
      this.matches(actual[a] as JsonValue, expected[b] as JsonValue);
    const deadEnds = new Set<number>();
    for (const [wanting, group] of candidates.entries()) {
      while (owners.has(group.indexes[group.firstFree] ?? -1)) group.firstFree++;
      const first = group.indexes[group.firstFree];
      if (first !== undefined && fits(first, wanting)) owners.set(first, wanting);
      else this.matchByChain(wanting, { candidates, owners, deadEnds, fits });
    }
    return owners;
  }

  /** Looks, breadth first, for a chain of owners that can each move on to another element, the last to a free one. */
  private matchByChain(wanting: number, { candidates, owners, deadEnds, fits }: Matching): void {
    const queue: Link[] = [{ expected: wanting }];
    const reached = new Set<number>();
    for (const link of queue) {
      const { indexes } = candidates[link.expected] as Candidates;
      this.machine.allocated(indexes.length);
      for (const actual of indexes) {
        if (reached.has(actual) || deadEnds.has(actual) || !fits(actual, link.expected)) continue;
        reached.add(actual);
        const owner = owners.get(actual);
        if (owner === undefined) {
          for (let move: Link["givesUp"] = { actual, to: link }; move; move = move.to.givesUp)
            owners.set(move.actual, move.to.expected);
          return;
        }
        queue.push({ expected: owner, givesUp: { actual, to: link } });
      }
    }
    for (const actual of reached) deadEnds.add(actual);
  }

  /** For each expected element, the actual ones that have its rarest leaf, such as its id. */
  private candidatesOf(actual: JsonValue[], expected: JsonValue[]): Candidates[] {
    const byLeaf = new Map<string, Candidates>();
    for (const [index, element] of actual.entries())
      for (const leaf of leavesOf(element)) addTo(byLeaf, this.machine.checked(leaf), index);
    const [all, none] = [
      { indexes: [...actual.keys()], firstFree: 0 },
      { indexes: [], firstFree: 0 },
    ];
    return expected.map((element) =>
      Array.from(leavesOf(element), (leaf): Candidates => byLeaf.get(leaf) ?? none).reduce(
        (rarest, group) => (group.indexes.length < rarest.indexes.length ? group : rarest),
        all,
      ),
    );
  }
}

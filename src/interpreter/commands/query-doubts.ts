// What a query of JSON, XML or an INI file looked for and saw. It is judged when the script ends, because one record
// may well lack what the others have: a name is missed only if its statement never found it.

import { nearMiss, otherSpelling } from "../../text/near-miss.js";
import { resemblance } from "../../text/near-value.js";
import { attemptState } from "../runtime/attempt-state.js";
import type { Machine } from "../runtime/machine.js";
import type { Instruction } from "../runtime/script.js";
import { isWrittenIn, lineOf } from "../runtime/tracing/origins.js";
import { quote } from "../script-error.js";
import { NOTHING_TO_SEARCH } from "../warnings/evidence.js";
import { ABSENT_MEMBER, MIXED_TYPES, NEAR_MISS, SEVERAL_ANSWERS } from "../warnings/queries.js";
import { whatIsThere } from "./lookup.js";

/** The most searches kept for one statement, whose path may hold a variable. */
const MAX_SEARCHES = 100;
const MAX_OTHER_NAMES = 2000;

/** One statement's search for one name, over all its rounds. */
export class NameSearch {
  wasFound = false;
  /** Whether a filter compares the name's value. */
  isCompared = false;
  /** Whether its values are added up. */
  isSummed = false;
  /** Whether a default stands in for a missing value. */
  hasDefault = false;
  /** Where the name is, if that is on another level of the same path. */
  elsewhere: string | undefined;
  /** The whole document is searched for that only once. */
  wasSoughtElsewhere = false;
  /** The names that were there instead. */
  readonly others = new Set<string>();

  constructor(
    readonly name: string,
    /** What a message calls it, such as "member". */
    readonly noun: string,
  ) {}

  sawInstead(name: string): void {
    if (!this.wasFound && this.others.size < MAX_OTHER_NAMES) this.others.add(name);
  }
}

export class QueryDoubts {
  readonly searches = new Map<string, NameSearch>();
  /** The pairs of values that filters have found to differ. */
  readonly comparedValues = new Set<string>();

  searchFor(noun: string, name: string): NameSearch {
    const key = `${noun} ${name}`;
    const search = this.searches.get(key) ?? new NameSearch(name, noun);
    if (this.searches.size < MAX_SEARCHES) this.searches.set(key, search);
    return search;
  }
}

const doubtsByAddress = attemptState(() => new Map<number, QueryDoubts>(), { close: warnOfMissedNames });

/** The doubts of the statement that is running. */
export function queryDoubtsOf(machine: Machine): QueryDoubts {
  const all = doubtsByAddress(machine);
  const doubts = all.get(machine.address) ?? new QueryDoubts();
  all.set(machine.address, doubts);
  return doubts;
}

/** Drops the running statement's doubts, when its error already says what is missing. */
export function forgetQueryDoubts(machine: Machine): void {
  doubtsByAddress(machine).delete(machine.address);
}

function warnOfMissedNames(all: Map<number, QueryDoubts>, machine: Machine): void {
  const everySearch = [...all.values()].flatMap(({ searches }) => [...searches.values()]);
  const foundNames = new Set(everySearch.filter(({ wasFound }) => wasFound).map(({ name }) => name));
  for (const [address, { searches }] of all) {
    for (const search of searches.values()) {
      const { name, noun, others } = search;
      const meant = search.wasFound ? undefined : meantBy(search, foundNames);
      const { elsewhere, isCompared, isSummed } = search;
      // A name that comes from data, such as a customer's, is no slip of the author's.
      if (
        search.wasFound ||
        !(meant || elsewhere || isCompared || isSummed) ||
        !isWrittenIn(machine.script, name)
      )
        continue;
      if (elsewhere && !meant && !foundNames.has(name)) {
        machine.warn(
          NEAR_MISS,
          `there is no ${noun} ${quote(name)} at this place, but there is ${elsewhere}`,
          address,
        );
      } else if (meant) {
        machine.warn(NEAR_MISS, `there is no ${noun} ${quote(name)}, but there is ${quote(meant)}`, address);
      } else if (isSummed) {
        machine.warn(
          NOTHING_TO_SEARCH,
          `there is no ${noun} ${quote(name)} to add up, so the sum is 0`,
          address,
        );
      } else if (isCompared) {
        const present = whatIsThere("", others, others.size);
        machine.warn(
          ABSENT_MEMBER,
          `the filter compares the ${noun} ${quote(name)}, which no element has: ${present}`,
          address,
        );
      }
    }
  }
}

function meantBy(search: NameSearch, foundNames: Set<string>): string | undefined {
  const { name, others } = search;
  const withOtherPrefix = [...others].find((other) => withoutPrefix(other) === withoutPrefix(name));
  const respelled =
    (search.noun === "element" || search.noun === "attribute" ? withOtherPrefix : undefined) ??
    otherSpelling(name, others);
  // A check that there is no `password` is sound beside `password_age`.
  if (respelled || !(search.hasDefault || search.isCompared)) return respelled;
  // A name that the script also reads, such as `connect_timeout`, is not what it meant by `timeout`.
  return nearMiss(
    name,
    [...others].filter((other) => !foundNames.has(other)),
  );
}

const withoutPrefix = (name: string): string => name.slice(name.indexOf(":") + 1).toLowerCase();

/** `4` for `04` and `4.00`. The zero of `1.10` stays, as that may be a version. */
const plainNumeral = (text: string): string => /^0{0,20}(\d{1,20})(\.0+)?$/.exec(text)?.[1] ?? text;

/**
 * Warns if a filter's own text or flag has met a value that is not equal to it, but alike. `areTexts` says that the
 * query compares the two letter by letter, even if they are numerals.
 */
export function warnOfNearValue(machine: Machine, written: string, seen: string, areTexts: boolean): void {
  const { comparedValues } = queryDoubtsOf(machine);
  const pair = `${written}\0${seen}`;
  if (comparedValues.size === MAX_OTHER_NAMES || comparedValues.has(pair)) return;
  comparedValues.add(pair);
  const isOtherNumeral = areTexts && written !== seen && plainNumeral(written) === plainNumeral(seen);
  const how = isOtherNumeral ? "are one number, but are compared as texts" : resemblance(written, seen);
  if (!how) return;
  const { script } = machine;
  const isAskedFor = (each: Instruction): boolean =>
    !!(each.command.answers ?? each.command.block) &&
    // A value with quotes of its own does not ask for the value without them.
    lineOf(each)
      .replaceAll(/^["']/.test(written) ? written : "\0", "")
      .replace(/= *["']|["']/g, "=")
      .includes(`=${seen}=`);
  if (isWrittenIn(script, written) && !script.instructions.some(isAskedFor))
    machine.warn(NEAR_MISS, `the filter's ${quote(written)} and the value ${quote(seen)} ${how}`);
}

/** Whether many parts of a document may each have a setting of this name. */
export const isCommonName = (name: string): boolean =>
  /^(enabled?|active|host|port|user|password|id|name|version|path|dir|file|url|type|mode|level|size|timeout|retries)$/i.test(
    name,
  );

/** Whether two paths lead to the same thing, as one is the other with some levels left out. */
export function isPartOfPath(a: readonly string[], b: readonly string[]): boolean {
  if (isCommonName(a.at(-1) ?? "") && a.at(-2) !== b.at(-2)) return false;
  const [short, long] = a.length < b.length ? [a, b] : [b, a];
  let matched = 0;
  for (const name of long) if (name === short[matched]) matched++;
  return short.length < long.length && matched === short.length;
}

/** Watches one comparison of a filter, during one query, for numbers that meet texts. */
export class ComparedTypes {
  private hasMetNumber = false;
  private firstText: string | undefined;
  private numberLikeText: string | undefined;

  sawTwoNumbers(): void {
    this.hasMetNumber = true;
  }

  /** `couldHold` says that the text would have counted, had it been a number. */
  sawText(text: string, couldHold: boolean): void {
    this.firstText ??= text;
    if (couldHold) this.numberLikeText ??= text;
  }

  /** Warns if the filter compared a number with text. An `n/a` among numbers is not the filter's mistake. */
  warn(machine: Machine, advice: string): void {
    const text = this.numberLikeText ?? (this.hasMetNumber ? undefined : this.firstText);
    if (text !== undefined)
      machine.warn(MIXED_TYPES, `the filter compares a number with the text ${quote(text)}: ${advice}`);
  }
}

export function warnOfSeveralAnswers(
  machine: Machine,
  count: number,
  first: string,
  other: string,
  advice: string,
): void {
  machine.warn(
    SEVERAL_ANSWERS,
    () =>
      `the path finds ${count} values, among them ${quote(first)} and ${quote(other)}, and only the first is used: ${advice}`,
  );
}

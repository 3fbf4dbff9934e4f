import type { Machine } from "../../../runtime/machine.js";
import { textOf } from "../../../runtime/tracing/origins.js";
import { isDecimal } from "../../../runtime/values/values.js";
import { quote } from "../../../script-error.js";
import { MIXED_TYPES } from "../../../warnings/queries.js";
import {
  ComparedTypes,
  isPartOfPath,
  type NameSearch,
  queryDoubtsOf,
  warnOfNearValue,
} from "../../query-doubts.js";
import { isNumber, JsonObject, type JsonValue, placeOf, toJson, toScriptText } from "../value.js";
import { keysOf, Selection, type SelectionObserver } from "./select.js";
import type { Comparison, NameSelector, Segment } from "./syntax.js";

/** `guest.access` or `guest.enabled`, if that is there in place of `guest_access`. */
function nestedFormOf(name: string, container: JsonObject): string | undefined {
  const [, first = "", rest = ""] = /^([a-z]+)[_.-]?(.+)$/.exec(name) ?? [];
  const inner = container.get(first);
  if (!(inner instanceof JsonObject)) return undefined;
  const isSwitch = /^(access|allowed|on|mode|enabled?)$/i.test(rest);
  const member = [rest.toLowerCase(), ...(isSwitch ? ["enabled"] : [])].find(
    (each) => inner.get(each) !== undefined,
  );
  return member && `${first}.${member}`;
}

const isPlain = (value: JsonValue): boolean => !Array.isArray(value) && !(value instanceof JsonObject);

/** Whether the value is a direct part of an object or an array. */
function holds(container: JsonValue, value: JsonValue): boolean {
  if (container instanceof JsonObject)
    return [...container.keys()].some((key) => container.get(key) === value);
  return Array.isArray(container) && container.includes(value);
}

/** The last name in the path that a comparison sets against a literal. */
function nameComparedIn({ left, right }: Comparison): string | undefined {
  const path = left.kind === "literal" ? right : left;
  const last = path.kind === "query" ? path.segments.at(-1)?.selectors[0] : undefined;
  return last?.kind === "name" ? last.name : undefined;
}

/** Gathers, during one query, the facts for the warnings about names and types. */
export class SelectionWatch implements SelectionObserver {
  private readonly searches = new Map<NameSelector, NameSearch>();
  private readonly comparisons = new Map<Comparison, ComparedTypes>();
  /** By comparison with a literal: the object or array that it was blind to, or null once it has met a plain value. */
  private readonly containers = new Map<Comparison, "an object" | "an array" | null>();

  constructor(
    private readonly machine: Machine,
    private readonly hasDefault: boolean,
  ) {}

  lookedUp(selector: NameSelector, container: JsonValue, wasFound: boolean): void {
    // `"error": null` says that there is none, so `@.error.code` is not missed.
    if (container === null) return;
    const search = this.searches.get(selector) ?? this.beginSearch(selector);
    search.wasFound ||= wasFound;
    if (search.wasFound || !(container instanceof JsonObject)) return;
    for (const name of container.keys()) search.sawInstead(name);
    if (this.hasDefault) search.elsewhere ??= nestedFormOf(selector.name, container);
  }

  private beginSearch(selector: NameSelector): NameSearch {
    const search = queryDoubtsOf(this.machine).searchFor("member", selector.name);
    search.isCompared ||= selector.isCompared;
    search.hasDefault ||= this.hasDefault;
    this.searches.set(selector, search);
    return search;
  }

  compared(comparison: Comparison, left: JsonValue, right: JsonValue): void {
    const isLeftText = typeof left === "string";
    const [text, other] = isLeftText ? [left, right] : [right, left];
    if (typeof other === "boolean" && (text === "true" || text === "false"))
      this.machine.warn(
        MIXED_TYPES,
        `the filter compares ${other} with the text "${text}": write both with quotes, or neither`,
      );
    this.noteValues(comparison, left, right);
    if (!isNumber(other)) return;
    const types = this.comparisons.get(comparison) ?? new ComparedTypes();
    this.comparisons.set(comparison, types);
    if (isNumber(text)) types.sawTwoNumbers();
    if (typeof text !== "string") return;
    // `@.sum!="n/a"` is sound where every sum is a number.
    const isWritten = (isLeftText ? comparison.left : comparison.right).kind === "literal";
    if (isWritten && !isDecimal(text)) return;
    const isOrder = /[<>]/.test(comparison.operator);
    types.sawText(text, isDecimal(text) && (isOrder || Number(text) === Number(toJson(other))));
  }

  private noteValues(comparison: Comparison, left: JsonValue, right: JsonValue): void {
    const { left: leftSide, operator, right: rightSide } = comparison;
    if (operator === "!=" || (leftSide.kind === "literal") === (rightSide.kind === "literal")) return;
    const [written, seen] = leftSide.kind === "literal" ? [left, right] : [right, left];
    if (!isPlain(seen)) {
      // `@.error==null` and `@.error==false` ask whether there is such an object.
      const isValue = isNumber(written) || typeof written === "string";
      if (isValue && !this.containers.has(comparison) && (operator !== "==" || holds(seen, written)))
        this.containers.set(comparison, Array.isArray(seen) ? "an array" : "an object");
      return;
    }
    if (seen !== null) this.containers.set(comparison, null);
    if (operator !== "==" || left === right || (isNumber(written) && isNumber(seen))) return;
    const areTexts = typeof written === "string" && typeof seen === "string";
    warnOfNearValue(this.machine, toScriptText(written), toScriptText(seen), areTexts);
  }

  /** For a path of plain names that has found nothing: notes where its last name is on another level. */
  searchOtherLevels(segments: readonly Segment[], document: JsonValue): void {
    const selectors = segments.flatMap(({ descends, selectors }) => (descends ? [undefined] : selectors));
    const names = selectors.flatMap((each) => (each?.kind === "name" ? [each.name] : []));
    const search = [...this.searches.values()].at(-1);
    const last = selectors.at(-1);
    if (!search || search.wasFound || search.wasSoughtElsewhere || last?.kind !== "name") return;
    if (names.length < selectors.length) return;
    search.wasSoughtElsewhere = true;
    const paths = new Selection(this.machine, document)
      .select([{ descends: true, selectors: [last] }])
      .map(keysOf);
    const found = paths.find(
      (keys) => keys.every((key) => typeof key === "string") && isPartOfPath(keys as string[], names),
    );
    search.elsewhere ??= found && placeOf(found);
  }

  warnOfMixedTypes(): void {
    for (const types of this.comparisons.values())
      types.warn(this.machine, "write both with quotes or neither, or compare them in the script");
    for (const [comparison, kind] of this.containers) {
      const name = kind && nameComparedIn(comparison);
      if (!name) continue;
      // A script that also looks inside is written for both forms.
      const looksInside = (text: string): boolean => text.includes(`.${name}.`) || text.includes(`.${name}[`);
      this.machine.warn(MIXED_TYPES, () =>
        this.machine.script.instructions.map(textOf).some(looksInside)
          ? undefined
          : `the filter compares ${quote(name)} with a plain value, but it is ${kind}; name the part of it that is meant`,
      );
    }
  }
}

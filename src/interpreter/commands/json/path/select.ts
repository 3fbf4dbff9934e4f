// Finds the values that a JSONPath selects, as RFC 9535 defines it, with exact numbers.

import type { Machine } from "../../../runtime/machine.js";
import { characterCount } from "../../../runtime/values/characters.js";
import { patternOf } from "../../pattern/pattern.js";
import { withinTimeLimit } from "../../time-limit.js";
import { compareNumbers, isNumber, isSameValue, JsonObject, type JsonValue, type Key } from "../value.js";
import type { Comparison, NameSelector, Operand, Query, Segment, Selector, Slice, Test } from "./syntax.js";

/** A value at its place in the document. */
export interface JsonNode {
  value: JsonValue;
  key: Key;
  /** Undefined for the whole document. */
  parent: JsonNode | undefined;
}

/** Is told what a selection looks at. */
export interface SelectionObserver {
  lookedUp(selector: NameSelector, container: JsonValue, wasFound: boolean): void;
  compared(comparison: Comparison, left: JsonValue, right: JsonValue): void;
}

/** What one step counts for in `Machine.allocated`, which also keeps the time limit. */
const BYTES_PER_STEP = 48;

export function keysOf(node: JsonNode): Key[] {
  return node.parent ? [...keysOf(node.parent), node.key] : [];
}

export class Selection {
  private readonly root: JsonNode;
  /** A query from `$` in a filter has the same result for every element. */
  private readonly fromRoot = new Map<Query, JsonNode[]>();

  constructor(
    private readonly machine: Machine,
    document: JsonValue,
    private readonly observer?: SelectionObserver,
  ) {
    this.root = { value: document, key: "", parent: undefined };
  }

  select(segments: readonly Segment[], start = this.root): JsonNode[] {
    let nodes = [start];
    for (const segment of segments) {
      const found: JsonNode[] = [];
      for (const node of nodes) this.applySegment(segment, node, found);
      nodes = found;
    }
    return nodes;
  }

  private applySegment(segment: Segment, node: JsonNode, found: JsonNode[]): void {
    this.machine.allocated(BYTES_PER_STEP);
    for (const selector of segment.selectors) this.applySelector(selector, node, found);
    if (segment.descends) for (const child of this.childrenOf(node)) this.applySegment(segment, child, found);
  }

  private applySelector(selector: Selector, parent: JsonNode, found: JsonNode[]): void {
    const { value } = parent;
    if (selector.kind === "name") {
      const member = value instanceof JsonObject ? value.get(selector.name) : undefined;
      this.observer?.lookedUp(selector, value, member !== undefined);
      if (member !== undefined) found.push({ value: member, key: selector.name, parent });
    } else if (selector.kind === "wildcard" || selector.kind === "filter") {
      for (const child of this.childrenOf(parent))
        if (selector.kind === "wildcard" || this.holds(selector.test, child)) found.push(child);
    } else if (Array.isArray(value)) {
      const keys =
        selector.kind === "slice"
          ? indexesOf(selector, value.length)
          : [fromStart(selector.index, value.length)];
      this.machine.allocated(keys.length * BYTES_PER_STEP);
      for (const key of keys) if (key in value) found.push({ value: value[key] as JsonValue, key, parent });
    }
  }

  private childrenOf(parent: JsonNode): JsonNode[] {
    const children: JsonNode[] = [];
    if (Array.isArray(parent.value) || parent.value instanceof JsonObject)
      parent.value.forEach((value: JsonValue, key: Key) => void children.push({ value, key, parent }));
    this.machine.allocated(children.length * BYTES_PER_STEP);
    return children;
  }

  private nodesOf(query: Query, current: JsonNode): JsonNode[] {
    if (query.from === "@") return this.select(query.segments, current);
    const nodes = this.fromRoot.get(query) ?? this.select(query.segments);
    this.fromRoot.set(query, nodes);
    return nodes;
  }

  private holds(test: Test, current: JsonNode): boolean {
    switch (test.kind) {
      case "query":
        return this.nodesOf(test, current).length > 0;
      case "not":
        return !this.holds(test.test, current);
      case "&&":
        return this.holds(test.left, current) && this.holds(test.right, current);
      case "||":
        return this.holds(test.left, current) || this.holds(test.right, current);
      case "comparison": {
        const [left, right] = [this.operand(test.left, current), this.operand(test.right, current)];
        if (left !== undefined && right !== undefined) this.observer?.compared(test, left, right);
        return compare(left, test.operator, right);
      }
      default: {
        const [text, pattern] = [this.operand(test.text, current), this.operand(test.pattern, current)];
        return (
          typeof text === "string" && typeof pattern === "string" && this.matches(test.kind, text, pattern)
        );
      }
    }
  }

  /** The value of one side of a comparison. Undefined if there is none. */
  private operand(operand: Operand, current: JsonNode): JsonValue | undefined {
    switch (operand.kind) {
      case "literal":
        return operand.value;
      case "length":
        return lengthOf(this.operand(operand.of, current));
      case "count":
        return this.nodesOf(operand.of, current).length;
      default: {
        const nodes = this.nodesOf(operand.kind === "query" ? operand : operand.of, current);
        return nodes.length === 1 ? nodes[0]?.value : undefined;
      }
    }
  }

  /** The patterns are those of the `RGX.` commands, which include the RFC's. */
  private matches(kind: "match" | "search", text: string, written: string): boolean {
    const [, flags = "", body] = /^(\(\?[ims]+\))?(.*)$/s.exec(written) ?? [];
    // Compile the pattern unchanged first, so that an error quotes it as it was written.
    const asWritten = patternOf(written || "(?:)");
    const { regex, safeLength } =
      kind === "search" ? asWritten : patternOf(`${flags}(?<![^])(?:${body})(?![^])`);
    const test = (): boolean => text.search(regex) !== -1;
    this.machine.allocated(text.length);
    return text.length <= safeLength ? test() : withinTimeLimit(this.machine, test);
  }
}

const fromStart = (index: number, length: number): number => (index < 0 ? length + index : index);

function indexesOf({ start, stop, step }: Slice, length: number): number[] {
  const [lowest, highest] = step < 0 ? [-1, length - 1] : [0, length];
  const bound = (index: number | undefined, otherwise: number): number =>
    index === undefined ? otherwise : Math.min(Math.max(fromStart(index, length), lowest), highest);
  const [first, end] = [bound(start, step < 0 ? highest : lowest), bound(stop, step < 0 ? lowest : highest)];
  const indexes: number[] = [];
  for (let index = first; (end - index) * step > 0; index += step) indexes.push(index);
  return indexes;
}

function lengthOf(value: JsonValue | undefined): number | undefined {
  if (typeof value === "string") return characterCount(value);
  return Array.isArray(value) ? value.length : value instanceof JsonObject ? value.size : undefined;
}

function compare(
  left: JsonValue | undefined,
  operator: Comparison["operator"],
  right: JsonValue | undefined,
): boolean {
  const isEqual = left === undefined ? right === undefined : isSameValue(left, right);
  if (operator === "==" || operator === "!=") return isEqual === (operator === "==");
  if (isEqual) return operator.endsWith("=");
  return operator.startsWith("<") ? isLess(left, right) : isLess(right, left);
}

function isLess(left: JsonValue | undefined, right: JsonValue | undefined): boolean {
  if (typeof left === "string" && typeof right === "string") return left < right;
  return isNumber(left) && isNumber(right) && compareNumbers(left, right) < 0;
}

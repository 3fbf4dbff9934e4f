// Reads an XPath 1.0 into the tree that evaluate.ts walks. The xpath package only parses: its own evaluation rounds
// long numbers, cuts characters in two, and takes quadratic time for ordinary paths. Its tree is no part of its
// published interface, so its version is pinned.

import { createRequire } from "node:module";
import { describeError } from "../../../../text/errors.js";
import { suggest } from "../../../../text/suggest.js";
import { quote, ScriptError } from "../../../script-error.js";
import type { NodeKind } from "../document.js";
import { AXES, type Axis } from "./axes.js";
import { FUNCTIONS, type XPathFunction } from "./functions.js";
import {
  type ArithmeticOperator,
  type ComparisonOperator,
  isNumber,
  type Scalar,
  toNumber,
} from "./values.js";

export interface Predicate {
  test: Expression;
  /** Whether the test depends on a node's position, and whether on the number of nodes. */
  usesPosition: boolean;
  usesSize: boolean;
  /** No node at a later position can pass the test. */
  lastPosition: number;
}

export interface Step {
  axis: Axis;
  /** Undefined if nodes of any kind pass. */
  nodeKind: NodeKind | undefined;
  prefix: string | undefined;
  localName: string | undefined;
  predicates: Predicate[];
  /** Whether it ends a path that a predicate compares, and so is expected to find something. */
  isCompared: boolean;
}

export interface Path {
  kind: "path";
  start: "root" | "context" | Expression;
  /** The predicates that filter the nodes of `start`. */
  predicates: Predicate[];
  steps: Step[];
}

interface Binary<Kind, Operator> {
  kind: Kind;
  operator: Operator;
  left: Expression;
  right: Expression;
}

export type Comparison = Binary<"comparison", ComparisonOperator>;

export type Expression =
  | Path
  | Comparison
  | Binary<"arithmetic", ArithmeticOperator>
  | Binary<"logic", "and" | "or">
  | Binary<"union", "|">
  | { kind: "literal"; value: Scalar }
  | { kind: "negation"; operand: Expression }
  | { kind: "call"; name: string; called: XPathFunction; args: Expression[] };

/** A node of the package's tree. Which fields it has depends on its class. */
interface Parsed {
  lhs: Parsed;
  rhs: Parsed;
  str?: string;
  writtenNumber?: string;
  variable?: string;
  functionName?: string;
  arguments: Parsed[];
  filter?: Parsed;
  filterPredicates?: Parsed[];
  locationPath?: { absolute: boolean; steps: ParsedStep[] };
}

interface ParsedStep {
  axis: number;
  nodeTest: { type: number; prefix?: string | null; localName?: string; name?: string };
  predicates: Parsed[];
}

interface XPathPackage {
  XPathParser: new () => {
    reduceActions: ((parts: string[]) => unknown)[];
    parse(text: string): { expression: Parsed };
  };
  Step: { STEPNAMES: Record<number, string> };
  [operation: `${string}Operation`]: new () => unknown;
}

const MAX_XPATH_LENGTH = 4096;
const NUMBER_RULE = 34;
/** By the package's type of a node test. The first three are tests of a name, and the last is `node()`. */
const TESTED_KINDS = ["named", "named", "named", "comment", "text", "instruction", undefined] as const;
const OPERATIONS = [
  ["Or", "logic", "or"],
  ["And", "logic", "and"],
  ["Bar", "union", "|"],
  ["Equals", "comparison", "="],
  ["NotEqual", "comparison", "!="],
  ["LessThan", "comparison", "<"],
  ["LessThanOrEqual", "comparison", "<="],
  ["GreaterThan", "comparison", ">"],
  ["GreaterThanOrEqual", "comparison", ">="],
  ["Plus", "arithmetic", "+"],
  ["Minus", "arithmetic", "-"],
  ["Multiply", "arithmetic", "*"],
  ["Div", "arithmetic", "div"],
  ["Mod", "arithmetic", "mod"],
] as const;

const xpath: XPathPackage = createRequire(import.meta.url)("xpath");
const parser = new xpath.XPathParser();
parser.reduceActions[NUMBER_RULE] = ([writtenNumber]) => ({ writtenNumber });

export function parseXPath(text: string): Expression {
  if (text.length > MAX_XPATH_LENGTH) throw new ScriptError("an XPath may be at most 4,096 characters long");
  try {
    return toExpression(parser.parse(text).expression);
  } catch (error) {
    throw new ScriptError(`${quote(text)} is no XPath 1.0 that mrl reads: ${describeError(error)}`);
  }
}

function toExpression(parsed: Parsed): Expression {
  if (parsed.str !== undefined) return { kind: "literal", value: parsed.str };
  if (parsed.writtenNumber !== undefined) return { kind: "literal", value: toNumber(parsed.writtenNumber) };
  if (parsed.variable !== undefined) throw new Error(`a script's variable is written $$${parsed.variable}`);
  if (parsed.functionName !== undefined)
    return toCall(parsed.functionName, parsed.arguments.map(toExpression));
  if (parsed.filter || parsed.locationPath) return toPath(parsed);
  const [, kind, operator] =
    OPERATIONS.find(([name]) => parsed.constructor === xpath[`${name}Operation`]) ?? [];
  if (!kind) return { kind: "negation", operand: toExpression(parsed.rhs) };
  return { kind, operator, left: toExpression(parsed.lhs), right: toExpression(parsed.rhs) } as Expression;
}

function toCall(name: string, args: Expression[]): Expression {
  const called = FUNCTIONS.get(name);
  if (!called) throw new Error(`there is no function ${name}()${suggest(name, FUNCTIONS.keys())}`);
  const [least, most] = called.takes;
  if (args.length < least || args.length > most)
    throw new Error(`${name}() has too ${args.length < least ? "few" : "many"} arguments`);
  return { kind: "call", name, called, args };
}

function toPath({ filter, filterPredicates = [], locationPath }: Parsed): Expression {
  if (filter && !locationPath && filterPredicates.length === 0) return toExpression(filter);
  const steps: Step[] = [];
  for (const step of (locationPath?.steps ?? []).map(toStep)) {
    const before = steps.at(-1);
    const followsAnyDepth =
      before?.axis === "descendant-or-self" && !before.nodeKind && before.predicates.length === 0;
    // `//a` is one walk through the descendants, unless a predicate counts among the children of each.
    if (followsAnyDepth && step.axis === "child" && !isPositional(step))
      steps.splice(-1, 1, { ...step, axis: "descendant" });
    else steps.push(step);
  }
  const start = filter ? toExpression(filter) : locationPath?.absolute ? "root" : "context";
  return { kind: "path", start, predicates: filterPredicates.map(toPredicate), steps };
}

export const countsPositions = ({ usesPosition, usesSize }: Predicate): boolean => usesPosition || usesSize;
export const isPositional = ({ predicates }: Step): boolean => predicates.some(countsPositions);

function toStep({ axis: number, nodeTest, predicates }: ParsedStep): Step {
  const axis = xpath.Step.STEPNAMES[number] ?? "";
  if (axis === "namespace") throw new Error("use namespace-uri() for the namespace axis");
  if (!Object.hasOwn(AXES, axis)) throw new Error(`the axes are ${Object.keys(AXES).join(", ")}`);
  const tested = TESTED_KINDS[nodeTest.type];
  return {
    axis: axis as Axis,
    nodeKind: tested !== "named" ? tested : axis === "attribute" ? "attribute" : "element",
    prefix: nodeTest.prefix ?? undefined,
    localName: nodeTest.localName ?? nodeTest.name,
    predicates: predicates.map(toPredicate),
    isCompared: false,
  };
}

function toPredicate(parsed: Parsed): Predicate {
  const test = toExpression(parsed);
  const parts = partsInContext(test);
  for (const part of parts) {
    for (const side of part.kind === "comparison" ? [part.left, part.right] : []) {
      const last = side.kind === "path" ? side.steps.at(-1) : undefined;
      if (last) last.isCompared = true;
    }
  }
  return {
    test,
    usesPosition: givesNumber(test) || parts.some((part) => isCallOf("position", part)),
    usesSize: parts.some((part) => isCallOf("last", part)),
    lastPosition: lastPositionOf(test),
  };
}

export const isCallOf = (name: string, expression: Expression): boolean =>
  expression.kind === "call" && expression.name === name;

/** An expression and all its parts, without those in predicates, which have another context. */
function partsInContext(expression: Expression): Expression[] {
  let parts: Expression[] = [];
  if ("left" in expression) parts = [expression.left, expression.right];
  else if (expression.kind === "call") parts = expression.args;
  else if (expression.kind === "negation") parts = [expression.operand];
  else if (expression.kind === "path" && typeof expression.start === "object") parts = [expression.start];
  return [expression, ...parts.flatMap(partsInContext)];
}

function givesNumber(expression: Expression): boolean {
  if (expression.kind === "literal") return isNumber(expression.value);
  if (expression.kind === "call") return expression.called.givesNumber;
  return expression.kind === "arithmetic" || expression.kind === "negation";
}

/** The last position that a predicate can accept: 3 for `[3]`, `[position()=3]` and `[position()<=3]`. */
function lastPositionOf(test: Expression): number {
  const limitsPosition =
    test.kind === "comparison" && /^[<=]/.test(test.operator) && isCallOf("position", test.left);
  const limit = limitsPosition ? test.right : test;
  return limit.kind === "literal" && typeof limit.value === "number" ? limit.value : Number.POSITIVE_INFINITY;
}

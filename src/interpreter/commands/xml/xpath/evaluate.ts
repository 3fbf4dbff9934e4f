// Evaluates the expressions of an XPath 1.0 on one document. steps.ts follows the steps of its paths.

import type { Machine } from "../../../runtime/machine.js";
import { quote, ScriptError } from "../../../script-error.js";
import type { XmlDocument, XmlNode } from "../document.js";
import { inDocumentOrder } from "./axes.js";
import type { Call, Context } from "./functions.js";
import { SiblingIndex } from "./sibling-index.js";
import { StepWalker } from "./steps.js";
import type { Comparison, Expression, Path, Predicate } from "./syntax.js";
import {
  calculate,
  compareScalars,
  isNodeSet,
  isNumber,
  negate,
  type Scalar,
  scalarText,
  toBoolean,
  toDouble,
  toNumber,
  type XPathNumber,
  type XPathValue,
} from "./values.js";
import type { EvaluationWatch } from "./watch.js";

const CONTEXT_NODE: Path = { kind: "path", start: "context", predicates: [], steps: [] };

export class Evaluation {
  private readonly walker: StepWalker;
  private readonly top: Context;
  /** A path from the root has the same result wherever it stands. */
  private readonly fromRoot = new Map<Path, readonly XmlNode[]>();
  private readonly textSets = new WeakMap<readonly XmlNode[], Set<string>>();
  private readonly siblings: SiblingIndex;

  constructor(
    private readonly machine: Machine,
    private readonly document: XmlDocument,
    private readonly watch?: EvaluationWatch,
  ) {
    this.walker = new StepWalker(
      machine,
      document,
      (predicate, context) => this.passes(predicate, context),
      watch,
    );
    this.siblings = new SiblingIndex(document, this.walker);
    this.top = { node: document.root, position: 1, size: 1 };
  }

  evaluate(expression: Expression, context = this.top): XPathValue {
    switch (expression.kind) {
      case "literal":
        return expression.value;
      case "path":
        return this.follow(expression, context, false);
      case "union":
        return inDocumentOrder([
          ...this.nodes(expression.left, context),
          ...this.nodes(expression.right, context),
        ]);
      case "logic":
        return expression.operator === "and"
          ? this.holds(expression.left, context) && this.holds(expression.right, context)
          : this.holds(expression.left, context) || this.holds(expression.right, context);
      case "comparison":
        return (
          this.siblings.compare(expression, context.node, (side) => this.evaluate(side, context)) ??
          this.compare(expression, context)
        );
      case "arithmetic":
        return calculate(
          this.number(expression.left, context),
          expression.operator,
          this.number(expression.right, context),
        );
      case "negation":
        return negate(this.number(expression.operand, context));
      default: {
        if (expression.name === "sum" && context === this.top) this.watch?.sums(expression.args[0]);
        const counted =
          expression.name === "count" ? this.siblings.count(expression.args[0], context.node) : undefined;
        return counted ?? expression.called.call(this.callOf(expression.args, context));
      }
    }
  }

  private callOf(args: Expression[], context: Context): Call {
    const at = (index: number): Expression => args[index] ?? CONTEXT_NODE;
    return {
      document: this.document,
      context,
      count: args.length,
      value: (index) => this.evaluate(at(index), context),
      nodes: (index) => this.nodes(at(index), context),
      text: (index) => this.machine.checked(scalarText(this.scalar(at(index), context))),
      number: (index) => this.number(at(index), context),
      holds: (index) => this.holds(at(index), context),
    };
  }

  private nodes(expression: Expression, context: Context): readonly XmlNode[] {
    const value = this.evaluate(expression, context);
    if (isNodeSet(value)) return value;
    throw new ScriptError(`the XPath has the value ${quote(scalarText(value))} where it needs nodes`);
  }

  /** An expression's value as a scalar. For a set of nodes, that is the text of the first. */
  private scalar(expression: Expression, context: Context): Scalar {
    const value = this.evaluate(expression, context);
    if (!isNodeSet(value)) return value;
    if (context === this.top) this.watch?.tookFirstOf(value);
    return value[0] ? this.textOf(value[0]) : "";
  }

  private number(expression: Expression, context: Context): XPathNumber {
    return toNumber(this.scalar(expression, context));
  }

  private holds(expression: Expression, context: Context): boolean {
    return toBoolean(
      expression.kind === "path"
        ? this.follow(expression, context, true)
        : this.evaluate(expression, context),
    );
  }

  private passes({ test, usesPosition }: Predicate, context: Context): boolean {
    if (!usesPosition) return this.holds(test, context);
    const value = this.evaluate(test, context);
    return isNumber(value) ? toDouble(value) === context.position : toBoolean(value);
  }

  private textOf(node: XmlNode): string {
    this.machine.allocated(node.end - node.order);
    return this.document.textOf(node);
  }

  /** With `anyWillDo`, it may stop at the first node that it finds. */
  private follow(path: Path, context: Context, anyWillDo: boolean): readonly XmlNode[] {
    const { start, predicates, steps } = path;
    if (start === "context") return this.walker.follow(steps, [context.node], anyWillDo);
    if (start !== "root")
      return this.walker.follow(steps, this.walker.filter(this.nodes(start, context), predicates), anyWillDo);
    const known = this.fromRoot.get(path);
    if (known) return known;
    const nodes = this.walker.follow(steps, [this.document.root], false);
    if (nodes.length === 0) this.watch?.searchOtherLevels(steps);
    this.fromRoot.set(path, nodes);
    return nodes;
  }

  /** A comparison holds if it does for any node of either side. */
  private compare(comparison: Comparison, context: Context): boolean {
    const { operator } = comparison;
    const [left, right] = [this.evaluate(comparison.left, context), this.evaluate(comparison.right, context)];
    if (operator === "=" && isNodeSet(left) && isNodeSet(right)) return this.shareText(left, right);
    const scalarsOf = (side: XPathValue, other: XPathValue): Scalar[] =>
      !isNodeSet(side)
        ? [side]
        : typeof other === "boolean"
          ? [side.length > 0]
          : side.map((node) => this.textOf(node));
    const [lefts, rights] = [scalarsOf(left, right), scalarsOf(right, left)];
    return lefts.some((a) => {
      this.machine.allocated(rights.length);
      return rights.some((b) => {
        if (isNodeSet(left) !== isNodeSet(right))
          this.watch?.compared(comparison, isNodeSet(left) ? a : b, isNodeSet(left) ? b : a);
        return compareScalars(a, operator, b);
      });
    });
  }

  /** The texts of the larger side are kept, so that `//a[@ref=//b/@id]` takes linear time. */
  private shareText(left: readonly XmlNode[], right: readonly XmlNode[]): boolean {
    const [smaller, larger] = left.length < right.length ? [left, right] : [right, left];
    const texts = this.textSets.get(larger) ?? new Set(larger.map((node) => this.textOf(node)));
    if (larger.length > 1) this.textSets.set(larger, texts);
    return smaller.some((node) => texts.has(this.textOf(node)));
  }
}

// XPath 1.0 finds repeats with `@id = preceding-sibling::a/@id`, and numbers a node with `count(preceding-sibling::a)`.
// Walking the siblings again for each node would take quadratic time, so both are answered from one list.

import type { XmlDocument, XmlNode } from "../document.js";
import { countBefore, hasManySiblings } from "./axes.js";
import type { StepWalker } from "./steps.js";
import { type Comparison, type Expression, isPositional, type Path, type Step } from "./syntax.js";
import { isNodeSet, type XPathValue } from "./values.js";

/** For each text at a path's end, the `order` of the first and the last sibling that leads to it. */
type Ranges = Map<string, { first: number; last: number }>;

/** A path whose first step goes to all earlier or all later siblings. */
function isSiblingPath(
  expression: Expression | undefined,
): expression is Path & { steps: [Step, ...Step[]] } {
  const step =
    expression?.kind === "path" && expression.start === "context" ? expression.steps[0] : undefined;
  return step ? step.axis.endsWith("-sibling") && !isPositional(step) : false;
}

export class SiblingIndex {
  /** By a list of `StepWalker.siblingsOf`. */
  private readonly ranges = new Map<readonly XmlNode[], Ranges>();

  constructor(
    private readonly document: XmlDocument,
    private readonly walker: StepWalker,
  ) {}

  /** The result of `count(argument)`, or undefined if it is not about many siblings. */
  count(argument: Expression | undefined, node: XmlNode): number | undefined {
    if (!isSiblingPath(argument) || argument.steps.length > 1 || !hasManySiblings(node)) return undefined;
    const [step] = argument.steps;
    const nodes = this.walker.siblingsOf(node, step);
    return step.axis === "preceding-sibling"
      ? countBefore(nodes, node.order)
      : nodes.length - countBefore(nodes, node.end);
  }

  /** The result of a comparison, or undefined if it is no test for equal texts among many siblings. */
  compare(
    { left, operator, right }: Comparison,
    node: XmlNode,
    evaluate: (side: Expression) => XPathValue,
  ): boolean | undefined {
    const [path, other] = isSiblingPath(left) ? [left, right] : [right, left];
    if (operator !== "=" || !isSiblingPath(path) || !hasManySiblings(node)) return undefined;
    const value = evaluate(other);
    if (!isNodeSet(value) && typeof value !== "string") return undefined;
    const [step, ...rest] = path.steps;
    const siblings = this.walker.siblingsOf(node, step);
    const ranges = this.ranges.get(siblings) ?? this.rangesOf(siblings, rest);
    this.ranges.set(siblings, ranges);
    return (isNodeSet(value) ? value.map((each) => this.document.textOf(each)) : [value]).some((text) => {
      const range = ranges.get(text);
      return (
        range !== undefined &&
        (step.axis === "preceding-sibling" ? range.first < node.order : range.last > node.order)
      );
    });
  }

  private rangesOf(siblings: readonly XmlNode[], steps: Step[]): Ranges {
    const ranges: Ranges = new Map();
    for (const sibling of siblings) {
      for (const end of this.walker.follow(steps, [sibling], false)) {
        const text = this.document.textOf(end);
        ranges.set(text, { first: ranges.get(text)?.first ?? sibling.order, last: sibling.order });
      }
    }
    return ranges;
  }
}

// XPath 1.0 finds repeats with `@id = preceding-sibling::a/@id`, and numbers a node with `count(preceding-sibling::a)`.
// Walking the siblings again for each node would take quadratic time, so those of a parent are listed once.

import type { XmlDocument, XmlNode } from "../document.js";
import type { StepWalker } from "./steps.js";
import { type Comparison, type Expression, isPositional, type Path, type Step } from "./syntax.js";
import { isNodeSet, type XPathValue } from "./values.js";

/** For a shorter run of nodes, a walk is quicker than a list. */
const FEW_NODES = 32;

interface Siblings {
  /** The children of one parent that pass the path's first step. */
  nodes: readonly XmlNode[];
  /** For each text at the path's end, the `order` of the first and the last of `nodes` that lead to it. */
  ranges?: Map<string, { first: number; last: number }>;
}

/** A path whose first step goes to all earlier or all later siblings. */
function isSiblingPath(
  expression: Expression | undefined,
): expression is Path & { steps: [Step, ...Step[]] } {
  const step =
    expression?.kind === "path" && expression.start === "context" ? expression.steps[0] : undefined;
  return step ? step.axis.endsWith("-sibling") && !isPositional(step) : false;
}

const hasManySiblings = ({ kind, parent }: XmlNode): boolean =>
  kind !== "attribute" && parent !== undefined && parent.end - parent.order > FEW_NODES;

export class SiblingIndex {
  private readonly listed = new Map<Step, Map<XmlNode, Siblings>>();

  constructor(
    private readonly document: XmlDocument,
    private readonly walker: StepWalker,
  ) {}

  /** The result of `count(argument)`, or undefined if it is not about many siblings. */
  count(argument: Expression | undefined, node: XmlNode): number | undefined {
    if (!isSiblingPath(argument) || argument.steps.length > 1 || !hasManySiblings(node)) return undefined;
    const [step] = argument.steps;
    const { nodes } = this.siblingsOf(node, step);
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
    const siblings = this.siblingsOf(node, step);
    siblings.ranges ??= this.rangesOf(siblings.nodes, rest);
    return (isNodeSet(value) ? value.map((each) => this.document.textOf(each)) : [value]).some((text) => {
      const range = siblings.ranges?.get(text);
      return (
        range !== undefined &&
        (step.axis === "preceding-sibling" ? range.first < node.order : range.last > node.order)
      );
    });
  }

  private siblingsOf(node: XmlNode, step: Step): Siblings {
    const parent = node.parent as XmlNode;
    const byParent = this.listed.get(step) ?? new Map<XmlNode, Siblings>();
    const siblings = byParent.get(parent) ?? {
      nodes: this.walker.follow([{ ...step, axis: "child" }], [parent], false),
    };
    this.listed.set(step, byParent.set(parent, siblings));
    return siblings;
  }

  private rangesOf(siblings: readonly XmlNode[], steps: Step[]): Siblings["ranges"] {
    const ranges: Siblings["ranges"] = new Map();
    for (const sibling of siblings) {
      for (const end of this.walker.follow(steps, [sibling], false)) {
        const text = this.document.textOf(end);
        ranges.set(text, { first: ranges.get(text)?.first ?? sibling.order, last: sibling.order });
      }
    }
    return ranges;
  }
}

/** How many of the nodes come before a place in the document. */
function countBefore(nodes: readonly XmlNode[], order: number): number {
  let [low, high] = [0, nodes.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((nodes[middle] as XmlNode).order < order) low = middle + 1;
    else high = middle;
  }
  return low;
}

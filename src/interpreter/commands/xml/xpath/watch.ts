import type { Machine } from "../../../runtime/machine.js";
import { isEqual } from "../../../runtime/values/values.js";
import { ComparedTypes, type NameSearch, queryDoubtsOf, warnOfSeveralAnswers } from "../../query-doubts.js";
import type { XmlDocument, XmlNode } from "../document.js";
import type { Comparison, Step } from "./syntax.js";
import { isNumber, type Scalar, toNumber } from "./values.js";

/** Gathers, during one query, the facts for the warnings about names, types and several answers. */
export class EvaluationWatch {
  private readonly searches = new Map<Step, NameSearch>();
  private readonly comparisons = new Map<Comparison, ComparedTypes>();

  constructor(
    private readonly machine: Machine,
    private readonly document: XmlDocument,
    private readonly hasDefault: boolean,
  ) {}

  /** Undefined for a step that names no element or attribute. */
  searchOf(step: Step): NameSearch | undefined {
    const { axis, nodeKind, prefix, localName } = step;
    if (localName === undefined || (nodeKind !== "element" && nodeKind !== "attribute")) return undefined;
    let search = this.searches.get(step);
    if (!search) {
      search = queryDoubtsOf(this.machine).searchFor(nodeKind, prefix ? `${prefix}:${localName}` : localName);
      // A node may well have no sibling or ancestor to compare with.
      search.isCompared ||= step.isCompared && (axis === "child" || axis === "attribute");
      search.hasDefault ||= this.hasDefault;
      this.searches.set(step, search);
    }
    return search;
  }

  saw(step: Step, search: NameSearch, node: XmlNode, isMatch: boolean): void {
    // `//error` rightly finds nothing in `<errors/>`.
    const isWrapper =
      step.axis !== "child" && node.kind === "element" && node.localName === `${step.localName}s`;
    if (isMatch) search.wasFound = true;
    else if (!isWrapper) search.sawInstead(node.name);
  }

  compared(comparison: Comparison, nodeText: Scalar, other: Scalar): void {
    if (typeof nodeText !== "string" || !isNumber(other) || nodeText.trim() === "") return;
    const types = this.comparisons.get(comparison) ?? new ComparedTypes();
    this.comparisons.set(comparison, types);
    if (!Number.isNaN(toNumber(nodeText))) types.sawTwoNumbers();
    else types.sawText(nodeText, /[<>]/.test(comparison.operator) && /\d/.test(nodeText));
  }

  tookFirstOf(nodes: readonly XmlNode[]): void {
    if (nodes.length < 2) return;
    const textOf = (node: XmlNode): string => this.machine.checked(this.document.textOf(node).trim());
    const first = textOf(nodes[0] as XmlNode);
    const other = nodes.find((node) => !isEqual(textOf(node), first));
    const advice = "name one, as in (//a)[1], or use sum() or XML.All";
    if (other) warnOfSeveralAnswers(this.machine, nodes.length, first, textOf(other), advice);
  }

  warnOfMixedTypes(): void {
    for (const types of this.comparisons.values())
      types.warn(this.machine, "XPath reads only numbers such as -1234.5, so compare them in the script");
  }
}

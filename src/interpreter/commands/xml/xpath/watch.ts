import type { Machine } from "../../../runtime/machine.js";
import { isEqual } from "../../../runtime/values/values.js";
import {
  ComparedTypes,
  isPartOfPath,
  type NameSearch,
  queryDoubtsOf,
  warnOfNearValue,
  warnOfSeveralAnswers,
} from "../../query-doubts.js";
import type { XmlDocument, XmlNode } from "../document.js";
import type { Axis } from "./axes.js";
import type { Comparison, Expression, Step } from "./syntax.js";
import { isNumber, type Scalar, toNumber } from "./values.js";

const LEADS_DOWN: readonly Axis[] = ["child", "descendant", "descendant-or-self", "attribute"];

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
    if (
      comparison.operator === "=" &&
      typeof nodeText === "string" &&
      typeof other === "string" &&
      nodeText !== other
    )
      warnOfNearValue(this.machine, other, nodeText, true);
    if (typeof nodeText !== "string" || !isNumber(other) || nodeText.trim() === "") return;
    const types = this.comparisons.get(comparison) ?? new ComparedTypes();
    this.comparisons.set(comparison, types);
    if (!Number.isNaN(toNumber(nodeText))) types.sawTwoNumbers();
    else types.sawText(nodeText, /[<>]/.test(comparison.operator) && /\d/.test(nodeText));
  }

  /** For a path from the root that has found nothing: notes where its last name is on another level. */
  searchOtherLevels(steps: readonly Step[]): void {
    const last = steps.at(-1);
    const search = [...this.searches].findLast(([step]) => steps.includes(step))?.[1];
    if (!last?.localName || !search || search.wasFound || search.wasSoughtElsewhere) return;
    if (steps.some(({ predicates, axis }) => predicates.length > 0 || !LEADS_DOWN.includes(axis))) return;
    search.wasSoughtElsewhere = true;
    const names = steps.flatMap(({ localName }) => localName ?? []);
    // After `//`, only the levels from the path's first name on count.
    const isFromRoot = steps[0]?.axis === "child";
    for (const node of this.document.nodes) {
      if (node.localName !== last.localName) continue;
      const path: XmlNode[] = [];
      for (let each = node; each.parent; each = each.parent) path.unshift(each);
      const levels = path.map(({ localName }) => localName);
      const own = isFromRoot ? levels : levels.slice(levels.lastIndexOf(names[0] as string));
      const isOtherKind = node.kind !== last.nodeKind && names.length > 1 && own.join() === names.join();
      if (!isOtherKind && !(own[0] === names[0] || isFromRoot ? isPartOfPath(own, names) : false)) continue;
      search.elsewhere = path.map(({ kind, name }) => `/${kind === "attribute" ? "@" : ""}${name}`).join("");
      return;
    }
  }

  /** What is added up is expected to be there, unless a predicate picks it. */
  sums(argument: Expression | undefined): void {
    const steps = argument?.kind === "path" ? argument.steps : [];
    const last = steps.every(({ predicates }) => predicates.length === 0) ? steps.at(-1) : undefined;
    const search = last && this.searchOf(last);
    if (search) search.isSummed = true;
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

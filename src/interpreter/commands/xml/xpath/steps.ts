// Follows the steps of a path. A walk along an axis ends as soon as its rest cannot matter, which keeps paths such as
// `//a/following-sibling::a[1]` linear.

import type { Machine } from "../../../runtime/machine.js";
import { quote, ScriptError } from "../../../script-error.js";
import { whatIsThere } from "../../lookup.js";
import type { XmlDocument, XmlNode } from "../document.js";
import { AXES, type Axis, countBefore, hasManySiblings, inDocumentOrder, type Visit } from "./axes.js";
import type { Context } from "./functions.js";
import { countsPositions, isCallOf, isPositional, type Predicate, type Step } from "./syntax.js";
import type { EvaluationWatch } from "./watch.js";

/** What a look at one node counts for in `Machine.allocated`, which also keeps the time limit. */
const BYTES_PER_NODE = 16;
/** Along these axes, walks from two different nodes never meet. */
const SEPARATE_AXES: readonly Axis[] = ["self", "child", "attribute"];

export class StepWalker {
  /** By step and parent. */
  private readonly siblingLists = new Map<Step, Map<XmlNode, readonly XmlNode[]>>();

  constructor(
    private readonly machine: Machine,
    private readonly document: XmlDocument,
    private readonly passes: (predicate: Predicate, context: Context) => boolean,
    private readonly watch: EvaluationWatch | undefined,
  ) {}

  /** With `anyWillDo`, it may stop at the first node that it finds. */
  follow(steps: readonly Step[], start: readonly XmlNode[], anyWillDo: boolean): readonly XmlNode[] {
    let nodes = start;
    for (const step of steps) {
      if (nodes.length === 0) break;
      const most = anyWillDo && step === steps.at(-1) ? 1 : Number.POSITIVE_INFINITY;
      nodes = inDocumentOrder(
        isPositional(step) ? this.walkEach(step, nodes) : this.walkAll(step, nodes, most),
      );
    }
    return nodes;
  }

  filter(nodes: readonly XmlNode[], predicates: readonly Predicate[]): readonly XmlNode[] {
    let kept = nodes;
    for (const predicate of predicates) {
      const size = kept.length;
      this.machine.allocated(size * BYTES_PER_NODE);
      kept = kept.filter((node, index) => this.passes(predicate, { node, position: index + 1, size }));
    }
    return kept;
  }

  /** The node and its siblings, as far as they pass the step's tests before the first that counts positions. */
  siblingsOf(node: XmlNode, step: Step): readonly XmlNode[] {
    const parent = node.parent as XmlNode;
    const lists = this.siblingLists.get(step) ?? new Map<XmlNode, readonly XmlNode[]>();
    let list = lists.get(parent);
    if (!list) {
      const end = step.predicates.findIndex(countsPositions);
      const predicates = step.predicates.slice(0, end === -1 ? undefined : end);
      list = this.follow([{ ...step, axis: "child", predicates, isCompared: false }], [parent], false);
      this.siblingLists.set(step, lists.set(parent, list));
    }
    return list;
  }

  /** Along the step's axis. Among many siblings it passes over those that the step cannot find. */
  private walk(step: Step, start: XmlNode, visit: Visit): void {
    if (!step.axis.endsWith("-sibling") || !hasManySiblings(start)) {
      AXES[step.axis](this.document, start, visit);
      return;
    }
    const list = this.siblingsOf(start, step);
    const [nearest, farthest, direction] =
      step.axis === "following-sibling"
        ? [countBefore(list, start.end), list.length - 1, 1]
        : [countBefore(list, start.order) - 1, 0, -1];
    const firstCount = step.predicates.find(countsPositions)?.test;
    const skipsToLast = firstCount !== undefined && isCallOf("last", firstCount) && nearest in list;
    for (let index = skipsToLast ? farthest : nearest; index in list; index += direction)
      if (!visit(list[index] as XmlNode)) return;
  }

  /** For a step that counts no positions: a walk ends where an earlier one has been. */
  private walkAll(step: Step, starts: readonly XmlNode[], most: number): XmlNode[] {
    // What precedes any of the nodes precedes the last.
    const needed = step.axis === "preceding" ? starts.slice(-1) : starts;
    const seen = needed.length > 1 && !SEPARATE_AXES.includes(step.axis) ? new Set<XmlNode>() : undefined;
    const matches = this.nodeTest(step);
    const found: XmlNode[] = [];
    const visit = (node: XmlNode): boolean => {
      if (seen?.has(node)) return false;
      seen?.add(node);
      if (matches(node) && step.predicates.every((each) => this.passes(each, { node, position: 1, size: 1 })))
        found.push(node);
      return found.length < most;
    };
    for (const start of needed) if (found.length < most) this.walk(step, start, visit);
    return found;
  }

  /** For a step that counts positions. Predicates are tried during the walk, up to the first that needs its length. */
  private walkEach(step: Step, starts: readonly XmlNode[]): XmlNode[] {
    const { predicates } = step;
    const firstLate = predicates.findIndex(({ usesSize }) => usesSize);
    const early = firstLate === -1 ? predicates : predicates.slice(0, firstLate);
    const matches = this.nodeTest(step);
    const found: XmlNode[] = [];
    for (const start of starts) {
      const positions = early.map(() => 0);
      const passed: XmlNode[] = [];
      let isDone = false;
      this.walk(step, start, (node) => {
        const passesEarly = (predicate: Predicate, index: number): boolean => {
          const position = ++(positions[index] as number);
          isDone ||= position >= predicate.lastPosition;
          return this.passes(predicate, { node, position, size: position });
        };
        if (matches(node) && early.every(passesEarly)) passed.push(node);
        return !isDone;
      });
      for (const node of this.filter(passed, predicates.slice(early.length))) found.push(node);
    }
    return found;
  }

  private nodeTest(step: Step): (node: XmlNode) => boolean {
    const { nodeKind, prefix, localName } = step;
    const search = this.watch?.searchOf(step);
    return (node) => {
      this.machine.allocated(BYTES_PER_NODE);
      if (nodeKind !== undefined && node.kind !== nodeKind) return false;
      // A name without a prefix matches those without one, in whichever default namespace.
      const isMatch =
        prefix === undefined
          ? localName === undefined || node.name === localName
          : node.namespace === this.namespaceOf(prefix) &&
            (localName === undefined || node.localName === localName);
      if (search && !search.wasFound) this.watch?.saw(step, search, node, isMatch);
      return isMatch;
    };
  }

  private namespaceOf(prefix: string): string {
    const { namespaces } = this.document;
    const [first, second] = namespaces.get(prefix) ?? [];
    if (second)
      throw new ScriptError(`the prefix ${prefix} stands for both ${first} and ${second}: use local-name()`);
    if (first || prefix === "xml") return first ?? "http://www.w3.org/XML/1998/namespace";
    throw new ScriptError(
      `the XML has no prefix ${quote(prefix)}: ${whatIsThere(prefix, namespaces.keys(), namespaces.size)}`,
    );
  }
}

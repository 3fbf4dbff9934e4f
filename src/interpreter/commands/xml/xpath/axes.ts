import type { XmlDocument, XmlNode } from "../document.js";

const FEW_NODES = 32;

/** Returns false to end the walk. */
export type Visit = (node: XmlNode) => boolean;
type Walk = (document: XmlDocument, from: XmlNode, visit: Visit) => void;

function walkRange({ nodes }: XmlDocument, start: number, end: number, visit: Visit): void {
  for (let order = start; order < end; order++) {
    const node = nodes[order] as XmlNode;
    if (node.kind !== "attribute" && !visit(node)) return;
  }
}

function walkSiblings({ nodes }: XmlDocument, start: number, end: number, visit: Visit): void {
  for (let order = start; order < end; order = (nodes[order] as XmlNode).end)
    if (!visit(nodes[order] as XmlNode)) return;
}

function walkUp(from: XmlNode | undefined, visit: Visit): void {
  for (let node = from; node; node = node.parent) if (!visit(node)) return;
}

/** The axes of XPath. Each visits the nearest node first. */
export const AXES = {
  self: (_, from, visit) => void visit(from),
  parent: (_, from, visit) => void (from.parent && visit(from.parent)),
  ancestor: (_, from, visit) => walkUp(from.parent, visit),
  "ancestor-or-self": (_, from, visit) => walkUp(from, visit),
  attribute: (document, from, visit) =>
    walkSiblings(document, from.order + 1, from.order + 1 + from.attributeCount, visit),
  child: (document, from, visit) =>
    walkSiblings(document, from.order + 1 + from.attributeCount, from.end, visit),
  descendant: (document, from, visit) => walkRange(document, from.order + 1, from.end, visit),
  "descendant-or-self"(document, from, visit) {
    if (visit(from)) walkRange(document, from.order + 1, from.end, visit);
  },
  following: (document, from, visit) => walkRange(document, from.end, document.nodes.length, visit),
  "following-sibling"(document, from, visit) {
    if (from.parent && from.kind !== "attribute") walkSiblings(document, from.end, from.parent.end, visit);
  },
  preceding({ nodes }, from, visit) {
    for (let order = from.order - 1; order > 0; order--) {
      const node = nodes[order] as XmlNode;
      const isAncestor = node.end > from.order;
      if (node.kind !== "attribute" && !isAncestor && !visit(node)) return;
    }
  },
  "preceding-sibling"(_, from, visit) {
    for (let node = from.previousSibling; node; node = node.previousSibling) if (!visit(node)) return;
  },
} satisfies Record<string, Walk>;

export type Axis = keyof typeof AXES;

/** Sorts the nodes in place, and gives each once. */
export function inDocumentOrder(nodes: XmlNode[]): XmlNode[] {
  if (nodes.every((node, index) => index === 0 || node.order > (nodes[index - 1] as XmlNode).order))
    return nodes;
  return nodes.sort((a, b) => a.order - b.order).filter((node, index) => node !== nodes[index - 1]);
}

/** How many of the nodes come before a place in the document. */
export function countBefore(nodes: readonly XmlNode[], order: number): number {
  let [low, high] = [0, nodes.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((nodes[middle] as XmlNode).order < order) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Whether a list of the node's siblings would be quicker than a walk through them. */
export const hasManySiblings = ({ kind, parent }: XmlNode): boolean =>
  kind !== "attribute" && parent !== undefined && parent.end - parent.order > FEW_NODES;

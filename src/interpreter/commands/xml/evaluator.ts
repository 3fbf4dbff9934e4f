// The xpath package, with types for the part of it that its own declarations leave out.

import { createRequire } from "node:module";
import type { XmlNode } from "./document.js";

export interface XPathValue {
  stringValue(): string;
}

export interface NodeSet extends XPathValue {
  /** In document order. */
  toArray(): XmlNode[];
  stringForNode(node: XmlNode): string;
}

export interface Expression {
  evaluate(options: {
    node: XmlNode;
    namespaces(prefix: string): string | undefined;
    allowAnyNamespaceForNoPrefix: boolean;
  }): XPathValue;
}

interface NodeSetInternals extends NodeSet {
  nodes: XmlNode[];
  size: number;
  tree: unknown;
  members?: Set<XmlNode>;
  add(node: XmlNode): void;
}

const xpath: { parse(text: string): Expression; XNodeSet: new () => NodeSetInternals } = createRequire(
  import.meta.url,
)("xpath");

// The package looks through the whole set for each node that it adds, so 100,000 nodes would take minutes.
xpath.XNodeSet.prototype.add = function (this: NodeSetInternals, node: XmlNode): void {
  this.members ??= new Set(this.nodes);
  if (this.members.has(node)) return;
  this.members.add(node);
  this.size = this.nodes.push(node);
  this.tree = null;
};

export const parseXPath = xpath.parse;
export const isNodeSet = (value: XPathValue): value is NodeSet => value instanceof xpath.XNodeSet;

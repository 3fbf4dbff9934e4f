import { type Attr, type Element, type Node, parseXmlDocument, serializeToWellFormedString } from "slimdom";
import { withStrayBytesRead } from "../../../files/encodings/stray-bytes.js";
import { describeError } from "../../../text/errors.js";
import { mask } from "../../../text/secrets.js";
import { ScriptError } from "../../script-error.js";

const MAX_CHARACTERS = 32 * 1024 * 1024;
const MAX_NODES = 1_000_000;
const MAX_DEPTH = 500;
const TOO_DEEP = `XML may be nested at most ${MAX_DEPTH} deep`;
export const NODE_TYPE = { element: 1, attribute: 2, document: 9, doctype: 10 };
const POSITION = { before: 2, after: 4 };
const MARKUP =
  /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|(<\/)|<[^!?<>"'][^<>"']*(?:(?:"[^"<]*"|'[^'<]*')[^<>"']*)*(>)/gs;
const OUTSIDE_ENTITY = /<!ENTITY\s+([^\s%]+)\s+(?:SYSTEM|PUBLIC)\b/g;

class Attributes extends Array<XmlNode> {
  item(index: number): XmlNode | undefined {
    return this[index];
  }
}

/** What the xpath package reads of a node. It compares nodes all the time, which in a DOM is slow. */
export class XmlNode {
  readonly nodeType: number;
  readonly nodeName: string;
  readonly nodeValue: string | null;
  readonly localName: string | undefined;
  readonly prefix: string | null | undefined;
  readonly namespaceURI: string | null | undefined;
  attributes: Attributes | undefined;
  firstChild: XmlNode | null = null;
  nextSibling: XmlNode | null = null;
  previousSibling: XmlNode | null = null;

  constructor(
    private readonly source: Node,
    private readonly order: number,
    readonly parentNode: XmlNode | null,
  ) {
    ({ nodeType: this.nodeType, nodeName: this.nodeName, nodeValue: this.nodeValue } = source);
    ({ localName: this.localName, prefix: this.prefix, namespaceURI: this.namespaceURI } = source as Element);
  }

  get ownerElement(): XmlNode | null {
    return this.parentNode;
  }

  get value(): string | null {
    return this.nodeValue;
  }

  get name(): string {
    return this.nodeName;
  }

  get tagName(): string {
    return this.nodeName;
  }

  get target(): string {
    return this.nodeName;
  }

  get xml(): string {
    return serializeToWellFormedString(this.source);
  }

  getAttributeNodeNS(namespace: string | null, name: string): XmlNode | null {
    const isWanted = (each: XmlNode): boolean => each.namespaceURI === namespace && each.localName === name;
    return this.attributes?.find(isWanted) ?? null;
  }

  compareDocumentPosition(other: XmlNode): number {
    return other.order < this.order ? POSITION.before : POSITION.after;
  }
}

export class XmlDocument {
  readonly root: XmlNode;
  /** What each prefix stands for, anywhere in the document. */
  readonly namespaces = new Map<string, Set<string>>();
  private count = 0;

  constructor(text: string) {
    if (text.length > MAX_CHARACTERS) throw new ScriptError("an XML text may hold at most 32 Mi characters");
    assertWithinLimits(text);
    this.root = this.copy(parse(withStrayBytesRead(text)), null, 0);
  }

  private copy(source: Node, parent: XmlNode | null, depth: number): XmlNode {
    if (depth > MAX_DEPTH + 1) throw new ScriptError(TOO_DEEP);
    const node = new XmlNode(source, this.count++, parent);
    if (node.nodeType === NODE_TYPE.element)
      node.attributes = this.copyAttributes((source as Element).attributes, node);
    let last: XmlNode | null = null;
    for (const each of source.childNodes) {
      if (each.nodeType === NODE_TYPE.doctype) continue;
      const child = this.copy(each, node, depth + 1);
      child.previousSibling = last;
      if (last) last.nextSibling = child;
      else node.firstChild = child;
      last = child;
    }
    return node;
  }

  private copyAttributes(attributes: Attr[], owner: XmlNode): Attributes {
    const copies = new Attributes();
    for (const attribute of attributes) {
      const { prefix, localName, name, value } = attribute;
      if (prefix === "xmlns")
        this.namespaces.set(localName, (this.namespaces.get(localName) ?? new Set()).add(value));
      else if (name !== "xmlns") copies.push(new XmlNode(attribute, this.count++, owner));
    }
    return copies;
  }
}

/** Comes first, as the parser takes long over deep nesting, and a kilobyte for an element. */
function assertWithinLimits(text: string): void {
  let depth = 0;
  let nodes = 0;
  for (const [markup, closes, opens] of text.matchAll(MARKUP)) {
    if (closes) depth--;
    else nodes += opens ? markup.split(/=\s*["']/).length : 1;
    if (nodes > MAX_NODES) throw new ScriptError("XML may hold at most 1,000,000 elements and attributes");
    if (opens && !markup.endsWith("/>") && ++depth > MAX_DEPTH) throw new ScriptError(TOO_DEEP);
  }
}

function parse(text: string): Node {
  // The parser loads no outside entity, and would read one as empty.
  const outside = new Set(Array.from(text.matchAll(OUTSIDE_ENTITY), ([, name]) => name));
  for (const [reference, name] of outside.size > 0 ? text.matchAll(/&([^\s&;]+);/g) : []) {
    if (outside.has(name))
      throw new ScriptError(`the XML uses ${reference}, an outside entity, which is never loaded`);
  }
  const trimmed = text.trimStart();
  try {
    return parseXmlDocument(trimmed, { treatCDataAsText: true });
  } catch (error) {
    const [cause = "", place = ""] = mask(describeError(error)).split("\n", 2);
    const [, line, column] = /line (\d+), character (\d+)/.exec(place) ?? [];
    const linesAbove = text.slice(0, text.length - trimmed.length).split(/\r\n|\r|\n/).length - 1;
    const where = line ? ` on line ${Number(line) + linesAbove}, column ${column}` : "";
    const hint = /^[^<]{1,300}\.\w+$/.test(text) ? "; give a file's text, from FIL.Read" : "";
    throw new ScriptError(`the text is not XML${where}: ${cause}${hint}`);
  }
}

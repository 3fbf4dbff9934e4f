import { type Attr, type Element, type Node, parseXmlDocument, serializeToWellFormedString } from "slimdom";
import { withStrayBytesRead } from "../../../files/encodings/stray-bytes.js";
import { describeError } from "../../../text/errors.js";
import { mask } from "../../../text/secrets.js";
import { ScriptError } from "../../script-error.js";

const MAX_CHARACTERS = 32 * 1024 * 1024;
const MAX_NODES = 1_000_000;
const MAX_DEPTH = 500;
const TOO_DEEP = `XML may be nested at most ${MAX_DEPTH} deep`;
/** The kind of node for each node type of the DOM. XPath does not see a doctype. */
const KINDS: Record<number, NodeKind> = {
  1: "element",
  2: "attribute",
  3: "text",
  7: "instruction",
  8: "comment",
  9: "document",
};
const MARKUP =
  /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|(<\/)|<[^!?<>"'][^<>"']*(?:(?:"[^"<]*"|'[^'<]*')[^<>"']*)*(>)/gs;
const OUTSIDE_ENTITY = /<!ENTITY\s+([^\s%]+)\s+(?:SYSTEM|PUBLIC)\b/g;

export type NodeKind = "document" | "element" | "attribute" | "text" | "comment" | "instruction";

export class XmlNode {
  readonly kind: NodeKind;
  /** The name with its prefix, or a processing instruction's target. Empty for a node without a name. */
  readonly name: string;
  readonly localName: string;
  /** The place in the document's `nodes` after its attributes and descendants. */
  end = 0;
  attributeCount = 0;
  previousSibling: XmlNode | undefined;

  constructor(
    readonly source: Node,
    /** Its place in the document's `nodes`. */
    readonly order: number,
    readonly parent: XmlNode | undefined,
  ) {
    this.kind = KINDS[source.nodeType] as NodeKind;
    this.name = source.nodeName.startsWith("#") ? "" : source.nodeName;
    this.localName = (source as Element).localName ?? this.name;
  }

  get namespace(): string {
    return (this.source as Element).namespaceURI ?? "";
  }

  get xml(): string {
    return serializeToWellFormedString(this.source);
  }
}

/** A parsed text as a list in document order, so that the axes of XPath are ranges of it. */
export class XmlDocument {
  /** Each element is followed by its attributes, and then by its descendants. */
  readonly nodes: XmlNode[] = [];
  readonly root: XmlNode;
  /** What each prefix stands for, anywhere in the document. */
  readonly namespaces = new Map<string, Set<string>>();
  /** The attributes that the DTD declares as IDs, each as `element attribute`. */
  private readonly declaredIds: Set<string>;
  private elementsById: Map<string, XmlNode> | undefined;

  constructor(text: string) {
    if (text.length > MAX_CHARACTERS) throw new ScriptError("an XML text may hold at most 32 Mi characters");
    assertWithinLimits(text);
    this.root = this.add(parse(withStrayBytesRead(text)), undefined, 0);
    this.declaredIds = declaredIdsIn(text);
  }

  /** XPath's string value: of an element, all the text in it. */
  textOf(node: XmlNode): string {
    if (node.kind !== "element" && node.kind !== "document") return node.source.nodeValue ?? "";
    let text = "";
    for (let order = node.order + 1; order < node.end; order++) {
      const inner = this.nodes[order] as XmlNode;
      if (inner.kind === "text") text += inner.source.nodeValue;
    }
    return text;
  }

  attributesOf({ order, attributeCount }: XmlNode): XmlNode[] {
    return this.nodes.slice(order + 1, order + 1 + attributeCount);
  }

  /**
   * Finds an element by `xml:id`, or by an attribute that the document declares as an ID. If it declares
   * none, by `id`.
   */
  elementWithId(id: string): XmlNode | undefined {
    const { declaredIds } = this;
    const isId = ({ kind, name, parent }: XmlNode): boolean =>
      kind === "attribute" &&
      (name === "xml:id" ||
        (declaredIds.size > 0 ? declaredIds.has(`${parent?.name} ${name}`) : name === "id"));
    const entryOf = (node: XmlNode): [string, XmlNode] => [this.textOf(node).trim(), node.parent as XmlNode];
    // Reversed, so that the first of two with one id stays.
    this.elementsById ??= new Map(this.nodes.filter(isId).reverse().map(entryOf));
    return this.elementsById.get(id);
  }

  private add(source: Node, parent: XmlNode | undefined, depth: number): XmlNode {
    if (depth > MAX_DEPTH + 1) throw new ScriptError(TOO_DEEP);
    const node = new XmlNode(source, this.nodes.length, parent);
    this.nodes.push(node);
    if (node.kind === "element")
      for (const each of (source as Element).attributes) this.addAttribute(each, node);
    let previous: XmlNode | undefined;
    for (const each of source.childNodes) {
      if (KINDS[each.nodeType] === undefined) continue;
      const child = this.add(each, node, depth + 1);
      child.previousSibling = previous;
      previous = child;
    }
    node.end = this.nodes.length;
    return node;
  }

  private addAttribute(attribute: Attr, owner: XmlNode): void {
    const { prefix, localName, name, value } = attribute;
    if (prefix === "xmlns")
      this.namespaces.set(localName, (this.namespaces.get(localName) ?? new Set()).add(value));
    else if (name !== "xmlns") {
      this.add(attribute, owner, 0);
      owner.attributeCount++;
    }
  }
}

/** The parser does not give the declarations of a DTD. */
function declaredIdsIn(text: string): Set<string> {
  const ids = new Set<string>();
  for (const [, element, attributes = ""] of text.matchAll(/<!ATTLIST\s+([^\s<>]+)([^<>]*)>/g))
    for (const [, name] of attributes.matchAll(/\s(\S+)\s+ID\s/g)) ids.add(`${element} ${name}`);
  return ids;
}

/** Call it before parsing: the parser is slow on deep nesting, and takes a kilobyte for each element. */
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

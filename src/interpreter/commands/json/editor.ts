// Changes values in a valid JSON text. Only a value's own text is replaced, so that the layout, the comments and the
// spelling of numbers stay as they are.

import { type NodeType, parseTree } from "jsonc-parser";
import { plural } from "../../../text/format.js";
import { ScriptError } from "../../script-error.js";
import { doubledKey } from "./parse.js";
import { type Key, placeOf } from "./value.js";

/** A node of jsonc-parser's tree. A `property` has its name and its value as children. */
interface Node {
  type: NodeType;
  value?: string;
  offset: number;
  length: number;
  children?: Node[] | undefined;
}

interface Splice {
  start: number;
  end: number;
  text: string;
  /** From the root to the node that is replaced, or that gets a further member or element. */
  nodes: Node[];
  adds: boolean;
}

const treeOf = (text: string): Node =>
  parseTree(text.replace(/^\ufeff/, " "), [], { allowTrailingComma: true }) as Node;

function shift(node: Node, distance: number): void {
  node.offset += distance;
  for (const child of node.children ?? []) shift(child, distance);
}

export class JsonEditor {
  private readonly root: Node;
  /** The properties of each object, by name. A name that the object has twice maps to undefined. */
  private readonly members = new Map<Node, Map<string, Node | undefined>>();

  constructor(public text: string) {
    this.root = treeOf(text);
  }

  /** Sets one place, and keeps the tree in step, so that a loop need not parse its growing document again. */
  set(keys: Key[], json: string): void {
    const { start, end, text, nodes, adds } = this.spliceFor(keys, json);
    const growth = text.length - (end - start);
    this.text = this.text.slice(0, start) + text + this.text.slice(end);
    for (const [depth, node] of nodes.entries()) {
      const [children, inner] = [node.children ?? [], nodes[depth + 1]];
      node.length += growth;
      for (let index = children.length - 1; inner && children[index] !== inner; index--)
        shift(children[index] as Node, growth);
    }
    const node = nodes.at(-1) as Node;
    if (adds) {
      const entry = text.replace(/^,/, "");
      const added = treeOf(node.type === "object" ? `{${entry}}` : `[${entry}]`).children?.[0] as Node;
      shift(added, start + text.length - entry.length - 1);
      node.children?.push(added);
      this.members.get(node)?.set(added.children?.[0]?.value ?? "", added);
    } else {
      const replacement = treeOf(text);
      shift(replacement, start);
      Object.assign(node, { type: replacement.type, children: replacement.children });
      this.members.delete(node);
    }
  }

  /** The text with many places set at once. The editor's own stays as it is. */
  textWith(places: Key[][], json: string): string {
    const splices = places.map((keys) => this.spliceFor(keys, json)).sort((a, b) => a.start - b.start);
    let edited = "";
    let done = -1;
    for (const { start, end, text } of splices) {
      // One place may have been found twice, or lie in another, which is replaced whole.
      if (start <= done) continue;
      edited += this.text.slice(Math.max(done, 0), start) + text;
      done = end;
    }
    return edited + this.text.slice(done);
  }

  private spliceFor(keys: Key[], json: string): Splice {
    let node = this.root;
    const nodes = [node];
    let depth = 0;
    for (; depth < keys.length && node.type !== "null"; depth++) {
      const child = this.childOf(node, keys, depth);
      if (!child)
        return {
          ...this.addition(node, keys[depth] as Key, wrapped(keys, depth + 1, json)),
          nodes,
          adds: true,
        };
      if (child.type === "property") nodes.push(child);
      node = child.type === "property" ? (child.children?.[1] as Node) : child;
      nodes.push(node);
    }
    const text = wrapped(keys, depth, json);
    return { start: node.offset, end: node.offset + node.length, text, nodes, adds: false };
  }

  /** The element or the property at `keys[depth]`. Undefined if it is missing and can be added. */
  private childOf(node: Node, keys: Key[], depth: number): Node | undefined {
    const [key, children] = [keys[depth] as Key, node.children ?? []];
    if (node.type !== (typeof key === "string" ? "object" : "array"))
      throw cannotSet(keys, depth, `is ${/^[ao]/.test(node.type) ? "an" : "a"} ${node.type}`);
    if (typeof key === "number") {
      if (key > children.length || key < -children.length)
        throw cannotSet(keys, depth, `has ${plural(children.length, "element")}`);
      return children.at(key);
    }
    const members = this.members.get(node) ?? membersOf(children);
    this.members.set(node, members);
    if (members.has(key) && !members.get(key)) throw doubledKey(key);
    return members.get(key);
  }

  /** The edit that adds a member or an element, laid out like the one before it. */
  private addition(container: Node, key: Key, json: string): Pick<Splice, "start" | "end" | "text"> {
    const last = container.children?.at(-1);
    const [name, value] = last?.type === "property" ? (last.children as [Node, Node]) : [];
    const colon =
      name && value && /^:[ \t]/.test(this.text.slice(name.offset + name.length, value.offset)) ? ": " : ":";
    const entry = typeof key === "string" ? JSON.stringify(key) + colon + json : json;
    if (!last) return { start: container.offset + 1, end: container.offset + 1, text: entry };
    const before = this.text.slice(container.offset, last.offset);
    const space = /(?:\r\n|[\r\n])?[ \t]*$/.exec(before.slice(before.trimEnd().length))?.[0];
    const end = last.offset + last.length;
    return { start: end, end, text: `,${space || colon.slice(1)}${entry}` };
  }
}

function membersOf(properties: Node[]): Map<string, Node | undefined> {
  const members = new Map<string, Node | undefined>();
  for (const property of properties) {
    const name = property.children?.[0]?.value ?? "";
    members.set(name, members.has(name) ? undefined : property);
  }
  return members;
}

/** The value inside the new objects and arrays that the keys from `depth` on ask for. */
function wrapped(keys: Key[], depth: number, json: string): string {
  let whole = json;
  for (let index = keys.length - 1; index >= depth; index--) {
    const key = keys[index];
    if (typeof key === "number" && key !== 0)
      throw cannotSet(keys, index, "has no elements, so the next is [0]");
    whole = key === 0 ? `[${whole}]` : `{${JSON.stringify(key)}:${whole}}`;
  }
  return whole;
}

const cannotSet = (keys: Key[], depth: number, cause: string): ScriptError =>
  new ScriptError(`cannot set ${placeOf(keys)}: ${placeOf(keys.slice(0, depth))} ${cause}`);

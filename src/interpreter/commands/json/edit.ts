// JSN.Set. Only the value's own text is replaced, so that a file's layout, comments and numbers stay as they are.

import { type Node, parseTree } from "jsonc-parser";
import { withStrayBytesRead } from "../../../files/encodings/stray-bytes.js";
import { plural } from "../../../text/format.js";
import type { Machine } from "../../runtime/machine.js";
import { toText } from "../../runtime/values/values.js";
import { quote, ScriptError } from "../../script-error.js";
import type { Slot } from "../command.js";
import { doubledKey, parseJson } from "./parse.js";
import { keysOf, Selection } from "./path/select.js";
import { parseJsonPath, type Segment } from "./path/syntax.js";
import { isJsonMode } from "./set-mode.js";
import { type JsonValue, type Key, placeOf, toJson } from "./value.js";

interface Splice {
  start: number;
  end: number;
  text: string;
}

/** The name or the index, if the segment selects just that. */
function keyOf({ descends, selectors: [selector, ...more] }: Segment): Key | undefined {
  if (descends || more.length > 0) return undefined;
  return selector?.kind === "name" ? selector.name : selector?.kind === "index" ? selector.index : undefined;
}

/** A path's filters and wildcards must find something. The plain names and indexes after them may be new. */
function placesOf(machine: Machine, document: JsonValue, path: string): Key[][] {
  const segments = parseJsonPath(path);
  const keys = segments.map(keyOf);
  const searched = keys.lastIndexOf(undefined) + 1;
  const nodes = new Selection(machine, document).select(segments.slice(0, searched));
  if (nodes.length === 0) throw new ScriptError(`the JSON has nothing to set at ${quote(path)}`);
  return nodes.map((node) => [...keysOf(node), ...(keys.slice(searched) as Key[])]);
}

class JsonEditor {
  private readonly root: Node;
  /** By an object's node, its members' values. A name that it has twice has none. */
  private readonly members = new Map<Node, Map<string, Node | undefined>>();

  constructor(private readonly text: string) {
    this.root = parseTree(text.replace(/^\ufeff/, " "), [], { allowTrailingComma: true }) as Node;
  }

  spliceFor(keys: Key[], json: string): Splice {
    let node = this.root;
    let depth = 0;
    for (; depth < keys.length && node.type !== "null"; depth++) {
      const child = this.childOf(node, keys, depth);
      if (!child) return this.addition(node, keys[depth] as Key, wrapped(keys, depth + 1, json));
      node = child;
    }
    return { start: node.offset, end: node.offset + node.length, text: wrapped(keys, depth, json) };
  }

  /** Undefined for one that can be added. */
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

  /** It is laid out like the member or the element before it. */
  private addition(container: Node, key: Key, json: string): Splice {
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
  for (const { children: [name, value] = [] } of properties)
    members.set(name?.value, members.has(name?.value) ? undefined : value);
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

export function setValue(machine: Machine, slot: Slot, path: string, value: string, mode?: string): void {
  const json = isJsonMode(mode)
    ? toJson(parseJson(machine, value, "the value"))
    : JSON.stringify(withStrayBytesRead(value));
  const old = toText(machine.variables[slot] ?? "");
  const text = old.trim() === "" ? "null" : old;
  const places = placesOf(machine, parseJson(machine, text, "the variable's text"), path);
  const editor = new JsonEditor(text);
  const splices = places.map((keys) => editor.spliceFor(keys, json)).sort((a, b) => a.start - b.start);
  let edited = "";
  let done = -1;
  for (const { start, end, text: replacement } of splices) {
    // One place may have been found twice, or lie in another, which is replaced whole.
    if (start <= done) continue;
    edited += text.slice(Math.max(done, 0), start) + machine.checked(replacement);
    done = end;
  }
  machine.set(slot, machine.checked(edited + text.slice(done)));
}

// YML.Json. The yaml package parses, and this file writes the JSON: the package's own conversion would round numbers.

import {
  Composer,
  CST,
  type Document,
  isAlias,
  isMap,
  isScalar,
  Lexer,
  LineCounter,
  type ParsedNode,
  Parser,
  type Scalar,
  type YAMLMap,
} from "yaml";
import { withStrayBytesRead } from "../../../files/encodings/stray-bytes.js";
import type { Machine } from "../../runtime/machine.js";
import { quote, ScriptError } from "../../script-error.js";
import type { Slot } from "../command.js";
import { withinTimeLimit } from "../time-limit.js";
import { MAX_JSON_CHARACTERS, MAX_JSON_DEPTH } from "./parse.js";

const MAX_CHARACTERS = 16 * 1024 * 1024;
/** The parser takes about a kilobyte for each node. */
const MAX_NODES = 500_000;
const BYTES_PER_TOKEN = 200;
const NODE_TOKENS = new Set<string | null>([
  "scalar",
  "single-quoted-scalar",
  "double-quoted-scalar",
  "alias",
  "flow-seq-start",
  "flow-map-start",
]);
const STANDARD_TAG = "tag:yaml.org,2002:";
const TOO_DEEP = `YAML may be nested at most ${MAX_JSON_DEPTH} deep`;

interface Converted {
  /** Joined with `+`, which copies nothing, so that the aliases of a text past the limit cost no memory. */
  json: string;
  depth: number;
  /** A mapping's members and a sequence's elements, kept for a `<<` merge. */
  members?: Map<string, Converted>;
  elements?: Converted[];
}

function container(brackets: "[]" | "{}", entries: Iterable<[label: string, value: Converted]>): Converted {
  let json = "";
  let depth = 0;
  for (const [label, value] of entries) {
    json += (json && ",") + label + value.json;
    depth = Math.max(depth, value.depth);
    if (json.length > MAX_JSON_CHARACTERS)
      throw new ScriptError("YAML may expand to at most 64 Mi characters of JSON");
  }
  if (depth >= MAX_JSON_DEPTH) throw new ScriptError(TOO_DEEP);
  return { json: brackets[0] + json + brackets[1], depth: depth + 1 };
}

const arrayOf = (elements: Converted[]): Converted => ({
  ...container(
    "[]",
    elements.map((element) => ["", element]),
  ),
  elements,
});

const objectOf = (members: Map<string, Converted>): Converted => ({
  ...container(
    "{}",
    Array.from(members, ([name, value]) => [`${JSON.stringify(name)}:`, value]),
  ),
  members,
});

class Converter {
  private readonly anchors = new Map<string, Converted | undefined>();

  constructor(
    private readonly machine: Machine,
    private readonly faultAt: (offset: number, cause: string) => ScriptError,
  ) {}

  convert(node: ParsedNode | null): Converted {
    if (node === null) return { json: "null", depth: 0 };
    if (isAlias(node)) {
      const target = this.anchors.get(node.source);
      if (target) return target;
      const cause = this.anchors.has(node.source)
        ? "stands inside its own anchor"
        : "has no anchor before it";
      throw this.faultAt(node.range[0], `the alias *${node.source} ${cause}`);
    }
    const { anchor, tag } = node;
    if (anchor) this.anchors.set(anchor, undefined);
    const plain = isScalar(node)
      ? { json: this.scalarJson(node), depth: 0 }
      : isMap(node)
        ? this.mapping(node)
        : arrayOf(node.items.map((item) => this.convert(item)));
    // Without its tag, `!Ref name` would be taken for the text `name`.
    const converted =
      tag && tag !== "!" && !tag.startsWith(STANDARD_TAG) ? objectOf(new Map([[tag, plain]])) : plain;
    if (anchor) this.anchors.set(anchor, converted);
    return converted;
  }

  private scalarJson({ value, source, tag = "", range }: Scalar.Parsed): string {
    if (typeof value === "bigint") return String(value);
    const decimal =
      typeof value === "number" || tag === `${STANDARD_TAG}float`
        ? /^(?:(-)|\+)?(?=\.?\d)0*(\d*)(?:\.(\d*))?(e[-+]?\d+)?$/i.exec(source)
        : null;
    if (decimal) {
      const [, minus = "", whole, fraction, exponent = ""] = decimal;
      return minus + (whole || "0") + (fraction ? `.${fraction}` : "") + exponent;
    }
    const type = /:(int|float|bool|null)$/.exec(tag)?.[1];
    if (type && typeof value === "string") throw this.faultAt(range[0], `${quote(value)} is no !!${type}`);
    // JSON has no number for .inf and .nan.
    return JSON.stringify(typeof value === "number" ? source : value);
  }

  private mapping({ items }: YAMLMap.Parsed): Converted {
    const members = new Map<string, Converted>();
    const ownNames = new Set<string>();
    for (const { key, value } of items) {
      const [offset] = key.range;
      if (isScalar(key) && key.type === "PLAIN" && key.source === "<<") {
        this.merge(members, this.convert(value), offset);
        continue;
      }
      const name = this.nameOf(key);
      if (ownNames.has(name)) throw this.faultAt(offset, `the key ${quote(name)} is in one mapping twice`);
      ownNames.add(name);
      members.set(name, this.convert(value));
    }
    return objectOf(members);
  }

  /** A key is taken as it is written: `010` and `1.10` stay so. */
  private nameOf(key: ParsedNode): string {
    const { json, depth } = this.convert(key);
    if (depth > 0)
      throw this.faultAt(key.range[0], "a key is a mapping or a list; is it a template's {{ }}?");
    return isScalar(key) ? key.source : json.startsWith('"') ? JSON.parse(json) : json;
  }

  /** `<<` adds what a mapping does not have itself. YAML 1.2 has dropped it, but files have not. */
  private merge(members: Map<string, Converted>, source: Converted, offset: number): void {
    for (const each of source.elements ?? [source]) {
      if (!each.members) throw this.faultAt(offset, "<< takes a mapping, or a list of them");
      this.machine.allocated(each.members.size * BYTES_PER_TOKEN);
      for (const [name, value] of each.members) if (!members.has(name)) members.set(name, value);
    }
  }
}

function assertFewNodes(text: string): void {
  let nodes = 0;
  for (const token of new Lexer().lex(text))
    if (NODE_TOKENS.has(CST.tokenType(token)) && ++nodes > MAX_NODES)
      throw new ScriptError("YAML may hold at most 500,000 keys and values");
}

function parseDocuments(machine: Machine, text: string, lines: LineCounter): Document.Parsed[] {
  const parser = new Parser(lines.addNewLine);
  const tokens: CST.Token[] = [];
  lines.addNewLine(0);
  for (const token of new Lexer().lex(text)) {
    tokens.push(...parser.next(token));
    machine.allocated(BYTES_PER_TOKEN);
    // The stack also holds the document, and the value that is being read.
    if (parser.stack.length > MAX_JSON_DEPTH + 2) throw new ScriptError(TOO_DEEP);
  }
  tokens.push(...parser.end());
  // The package's own search for repeated keys is quadratic.
  const options = {
    schema: "core",
    intAsBigInt: true,
    resolveKnownTags: false,
    merge: false,
    uniqueKeys: false,
  };
  const compose = (): Document.Parsed[] => [...new Composer(options).compose(tokens, true, text.length)];
  return withinTimeLimit(machine, compose, text.length / 200);
}

const isEmpty = (contents: ParsedNode | null): boolean =>
  contents === null || (isScalar(contents) && contents.value === null && contents.source === "");

export function yamlToJson(machine: Machine, written: string, result?: Slot): void {
  if (written.length > MAX_CHARACTERS) throw new ScriptError("a YAML text may hold at most 16 Mi characters");
  if (/^[^\s:]+(?::[\\/]\S+)?\.ya?ml$/i.test(written))
    throw new ScriptError(`${quote(written)} is a path: give the file's text, from FIL.Read`);
  const text = withStrayBytesRead(written).replace(/\r\n?/g, "\n");
  if (text.length > MAX_NODES) assertFewNodes(text);
  const lines = new LineCounter();
  const faultAt = (offset: number, cause: string): ScriptError => {
    const { line, col } = lines.linePos(offset);
    return new ScriptError(`the YAML cannot be read on line ${line}, column ${col}: ${cause}`);
  };
  const documents = parseDocuments(machine, text, lines).flatMap(({ errors: [error], contents }) => {
    if (error) throw faultAt(error.pos[0], error.message);
    return isEmpty(contents) ? [] : [new Converter(machine, faultAt).convert(contents)];
  });
  const whole = documents.length > 1 ? arrayOf(documents) : documents[0];
  if (!whole) throw new ScriptError("the YAML text holds no document");
  machine.set(result, machine.checked(whole.json));
}

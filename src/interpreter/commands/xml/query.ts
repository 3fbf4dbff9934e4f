import { describeError } from "../../../text/errors.js";
import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { quote, ScriptError } from "../../script-error.js";
import { storeArray } from "../array/index.js";
import { ValueArray } from "../array/value-array.js";
import type { Slot } from "../command.js";
import { RecentResults, whatIsThere } from "../lookup.js";
import { withinTimeLimit } from "../time-limit.js";
import { NODE_TYPE, XmlDocument, type XmlNode } from "./document.js";
import { isNodeSet, type NodeSet, parseXPath, type XPathValue } from "./evaluator.js";

const MAX_XPATH_LENGTH = 4096;
/** A shorter text is parsed in a moment. */
const LONG_TEXT = 256 * 1024;
const NODE_BYTES_PER_CHARACTER = 30;

const expressions = new RecentResults(32, (path) => {
  if (path.length > MAX_XPATH_LENGTH) throw new ScriptError("an XPath may be at most 4,096 characters long");
  try {
    return parseXPath(path);
  } catch (error) {
    throw new ScriptError(`${quote(path)} is no XPath 1.0: ${describeError(error)}`);
  }
});

const documentsOf = attemptState(
  (machine) =>
    new RecentResults(4, (text) => {
      const parse = (): XmlDocument => new XmlDocument(text);
      const document = text.length < LONG_TEXT ? parse() : withinTimeLimit(machine, parse, text.length / 200);
      machine.allocated(text.length * NODE_BYTES_PER_CHARACTER);
      return document;
    }),
);

function namespaceOf({ namespaces }: XmlDocument, prefix: string): string | undefined {
  const [first, second] = namespaces.get(prefix) ?? [];
  if (second)
    throw new ScriptError(`the prefix ${prefix} stands for both ${first} and ${second}: use local-name()`);
  if (first || prefix === "xml") return first ?? "http://www.w3.org/XML/1998/namespace";
  throw new ScriptError(
    `the XML has no prefix ${quote(prefix)}: ${whatIsThere(prefix, namespaces.keys(), namespaces.size)}`,
  );
}

function evaluate(machine: Machine, document: XmlDocument, path: string): XPathValue {
  const expression = expressions.of(path);
  const namespaces = (prefix: string): string | undefined => namespaceOf(document, prefix);
  try {
    return withinTimeLimit(machine, () =>
      expression.evaluate({ node: document.root, namespaces, allowAnyNamespaceForNoPrefix: true }),
    );
  } catch (error) {
    if (error instanceof ScriptError || !(error instanceof Error)) throw error;
    throw new ScriptError(`the XPath ${quote(path)} cannot be used: ${error.message}`);
  }
}

/** The spaces and line ends that lay a document out are no part of its values. */
const textOf = (set: NodeSet, node: XmlNode): string =>
  node.nodeType === NODE_TYPE.attribute ? set.stringForNode(node) : set.stringForNode(node).trim();

/** What lies at the longest start of a path that finds something. */
function whatIsNear(machine: Machine, document: XmlDocument, path: string): string {
  const steps = /^[\w\s:.@*/-]*$/.test(path.replace(/\[[^\]]*\]/g, ""))
    ? path.match(/\/*(?:\[[^\]]*\]|[^/[])+/g)
    : null;
  for (let length = (steps?.length ?? 0) - 1; steps && length > 0; length--) {
    const start = steps.slice(0, length).join("");
    const value = evaluate(machine, document, start);
    const [node] = isNodeSet(value) ? value.toArray() : [];
    if (node) return `in ${start} ${namesIn(node, steps[length] as string)}`;
  }
  return `at the top ${namesIn(document.root, steps?.[0] ?? "")}`;
}

function namesIn(node: XmlNode, step: string): string {
  const names = new Set(Array.from(node.attributes ?? [], ({ nodeName }) => `@${nodeName}`));
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (child.nodeType === NODE_TYPE.element) names.add(child.nodeName);
  }
  const wanted = step.replace(/^\/+|\[.*/g, "");
  return whatIsThere(names.has(wanted) ? "" : wanted, names, names.size);
}

export function getFirst(
  machine: Machine,
  text: string,
  path: string,
  result?: Slot,
  fallback?: string,
): void {
  const document = documentsOf(machine).of(text);
  const value = evaluate(machine, document, path);
  const [node] = isNodeSet(value) ? value.toArray() : [];
  const found = isNodeSet(value) ? (node ? textOf(value, node) : fallback) : value.stringValue();
  if (found === undefined) {
    throw new ScriptError(`the XML has nothing at ${quote(path)}: ${whatIsNear(machine, document, path)}`);
  }
  machine.set(result, machine.checked(found));
}

function storeEach(describe: (set: NodeSet, node: XmlNode) => string) {
  return (machine: Machine, text: string, path: string, array: number): void => {
    const value = evaluate(machine, documentsOf(machine).of(text), path);
    if (!isNodeSet(value)) throw new ScriptError(`${quote(path)} gives one value, not nodes: use XML.Get`);
    const texts = value.toArray().map((node) => machine.checked(describe(value, node)));
    machine.stack.push(storeArray(machine, array, new ValueArray(texts, path)).length);
  };
}

export const getAll = storeEach(textOf);

export const getElements = storeEach((_, node) => {
  if (node.nodeType === NODE_TYPE.element) return node.xml;
  throw new ScriptError(`the XPath finds ${node.nodeName}, which is no element: use XML.All`);
});
